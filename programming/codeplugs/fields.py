"""The parts of which a memory map is declared."""

import struct
from typing import NamedTuple

from fleet.personality import display_name, printable
from programming.writing.driver import Unsuitable
from records.frequencies import megahertz

UNKNOWN_LAYOUT = (
    "Its memory is not laid out as Fleetplug knows it. It may be damaged, blank, or of a firmware "
    "that has moved things. Write it once with the maker's software first."
)


class Bits(NamedTuple):
    """Some bits of a little-endian number, which starts at byte `at` of a record."""

    at: int
    width: int = 8
    shift: int = 0

    @property
    def _span(self) -> slice:
        return slice(self.at, self.at + (self.shift + self.width + 7) // 8)

    def read(self, record: bytes | bytearray) -> int:
        if self.shift + self.width <= 8:
            return record[self.at] >> self.shift & (1 << self.width) - 1
        return int.from_bytes(record[self._span], "little") >> self.shift & (1 << self.width) - 1

    def write(self, record: bytearray, value: int) -> None:
        span, mask = self._span, (1 << self.width) - 1 << self.shift
        whole = int.from_bytes(record[span], "little") & ~mask | value << self.shift & mask
        record[span] = whole.to_bytes(span.stop - span.start, "little")


class Digits(NamedTuple):
    """Eight decimal digits in four bytes."""

    at: int
    step: int = 1  # -1: the lowest byte comes first.

    def read(self, record: bytes | bytearray) -> int:
        """Raises ValueError."""
        return int(record[self.at : self.at + 4][:: self.step].hex())

    def write(self, record: bytearray, value: int) -> None:
        record[self.at : self.at + 4] = bytes.fromhex(f"{value:08}")[:: self.step]


class Text(NamedTuple):
    at: int
    length: int = 16
    room: int = 0  # Where other software may have left a longer text, which is cleared too.

    def read(self, record: bytes | bytearray) -> str:
        """As a record would spell it. So a name with other letters is left as it is."""
        raw = record[self.at : self.at + self.length].partition(b"\0")[0].partition(b"\xff")[0]
        text = raw.decode("latin-1").strip()
        plain = text.isascii() and text.isprintable()
        return text if plain else display_name(printable(text), self.length)

    def write(self, record: bytearray, text: str) -> None:
        padded = text.encode("ascii")[: self.length].ljust(self.room or self.length, b"\0")
        record[self.at : self.at + len(padded)] = padded


def set_bits(bitmap: bytes | bytearray, count: int) -> list[int]:
    """Bit n is bit n mod 8 of byte n div 8."""
    digits = f"{int.from_bytes(bitmap, 'little'):b}"[::-1][:count]
    return [n for n, digit in enumerate(digits) if digit == "1"]


def numbers(data: bytes | bytearray, kind: str) -> tuple[int, ...]:
    return struct.unpack(f"<{len(data) // struct.calcsize(kind)}{kind}", data)


def tens_of_hertz(hertz: int, channel: str) -> int:
    """Raises Unsuitable."""
    if hertz % 10:
        raise Unsuitable(
            f'"{channel}" uses {megahertz(hertz)} MHz, and this radio tunes in steps of 10 Hz. '
            "Correct the frequency. [cannot-store]"
        )
    return hertz // 10
