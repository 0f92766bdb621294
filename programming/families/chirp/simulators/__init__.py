"""Radios that speak the clone protocols of CHIRP's drivers."""

import re
import tomllib
from collections.abc import Callable
from pathlib import Path
from typing import Any

from programming.families.chirp.simulators import blocks, icom, kenwood, yaesu
from programming.families.chirp.simulators.cloning import Facts
from programming.simulators.wire import Device

_KINDS: dict[str, Callable[[Facts, bytes], Device]] = {
    kind.__name__: kind
    for kind in (
        *(blocks.Blocks, blocks.Summed, blocks.Uv5r, blocks.Uv5x3, icom.Icom, yaesu.ByHand),
        *(kenwood.Paged, kenwood.Tk3140, kenwood.Tk3180, kenwood.Tk690, kenwood.Tk8160),
        kenwood.Nx800,
    )
}
_KENWOODS: dict[str, type[kenwood.Tk8102 | kenwood.Tk8180]] = {
    "Kenwood TK-8102": kenwood.Tk8102,
    "Kenwood TK-8180": kenwood.Tk8180,
}
_LISTED = {
    name: {**family, **own}
    for family in tomllib.loads(Path(__file__).with_name("radios.toml").read_text()).values()
    for name, own in family["models"].items()
}
_END_OF_MEMORY = b"\x00\xffchirp"  # In an .img file.
NAMES = sorted([*_KENWOODS, *_LISTED], key=str.casefold)


def make(name: str, unit: int, image: bytes | None) -> Device:
    if kind := _KENWOODS.get(name):
        return kind(kind.blank(unit) if image is None else image.partition(_END_OF_MEMORY)[0])
    row = _LISTED[name]
    if image is None and not row.get("starts_erased"):
        raise ValueError(
            f"The {name} needs a memory to start with. Save one from CHIRP as an .img file, and "
            'give it with --image. The "Kenwood TK-8102" needs none.'
        )
    memory = b"\xff" * row["size"] if image is None else image.partition(_END_OF_MEMORY)[0]
    return _KINDS[row["kind"]](_facts(row), memory)


def _facts(row: dict[str, Any]) -> Facts:
    def spelled(text: str) -> bytes:
        text = text.format_map(row)
        return re.sub(rb"<(\w+)>", lambda code: bytes.fromhex(code[1].decode()), text.encode())

    plain = ("size", "baud", "echo", "restart_s", "acks", "letters", "raw")
    runs = (each if isinstance(each, list) else [each, 1] for each in row.get("blocks", ()))
    return Facts(
        opening=tuple((spelled(said), spelled(reply)) for said, reply in row.get("opening", ())),
        identity=spelled(row.get("identity", "")),
        prefix=spelled(row.get("prefix", "")),
        farewell=spelled(row.get("farewell", "")),
        blocks=tuple(size for size, times in runs for _ in range(times)),
        **{name: row[name] for name in plain if name in row},
    )
