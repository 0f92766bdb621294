"""The parts of a layout's TOML that say how values are stored: read, and written."""

import json
from collections.abc import Collection, Iterator
from typing import Any

from fleet.values.ranges import LARGEST
from programming.families.esp.driver.arranging import DERIVED
from programming.families.esp.driver.fields import FIELDS
from programming.families.esp.maps.checksums import CRCS, SUMS, Checksum
from programming.families.esp.maps.memory_map import Fill, Groups, Spread, Tie
from programming.families.esp.maps.places import DIGIT_BITS, Key, Number, Spacing, Text, Value
from records.findings import suggestion

_SPACING = "stride step stride_bits step_bits high_first"
_NUMBER = "address bit bits scale bytes big_endian coding times offset inverted none table"
_STATES = ("absent", "unused", "used")
_WORD = 2**64


class BadLayout(ValueError):
    pass


class Table:
    def __init__(self, data: Any, where: str, keys: str | None = None) -> None:
        if not isinstance(data, dict):
            raise BadLayout(f"{where} must be a table, as in {{address = 0x100}}.")
        self.data, self.where = data, where
        for key in data.keys() - keys.split() if keys else ():
            nearest = suggestion(key, str(keys).split(), 0)
            raise BadLayout(f'{where} has an unknown key "{key}".{nearest}')

    def bad(self, key: str, words: str) -> BadLayout:
        return BadLayout(f'"{key}" in {self.where} must be {words}.')

    def number(self, key: str, low: int, high: int, default: int | None = None) -> int:
        value = self.data.get(key, default)
        if type(value) is not int or not low <= value <= high:
            raise self.bad(key, f"a whole number from {low} to {high}")
        return value

    def flag(self, key: str) -> bool:
        if type(value := self.data.get(key, False)) is not bool:
            raise self.bad(key, "true or false")
        return value

    def listed(self, key: str) -> list[Any]:
        return value if isinstance(value := self.data.get(key, []), list) else [value]

    def words(self, key: str, known: Collection[str]) -> list[str]:
        for each in (x for x in self.listed(key) if not (isinstance(x, str) and x in known)):
            raise BadLayout(
                f'"{key}" in {self.where} has "{each}".{suggestion(str(each), known, 0)}'
            )
        return self.listed(key)

    def hex(self, key: str, size: int = 0) -> bytes:
        try:
            if (data := bytes.fromhex(self.data[key])) and len(data) == (size or len(data)):
                return data
        except (KeyError, ValueError, TypeError):
            pass
        raise self.bad(key, "pairs of hex digits, as many as the mask has")

    def ranges(self, key: str, size: int) -> tuple[range, ...]:
        match pairs := self.data.get(key, []):
            case list() if all(_are_numbers(x, 2) and 0 <= x[0] <= x[1] < size for x in pairs):
                return tuple(range(first, last + 1) for first, last in pairs)
        raise BadLayout(f'"{key}" must be a list of [first, last], from 0 to 0x{size - 1:X}.')


def _are_numbers(row: Any, count: int) -> bool:
    return isinstance(row, list) and len(row) == count and all(type(x) is int for x in row)


