"""Learning a map: every bit that varies has to get one explanation, the surest first.

Nothing is guessed. A field whose places another could claim as well stays open, and what the
examples never varied is fixed, so that the map refuses any other value.
"""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import combinations
from math import log2
from typing import NamedTuple

from programming.families.esp.maps import fitting, summing
from programming.families.esp.maps.checksums import Checksum
from programming.families.esp.maps.examples import Example, Examples, changed_bits
from programming.families.esp.maps.filling import Filler
from programming.families.esp.maps.fitting import Field, Fit, Seen
from programming.families.esp.maps.memory_map import (
    Groups,
    Habits,
    MemoryMap,
    Spread,
    Tie,
    expanded,
)
from programming.families.esp.maps.places import Key, Value, positions

SURE, BETTER = 28, 5  # Bits of evidence: beyond all chance, and enough to win a contested place.
Progress = Callable[[int, int], object]


class Claim(NamedTuple):
    name: str
    spread: Spread
    evidence: float
    bits: frozenset[int]


@dataclass
class Learned:
    spreads: dict[str, list[Spread]] = field(default_factory=dict)
    habits: Habits = field(default_factory=Habits)
    checksums: tuple[Checksum, ...] = ()
    ambiguous: dict[str, list[Spread]] = field(default_factory=dict)
    unvaried: list[str] = field(default_factory=list)
    missing: list[str] = field(default_factory=list)  # It varies, and no place fits.
    unexplained: list[int] = field(default_factory=list)  # Addresses.

    @cached_property
    def memory_map(self) -> MemoryMap:
        return MemoryMap(expanded(self.spreads, self.habits.groups), self.checksums, self.habits)

    @property
    def complete(self) -> bool:
        return not (self.ambiguous or self.missing or self.unexplained)


