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

from . import (
    banks,
    editing,
    link,
    memories,
    quirks,
    registry,
    rehearsal,
    settings,
    wanted_edits,
    zones,
    zoning,
)
from .contents import Item, Place, in_words
from .errors import Refusal
from .images import Images
from .memory_map import extent_of, metadata_of
from .relay import RelayedPort
from .transfers import Transfers

_TICK_S = 0.1
_ZONE_LAYOUT = re.compile(r"_?zonecount|zone[0-9]+.zoneinfo.name|group-[0-9]+-(name|enable)")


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

    def release(self) -> dict[str, Any]:
        return {"version": str(chirp.CHIRP_VERSION), "old": quirks.release_2022.IS_INSTALLED}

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
        if issubclass(self._kind, quirks.zone_table.ZoneTable):
            prompts.info = None  # It tells how to make zones in CHIRP's own window.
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

    def zones(self, image: str) -> list[str]:
        return self._images.editable(bytes.fromhex(image)).zone_names

    def firmware(self, image: str) -> dict[str, str]:
        return self._images.contents(bytes.fromhex(image)).firmware

    def other_changes(self, old: str, new: str) -> list[str]:
        """All that differs beyond the channels' own fields, which the parent has words for."""
        before, after = (self._images.contents(bytes.fromhex(each)) for each in (old, new))
        both = before.used.keys() & after.used.keys()
        # Zones that come and go bring all their settings along.
        resized = len(before.zones) != len(after.zones)

        def told(item: Item, was: str, now: str) -> bool:
            if isinstance(item.owner, Place):
                ours = item.name == "banks" or memories.is_ours(item.name, {was, now})
                return item.owner in both and not ours
            if item.owner == "setting":
                return not (_ZONE_LAYOUT.fullmatch(item.name) or (resized and not (was and now)))
            return not item.owner.startswith("zone ")

        return [in_words(*each) for each in before.differences(after) if told(*each)]

    def build(
        self,
        image: str,
        channels: list[dict[str, Any]],
        keep: Sequence[Sequence[int]] = (),
        zone_names: Sequence[str] = (),
    ) -> str:
        """With `zone_names`, the radio gets just those zones, or has its banks sorted out."""
        images = self._images
        held = images.editable(bytes.fromhex(image))
        kept = {Place(zone - 1, number) for zone, number in keep}
        zoned = bool(zone_names) and zoning.has_zones(held.rig)
        banked = bool(zone_names) and zoning.bank_model(held.rig) is not None
        members = {
            Place(0, x["number"]): set(map(int, re.findall("[0-9]+", x.get("banks", ""))))
            for x in channels
        }
        if zoned:
            held = images.contents(zones.make_room(images, held, zone_names, channels))
        elif banked:  # A bank would go on listing a channel that has been cleared.
            leaving = held.used.keys() - members.keys() - kept
            held = images.contents(banks.sort_in(images, held, {x: set() for x in leaving}))
        elif zone_names:
            raise zones.cannot("this CHIRP knows of no zones or banks in it")
        edits = list(wanted_edits.for_channels(held, channels, kept, every_zone=zoned))
        built = editing.apply(images, held.image, edits)
        moved = wanted_edits.for_moves(held, images.contents(built)) if edits else ()
        built = editing.apply(images, built, list(moved))
        if zoned:
            built = zones.finish(images, images.contents(built), zone_names)
        elif banked:
            built = banks.sort_in(images, images.contents(built), members, zone_names)
        return built.hex()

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
