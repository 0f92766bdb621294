"""From learned fields to a layout's TOML, with what is still open; and the proof of a layout."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, field

from fleet.values.ranges import in_words, spans
from programming.families.esp.driver import layoutparts, learning
from programming.families.esp.driver.arranging import OPTIONAL, SITUATIONS, Arrangement, situations
from programming.families.esp.driver.fields import FIELDS
from programming.families.esp.driver.layout import Layout
from programming.families.esp.driver.layoutparts import written
from programming.families.esp.driver.learning import Contradiction, Sample
from programming.families.esp.maps.search import Learned, Progress
from programming.writing.driver import Unsuitable, differing
from records.findings import listing

SIGNATURE_LENGTH = 16
_CLEAR = 12  # Bits of evidence that a place is no accident.


@dataclass(frozen=True)
class Draft:
    toml: str
    placed: list[str]
    advice: dict[str, str]  # For each field that is not placed: the sample that would settle it.
    unexplained: list[int]  # Addresses that change within one radio, with no field to say why.
    unsettled: list[str] = field(default_factory=list)  # They vary, and have no place yet.


def draft(samples: Sequence[Sample], progress: Progress = lambda *_: None) -> Draft:
    """Raises Contradiction."""
    learning.check(samples)
    arrangement, found = learning.learn(samples, progress)
    if found.missing and len(samples) >= 6:  # Among fewer, a place can fit by chance.
        _blame(samples, arrangement, found)
    taken = learning.varying(samples, same_radio=False) | found.memory_map.owned
    toml = "\n".join(_toml(samples, arrangement, found, signature(samples[0].image, taken))) + "\n"
    tied = (name for each in found.habits.ties for name in each.fields[1:])
    placed = [name for name in (*found.spreads, *tied) if name in FIELDS]
    return Draft(
        toml, placed, dict(_advice(found)), found.unexplained, [*found.missing, *found.ambiguous]
    )


def _blame(samples: Sequence[Sample], arrangement: Arrangement, found: Learned) -> None:
    """If leaving one sample out lets fields be placed that it prevents, that sample is wrong."""
    gains, loose = {}, set(found.unexplained)
    for each in samples if len(found.missing) <= 8 else ():
        search = learning.search([x for x in samples if x is not each], arrangement)
        search.examples.free = {x for x in search.examples.free if x // 8 in loose}
        gains[each.name] = [
            name
            for name in found.missing
            if any(claim.evidence >= _CLEAR for claim in search.claims(name))
        ]
    if len(culprits := [name for name, fields in gains.items() if fields]) == 1:
        raise Contradiction(
            f"{culprits[0]} contradicts the other samples in {listing(gains[culprits[0]])}. "
            "Check that its configuration is what the radio held, or remove it."
        )


def signature(image: bytes, taken: set[int]) -> range:
    """Likely identifying bytes outside `taken`: text if there is any, or the most varied."""

    def merit(span: range) -> tuple[int, int, int]:
        data = set(image[span.start : span.stop])
        wordy = all(32 <= byte < 127 for byte in data) and len(data) >= 4
        return wordy * len(span), wordy * sum(chr(byte).isupper() for byte in data), len(data)

    windows = (range(at, at + n) for n in (SIGNATURE_LENGTH, 8) for at in range(len(image) - n + 1))
    return max((each for each in windows if taken.isdisjoint(each)), key=merit, default=range(0))


def _advice(found: Learned) -> Iterator[tuple[str, str]]:
    for name in found.unvaried:
        yield name, "It is the same in every sample of a radio. Add one in which it differs."
    for name in found.missing:
        yield name, "No place fits yet. Add samples with other values, and some that repeat one."
    for name, spreads in found.ambiguous.items():
        places = listing((f"${each.place.address:04X}" for each in spreads), 4)
        yield name, f"It could be at {places}. Add a sample in which it alone changes."
    for names in ([x for x in tie.fields if x in FIELDS] for tie in found.habits.ties):
        for name in names if names[1:] else ():
            others = listing((each for each in names if each != name), 4)
            words = f"To use it apart, add a sample in which it changes while {others} stay."
            yield name, f"It always went along with others, and works as long as it does. {words}"


def _untried(samples: Sequence[Sample], arrangement: Arrangement, found: Learned) -> list[str]:
    modes = found.habits.groups.counts["mode"]
    seen = {each for sample in samples for each in situations(sample.personality, modes)}
    # These make no difference where each mode has its own list, or where the field has no place.
    seen |= {f"no {name}" for name in OPTIONAL if name not in found.spreads}
    seen |= set() if arrangement.systems else {"one system under both area bits"}
    return [each for each in SITUATIONS if each not in seen]


def _toml(
    samples: Sequence[Sample], arrangement: Arrangement, found: Learned, known: range
) -> Iterator[str]:
    first, counts, stride = samples[0], found.habits.groups.counts, learning.usual_stride(found)
    yield from written({"size": len(first.image), "untried": _untried(samples, arrangement, found)})
    identity = written({"address": known.start, "hex": first.image[known.start : known.stop]})
    yield f"\n[models]\n{first.personality.model} = {{{', '.join(identity)}}}\n\n[modes]"
    yield from written({"count": counts["mode"], "stride": stride, "systems": counts.get("system")})
    yield from written({"packed": counts["repeater"] if arrangement.packed else None})
    yield "\n[fields]"
    for name, own in sorted(found.spreads.items(), key=lambda each: each[1][0].place.address):
        entries = (
            layoutparts.place_entry(x) | layoutparts.spacing_entry(y, stride) for x, y in own
        )
        tables = ", ".join(f"{{{', '.join(written(each))}}}" for each in entries)
        yield f'"{name}" = {f"[{tables}]" if own[1:] else tables}'
    fixed = {
        f'"{name}"': value + 0 if type(value) is bool else value
        for name, value in found.habits.fixed.items()
    }
    yield from ["\n[fixed]", *written(fixed)] * bool(fixed)
    for tie in found.habits.ties:
        rows = [list(map(int, row)) for row in tie.rows]
        yield from ("\n[[ties]]", *written({"fields": tie.fields, "rows": rows or None}))
    for fill in found.habits.fills:
        entry = layoutparts.fill_entry(fill) | layoutparts.spacing_entry(fill.spacing, stride)
        yield from ("\n[[fills]]", *written(entry))
    for each in found.checksums:
        yield from ("\n[[checksums]]", *written(layoutparts.checksum_entry(each)))


def prove(layout: Layout, learned: Sequence[Sample], fresh: Sequence[Sample]) -> str:
    """Turn another image of its radio into each fresh sample, byte for byte. Raises Unsuitable."""
    seen = {each.personality for each in learned}
    excused = layout.changed_by_radio - layout.owned
    proofs = []
    for sample in fresh:
        others = (
            x
            for x in (*learned, *fresh)
            if x.radio == sample.radio and x.personality != sample.personality
        )
        if sample.personality in seen:
            continue
        # A radio's only sample proves nothing, but it can contradict.
        start, made = next(others, sample), sample.image
        with suppress(*[Unsuitable] * (start is sample)):
            layout.recognize(start.image, sample.personality.model)
            made = layout.encode(start.image, sample.personality)
        if wrong := set(differing(made, sample.image)) - excused:
            raise Unsuitable(
                f"It does not reproduce {sample.name}: ${in_words(spans(wrong)[:10])} differ. "
                "Learn from that sample too, and then prove it on a new one."
            )
        proofs += [sample.name] * (start is not sample)
    if not proofs:
        raise Unsuitable(
            "There is no sample to prove it on. Add one with a configuration that it was not "
            "learned from, read from a radio that has another sample here."
        )
    for sample in learned:
        start = next(each for each in learned[::-1] if each.radio == sample.radio)
        made = sample.image
        with suppress(Unsuitable):  # What it refuses, it cannot write wrongly.
            made = layout.encode(start.image, sample.personality)
        if wrong := set(differing(made, sample.image)) - excused:
            raise Unsuitable(
                f"It does not even reproduce {sample.name}, which it was learned from: "
                f"${in_words(spans(wrong)[:10])} differ. Add more samples, and learn it again."
            )
    return f"It reproduced {listing(proofs)}, byte for byte."
