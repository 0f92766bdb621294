"""An image as erase units. A unit that was never read is not in it."""

from collections.abc import Iterable, Iterator

from programming.codeplugs.fields import set_bits
from programming.families.anytone.driver import memory_map as where
from programming.families.anytone.driver.memory_map import DATA, IDENTITY, ROW, Table, unit_of
from programming.images.segments import Addresses, Segments, differing_ranges

BLANK = b"\xff" * DATA


class Flash:
    def __init__(self, image: bytes | None = None) -> None:
        parts = dict(Segments.of(image).parts) if image else {}
        self.identity = bytes(parts.pop(IDENTITY.start, b""))
        self.units: dict[int, memoryview] = parts  # Each is copied when it is first written.

    def packed(self) -> bytes:
        return Segments([*self.units.items(), (IDENTITY.start, self.identity)]).packed()

    def read(self, span: range) -> bytes:
        offset = span.start % where.UNIT
        return bytes(self.units.get(span.start - offset, BLANK)[offset : offset + len(span)])

    def write(self, address: int, data: bytes | bytearray) -> None:
        unit = unit_of(address)
        if unit not in self.units or self.units[unit].readonly:
            self.units[unit] = memoryview(bytearray(self.units.get(unit, BLANK)))
        self.units[unit][address - unit : address - unit + len(data)] = data

    def used(self, table: Table) -> list[int]:
        bitmap = self.read(table.bits)
        return set_bits(
            bytes(~x & 0xFF for x in bitmap) if table is where.CONTACTS else bitmap, table.most
        )

    def mark(self, table: Table, numbers: Iterable[int]) -> None:
        """As the only ones in use. The bits past the table's end stay as they are."""
        every, bits = (1 << table.most) - 1, sum(1 << each for each in numbers)
        bits ^= every if table is where.CONTACTS else 0
        whole = int.from_bytes(self.read(table.bits), "little") & ~every | bits
        self.write(table.bitmap, whole.to_bytes(len(table.bits), "little"))

    def units_in_use(self) -> set[int]:
        return {unit_of(table.at(n).start) for table in where.TABLES for n in self.used(table)}

    def tables(self, index: int) -> list[range]:
        """All that is decoded, in whole rows."""
        contacts = len(self.used(where.CONTACTS))
        spans = [where.SETTINGS, where.HIDDEN_ZONES, where.MASTER_ID]
        spans += [where.CONTACT_ORDER[: 4 * contacts + 4], where.span(index, 8 * contacts + 8)]
        for table in where.TABLES:
            spans += [table.bits, *map(table.at, self.used(table))]
        rows = (range(x.start - x.start % ROW, x.stop + -x.stop % ROW) for x in spans)
        return Addresses(sorted(rows, key=lambda each: each.start)).ranges

    def changed_units(self, other: "Flash") -> list[int]:
        """Those that a write of the other would rewrite."""
        return sorted(x for x, data in other.units.items() if not _same(self.units.get(x), data))

    def differences(self, other: "Flash") -> Iterator[range]:
        """In the units that both have."""
        for unit in (each for each in self.changed_units(other) if each in self.units):
            ranges = differing_ranges(bytes(self.units[unit]), bytes(other.units[unit]))
            yield from (range(unit + x.start, unit + x.stop) for x in ranges)


def _same(one: memoryview | None, other: memoryview) -> bool:
    return one is not None and bytes(one) == bytes(other)  # Views compare byte by byte, slowly.
