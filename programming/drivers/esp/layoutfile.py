"""A layout, read from TOML and checked. docs/layouts.md describes the format."""

import tomllib
from collections.abc import Iterator
from functools import cache
from importlib.resources import files
from typing import Any

from fleet.master import LARGEST
from programming.drivers.esp.fields import FIELDS, MODE_FIELDS, REPEATER_FIELDS, Key
from programming.drivers.esp.layout import Checksum, Layout, Number, Place, Text
from records.findings import suggestion


class BadLayout(ValueError):
    pass


@cache
def reference() -> Layout:
    return parse(files(__package__).joinpath("reference.toml").read_text(encoding="utf-8"))


class _Table:
    def __init__(self, data: Any, where: str, keys: str | None = None) -> None:
        if not isinstance(data, dict):
            raise BadLayout(f"{where} must be a table, as in {{address = 0x100}}.")
        self.data, self.where = data, where
        for key in data.keys() - keys.split() if keys else ():
            raise BadLayout(
                f'{where} has an unknown key "{key}".{suggestion(key, str(keys).split(), 0)}'
            )

    def number(self, key: str, low: int, high: int, default: int | None = None) -> int:
        value = self.data.get(key, default)
        if type(value) is not int or not low <= value <= high:
            raise BadLayout(f'"{key}" in {self.where} must be a whole number from {low} to {high}.')
        return value

    def ranges(self, key: str, size: int) -> tuple[range, ...]:
        match pairs := self.data.get(key, []):
            case list() if all(_is_range(pair, size) for pair in pairs):
                return tuple(range(first, last + 1) for first, last in pairs)
        raise BadLayout(f'"{key}" must be a list of [first, last], from 0 to 0x{size - 1:X}.')


def _is_range(pair: Any, size: int) -> bool:
    match pair:
        case [int(first), int(last)]:
            return 0 <= first <= last < size
    return False


def parse(text: str) -> Layout:
    try:
        data = tomllib.loads(text.removeprefix("\ufeff"))
    except (ValueError, RecursionError) as failure:
        raise BadLayout(f"This is not TOML: {failure}.") from None
    keys = "name size fingerprint changed_by_radio models modes fields checksums"
    top = _Table(data, "The layout", keys)
    size = top.number("size", 1, LARGEST)
    models = _Table(data.get("models", {}), "[models]").data
    layout = Layout(
        name=str(data.get("name", "")),
        size=size,
        places=dict(_places(data)),
        signatures={model: _signature(model, parts, size) for model, parts in models.items()},
        checksums=_checksums(data.get("checksums", []), size),
        fingerprint=top.ranges("fingerprint", size),
        changed_by_radio=frozenset(
            a for span in top.ranges("changed_by_radio", size) for a in span
        ),
    )
    if not layout.signatures:
        raise BadLayout("[models] is empty. Give the bytes that identify at least one model.")
    _check_overlaps(layout)
    return layout


def _signature(model: str, parts: Any, size: int) -> dict[int, int]:
    signature: dict[int, int] = {}
    for part in parts if isinstance(parts, list) else [parts]:
        table = _Table(part, f"The model {model}", "address text hex")
        try:
            data = str(part.get("text", "")).encode("ascii") + bytes.fromhex(part.get("hex", ""))
        except (ValueError, TypeError):
            raise BadLayout(f"{table.where} needs ASCII text or pairs of hex digits.") from None
        signature |= enumerate(data, table.number("address", 0, size - len(data)))
    if len(signature) < 4:
        raise BadLayout(f"The model {model} needs at least 4 identifying bytes.")
    return signature


def _checksums(entries: Any, size: int) -> tuple[Checksum, ...]:
    found: list[Checksum] = []
    for entry in entries if isinstance(entries, list) else [entries]:
        table = _Table(entry, "A checksum", "address kind first last")
        first, address = table.number("first", 0, size - 1), table.number("address", 0, size - 1)
        covered = range(first, table.number("last", first, size - 1) + 1)
        if entry.get("kind") not in ("sum", "xor"):
            raise BadLayout('A checksum\'s kind is "sum" or "xor".')
        if any(address in each for each in (covered, *(earlier.covered for earlier in found))):
            raise BadLayout(
                f"The checksum at ${address:04X} lies in its own range, or in an earlier one's."
            )
        found.append(Checksum(address, entry["kind"], covered))
    return tuple(found)


def _places(data: dict[str, Any]) -> Iterator[tuple[Key, Place]]:
    modes = _Table(data.get("modes", {}), "[modes]", "count stride")
    count, stride = modes.number("count", 1, 20, 1), modes.number("stride", 0, LARGEST, 0)
    for name, entry in _Table(data.get("fields", {}), "[fields]").data.items():
        if name not in FIELDS:
            raise BadLayout(f'There is no field "{name}".{suggestion(name, FIELDS, 0)}')
        keys = "address length" if FIELDS[name] is str else "address bit bits scale"
        table = _Table(entry, f'The field "{name}"', keys + " step" * (name in REPEATER_FIELDS))
        first, step = table.number("address", 0, LARGEST), table.number("step", 1, LARGEST, 1)
        per_mode = name in MODE_FIELDS or name in REPEATER_FIELDS
        for mode in range(1, count + 1) if per_mode else [0]:
            for repeater in range(1, 21) if name in REPEATER_FIELDS else [0]:
                address = first + max(mode - 1, 0) * stride + max(repeater - 1, 0) * step
                yield Key(name, mode, repeater), _place(table, FIELDS[name], address)


def _place(table: _Table, kind: type, address: int) -> Place:
    if kind is str:
        return Text(address, table.number("length", 1, 64))
    bit = table.number("bit", 0, 7, 0)
    bits = table.number("bits", 1, 8 - bit, 1 if "bit" in table.data else 8)
    return Number(address, bit, bits, table.number("scale", 1, 1000, 1))


def _check_overlaps(layout: Layout) -> None:
    users: dict[int, list[tuple[int, object]]] = {
        address: [(0xFF, "the identifying bytes")] for address in layout.identifying
    }
    for span in layout.fingerprint:
        users |= {address: [(0xFF, "the fingerprint")] for address in span}
    for each in layout.checksums:
        if each.address in users or not layout.changed_by_radio.isdisjoint(each.covered):
            raise BadLayout(
                f"The checksum at ${each.address:04X} overlaps bytes that are not the layout's."
            )
        users[each.address] = [(0xFF, "a checksum")]
    for key, place in layout.places.items():
        for address, mask in place.masks.items():
            if address >= layout.size:
                raise BadLayout(
                    f"The field {key} reaches ${address:04X}, past the end of the memory at "
                    f"${layout.size - 1:04X}. Correct its address, the stride or the size."
                )
            for other_mask, other in users.setdefault(address, []):
                if mask & other_mask:
                    raise BadLayout(f"The field {key} overlaps {other} at ${address:04X}. Move it.")
            users[address].append((mask, key))