class Reader:
    def __init__(self, top: Table, groups: Groups, stride: int) -> None:
        self._top, self._groups, self._stride = top, groups, stride
        self._names = [x for x in (*FIELDS, *DERIVED) if Key(x).group in ("", *groups.counts)]

    def _named(self, key: str) -> Table:
        table = Table(self._top.data.get(key, {}), f"[{key}]")
        for name in table.data.keys() - self._names:
            raise BadLayout(f'There is no field "{name}".{suggestion(name, self._names, 0)}')
        return table

    def spreads(self) -> dict[str, list[Spread]]:
        fields = self._named("fields")
        return {
            x: [self._spread(x, each) for each in fields.listed(x) or [None]] for x in fields.data
        }

    def _spread(self, name: str, entry: Any) -> Spread:
        is_text = FIELDS.get(name) is str
        keys = "address length padding letters codes bits" if is_text else _NUMBER
        table = Table(entry, f'The field "{name}"', f"{keys} {_SPACING}")
        place, spacing = (
            (_text if is_text else _number)(table),
            self._spacing(table, Key(name).group),
        )
        if not spacing.in_bytes and (is_text or place.bits > 1):
            raise BadLayout(f"{table.where} is no single bit, so it repeats by whole bytes.")
        return Spread(place, spacing)

    def _spacing(self, table: Table, group: str) -> Spacing:
        def bits(key: str, usual: int) -> int:
            return table.number(f"{key}_bits", -999, 999, 0) or 8 * table.number(
                key, -LARGEST, LARGEST, usual
            )

        step = bits("step", 1) * (group in self._groups.parents)
        return Spacing(bits("stride", self._stride) * bool(group), step, table.flag("high_first"))

    def fills(self) -> Iterator[Fill]:
        for entry in self._top.listed("fills"):
            table = Table(entry, "A fill", f"group address mask {' '.join(_STATES)} {_SPACING}")
            (group, *_) = table.words("group", self._groups.counts) or ["mode"]
            mask, spacing = table.hex("mask"), self._spacing(table, group)
            if not spacing.in_bytes and (len(mask), mask[0].bit_count()) != (1, 1):
                raise table.bad("mask", "a single bit, as it repeats by bits")
            states = _STATES[group not in self._groups.parents :]
            patterns = tuple(table.hex(x, len(mask)) if x in entry else None for x in states)
            yield Fill(group, table.number("address", 0, LARGEST), mask, patterns, spacing)

    def ties(self) -> Iterator[Tie]:
        for entry in self._top.listed("ties"):
            names = (table := Table(entry, "A tie", "fields rows")).words("fields", self._names)
            if len({(Key(x).group, FIELDS.get(x) is str) for x in names}) != 1:
                raise table.bad("fields", "fields of one kind")
            if not all(_are_numbers(row, len(names)) for row in table.listed("rows")):
                raise table.bad("rows", "lists with a number for each field")
            yield Tie(tuple(names), tuple(map(tuple, table.listed("rows"))))

    def fixed(self) -> dict[str, Value]:
        table = self._named("fixed")
        return {
            name: str(value) if FIELDS.get(name) is str else table.number(name, 0, _WORD)
            for name, value in table.data.items()
        }

    def checksums(self, size: int) -> tuple[Checksum, ...]:
        found: list[Checksum] = []
        for entry in self._top.listed("checksums"):
            table = Table(
                entry, "A checksum", "address kind first last bytes big_endian negated offset"
            )
            (kind, *_) = table.words("kind", [*SUMS, *CRCS]) or [""]
            if not kind:
                raise table.bad("kind", '"sum", "xor", "word sum" or a CRC, such as "crc-16/arc"')
            width = CRCS[kind].width() // 8 if kind in CRCS else table.number("bytes", 1, 4, 1)
            first, address = (
                table.number("first", 0, size - 1),
                table.number("address", 0, size - width),
            )
            covered = range(first, table.number("last", first, size - 1) + 1)
            ranges = (covered, *(earlier.covered for earlier in found))
            if any(at in each for each in ranges for at in range(address, address + width)):
                raise BadLayout(
                    f"The checksum at ${address:04X} lies in its own range, or in an earlier one's."
                )
            flags = table.flag("big_endian"), table.flag("negated")
            offset = table.number("offset", 0, 256**width - 1, 0)
            found.append(Checksum(address, kind, covered, width, *flags, offset))
        return tuple(found)


def _text(table: Table) -> Text:
    letters = str(table.data.get("letters", ""))
    codes = tuple(zip(letters, table.hex("codes", len(letters)), strict=True)) if letters else ()
    first = table.number("address", 0, LARGEST), table.number("length", 1, 64)
    return Text(*first, table.number("padding", 0, 255, 0x20), codes, table.number("bits", 6, 8, 8))


