"""CHIRP's images with no radio attached: its .img files, and the channels in them."""

import base64
import json
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import asdict, dataclass
from typing import Any

from fleet.personality import AnalogMode, Personality
from programming.drivers import Unsuitable
from programming.drivers.chirp.process import Child, Chirp, Failed

# An .img file is the memory, this mark, and base64 of JSON that names the model.
_MARK = b"\x00\xffchirp\xeeimg\x00\x01"


def as_file(image: bytes, header: dict[str, Any]) -> bytes:
    return image + _MARK + base64.b64encode(json.dumps(header["metadata"]).encode())


@contextmanager
def understood() -> Iterator[None]:
    try:
        yield
    except Failed as failure:
        raise Unsuitable(
            f"CHIRP's driver cannot work with this memory ({failure}). It may be damaged, of "
            "another model, or in need of a newer CHIRP."
        ) from None


def decode(child: Child, image: bytes, model: str) -> Personality:
    with understood():
        found = child.ask("channels", image=image.hex())
    return Personality(model, channels=tuple(AnalogMode(**each) for each in found))


def encode(child: Child, image: bytes, personality: Personality) -> bytes:
    channels = [asdict(each) for each in personality.channels]
    with understood():
        return bytes.fromhex(child.ask("build", image=image.hex(), channels=channels))


@dataclass(frozen=True)
class Opened:
    image: bytes
    header: dict[str, Any]
    personality: Personality


def open_file(chirp: Chirp, file: bytes) -> Opened:
    with Child(chirp) as child:
        with understood():
            found = child.ask("identify", file=file.hex())
        image = bytes.fromhex(found["image"])
        if len(image) < found["size"] * 0.9:  # Some drivers state a size that is a little off.
            raise Unsuitable(
                f"It has {len(image):,} bytes, and a {found['model']} has {found['size']:,}. "
                "It is cut short: save it from CHIRP again."
            )
        return Opened(image, found["header"], decode(child, image, found["model"]))