class Search:
    def __init__(
        self, examples: Sequence[Example], fields: Mapping[str, Field], groups: Groups
    ) -> None:
        self.examples, self.fields, self.found = Examples(examples, groups), fields, Learned()
        self._taken: set[int] = set()
        self._placed: dict[str, list[Claim]] = defaultdict(list)
        self._open: list[Claim] = []

    def claims(
        self, name: str, seen: Seen | None = None, fits: Iterable[Fit] | None = None
    ) -> list[Claim]:
        seen = seen or self.examples.seen(name)
        kinds, own = len({value for _, _, value in seen}), self.fields[name]
        if fits is None:
            fits = (
                fitting.fits(self.examples, own, seen, kinds == 2 and not own.is_text)
                if kinds > 1
                else ()
            )
        keys, found = self.examples.groups.keys(name), []
        for spread, evidence in fits:
            firsts = positions(spread.place.masks)
            bits = frozenset(spread.spacing.position(x, key) for x in firsts for key in keys)
            inside = min(bits) >= 0 and max(bits) < 8 * len(self.examples.images[0])
            if inside and len(bits) == len(firsts) * len(keys) and bits.isdisjoint(self._taken):
                found.append(Claim(name, spread, evidence, bits))
        return found

    def run(self, progress: Progress) -> Learned:
        seen = {name: self.examples.seen(name) for name in self.fields}
        ties, fixed = self._kinds(seen)
        # Those with the most to tell come first. They show how records are spaced.
        order = sorted(ties, key=lambda name: -len({value for _, _, value in seen[name]}))
        order.sort(key=lambda name: self.fields[name].is_text)
        for done, name in enumerate(order):
            progress(done, len(order) + 2)
            self._open += (own := self.claims(name, seen[name]) or self._with_zeros(name))
            self._settle([each for each in own if each.evidence >= SURE])
        progress(len(order), len(order) + 2)
        filler = Filler(self.examples, self._taken)
        filler.add_marks()
        self._sum_up()
        self._settle_the_rest()
        for name in (x for x in order if x not in self._placed and not self.fields[x].is_text):
            if all(each.name != name for each in self._open):
                self._open += self.claims(
                    name, seen[name], fitting.tables(self.examples, seen[name])
                )
        self._settle_the_rest()
        self._sum_up()
        found = self.found
        found.spreads = {name: [x.spread for x in own] for name, own in self._placed.items()}
        filler.add_fields(found.spreads)
        kept = (self._needed(ties[name]) for name in found.spreads)
        found.habits = Habits(
            self.examples.groups,
            tuple(filler.fills()),
            tuple(x for x in kept if x.fields[1:]),
            fixed,
        )
        self._report(ties)
        return found

    def _with_zeros(self, name: str) -> list[Claim]:
        """A number that is always the same in one record shows only against unused ones at zero."""
        kinds = len({value for _, _, value in self.examples.seen(name)})
        if self.fields[name].is_text or not Key(name).group or kinds < fitting.FOR_PLAIN:
            return []
        keys, examples = self.examples.groups.keys(name), enumerate(self.examples.examples)
        seen = [(n, key, each.values.get(key, 0)) for n, each in examples for key in keys]
        return self.claims(
            name, seen, fitting.numbers(self.examples, self.fields[name], seen, zero_counts=True)
        )

    def _kinds(self, seen: Mapping[str, Seen]) -> tuple[dict[str, Tie], dict[str, Value]]:
        """The fields that vary, with those that always went along; and those that are fixed."""
        alike, fixed = defaultdict(list), {}
        for name in sorted(seen, key=lambda each: self.fields[each].derived):
            values, own = [value for _, _, value in seen[name]], self.fields[name]
            if len(set(values)) > 1:
                two = len(set(values)) == 2 and not own.is_text
                alike[Key(name).group, two, *(x == values[0] if two else x for x in values)].append(
                    name
                )
                continue
            self.found.unvaried += [name] * (not own.derived)
            # Outside any record, nothing would write it, and a radio could keep another value.
            if values and values[0] and (own.derived or Key(name).group):
                fixed[name] = values[0]
        ties = {}
        for (_, flags, *_), names in alike.items():
            rows = set(zip(*([value for _, _, value in seen[x]] for x in names), strict=True))
            ties[names[0]] = Tie(tuple(names), tuple(sorted(rows)) if flags else ())
        return ties, fixed

    def _needed(self, tie: Tie) -> Tie:
        """With a place for each real field and no more, the derived ones are not stored."""
        real = sum(not self.fields[name].derived for name in tie.fields)
        if len(self._placed[tie.fields[0]]) > real:
            return tie
        return Tie(tie.fields[:real], tuple(row[:real] for row in tie.rows))

    def _settle(self, claims: Iterable[Claim]) -> bool:
        """Places those that no rival contests. Says whether it placed any."""
        before = len(self._taken)
        for claim in sorted(claims, key=lambda each: -each.evidence):
            rivals = (
                x for x in self._open if x is not claim and x.evidence > claim.evidence - BETTER
            )
            if claim.bits.isdisjoint(self._taken) and all(
                claim.bits.isdisjoint(x.bits) for x in rivals
            ):
                self._placed[claim.name].append(claim)
                self._taken |= claim.bits
                self.examples.free -= claim.bits
                self.examples.spacings[Key(claim.name).group][claim.spread.spacing] = None
        self._open = [each for each in self._open if each.bits.isdisjoint(self._taken)]
        return len(self._taken) > before

    def _settle_the_rest(self) -> None:
        while True:
            self._settle([])
            by_name = defaultdict(list)
            for claim in self._open:
                by_name[claim.name].append(claim)
            chance = log2(len(self.examples.free) + 1)
            copies = self._copy_distances(by_name.values())
            likely = [
                claim
                for name, own in by_name.items()
                for claim in own
                if claim.evidence >= chance + BETTER
                or (
                    self.examples.paired
                    and _one_with_copies([*self._placed.get(name, ()), *own], copies)
                )
            ]
            if not self._settle(likely):
                return

    def _copy_distances(self, others: Iterable[list[Claim]]) -> set[int]:
        """From a block to its second copy: a distance at which several fields stand twice."""
        votes = Counter(
            abs(min(one.bits) - min(other.bits))
            for own in (*self._placed.values(), *others)
            if len(own) <= 4
            for one, other in combinations(own, 2)
        )
        return {distance for distance, count in votes.items() if count > 2 and not distance % 8}

    def _sum_up(self) -> None:
        """A checksum's bit can match a flag by chance, so checksums come before weak claims."""
        claimed = set[int]().union(*(each.bits for each in self._open))
        suspects = {each // 8 for each in self.examples.free - claimed}
        owned = {each // 8 for each in self._taken | claimed}
        for each in summing.checksums(self.examples, suspects, owned):
            if self._taken.isdisjoint(
                bits := set(range(8 * each.address, 8 * each.addresses.stop))
            ):
                self.found.checksums += (each,)
                self._taken |= bits
                self.examples.free -= bits

    def _report(self, ties: Mapping[str, Tie]) -> None:
        found, examples = self.found, self.examples.examples
        for claim in self._open:
            for name in ties[claim.name].fields:
                found.ambiguous.setdefault(name, []).append(claim.spread)
        for first, tie in ties.items():
            if first not in found.spreads and first not in found.ambiguous:
                found.missing += [name for name in tie.fields if not self.fields[name].derived]
        last = {each.unit: each for each in examples}
        pairs = [(last[x.unit].image, x.values, x.image) for x in examples]
        wrong = changed_bits(
            (bytes(found.memory_map.write(a, values)), b) for a, values, b in pairs
        )
        excused = {x // 8 for each in self._open for x in each.bits}
        found.unexplained = sorted(
            wrong.keys() - excused.union(*(x.addresses for x in found.checksums))
        )


def _one_with_copies(claims: Sequence[Claim], distances: set[int]) -> bool:
    first, *others = sorted(min(each.bits) for each in claims)
    return all(each - first in distances for each in others)


def learn(
    examples: Sequence[Example],
    fields: Mapping[str, Field],
    groups: Groups,
    progress: Progress = lambda *_: None,
) -> Learned:
    return Search(examples, fields, groups).run(progress)
