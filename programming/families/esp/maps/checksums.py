from dataclasses import dataclass
from functools import cache, reduce
from operator import xor
from typing import Any

from crccheck import crc

SUMS = ("sum", "xor", "word sum")
# By the names of the catalog at reveng.sourceforge.io, such as "crc-16/xmodem".
CRCS: dict[str, Any] = {
    name.lower(): kind
    for kind in crc.ALLCRCCLASSES
    if kind.width() in (8, 16, 32)
    for name in kind._names
}


@dataclass(frozen=True)
class Checksum:
    address: int
    kind: str  # One of SUMS or CRCS.
    covered: range
    size: int = 1  # In bytes.
    big: bool = False
    negated: bool = False
    offset: int = 0  # Added to a sum, and XORed into the others.

    @property
    def addresses(self) -> range:
        return range(self.address, self.address + self.size)

    def held(self, image: bytes | bytearray) -> int:
        data = image[self.address : self.address + self.size]
        return int.from_bytes(data, "big" if self.big else "little")

    def of(self, image: bytes | bytearray) -> int:
        data = image[self.covered.start : self.covered.stop]
        if self.kind in CRCS:
            return int(CRCS[self.kind].calc(data) ^ self.offset)
        if self.kind == "xor":
            return reduce(xor, data, self.offset)
        total = sum(data)
        if self.kind == "word sum":
            total += 255 * sum(data[1 - self.big :: 2])
        return int(((-total if self.negated else total) + self.offset) % 256**self.size)

    def put(self, image: bytearray) -> None:
        value = self.of(image).to_bytes(self.size, "big" if self.big else "little")
        image[self.address : self.address + self.size] = value


@cache
def _table(name: str) -> list[int]:
    kind, reflected = CRCS[name], CRCS[name].reflect_input()
    bare = crc.Crc(kind.width(), kind.poly(), 0, reflected, reflected, 0)
    return [bare.calc([byte]) for byte in range(256)]


def running_crc(name: str, data: bytes) -> list[int]:
    """After each byte, from zero and with no final XOR. So it is linear in the data."""
    table, width, state, found = _table(name), CRCS[name].width(), 0, []
    reflected, mask = CRCS[name].reflect_input(), 2**width - 1
    for byte in data:
        if reflected:
            state = table[(state ^ byte) & 0xFF] ^ state >> 8
        else:
            state = table[state >> width - 8 ^ byte] ^ state << 8 & mask
        found.append(state)
    return found
