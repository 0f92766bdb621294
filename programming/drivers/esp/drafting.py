"""From learned fields to a layout's TOML, with what is still open; and the proof of a layout."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import accumulate
from operator import add, xor

from fleet.master import in_words, spans
from programming.drivers import Unsuitable, differing
from programming.drivers.esp import learning
from programming.drivers.esp.fields import FIELDS, REPEATER_FIELDS
from programming.drivers.esp.layout import Checksum, Layout
from programming.drivers.esp.learning import Contradiction, Fields, Guess, Sample
from records.findings import listing

SIGNATURE_LENGTH = 16
_MOST_CHECKSUMS = 16  # More unexplained bytes than this are something else.


@dataclass(frozen=True)
class Draft:
    toml: str
    placed: list[str]
    advice: dict[str, str]  # For each field that is not placed: the sample that would settle it.
    unexplained: list[int]  # Addresses that change within one radio, with no field to say why.


def draft(samples: Sequence[Sample]) -> Draft:
    """Raises Contradiction."""
    learning.check(samples)
    found = learning.learn_fields(samples)
    if found.missing:
        _blame(samples, found)
    owned = {bit for name, guess in found.placed.items() for bit in found.bits(name, guess)}
    possible = {
        b for name, guesses in found.ambiguous.items() for g in guesses for b in found.bits(name, g)
    }
    loose = _unexplained(samples, owned)
    addresses = {address for address, _ in owned}
    checksums = list(
        _checksums(samples, [each for each in loose if each not in addresses], addresses)
    )
    sums = {each.address for each in checksums}
    taken = learning.varying(samples, False) | addresses
    toml = _toml(samples[0], found, checksums, signature(samples[0].image, taken))
    unexplained = [each for each in _unexplained(samples, owned | possible) if each not in sums]
    return Draft(toml, list(found.placed), dict(_advice(found)), unexplained)


def _blame(samples: Sequence[Sample], found: Fields) -> None:
    """If leaving one sample out lets fields be placed that it prevents, that sample is wrong."""
    if len(samples) < 6:  # Among so few, a place can fit by chance.
        return
    gains = {
        each.name: sorted(
            set(found.missing)
            & set(learning.learn_fields([x for x in samples if x is not each]).placed)
        )
        for each in samples
    }
    if len(culprits := [name for name, fields in gains.items() if fields]) == 1:
        raise Contradiction(
            f"{culprits[0]} contradicts the other samples in {listing(gains[culprits[0]])}. "
            "Check that its configuration is what the radio held, or remove it."
        )


def _unexplained(samples: Sequence[Sample], explained: set[tuple[int, int]]) -> list[int]:
    firsts: dict[str, bytes] = {}
    pairs = [(firsts.setdefault(each.radio, each.image), each.image) for each in samples]
    return [
        address
        for address in sorted(learning.varying(samples, True))
        if any(
            (a[address] ^ b[address]) >> bit & 1
            for a, b in pairs
            for bit in range(8)
            if (address, bit) not in explained
        )
    ]


def _checksums(
    samples: Sequence[Sample], suspects: list[int], owned: set[int]
) -> Iterator[Checksum]:
    if len(suspects) > _MOST_CHECKSUMS or len({each.image for each in samples}) < 5:
        return
    for kind, join in (("sum", add), ("xor", xor)):
        # For each address, the running total of every sample up to there.
        totals = [
            tuple(v % 256 for v in row)
            for row in zip(*(accumulate(s.image, join, initial=0) for s in samples), strict=True)
        ]
        ends: dict[tuple[int, ...], list[int]] = {}
        for stop, row in enumerate(totals):
            ends.setdefault(row, []).append(stop)
        for address in suspects:
            held = [each.image[address] for each in samples]
            ranges = [
                range(start, stop)
                for start, row in enumerate(totals)
                for stop in ends.get(
                    tuple(join(a, b) % 256 for a, b in zip(row, held, strict=True)), ()
                )
                if start < stop and not start <= address < stop
            ]
            # They differ in bytes that were always zero. Take one over all that the layout writes;
            # failing that, they have to agree on which of those bytes they cover.
            whole = [each for each in ranges if owned and min(owned) in each and max(owned) in each]
            if whole or len({frozenset(owned.intersection(each)) for each in ranges[:200]}) == 1:
                yield Checksum(address, kind, min(whole or ranges, key=len))


def signature(image: bytes, taken: set[int]) -> range:
    """Likely identifying bytes outside `taken`: text if there is any, or the most varied."""

    def merit(span: range) -> tuple[int, int, int]:
        data = set(image[span.start : span.stop])
        wordy = all(32 <= byte < 127 for byte in data) and len(data) >= 4
        return wordy * len(span), wordy * sum(chr(byte).isupper() for byte in data), len(data)

    windows = (range(at, at + n) for n in (SIGNATURE_LENGTH, 8) for at in range(len(image) - n + 1))
    return max((each for each in windows if taken.isdisjoint(each)), key=merit, default=range(0))


def _advice(found: Fields) -> Iterator[tuple[str, str]]:
    for name in found.unvaried:
        yield name, "It is the same in every sample of a radio. Add one in which it differs."
    for name in found.missing:
        yield (
            name,
            "No place fits every sample: its encoding is not one that can be learned, or a "
            "sample is wrong.",
        )
    for name, guesses in found.ambiguous.items():
        rivals = [
            other
            for other, theirs in found.ambiguous.items()
            if other != name and set(theirs) & set(guesses)
        ]
        places = listing((f"${each.address:04X} bit {each.bit}" for each in guesses), 4)
        how = (
            f"changes while {listing(rivals, 4)} stay as they are"
            if rivals
            else "is the only thing that changes"
        )
        yield name, f"It could be at {places}. Add a sample in which it {how}."


def _entry(name: str, guess: Guess) -> str:
    parts: dict[str, object] = {"address": f"0x{guess.address:04X}"}
    if FIELDS[name] is str:
        parts["length"] = guess.bits
    elif guess.bits < 8:
        parts |= {"bit": guess.bit, "bits": guess.bits}
    parts |= {"scale": guess.scale} if guess.scale > 1 else {}
    parts |= {"step": guess.step} if name in REPEATER_FIELDS else {}
    return f'"{name}" = {{{", ".join(f"{key} = {value}" for key, value in parts.items())}}}'


def _toml(first: Sample, found: Fields, checksums: list[Checksum], known: range) -> str:
    identity = first.image[known.start : known.stop].hex().upper()
    lines = [
        f"size = {len(first.image)}",
        f"\n[models]\n{first.personality.model} = "
        f'{{address = 0x{known.start:04X}, hex = "{identity}"}}',
        f"\n[modes]\ncount = {found.modes}\nstride = {found.stride}\n\n[fields]",
        *(_entry(*each) for each in sorted(found.placed.items(), key=lambda each: each[1])),
    ]
    for each in checksums:
        lines += [f'\n[[checksums]]\naddress = 0x{each.address:04X}\nkind = "{each.kind}"']
        lines += [f"first = 0x{each.covered[0]:04X}\nlast = 0x{each.covered[-1]:04X}"]
    return "\n".join(lines) + "\n"


def prove(layout: Layout, learned: Sequence[Sample], fresh: Sequence[Sample]) -> str:
    """Turn another image of its radio into each fresh sample, byte for byte. Raises Unsuitable."""
    seen = {each.personality for each in learned}
    proofs = []
    for sample in fresh:
        others = (
            x
            for x in (*learned, *fresh)
            if x.radio == sample.radio and x.personality != sample.personality
        )
        if sample.personality in seen or not (start := next(others, None)):
            continue
        layout.recognize(start.image, sample.personality.model)
        made = layout.encode(start.image, sample.personality)
        if wrong := set(differing(made, sample.image)) - layout.changed_by_radio:
            raise Unsuitable(
                f"It does not reproduce {sample.name}: ${in_words(spans(wrong)[:10])} differ. "
                "Learn from that sample too, and then prove it on a new one."
            )
        proofs.append(sample.name)
    if not proofs:
        raise Unsuitable(
            "There is no sample to prove it on. Add one with a configuration that it was not "
            "learned from, read from a radio that has another sample here."
        )
    return f"It reproduced {listing(proofs)}, byte for byte."
