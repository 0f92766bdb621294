"""Works out a layout from images whose personalities are known. docs/esp.md gives its limits."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import combinations
from typing import NamedTuple

from fleet.personality import Personality
from programming.drivers import differing
from programming.drivers.esp.fields import FIELDS, MODE_FIELDS, REPEATER_FIELDS, Key, flatten
from programming.drivers.esp.layout import Number, Place, Text

_MOST = {
    "time_out_s": 480,
    "scan_resume_delay_s": 9,
    "scan_revert_weight": 8,
    "mode.home": 20,
    "mode.area_bit": 1,
}
# Steps of 15 s or of 5 s are these again, one bit further up.
_SCALES = {"time_out_s": (30, 10, 6, 2)}
_STEPS = range(1, 9)
NAME_LENGTH = 16
# With few samples a flag fits thousands of places by chance, and tells nothing of the stride.
_MOST_PAIRS = 100_000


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
    modes: int
    stride: int = 0
    placed: dict[str, Guess] = field(default_factory=dict)
    ambiguous: dict[str, list[Guess]] = field(default_factory=dict)
    unvaried: list[str] = field(default_factory=list)
    missing: list[str] = field(default_factory=list)  # It varies, and no place fits.

    def keys(self, name: str) -> list[Key]:
        modes = range(1, self.modes + 1) if name in MODE_FIELDS or name in REPEATER_FIELDS else [0]
        return [
            Key(name, m, r)
            for m in modes
            for r in (range(1, 21) if name in REPEATER_FIELDS else [0])
        ]

    def bits(self, name: str, guess: Guess) -> set[tuple[int, int]]:
        masks = (
            each for key in self.keys(name) for each in guess.place(key, self.stride).masks.items()
        )
        return {(address, bit) for address, mask in masks for bit in range(8) if mask >> bit & 1}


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


class _Search:
    def __init__(self, samples: Sequence[Sample], modes: int) -> None:
        self.samples, self.size, self.fields = samples, len(samples[0].image), Fields(modes)
        # What differs only from radio to radio is its tuning, and would offer false matches.
        self.paired = bool(varying(samples, True))
        self.addresses = sorted(varying(samples, self.paired))
        self.columns = defaultdict(list)
        for address in self.addresses:
            for bit in range(8):
                self.columns[tuple(each.image[address] >> bit & 1 for each in samples)].append(
                    (address, bit)
                )

    def holds(self, key: Key, place: Place) -> bool:
        if not all(0 <= address < self.size for address in place.masks):
            return False
        return all((place.get(each.image) or 0) == each.values.get(key, 0) for each in self.samples)

    def anchors(self, name: str) -> list[Key]:
        """The keys that vary within one radio, those with the most to tell first."""
        radios, merits = len({each.radio * self.paired for each in self.samples}), {}
        for key in self.fields.keys(name):
            seen = [(each.radio * self.paired, each.values.get(key)) for each in self.samples]
            if len(set(seen)) > radios:
                merits[key] = max(Counter(value for _, value in seen).values())
        return sorted(merits, key=merits.__getitem__)

    def spots(self, key: Key) -> list[Guess]:
        """Where this one value could be."""
        alone = Key(key.field)
        return [guess for guess in self._offers(key) if self.holds(key, guess.place(alone, 0))]

    def _offers(self, key: Key) -> Iterator[Guess]:
        if FIELDS[key.field] is str:
            longest = max(len(str(each.values.get(key, ""))) for each in self.samples)
            starts = {address - back for address in self.addresses for back in range(longest)}
            yield from (Guess(start, 0, longest, 1, 1) for start in sorted(starts))
            return
        for scale in _SCALES.get(key.field, (1,)):
            bits = (
                1
                if FIELDS[key.field] is bool
                else (_MOST.get(key.field, 255) // scale).bit_length()
            )
            stored = [int(each.values.get(key, 0)) // scale for each in self.samples]
            planes = ((n, tuple(value >> n & 1 for value in stored)) for n in range(bits))
            offset, column = next((plane for plane in planes if len(set(plane[1])) > 1), (0, ()))
            for address, bit in self.columns.get(column, ()):
                if 0 <= bit - offset <= 8 - bits:
                    yield Guess(address, bit - offset, bits, scale, 1)

    def guesses(self, name: str, stride: int) -> list[Guess]:
        """Where the field could be, given all its modes and repeaters."""
        anchor, found = self.anchors(name)[0], []
        for spot in self.spots(anchor):
            for step in _STEPS if anchor.repeater else [1]:
                start = (
                    spot.address
                    - max(anchor.mode - 1, 0) * stride
                    - max(anchor.repeater - 1, 0) * step
                )
                guess = spot._replace(address=start, step=step)
                if self.fits(name, guess, stride):
                    found.append(
                        self._widened(name, guess, stride) if FIELDS[name] is str else guess
                    )
        return found

    def fits(self, name: str, guess: Guess, stride: int) -> bool:
        if FIELDS[name] is str:
            guess = self._at_least(name, guess)
        return all(self.holds(key, guess.place(key, stride)) for key in self.fields.keys(name))

    def _at_least(self, name: str, guess: Guess) -> Guess:
        lengths = (
            len(str(v))
            for each in self.samples
            for key, v in each.values.items()
            if key.field == name
        )
        return guess._replace(bits=max(guess.bits, *lengths))

    def _widened(self, name: str, guess: Guess, stride: int) -> Guess:
        guess = self._at_least(name, guess)
        while guess.bits < NAME_LENGTH and self.fits(
            name, wider := guess._replace(bits=guess.bits + 1), stride
        ):
            guess = wider
        return guess

    def stride(self) -> int:
        """The distance at which the most fields repeat from one mode to the next."""
        votes: dict[int, float] = defaultdict(float)
        for name in MODE_FIELDS:
            for low, high in combinations(sorted(self.anchors(name)[:3]), 2):
                lows, highs = self.spots(low), self.spots(high)
                if len(lows) * len(highs) > _MOST_PAIRS:
                    continue
                pairs = [(a, b) for a in lows for b in highs if a[1:] == b[1:]]
                for a, b in pairs:
                    distance, rest = divmod(b.address - a.address, high.mode - low.mode)
                    if distance > 0 and not rest:
                        votes[distance] += 1 / len(pairs)
        return max(votes, key=votes.__getitem__, default=0)


def learn_fields(samples: Sequence[Sample]) -> Fields:
    search = _Search(
        samples, max((m.number for each in samples for m in each.personality.modes), default=1)
    )
    found = search.fields
    found.stride = search.stride()
    if not found.stride:
        found.modes = 1
    for name in FIELDS:
        if not search.anchors(name):
            found.unvaried.append(name)
        elif guesses := search.guesses(name, found.stride):
            found.ambiguous[name] = guesses
        else:
            found.missing.append(name)
    _settle(found)
    return found


def _settle(found: Fields) -> None:
    """Place each field that has one place to itself, which takes that place from the others."""
    taken: set[tuple[int, int]] = set()
    while True:
        single = {
            name: found.bits(name, each[0])
            for name, each in found.ambiguous.items()
            if len(each) == 1
        }
        claims = Counter(bit for bits in single.values() for bit in bits)
        # Two fields that were always equal have one place between them, and one is elsewhere.
        settled = [name for name, bits in single.items() if all(claims[bit] == 1 for bit in bits)]
        if not settled:
            return
        for name in settled:
            (found.placed[name],) = found.ambiguous.pop(name)
            taken |= single[name]
        for name, guesses in list(found.ambiguous.items()):
            found.ambiguous[name] = [
                each for each in guesses if taken.isdisjoint(found.bits(name, each))
            ]
            if not found.ambiguous[name]:
                found.missing.append(name)
                del found.ambiguous[name]
