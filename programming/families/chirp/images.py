"""CHIRP's images with no radio attached: its .img files, and the channels in them."""

import base64
import json
import re
from collections.abc import Container, Iterator
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import asdict
from pathlib import PurePath
from typing import Any

from fleet.differences import describe
from fleet.personality import AnalogMode, Pairs, Personality, display_name, printable
from fleet.settings.offers import EACH_CHANNEL, Offers, Unfit
from fleet.values import positions
from programming.families.chirp.process import Child, Chirp, Failed, missing
from programming.writing.driver import LineFailure, ReadImage, Unsuitable

# An .img file is the memory, this mark, and base64 of JSON that names the model.
_MARK = b"\x00\xffchirp\xeeimg\x00\x01"


def as_file(image: bytes, header: dict[str, Any]) -> bytes:
    # PostgreSQL reorders keys, and a file has to be the same from either database.
    held = header["metadata"]
    first = [key for key in ("vendor", "model", "variant", "rclass") if key in held]
    ordered = {key: held[key] for key in (*first, *sorted(held))}
    return image + _MARK + base64.b64encode(json.dumps(ordered).encode())


@contextmanager
def understood() -> Iterator[None]:
    try:
        yield
    except Failed as failure:
        if "Unsupported model" in str(failure):
            raise Unsuitable(
                f"This CHIRP has no driver for it ({failure}). Upgrade CHIRP."
            ) from None
        raise Unsuitable(
            f"CHIRP's driver cannot work with this memory ({failure}). It may be damaged, of "
            "another model, or in need of a newer CHIRP."
        ) from None


def decode(child: Child, image: bytes, model: str) -> Personality:
    with understood():
        found = child.ask("channels", image=image.hex())
        zones = tuple(child.ask("zones", image=image.hex()))
    return Personality(model, channels=tuple(AnalogMode(**each) for each in found), zones=zones)


def encode(child: Child, image: bytes, personality: Personality) -> bytes:
    # A name that the records cannot spell as the radio does is still that name.
    held = {(each.zone, each.number): each.name for each in decode(child, image, "").channels}
    channels = [asdict(each) for each in personality.channels]
    for channel in channels:
        name = held.get((channel["zone"], channel["number"]), "")
        if channel["name"] == display_name(printable(name), len(name)):
            channel["name"] = name
    given: dict[str, Any] = {"channels": channels, "zone_names": personality.zones}
    given["keep"] = sorted(positions.parse(personality.keep))
    with understood():
        built = bytes.fromhex(child.ask("build", image=image.hex(), **given))
    return configure(child, built, personality)


def settings_in(child: Child, image: bytes) -> dict[str, Any]:
    """`entries` for an Offers, and the `values` that the image has."""
    with understood():
        return dict(child.ask("settings", image=image.hex()))


def configure(child: Child, image: bytes, personality: Personality) -> bytes:
    """With its settings and its channels' options, checked against what this very image offers."""
    optioned = [each for each in personality.channels if each.settings]
    if not (personality.settings or optioned):
        return image
    offers = Offers(settings_in(child, image)["entries"])

    def parsed(pairs: Pairs, prefix: str = "") -> dict[str, Any]:
        try:
            return {key: offers.named(key, prefix).parse(text) for key, text in pairs}
        except Unfit as unfit:
            raise Unsuitable(f"{unfit} [{unfit.rule}]") from None

    channels = [
        {"zone": each.zone, "number": each.number, "options": parsed(each.settings, EACH_CHANNEL)}
        for each in optioned
    ]
    wanted = parsed(personality.settings)
    with understood():
        new = child.ask("configure", image=image.hex(), wanted=wanted, channels=channels)
    return bytes.fromhex(new)


def channel_changes(child: Child, old: bytes, new: bytes) -> list[str]:
    """None, if CHIRP cannot show them as channels."""
    with suppress(Unsuitable):
        return describe(decode(child, old, ""), decode(child, new, ""))
    return []


def changes(child: Child, old: bytes, new: bytes) -> list[str]:
    """All that CHIRP shows differently in the two images."""
    lines = describe(decode(child, old, ""), decode(child, new, ""))
    with understood():
        return [*lines, *child.ask("other_changes", old=old.hex(), new=new.hex())]


def identify(child: Child, file: bytes, name: str = "", listed: Container[str] = ()) -> ReadImage:
    """The child goes on with the file's driver. The `listed` models are spared their settings."""
    suffix = PurePath(name).suffix.lower()
    with understood():
        found = child.ask(
            "identify",
            file=file.hex(),
            suffix=suffix if re.fullmatch(r"\.\w{1,8}", suffix) and _MARK not in file else ".img",
        )
    image = bytes.fromhex(found["image"])
    if len(image) < found["size"] * 0.9:  # Some drivers state a size that is a little off.
        raise Unsuitable(
            f"It has {len(image):,} bytes, and a {found['model']} has {found['size']:,}. "
            "It is cut short: save it from CHIRP again."
        )
    settings = {} if found["model"] in listed else settings_in(child, image)
    return ReadImage(image, found["header"], decode(child, image, found["model"]), settings)


class Files:
    """Opens many with one child, since starting that takes longer than a file."""

    def __init__(self, chirp: Chirp | None) -> None:
        self._chirp, self._listed = chirp, set[str]()
        self._running = ExitStack()
        self._child: Child | None = None

    def __call__(self, file: bytes, name: str) -> ReadImage:
        if not self._chirp:
            raise missing()
        child = self._child or self._running.enter_context(Child(self._chirp))
        self._child = child
        try:
            opened = identify(child, file, name, self._listed)
        except LineFailure:  # It has crashed or hung on this file.
            self.close()
            raise
        self._listed.add(opened.personality.model)
        return opened

    def close(self) -> None:
        self._running.close()
        self._child = None


def open_file(chirp: Chirp, file: bytes, name: str = "") -> ReadImage:
    with Child(chirp) as child:
        return identify(child, file, name)


@contextmanager
def opening(chirp: Chirp, header: dict[str, Any]) -> Iterator[Child]:
    """A child with the driver of a stored image."""
    with Child(chirp) as child:
        child.ask("use", driver=header["driver"], metadata=header.get("metadata", {}))
        yield child
