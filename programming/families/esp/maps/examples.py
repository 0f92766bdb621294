"""Images with their values, arranged for searching.

Each bit of the memory is a column: a number with one bit for each example. So one comparison tests
a bit against all examples at once.
"""

import re
from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from itertools import pairwise
from math import comb, log2
from typing import NamedTuple

from programming.families.esp.maps.memory_map import Groups, Values
from programming.families.esp.maps.places import Key, Spacing, positions

_STEPS = [(8 * n, 0) for n in range(1, 9)] + [(n, flip) for n in (1, -1) for flip in (0, 7)]
_BITMAP_STRIDES = (1, -1, 2, -2, 4, -4)
_MOST_PAIRS = 400_000  # With few examples, a flag fits thousands of places by chance.


class Example(NamedTuple):
    unit: str  # The examples of one unit share all that is not programmed.
    image: bytes
    values: Values


class Wanted(NamedTuple):
    """What one record's bit has to be, in the examples that count."""

    key: Key
    ones: int
    counting: int


class Match(NamedTuple):
    position: int  # In the first record.
    inverted: bool
    spacing: Spacing


def surprise(count: int, ones: int) -> float:
    """In bits: how unlikely it is that a column with so many ones fits by chance."""
    return log2(comb(count, ones))


def changed_bits(pairs: Iterable[tuple[bytes, bytes]]) -> dict[int, int]:
    """Masks by address."""
    changed, size = 0, 0
    for one, other in pairs:
        changed, size = changed | int.from_bytes(one) ^ int.from_bytes(other), len(one)
    return {x.start(): x[0][0] for x in re.finditer(rb"[^\0]", changed.to_bytes(size))}


class Columns(dict[int, int]):
    def __init__(self, images: Sequence[bytes]) -> None:
        self._images = images
        self.every = 2 ** len(images) - 1
        self.outside = self.every + 1  # The column beyond the memory's ends, which fits nothing.

    def __missing__(self, position: int) -> int:
        address, bit = divmod(position, 8)
        if not 0 <= address < len(self._images[0]):
            return self.outside
        self[position] = sum((x[address] >> bit & 1) << n for n, x in enumerate(self._images))
        return self[position]


