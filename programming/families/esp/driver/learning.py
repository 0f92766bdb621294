"""Works out a layout from images whose personalities are known. docs/esp.md gives its limits."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import combinations
from typing import NamedTuple

from fleet.personality import Personality
from programming.families.esp.driver.arranging import (
    ARRANGEMENTS,
    DERIVED,
    Arrangement,
)
from programming.families.esp.driver.fields import FIELDS, flatten
from programming.families.esp.maps.examples import Example
from programming.families.esp.maps.memory_map import Spread
from programming.families.esp.maps.places import Key, Number, Place, Text, positions
from programming.families.esp.maps.search import SURE, Learned, Progress, Search
from programming.writing.driver import differing


class Contradiction(ValueError):
    pass


@dataclass(frozen=True)
class Sample:
    name: str
    radio: str
    image: bytes
    personality: Personality

    @cached_property
    def values(self) -> dict[Key, int | str]:
        return flatten(self.personality)


class Guess(NamedTuple):
    """Where a field is in mode 1 and for repeater 1."""

    address: int
    bit: int
    bits: int  # For text, its length.
    scale: int
    step: int

    def place(self, key: Key, stride: int) -> Place:
        address = (
            self.address + max(key.mode - 1, 0) * stride + max(key.repeater - 1, 0) * self.step
        )
        return Text(address, self.bits) if FIELDS[key.field] is str else Number(address, *self[1:4])


@dataclass
class Fields:
    """A summary, with each field's first place. A draft has the encodings too."""

    modes: int
    stride: int = 0
    placed: dict[str, Guess] = field(default_factory=dict)
    ambiguous: dict[str, list[Guess]] = field(default_factory=dict)
    unvaried: list[str] = field(default_factory=list)
    missing: list[str] = field(default_factory=list)  # It varies, and no place fits.

    def keys(self, name: str) -> list[Key]:
        return Arrangement().groups(self.modes).keys(name)

    def bits(self, name: str, guess: Guess) -> set[tuple[int, int]]:
        places = (guess.place(key, self.stride) for key in self.keys(name))
        return {divmod(each, 8) for place in places for each in positions(place.masks)}


def check(samples: Sequence[Sample]) -> None:
    if len(samples) < 2:
        raise Contradiction("Learning takes at least two samples that differ. Add more.")
    for one, other in combinations(samples, 2):
        pair = f"{one.name} and {other.name}"
        if len(one.image) != len(other.image):
            raise Contradiction(
                f"{pair} have {len(one.image):,} and {len(other.image):,} bytes. Remove one."
            )
        if one.personality.model != other.personality.model:
            raise Contradiction(
                f"{pair} are of different models. A layout is for one: remove the other."
            )
        if one.image == other.image and one.personality != other.personality:
            raise Contradiction(
                f"{pair} have the same image and different configurations. Remove the wrong one."
            )


def varying(samples: Sequence[Sample], same_radio: bool) -> set[int]:
    firsts: dict[str, bytes] = {}
    return {
        address
        for each in samples
        for address in differing(firsts.setdefault(each.radio * same_radio, each.image), each.image)
    }


def search(samples: Sequence[Sample], arrangement: Arrangement) -> Search:
    examples = [Example(x.radio, x.image, arrangement.values(x.personality)) for x in samples]
    used = [key for each in examples for key in each.values if key.field.endswith(".used")]
    modes, systems, listed = (
        max((key.repeater or key.mode for key in used if key.group == group), default=1)
        for group in ("mode", "system", "repeater")
    )
    fields = arrangement.fields()
    for name in DERIVED.keys() & fields.keys():  # With no more bits than were seen in use.
        held = (int(v) for x in examples for k, v in x.values.items() if k.field == name)
        most = max(held, default=1)
        fields[name] = fields[name]._replace(most=min(DERIVED[name], 2 ** most.bit_length() - 1))
    return Search(examples, fields, arrangement.groups(modes, systems, listed))


def learn(
    samples: Sequence[Sample], progress: Progress = lambda *_: None
) -> tuple[Arrangement, Learned]:
    """In the simplest arrangement that explains the repeaters' channels."""

    def fits(each: Arrangement) -> bool:
        return any(x.evidence >= SURE for x in search(samples, each).claims("repeater.channel"))

    arrangement = next(filter(fits, ARRANGEMENTS), Arrangement())
    found = search(samples, arrangement).run(progress)
    # Names that happened to be of one length say nothing of how a length is stored.
    fixed = {k: v for k, v in found.habits.fixed.items() if k != "mode.name_length"}
    known = {*found.spreads, *fixed}.union(*(each.fields for each in found.habits.ties))
    for name, other in (
        ("mode.area_bit", "system.area_bit"),
        ("repeater.interconnect", "slot.interconnect"),
    ):
        if arrangement.fields()[name].derived and known.isdisjoint((name, other)):
            varies = any(key.field == name for each in samples for key in each.values)
            (found.missing if varies else found.unvaried).append(name)
    return arrangement, replace(found, habits=replace(found.habits, fixed=fixed))


def usual_stride(found: Learned) -> int:
    strides = Counter(x.spacing.stride for own in found.spreads.values() for x in own)
    return next((bits // 8 for bits, _ in strides.most_common() if bits > 0 and not bits % 8), 0)


def learn_fields(samples: Sequence[Sample]) -> Fields:
    def guess(spread: Spread) -> Guess:
        place, step = spread.place, spread.spacing.step // 8 or 1
        if isinstance(place, Text):
            return Guess(place.address, 0, place.length, 1, step)
        return Guess(place.address, place.bit, place.bits, place.scale, step)

    found = learn(samples)[1]
    return Fields(
        found.habits.groups.counts["mode"],
        usual_stride(found),
        {name: guess(own[0]) for name, own in found.spreads.items() if name in FIELDS},
        {name: list(map(guess, own)) for name, own in found.ambiguous.items() if name in FIELDS},
        found.unvaried,
        found.missing,
    )
