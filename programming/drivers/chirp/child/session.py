"""The requests that the parent can make. Images travel as hex."""

from __future__ import annotations

import hashlib
import re
import time
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any

import chirp
from chirp import chirp_common, directory

from . import editing, link, registry
from .registry import Refusal

__all__ = ["Refusal", "Session"]


def _bytes_of(rig: Any) -> str:
    # Saved, as some drivers put the image together or add its checksums only then.
    rig.save_mmap("out.img")
    return str(rig._strip_metadata(Path("out.img").read_bytes())[0].hex())


class _Unplugged:
    """A port on which an upload ends at its first use, whatever errors the driver catches."""

    def __getattr__(self, name: str) -> Any:
        raise SystemExit


class Session:
    def __init__(self, tell: Callable[..., None]) -> None:
        self._tell = tell
        self._kind: Any = None
        self._port: Any = None
        self._metadata: dict[str, Any] = {}
        self._progress, self._told = [0, 1], 0.0

    def catalog(self) -> list[dict[str, Any]]:
        return registry.catalog()

    def use(self, driver: str) -> dict[str, Any]:
        self._kind = registry.class_of(driver)
        prompts = self._kind.get_prompts()
        # Builds from a checkout all have one version, so the driver's source is named too.
        source = Path(__import__(self._kind.__module__, fromlist=["_"]).__file__ or "")
        digest = hashlib.sha256(source.read_bytes()).hexdigest()[:8] if source.is_file() else ""
        return {
            "version": f"CHIRP {chirp.CHIRP_VERSION}, {source.stem} {digest}".strip(),
            "old": not hasattr(directory, "import_drivers"),
            "prompts": {
                name: re.sub(r"\s+", " ", str(getattr(prompts, name, None) or "")).strip()
                for name in ("pre_download", "pre_upload", "experimental")
            },
        }

    def open(self, url: str) -> None:
        self._port = link.open_port(url, self._kind)

    def _alive(self, status: Any = None) -> None:
        if status is not None:
            self._progress = [int(status.cur), int(status.max)]
        if time.monotonic() - self._told > 0.1:
            self._told = time.monotonic()
            self._tell(progress=self._progress)

    def _pipe(self, kind: Any) -> link.Pipe:
        self._progress = [0, 1]
        if not self._port.is_open:
            self._port.open()
        link.prepare(self._port, kind)
        time.sleep(0.05)  # Radios and adapters send stray bytes at power-up.
        self._port.reset_input_buffer()
        return link.Pipe(self._port, kind.NEEDS_COMPAT_SERIAL, self._alive)

    def download(self) -> dict[str, Any]:
        kind = self._kind
        family = getattr(kind, "_DETECTED_BY", None) or kind
        pipe = self._pipe(family)
        try:
            found = family.detect_from_serial(pipe)
        except (NotImplementedError, AttributeError) as absent:
            if isinstance(absent, AttributeError) and hasattr(family, "detect_from_serial"):
                raise
            found = kind
        if family is not kind and (found.VENDOR, found.MODEL) != (kind.VENDOR, kind.MODEL):
            raise Refusal(
                f"The radio on the cable is a {registry.name_of(found)}. Connect the right radio, "
                "or give this one another configuration."
            )
        rig = found(pipe)
        rig.status_fn = self._alive
        rig.sync_in()
        self._kind, self._metadata = found, dict(getattr(rig, "_metadata", {}))
        return {"image": _bytes_of(rig), "header": self._header()}

    def upload(self, image: str) -> str:
        """The image as it was sent."""
        rig = self._opened(image)
        rig.set_pipe(self._pipe(self._kind))
        rig.status_fn = self._alive
        rig.sync_out()
        return _bytes_of(rig)

    def _opened(self, image: str) -> Any:
        Path("in.img").write_bytes(bytes.fromhex(image))
        rig = self._kind("in.img")
        getattr(rig, "_metadata", {}).update(self._metadata)
        return rig

    def _as_uploaded(self, edited: Any, old: str) -> str:
        """Some drivers add checksums or tables only as they upload, so an upload is rehearsed."""
        if (image := _bytes_of(edited)) == old:
            return image
        rig = self._opened(image)
        with suppress(SystemExit, Exception):
            rig.set_pipe(_Unplugged())
            rig.status_fn = self._alive
            rig.sync_out()
        return _bytes_of(rig)

    def channels(self, image: str) -> list[dict[str, Any]]:
        return editing.channels(self._opened(image))

    def build(self, image: str, channels: list[dict[str, Any]]) -> str:
        rig = self._opened(image)
        wanted = editing.by_zone(rig, channels)
        editing.apply(rig, wanted)
        built = self._as_uploaded(rig, image)
        editing.check(self._opened(built), wanted)
        return built

    def put_back(self, image: str, backup: str) -> str:
        source, rig = self._opened(backup), self._opened(image)
        editing.copy(source, rig)
        built = self._as_uploaded(rig, image)
        if editing.channels(self._opened(built)) != editing.channels(source):
            raise Refusal("That image's channels cannot be put back exactly. [cannot-store]")
        return built

    def identify(self, file: str) -> dict[str, Any]:
        """What CHIRP makes of an .img file."""
        registry.import_all()
        Path("given.img").write_bytes(bytes.fromhex(file))
        rig = directory.get_radio_by_image("given.img")
        if not isinstance(rig, chirp_common.CloneModeRadio):
            raise Refusal("It is not the image of a radio.")
        image = _bytes_of(rig)
        self._kind = registry.class_of(registry.driver_of(type(rig)))
        self._metadata = dict(getattr(rig, "_metadata", {}))
        return {
            "model": registry.name_of(type(rig)),
            "image": image,
            "size": rig.get_memsize(),
            "header": self._header(),
        }

    def _header(self) -> dict[str, Any]:
        """What an .img file needs beside the memory, and the driver that opens it."""
        kind = self._kind
        names = {"vendor": kind.VENDOR, "model": kind.MODEL, "variant": kind.VARIANT or ""}
        more = {"rclass": kind.__name__, "chirp_version": chirp.CHIRP_VERSION}
        return {"driver": registry.driver_of(kind), "metadata": {**self._metadata, **names, **more}}
