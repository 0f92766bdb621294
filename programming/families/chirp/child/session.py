"""The requests that the parent can make. Images travel as hex."""

from __future__ import annotations

import hashlib
import html
import re
import sys
import threading
import time
from collections import Counter
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

import chirp
from chirp import chirp_common, directory

from . import editing, link, memories, quirks, registry, rehearsal, settings, wanted_edits
from .contents import Place, in_words
from .errors import Refusal
from .images import Images
from .memory_map import extent_of, metadata_of
from .relay import RelayedPort
from .transfers import Transfers

_TICK_S = 0.1


class Session:
    _kind: Any  # As recorded. The images' is the variant that was found on the cable.
    _images: Images
    _transfers: Transfers
    _loaded: Any

    def __init__(self, tell: Callable[..., None], work_line: Callable[..., Any]) -> None:
        self._tell, self._work_line = tell, work_line
        self._progress, self._told = [0, 1], 0.0

    def _alive(self, status: Any = None) -> None:
        if status is not None:
            self._progress = [int(status.cur), int(status.max)]
        if time.monotonic() - self._told > _TICK_S:
            self._told = time.monotonic()
            self._tell(progress=self._progress)

    def _tick(self) -> None:
        """A driver that waits for the radio has not hung."""
        while True:
            time.sleep(_TICK_S)
            if self._transfers.watch and self._transfers.watch.reading:
                self._alive()

    def version(self) -> str:
        return str(chirp.CHIRP_VERSION)

    def check_drivers(self) -> None:
        """Some always fail in an old release, whose drivers were still written for Python 2."""
        failures = Counter(registry.import_all())
        if failures.pop("", 0) < sum(failures.values()):
            raise Refusal(f"Most of its drivers do not load: {failures.most_common(1)[0][0]}.")

    def catalog(self) -> list[dict[str, Any]]:
        return registry.catalog()

    def use(self, driver: str, metadata: dict[str, Any] | None = None) -> dict[str, Any]:
        self._kind = registry.class_of(driver)
        self._images = Images(self._kind, metadata or {}, self._alive)
        prompts = self._kind.get_prompts()
        # Builds from a checkout all have one version, so the driver's source is named too.
        source = Path(sys.modules[self._kind.__module__].__file__ or "")
        digest = hashlib.sha256(source.read_bytes()).hexdigest()[:8] if source.is_file() else ""
        return {
            "version": f"CHIRP {chirp.CHIRP_VERSION}, {source.stem} {digest}".strip(),
            "old": quirks.release_2022.IS_INSTALLED,
            "prompts": {
                name: _plain(getattr(prompts, name, None))
                for name in ("pre_download", "pre_upload", "experimental", "info")
            },
        }

    def open(self, url: str) -> dict[str, Any]:
        """With no URL, the parent has the port."""
        if url:
            port = link.open_port(url, self._kind)
        else:
            port = link.start(RelayedPort(self._work_line), self._kind)
        self._transfers = Transfers(port, self._alive)
        threading.Thread(target=self._tick, daemon=True).start()
        return {"by_hand": quirks.by_hand(self._kind) or rehearsal.waits_for_radio(self._kind)}

    def listen(self) -> None:
        self._transfers.listen(self._kind)

    def download(self, *, mid_write: bool = False, **limits: float) -> dict[str, Any]:
        self._progress = [0, 1]
        rig, report = self._transfers.download(self._kind, limits, mid_write=mid_write)
        if rig is None:
            return report
        metadata = dict(metadata_of(rig))
        if (type(rig), metadata) != (self._images.kind, self._images.metadata):
            self._images = Images(type(rig), metadata, self._alive)
        return {**report, "image": Images.saved(rig).hex(), "header": self._header()}

    def load(self, image: str) -> None:
        """Opening can take seconds, which an upload must not put between itself and a reading."""
        self._loaded = self._images.opened(bytes.fromhex(image))

    def upload(self, **limits: float) -> dict[str, Any]:
        """With the image as it was sent."""
        self._progress = [0, 1]
        report = self._transfers.upload(self._loaded, limits)
        return report if report["error"] else {**report, "image": Images.saved(self._loaded).hex()}

    def unsent(self, image: str, spans: list[list[int]]) -> list[list[int]]:
        return self._transfers.unsent(self._images, bytes.fromhex(image), spans)

    def channels(self, image: str) -> list[dict[str, Any]]:
        return self._images.editable(bytes.fromhex(image)).channels()

    def firmware(self, image: str) -> dict[str, str]:
        return self._images.contents(bytes.fromhex(image)).firmware

    def other_changes(self, old: str, new: str) -> list[str]:
        """All that differs beyond the channels' own fields, which the parent has words for."""
        before, after = (self._images.contents(bytes.fromhex(each)) for each in (old, new))
        both = before.used.keys() & after.used.keys()
        return [
            in_words(item, was, now)
            for item, was, now in before.differences(after)
            if not isinstance(item.owner, Place)
            or (item.owner in both and not memories.is_ours(item.name, {was, now}))
        ]

    def build(
        self, image: str, channels: list[dict[str, Any]], keep: Sequence[Sequence[int]] = ()
    ) -> str:
        held = self._images.editable(bytes.fromhex(image))
        kept = {Place(zone - 1, number) for zone, number in keep}
        edits = list(wanted_edits.for_channels(held, channels, kept))
        return editing.apply(self._images, held.image, edits).hex()

    def settings(self, image: str) -> dict[str, Any]:
        return settings.listed(self._images.editable(bytes.fromhex(image)))

    def configure(
        self, image: str, wanted: dict[str, list[Any]], channels: list[dict[str, Any]]
    ) -> str:
        held = self._images.editable(bytes.fromhex(image))
        optioned = editing.apply(
            self._images, held.image, list(wanted_edits.for_options(held, channels))
        )
        return settings.apply(self._images, optioned, wanted).hex()

    def put_back(self, image: str, backup: str) -> str:
        held, source = (self._images.editable(bytes.fromhex(each)) for each in (image, backup))
        return editing.apply(
            self._images, held.image, list(wanted_edits.for_backup(held, source))
        ).hex()

    def identify(self, file: str, suffix: str = ".img") -> dict[str, Any]:
        """What CHIRP makes of a file. It chooses a reader by the file's ending too."""
        registry.import_all()
        (path := Path(f"given{suffix}")).write_bytes(bytes.fromhex(file))
        rig = directory.get_radio_by_image(str(path))
        if not isinstance(rig, chirp_common.CloneModeRadio):
            raise Refusal("It is a list of channels, not the image of a radio. Import it instead.")
        self._kind = registry.class_of(registry.driver_of(type(rig)))
        self._images = Images(self._kind, dict(metadata_of(rig)), self._alive)
        known = map(registry.name_of, [self._kind, *self._kind.ALIASES])
        return {
            "model": registry.name_of(rig if registry.name_of(rig) in known else self._kind),
            "image": Images.saved(rig).hex(),
            "size": min(rig.get_memsize(), extent_of(rig)),
            "header": self._header(),
        }

    def _header(self) -> dict[str, Any]:
        """What an .img file needs beside the memory, and the driver that opens it."""
        kind = self._images.kind
        names = {"vendor": kind.VENDOR, "model": kind.MODEL, "variant": kind.VARIANT or ""}
        more = {"rclass": kind.__name__, "chirp_version": chirp.CHIRP_VERSION}
        metadata = {**self._images.metadata, **names, **more}
        return {"driver": registry.driver_of(kind), "metadata": metadata}


def _plain(prompt: object) -> str:
    text = html.unescape(re.sub(r"</?[a-z]+>", "", str(prompt or "")))
    return " ".join(text.split())
