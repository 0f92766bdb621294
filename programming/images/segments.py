"""An image is a set of addressed segments, and a difference between two is a list of ranges.

Images are stored and handed around packed, as bytes, so that equal ones are equal and have one
digest. A flat memory, which is one segment at address 0, packs to its own bytes.
"""

import re
import struct
from bisect import bisect_right
from collections.abc import Collection, Iterable, Iterator
from itertools import chain, pairwise
from typing import Self

_MARK = b"\x00\xffFleetplug segments\x00"
_HEAD = struct.Struct(">II")  # A segment's address and length.
_CHUNK = 0x10000
_NONZERO = re.compile(rb"[^\x00]+")


class Addresses(Collection[int]):
    """Held as ranges, which are given in order."""

    def __init__(self, ranges: Iterable[range] = ()) -> None:
        self.ranges = list(_joined(ranges))

    @classmethod
    def of(cls, addresses: Iterable[int]) -> "Addresses":
        if isinstance(addresses, Addresses):
            return addresses
        return cls(range(each, each + 1) for each in sorted(addresses))

    def __len__(self) -> int:
        return sum(map(len, self.ranges))

    def __iter__(self) -> Iterator[int]:
        return chain.from_iterable(self.ranges)

    def __contains__(self, address: object) -> bool:
        return any(address in each for each in self.ranges)


def _joined(ranges: Iterable[range]) -> Iterator[range]:
    last = range(0)
    for each in filter(None, ranges):
        if last and each.start <= last.stop:
            last = range(last.start, max(last.stop, each.stop))
        else:
            yield from filter(None, [last])
            last = each
    yield from filter(None, [last])


class Segments:
    def __init__(self, parts: Iterable[tuple[int, bytes | memoryview]] = ()) -> None:
        """Each is an address and its bytes. Where they overlap, a later one wins."""
        given = [(start, memoryview(data)) for start, data in parts if len(data)]
        spans = list(
            _joined(sorted((range(a, a + len(x)) for a, x in given), key=lambda x: x.start))
        )
        self._starts = [each.start for each in spans]
        if len(spans) == len(given):
            self.parts = sorted(given, key=lambda each: each[0])
            return
        self.parts = [(each.start, memoryview(bytearray(len(each)))) for each in spans]
        for address, data in given:
            start, whole = self.parts[bisect_right(self._starts, address) - 1]
            whole[address - start : address - start + len(data)] = data

    @classmethod
    def of(cls, image: bytes) -> Self:
        """Without copying it."""
        view, at, parts = memoryview(image), len(_MARK), []
        while image.startswith(_MARK) and at + _HEAD.size <= len(image):
            start, length = _HEAD.unpack_from(image, at)
            parts.append((start, view[at + _HEAD.size : (at := at + _HEAD.size + length)]))
        return cls(parts if parts and at == len(image) else [(0, view)])

    def packed(self) -> bytes:
        if self._starts in ([], [0]):
            return b"".join(data for _, data in self.parts)
        pieces = (x for start, data in self.parts for x in (_HEAD.pack(start, len(data)), data))
        return b"".join([_MARK, *pieces])

    @property
    def ranges(self) -> list[range]:
        return [range(start, start + len(data)) for start, data in self.parts]

    def read(self, address: int, count: int) -> bytes:
        """Fewer bytes if its segment ends sooner, and none if no segment has the address."""
        if not (at := bisect_right(self._starts, address)):
            return b""
        start, data = self.parts[at - 1]
        return bytes(data[address - start : address - start + count])


def is_flat(image: bytes) -> bool:
    return not image.startswith(_MARK)


def size_of(image: bytes) -> int:
    return sum(map(len, Segments.of(image).ranges))


def _unequal_chunks(one: bytes, other: bytes) -> Iterator[tuple[int, bytes]]:
    """Each with its address, and a byte for each of its own that is not 0 where they differ."""
    sides = Segments.of(one), Segments.of(other)
    edges = {edge for side in sides for each in side.ranges for edge in (each.start, each.stop)}
    for start, stop in pairwise(sorted(edges) if one != other else ()):
        if not any(side.read(start, 1) for side in sides):
            continue
        for at in range(start, stop, _CHUNK):
            count = min(_CHUNK, stop - at)
            first, second = (side.read(at, count) for side in sides)
            if not (first and second):
                yield at, b"\x01" * count
            elif first != second:
                yield at, (int.from_bytes(first) ^ int.from_bytes(second)).to_bytes(count)


def differing_ranges(one: bytes, other: bytes) -> Iterator[range]:
    """In order. What only one of the images has differs too."""
    return _joined(
        range(at + run.start(), at + run.end())
        for at, chunk in _unequal_chunks(one, other)
        for run in _NONZERO.finditer(chunk)
    )


def count_differing(one: bytes, other: bytes) -> int:
    return sum(len(chunk) - chunk.count(0) for _, chunk in _unequal_chunks(one, other))


def patched(image: bytes, source: bytes, addresses: Iterable[int]) -> bytes:
    """`image`, with what `source` has at those addresses."""
    taken = Segments.of(source)
    patches = (
        (start, taken.read(start, min(span.stop, part.stop) - start))
        for span in Addresses.of(addresses).ranges
        for part in taken.ranges
        if (start := max(span.start, part.start)) < min(span.stop, part.stop)
    )
    return Segments([*Segments.of(image).parts, *patches]).packed()
