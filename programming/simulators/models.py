"""Which simulator stands for which model."""

import re
import tomllib
from collections.abc import Callable
from pathlib import Path
from typing import Any

from programming.simulators import blocks, esp, icom, kenwood, yaesu
from programming.simulators.cloning import Facts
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
NAMES = [*esp.SIGNATURES, *sorted([*_KENWOODS, *_LISTED], key=str.casefold)]
_END_OF_MEMORY = b"\x00\xffchirp"  # In an .img file.


def make(model: str, unit: int = 0, image: bytes | None = None) -> Device:
    """Raises ValueError. Units differ in their tuning, unless they are given one image."""
    known = {name.casefold(): name for name in NAMES}
    if not (name := known.get(" ".join(model.split()).casefold())):
        raise ValueError(f'There is no simulator for "{model}". Use one of: {", ".join(NAMES)}.')
    if kind := _KENWOODS.get(name):
        return kind(kind.blank(unit) if image is None else image.partition(_END_OF_MEMORY)[0])
    if row := _LISTED.get(name):
        if image is None and not row.get("starts_erased"):
            raise ValueError(f"The {name} needs a memory to start with. Give it an .img: --image.")
        memory = b"\xff" * row["size"] if image is None else image.partition(_END_OF_MEMORY)[0]
        return _KINDS[row["kind"]](_facts(row), memory)
    if image is not None and not 1 <= len(image) <= 0x10000:
        raise ValueError(f"The image has {len(image):,} bytes. An ESP's memory has 1 to 65,536.")
    return esp.EspRadio(image or esp.factory_image(name, unit))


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