class Examples:
    def __init__(self, examples: Sequence[Example], groups: Groups) -> None:
        self.examples, self.groups = examples, groups
        self.images = [each.image for each in examples]
        self.columns = Columns(self.images)
        firsts: dict[str, bytes] = {}
        own = [(firsts.setdefault(x.unit, x.image), x.image) for x in examples]
        own = [(one, other) for one, other in dict.fromkeys(own) if one != other]
        across = [(self.images[0], each) for each in self.images[1:]]
        self.anywhere = changed_bits(across)
        # What differs only from unit to unit is its tuning, and would offer false matches.
        self.paired, self.pairs = bool(own), own or across
        self.varying = changed_bits(self.pairs)
        self.free = set(positions(self.varying))  # Those that nothing explains yet.
        self.spacings: dict[str, dict[Spacing, None]] = defaultdict(dict)  # By group.
        self._used: dict[Key, int] = defaultdict(int)
        self._units: dict[str, int] = defaultdict(int)
        for n, each in enumerate(examples):
            self._units[each.unit] |= 1 << n
            for key in (x for x in each.values if x.field.endswith(".used")):
                self._used[key] |= 1 << n

    def states(self, key: Key) -> list[int]:
        """The examples in which its record is in each of a Fill's states, used being the last."""
        within = [self.columns.every, *(self._used[x] for x in self.groups.uses(key)), 0]
        return [outer & ~inner for outer, inner in pairwise(within)]

    def seen(self, name: str) -> list[tuple[int, Key, int | str]]:
        """Each value of a field in a record that is in use, with its example's number."""
        return [
            (n, key, each.values.get(key, 0))
            for key in self.groups.keys(name)
            if (used := self.states(key)[-1])
            for n, each in enumerate(self.examples)
            if used >> n & 1
        ]

    def matches(self, bits: Iterable[tuple[int, Key, int]]) -> list[Match]:
        """The free bits that are these, or their opposites, in every record."""
        wanted: dict[Key, list[int]] = defaultdict(lambda: [0, self.columns.outside])
        for n, key, bit in bits:
            wanted[key][0] |= bit << n
            wanted[key][1] |= 1 << n
        rows = sorted((Wanted(key, *each) for key, each in wanted.items()), key=self._telling)
        if not rows:
            return []
        by_outer: dict[int, list[Wanted]] = defaultdict(list)
        for row in rows:
            by_outer[row.key.mode].append(row)
        found: dict[tuple[int, ...], Match] = {}
        for match in self._candidates(list(by_outer.values())):
            if self._fits(match, rows):
                keys = self.groups.keys(rows[0].key.field)
                found.setdefault(
                    tuple(match.spacing.position(match.position, x) for x in keys), match
                )
        # A flag that is alike in all records fits them backward too. They run as the others do.
        known = self.spacings[rows[0].key.group]
        usual = {frozenset(places) for places, each in found.items() if each.spacing in known}
        return [x for at, x in found.items() if x.spacing in known or frozenset(at) not in usual]

    def _telling(self, row: Wanted) -> tuple[bool, float, int]:
        """A bit that differs only from unit to unit is not among the free ones."""
        count = row.counting.bit_count() - 1
        steady = all(row.ones & x in (0, row.counting & x) for x in self._units.values())
        return steady, -surprise(count, row.ones.bit_count()), -count

    def _fits(self, match: Match, rows: Sequence[Wanted]) -> bool:
        flip, at = self.columns.every * match.inverted, match.spacing.position
        return all(
            (self.columns[at(match.position, key)] ^ flip) & counting == ones
            for key, ones, counting in rows
        )

    def _starts(self, rows: Sequence[Wanted]) -> dict[tuple[bool, int, int], list[int]]:
        """Where one outer record could have it, by inversion, step and order of bits."""
        (key, ones, counting), found = rows[0], {}
        inner = [each._replace(key=each.key._replace(mode=0)) for each in rows[1:]]
        for inverted in (False, True):
            pattern = ones ^ (counting & self.columns.every) * inverted
            hits = sorted(x for x in self.free if self.columns[x] & counting == pattern)
            for step, flip in _STEPS if key.repeater else [(0, 0), (0, 7)]:
                starts = [(x ^ flip) - step * max(key.repeater - 1, 0) for x in hits]
                spacing = Spacing(0, step, bool(flip))
                found[inverted, step, flip] = [
                    x
                    for x in starts
                    if not inner or self._fits(Match(x ^ flip, inverted, spacing), inner)
                ]
        return found

    def _candidates(self, outers: Sequence[Sequence[Wanted]]) -> Iterator[Match]:
        key = outers[0][0].key
        known = {x.stride for each in self.spacings.values() for x in each if x.stride}
        second = self._starts(outers[1]) if outers[1:] else {}
        for (inverted, step, flip), starts in self._starts(outers[0]).items():
            others = second.get((inverted, step, flip), [])
            others = others if len(others) * len(starts) <= _MOST_PAIRS else []
            apart = outers[1][0].key.mode - key.mode if others else 1
            aligned = _by_bit(others, 8 * apart)
            for start in starts:
                strides = {0}
                if self.groups.counts.get(self.groups.parents.get(key.group, key.group), 1) > 1:
                    strides = {(x - start) // apart for x in aligned.get(start % (8 * apart), ())}
                    strides = strides.union(known, () if step else _BITMAP_STRIDES) - {0}
                for stride in sorted(strides, key=lambda each: (each not in known, abs(each))):
                    spacing = Spacing(stride, step, bool(flip))
                    if not (flip and spacing.in_bytes):
                        yield Match(
                            (start - stride * max(key.mode - 1, 0)) ^ flip, inverted, spacing
                        )


def _by_bit(starts: Collection[int], period: int) -> Mapping[int, list[int]]:
    found = defaultdict(list)
    for each in starts:
        found[each % period].append(each)
    return found