def _number(table: Table) -> Number:
    size = table.number("bytes", 1, 8, 1)
    bit = table.number("bit", 0, 8 * size - 1, 0)
    bits = table.number("bits", 1, 8 * size - bit, 1 if "bit" in table.data else 8 * size)
    if not all(_are_numbers(x, 2) and 0 <= x[1] < 2**bits for x in table.listed("table")):
        raise table.bad("table", "a list of [value, code], with codes that fit its bits")
    inverted = table.flag("inverted")
    if not (times := table.number("times", -_WORD, _WORD, -1 if inverted else 1)):
        raise table.bad("times", "another number than 0")
    return Number(
        *(table.number("address", 0, LARGEST), bit, bits, table.number("scale", 1, 1000, 1), size),
        big=table.flag("big_endian"),
        coding="".join(table.words("coding", DIGIT_BITS)[:1]),
        times=times,
        offset=table.number("offset", -_WORD, _WORD, (2**bits - 1) * inverted),
        none=table.number("none", 0, 2**bits - 1) if "none" in table.data else None,
        table=tuple(map(tuple, table.listed("table"))),
    )


def written(entry: dict[str, Any]) -> list[str]:
    """As "key = value", without those that are None."""

    def shown(key: str, value: Any) -> str:
        is_address = key in ("address", "first", "last")
        return (
            f"0x{value:04X}"
            if is_address
            else json.dumps(value.hex().upper() if type(value) is bytes else value)
        )

    return [f"{key} = {shown(key, value)}" for key, value in entry.items() if value is not None]


def spacing_entry(spacing: Spacing, usual_stride: int) -> dict[str, Any]:
    entry: dict[str, Any] = {"high_first": spacing.high_first or None}
    for key, bits, usual in (("stride", spacing.stride, usual_stride), ("step", spacing.step, 1)):
        if bits and bits != 8 * usual:
            entry |= {f"{key}_bits": bits} if bits % 8 else {key: bits // 8}
    return entry


def place_entry(place: Number | Text) -> dict[str, Any]:
    if isinstance(place, Text):
        entry: dict[str, Any] = {
            "length": place.length,
            "padding": place.padding,
            "bits": place.bits,
        }
        entry |= {
            "letters": "".join(dict(place.letters)),
            "codes": bytes(dict(place.letters).values()),
        }
        usual: dict[str, Any] = {"padding": 0x20, "bits": 8, "letters": "", "codes": b""}
    else:
        entry = {"bytes": place.size, "big_endian": place.big}
        entry |= {"bit": place.bit, "bits": place.bits} if place.bits < 8 * place.size else {}
        inverted = (place.times, place.offset) == (-1, 2**place.bits - 1)
        entry |= {"inverted": True} if inverted else {"times": place.times, "offset": place.offset}
        entry |= {x: getattr(place, x) for x in ("scale", "coding", "none", "table")}
        usual = {"bytes": 1, "big_endian": False, "times": 1, "offset": 0, "scale": 1}
        usual |= {"coding": "", "table": ()}
    return {"address": place.address} | {k: v for k, v in entry.items() if v != usual.get(k)}


def fill_entry(fill: Fill) -> dict[str, Any]:
    patterns = dict(zip(_STATES[::-1], fill.patterns[::-1], strict=False))
    return {"group": fill.group, "address": fill.address, "mask": fill.mask} | patterns


def checksum_entry(each: Checksum) -> dict[str, Any]:
    entry = {"address": each.address, "kind": each.kind}
    entry |= {"first": each.covered[0], "last": each.covered[-1]}
    more = {"bytes": each.size * (each.size > 1), "big_endian": each.big, "negated": each.negated}
    return entry | {key: value for key, value in (more | {"offset": each.offset}).items() if value}
