"""Opening one model's images in CHIRP."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress
from copy import deepcopy
from functools import lru_cache
from pathlib import Path
from typing import Any

from chirp import bitwise_grammar

from . import rehearsal
from .contents import Contents
from .memory_map import memory_in, metadata_of

# A memory map's text is parsed each time that an image is opened, and the result is only read.
bitwise_grammar.parse = lru_cache(maxsize=32)(bitwise_grammar.parse)


class Images:
    def __init__(self, kind: Any, metadata: dict[str, Any], alive: Callable[[], None]) -> None:
        self.kind, self.metadata, self.alive = kind, metadata, alive
        self.contents = lru_cache(maxsize=4)(self._contents)

    def opened(self, image: bytes) -> Any:
        Path("in.img").write_bytes(image)
        rig = self.kind("in.img")
        metadata_of(rig).update(deepcopy(self.metadata))
        rig.status_fn = lambda status: self.alive()
        return rig

    def _contents(self, image: bytes) -> Contents:
        return Contents(image, self.opened(image), self.alive)

    def editable(self, image: bytes) -> Contents:
        """Raises Refusal for an image that the driver would take for something that it is not."""
        contents = self.contents(image)
        getattr(contents.rig, "check_format", lambda: None)()
        return contents

    @staticmethod
    def saved(rig: Any) -> bytes:
        # Saved, as some drivers put the image together or add its checksums only then.
        rig.save_mmap("out.img")
        return memory_in(rig, Path("out.img").read_bytes())

    def as_uploaded(self, image: bytes) -> bytes:
        """Some drivers add checksums or tables only as they upload, so an upload is rehearsed."""
        rig = self.opened(image)
        with suppress(Exception):
            rehearsal.upload(rig, [])
        return self.saved(rig)
