"""One value's place in a memory, and how a place repeats."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

Value = int | str
DIGIT_BITS = {"bcd": 4, "digits": 8}  # Two decimal digits in a byte, or one.


class Key(NamedTuple):
    """A field, and which record of its group. A number that does not apply is 0."""

    field: str
    mode: int = 0
    repeater: int = 0

    def __str__(self) -> str:
        where = f" of repeater {self.repeater}" if self.repeater else ""
        return f"{self.field}{where}" + (f" in mode {self.mode}" if self.mode else "")

    @property
    def group(self) -> str:
        return self.field.rpartition(".")[0]


def decimal(raw: int, coding: str) -> int | None:
    """None if it has a digit above 9."""
    if not (width := DIGIT_BITS.get(coding)):
        return raw
    digits = [raw >> at & 2**width - 1 for at in range(0, raw.bit_length(), width)]
    return None if max(digits, default=0) > 9 else sum(d * 10**n for n, d in enumerate(digits))


@dataclass(frozen=True)
class Number:
    """Some bits of a word, which hold `value / scale * times + offset`, or the table's code."""

    address: int
    bit: int = 0
    bits: int = 8
    scale: int = 1
    size: int = 1  # Of the word, in bytes.
    big: bool = False  # The word starts with its highest byte.
    coding: str = ""  # Binary, or one of DIGIT_BITS.
    times: int = 1
    offset: int = 0
    none: int | None = None  # The bits for a value of 0, where that is no number.
    table: tuple[tuple[int, int], ...] = ()  # Values with their codes.

    def _bytes(self, word: int) -> bytes:
        return word.to_bytes(self.size, "big" if self.big else "little")

    @cached_property
    def masks(self) -> dict[int, int]:
        found = enumerate(self._bytes((2**self.bits - 1) << self.bit), self.address)
        return {address: mask for address, mask in found if mask}

    @cached_property
    def _is_plain(self) -> bool:
        """Most are, and a job on many ports reads thousands of them."""
        return self == Number(self.address, self.bit, self.bits)

    def raw(self, image: bytes, shift: int = 0) -> int:
        data = image[self.address + shift : self.address + shift + self.size]
        return int(
            int.from_bytes(data, "big" if self.big else "little") >> self.bit & 2**self.bits - 1
        )

    def code(self, value: int) -> int:
        """Cut to its bits. Reading it back shows whether the value fits."""
        if self.table:
            return dict(self.table).get(value, 0)
        if not value and self.none is not None:
            return self.none
        stored = value // self.scale * self.times + self.offset
        if width := DIGIT_BITS.get(self.coding):
            stored = sum(int(d) << n * width for n, d in enumerate(str(stored % 10**16)[::-1]))
        return int(stored % 2**self.bits)

    def value(self, raw: int) -> int:
        if self.table:
            return next((value for value, code in self.table if code == raw), -1)
        if raw == self.none:
            return 0
        stored = decimal(raw, self.coding)
        return -1 if stored is None else (stored - self.offset) // self.times * self.scale

    def get(self, image: bytes) -> Value:
        if self._is_plain:
            return image[self.address] >> self.bit & (1 << self.bits) - 1
        return self.value(self.raw(image))

    def put(self, image: bytearray, value: Value) -> None:
        word = self._bytes(self.code(int(value or 0)) << self.bit)
        for address, mask in self.masks.items():
            image[address] = image[address] & ~mask | word[address - self.address] & mask


@dataclass(frozen=True)
class Text:
    """ASCII, unless `letters` has the characters with their codes."""

    address: int
    length: int
    padding: int = 0x20
    letters: tuple[tuple[str, int], ...] = ()
    bits: int = 8  # Of each byte.

    @cached_property
    def masks(self) -> dict[int, int]:
        return dict.fromkeys(range(self.address, self.address + self.length), 2**self.bits - 1)

    def get(self, image: bytes) -> Value:
        data = bytes(image[at] & mask for at, mask in self.masks.items()).rstrip(
            bytes([self.padding])
        )
        known = {code: letter for letter, code in self.letters}
        return "".join(known.get(x, "\ufffd") if known else chr(x) for x in data).rstrip(" ")

    def put(self, image: bytearray, value: Value) -> None:
        text, known = str(value or "")[: self.length], dict(self.letters)
        codes = (
            [known.get(x, self.padding) for x in text] if known else text.encode("ascii", "replace")
        )
        padded = bytes(codes).ljust(self.length, bytes([self.padding]))
        for (address, mask), code in zip(self.masks.items(), padded, strict=True):
            image[address] = image[address] & ~mask | code & mask


@dataclass(frozen=True)
class Several:
    """A value that is stored more than once."""

    places: tuple[Number | Text, ...]

    @cached_property
    def masks(self) -> dict[int, int]:
        found: dict[int, int] = {}
        for address, mask in (each for place in self.places for each in place.masks.items()):
            found[address] = found.get(address, 0) | mask
        return found

    def get(self, image: bytes) -> Value:
        first, *others = (each.get(image) for each in self.places)
        return (
            first
            if others.count(first) == len(others)
            else "\ufffd"
            if isinstance(first, str)
            else -1
        )

    def put(self, image: bytearray, value: Value) -> None:
        for each in self.places:
            each.put(image, value)


Place = Number | Text | Several


class Spacing(NamedTuple):
    """In bits: from one record to the next, and from one inner record to the next."""

    stride: int = 0
    step: int = 0
    high_first: bool = False  # A bitmap counts from each byte's highest bit.

    @property
    def in_bytes(self) -> bool:
        return not (self.stride % 8 or self.step % 8)

    def distance(self, key: Key) -> int:
        return self.stride * max(key.mode - 1, 0) + self.step * max(key.repeater - 1, 0)

    def position(self, first: int, key: Key) -> int:
        """A position is eight times an address, and the bit."""
        flip = 7 * self.high_first
        return ((first ^ flip) + self.distance(key)) ^ flip

    def moved(self, place: Number | Text, key: Key) -> Number | Text:
        if self.in_bytes or isinstance(place, Text):
            return replace(place, address=place.address + self.distance(key) // 8)
        address, bit = divmod(self.position(place.address * 8 + place.bit, key), 8)
        return replace(place, address=address, bit=bit)


def positions(masks: dict[int, int]) -> list[int]:
    return [
        address * 8 + bit for address, mask in masks.items() for bit in range(8) if mask >> bit & 1
    ]
