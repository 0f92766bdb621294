"""Values into a memory and back out of it.

Fields named "GROUP.NAME" repeat with their group's records, and "GROUP.used" says which of those
are in use. Values that are zero, false or empty are left out.
"""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

from programming.families.esp.maps.checksums import Checksum
from programming.families.esp.maps.places import (
    Key,
    Number,
    Place,
    Several,
    Spacing,
    Text,
    Value,
    positions,
)

Values = Mapping[Key, Value]


@dataclass(frozen=True)
class Groups:
    counts: Mapping[str, int] = field(default_factory=dict)  # Of each group's records.
    parents: Mapping[str, str] = field(default_factory=dict)  # For those inside another's records.

    def keys(self, name: str) -> list[Key]:
        if not (group := Key(name).group):
            return [Key(name)]
        own = range(1, self.counts[group] + 1)
        if parent := self.parents.get(group):
            return [Key(name, m, r) for m in range(1, self.counts[parent] + 1) for r in own]
        return [Key(name, m) for m in own]

    def uses(self, key: Key) -> list[Key]:
        """The keys that have to be true for it to be in use, the outer one first."""
        outer = (
            [Key(f"{self.parents[key.group]}.used", key.mode)] if key.group in self.parents else []
        )
        return [*outer, key._replace(field=f"{key.group}.used")] if key.group else []


class Spread(NamedTuple):
    """A field's place in its first record, and how that repeats."""

    place: Number | Text
    spacing: Spacing = Spacing()


class Fill(NamedTuple):
    """What some bits of a group's records hold before the fields are put in."""

    group: str
    address: int
    mask: bytes
    # Unused, and used. An inner record has one more in front, for when its outer one is unused.
    patterns: tuple[bytes | None, ...]
    spacing: Spacing


class Tie(NamedTuple):
    """Fields that share the first one's places, and so may only be as in one of the rows."""

    fields: tuple[str, ...]
    rows: tuple[tuple[Value, ...], ...] = ()  # With none, they have to be equal.


@dataclass(frozen=True)
class Habits:
    groups: Groups = field(default_factory=Groups)
    fills: tuple[Fill, ...] = ()
    ties: tuple[Tie, ...] = ()
    fixed: Mapping[str, Value] = field(default_factory=dict)  # Only this value is known to work.


def expanded(spreads: Mapping[str, list[Spread]], groups: Groups) -> dict[Key, Place]:
    places: dict[Key, Place] = {}
    for name, own in spreads.items():
        for key in groups.keys(name):
            found = tuple(spacing.moved(place, key) for place, spacing in own)
            places[key] = Several(found) if found[1:] else found[0]
    return places


class _Filling(NamedTuple):
    """One fill in one record."""

    uses: list[Key]
    masks: dict[int, int]
    patterns: list[dict[int, int] | None]


def _bits(fill: Fill, key: Key, data: bytes) -> dict[int, int]:
    if fill.spacing.in_bytes:
        start = fill.address + fill.spacing.distance(key) // 8
        return {start + n: byte & fill.mask[n] for n, byte in enumerate(data) if fill.mask[n]}
    (first,) = positions({fill.address: fill.mask[0]})
    address, bit = divmod(fill.spacing.position(first, key), 8)
    return {address: bool(data[0] & fill.mask[0]) << bit}


@dataclass(frozen=True)
class MemoryMap:
    places: Mapping[Key, Place]
    checksums: tuple[Checksum, ...] = ()
    habits: Habits = field(default_factory=Habits)

    @cached_property
    def fillings(self) -> list[_Filling]:
        return [
            _Filling(
                self.habits.groups.uses(key),
                _bits(fill, key, fill.mask),
                [None if each is None else _bits(fill, key, each) for each in fill.patterns],
            )
            for fill in self.habits.fills
            for key in self.habits.groups.keys(f"{fill.group}.used")
        ]

    @cached_property
    def _filled(self) -> set[Key]:
        return {each.uses[-1] for each in self.fillings}

    @cached_property
    def _conditions(self) -> dict[Key, list[Key]]:
        """With no fill, a record that is not in use has its fields at zero."""
        uses = self.habits.groups.uses
        return {key: [x for x in uses(key) if x in self._filled] for key in self.places}

    @cached_property
    def owned(self) -> frozenset[int]:
        parts = (*self.places.values(), *self.fillings)
        sums = (each.addresses for each in self.checksums)
        return frozenset().union(*(each.masks for each in parts), *sums)

    @cached_property
    def _known(self) -> set[str]:
        known = {key.field for key in (*self.places, *self._filled)}
        return known.union(self.habits.fixed, *(each.fields for each in self.habits.ties))

    def write(self, image: bytes, values: Values) -> bytearray:
        """All but the checksums."""
        new = bytearray(image)
        for uses, masks, patterns in self.fillings:
            for address, byte in (patterns[sum(x in values for x in uses)] or {}).items():
                new[address] = new[address] & ~masks[address] | byte
        for key, place in self.places.items():
            if not self._filled or all(each in values for each in self._conditions[key]):
                place.put(new, values.get(key, 0))
        return new

    def seal(self, image: bytearray) -> bytes:
        for each in self.checksums:
            each.put(image)
        return bytes(image)

    def read(self, image: bytes) -> dict[Key, Value]:
        found: dict[Key, Value] = {}
        for uses, masks, patterns in sorted(self.fillings, key=lambda each: len(each.uses)):
            held = {address: image[address] & mask for address, mask in masks.items()}
            outer = self._filled.intersection(uses[:-1])
            if held != patterns[-2] and outer <= found.keys():
                found[uses[-1]] = 1
        for key, place in self.places.items():
            if not self._filled or all(each in found for each in self._conditions[key]):
                found[key] = place.get(image)
        for tie in self.habits.ties:
            for key in (each for each in self.habits.groups.keys(tie.fields[0]) if each in found):
                rows = tie.rows or [(found[key],) * len(tie.fields)]
                row = next((each for each in rows if each[0] == found[key]), ())
                found |= {key._replace(field=x): v for x, v in zip(tie.fields, row, strict=False)}
        for name, value in self.habits.fixed.items():
            keys = self.habits.groups.keys(name)
            found |= {x: value for x in keys if all(map(found.get, self.habits.groups.uses(x)))}
        return {key: value for key, value in found.items() if value}

    def misfits(self, held: Values, values: Values) -> Iterator[Key]:
        """Of the fields that it knows, the keys whose value is not among those that were read."""
        for key in sorted(values.keys() | held.keys()):
            if key.field in self._known and values.get(key) != held.get(key):
                yield key
