"""An image as blocks. Block 12 is stored at $12000, in whichever page the radio has it."""

from collections.abc import Iterator
from itertools import takewhile
from typing import NamedTuple

from programming.images.segments import Addresses, Segments, differing_ranges

SIZE = 0x1000  # The last byte names the block.


class Table(NamedTuple):
    """Records that run on through some blocks, and never across the end of one."""

    blocks: range
    size: int
    head: int = 0  # The bytes before the first record.

    def per_block(self, *, first: bool) -> int:
        return (SIZE - 1 - self.head * first) // self.size

    def at(self, number: int) -> range:
        start = self.blocks[0] * SIZE + self.head + number * self.size
        if (later := number - self.per_block(first=True)) >= 0:
            block, place = divmod(later, self.per_block(first=False))
            start = (self.blocks[0] + 1 + block) * SIZE + place * self.size
        return range(start, start + self.size)


class Blocks(dict[int, bytes]):
    @classmethod
    def of(cls, image: bytes | None) -> "Blocks":
        return cls(
            ((start + at) // SIZE, bytes(data[at : at + SIZE]))
            for start, data in (Segments.of(image).parts if image else ())
            for at in range(0, len(data), SIZE)
        )

    def packed(self) -> bytes:
        return Segments((block * SIZE, data) for block, data in self.items()).packed()

    def read(self, span: range) -> bytearray:
        """Raises KeyError."""
        block, at = divmod(span.start, SIZE)
        return bytearray(self[block][at : at + len(span)])

    def write(self, address: int, data: bytes | bytearray) -> None:
        block, at = divmod(address, SIZE)
        self[block] = self[block][:at] + data + self[block][at + len(data) :]

    def room(self, table: Table) -> int:
        """For how many records the radio has blocks."""
        present = takewhile(self.__contains__, table.blocks)
        return sum(table.per_block(first=block == table.blocks[0]) for block in present)

    def differences(self, other: "Blocks", among: set[int]) -> Addresses:
        """A block that this one lacks differs whole. One that the other lacks does not count."""

        def ranges(block: int) -> Iterator[range]:
            for own in differing_ranges(self.get(block, b""), other[block]):
                yield range(block * SIZE + own.start, block * SIZE + own.stop)

        return Addresses(x for block in sorted(among & other.keys()) for x in ranges(block))
