"""Finding checksums. Each search works on the differences between examples, so that whatever is
constant, such as a start value or a header, drops out and ends up in the offset."""

from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace
from itertools import accumulate, pairwise, product
from operator import xor

from programming.families.esp.maps.checksums import CRCS, Checksum, running_crc
from programming.families.esp.maps.examples import Examples

_LEAST_PAIRS, _MOST_SUSPECTS, _MOST_STARTS, _LONGEST_TAIL = 4, 16, 8, 2_048
_MOST_TRIED = 40  # More than that fit only by chance.
# With the size in bytes, and whether even or odd addresses hold a word's high byte.
_SUMS = [("xor", 1, -1), ("sum", 1, -1), ("sum", 2, -1), ("word sum", 2, 0), ("word sum", 2, 1)]
# One for each common polynomial and order of bits. Their relatives differ only in the offset.
_CRCS = ["crc-8/smbus", "crc-8/maxim-dow", "crc-8/nrsc-5", "crc-8/sae-j1850", "crc-8/rohc"]
_CRCS += ["crc-16/xmodem", "crc-16/kermit", "crc-16/arc", "crc-16/umts"]
_CRCS += ["crc-32/iso-hdlc", "crc-32/bzip2", "crc-32/iscsi"]


def checksums(
    examples: Examples, suspects: Collection[int], owned: Collection[int]
) -> list[Checksum]:
    """Among bytes that nothing else explains. One that another covers comes first."""
    found: list[Checksum] = []
    if len(suspects) > _MOST_SUSPECTS or len(examples.pairs) < _LEAST_PAIRS:
        return found
    for search in (_sums, _crcs):
        left = set(suspects).difference(*(each.addresses for each in found))
        for each in sorted(search(examples, left) if left else (), key=_likelier)[:_MOST_TRIED]:
            others = {at for other in found for at in other.addresses}
            circular = any(x.address in each.covered and each.address in x.covered for x in found)
            copy = len(each.covered) <= 2 * each.size  # Of another checksum.
            if others.isdisjoint(each.addresses) and not (circular or copy):
                wider = (
                    _settled(examples, x, owned, suspects) for x in _with_tuning(examples, each)
                )
                found += next(filter(None, wider), ())
    return sorted(found, key=lambda each: sum(x.address in each.covered for x in found))


def _likelier(each: Checksum) -> tuple[int, ...]:
    gap = min(abs(each.address - each.covered.stop), abs(each.covered.start - each.address))
    return -each.size, each.kind != "sum", gap, -len(each.covered)


def _holders(examples: Examples, suspects: Collection[int], size: int) -> Iterator[Checksum]:
    """A word whose highest byte never varied cannot be told from a shorter one."""
    starts = sorted({at - back for at in suspects for back in range(size)})
    for address, big in product(starts, (False, True)[: min(size, 2)]):
        if all(at in examples.varying for at in range(address, address + size)):
            yield Checksum(address, "", range(0), size, big)


def _sums(examples: Examples, suspects: Collection[int]) -> Iterator[Checksum]:
    """From the first byte that varies to the last, by running totals."""
    addresses, pairs = sorted(examples.varying), examples.pairs
    for kind, size, high in _SUMS:
        modulus = 256**size

        def join(one: int, other: int, kind: str = kind, modulus: int = modulus) -> int:
            return one ^ other if kind == "xor" else (one + other) % modulus

        def less(one: int, other: int, kind: str = kind) -> int:
            return join(one, other if kind == "xor" else -other)

        terms = (
            [less(new[at], old[at]) * (256 if at % 2 == high else 1) for at in addresses]
            for old, new in pairs
        )
        totals = list(zip(*(accumulate(each, join, initial=0) for each in terms), strict=True))
        ends = defaultdict(list)
        for stop, row in enumerate(totals):
            ends[row].append(stop)
        signs = (False,) if kind == "xor" else (False, True)
        for blank, negated in product(_holders(examples, suspects, size), signs):
            held = [less(blank.held(new), blank.held(old)) for old, new in pairs]
            held = [-each % modulus for each in held] if negated else held
            for start, row in enumerate(totals if any(held) else ()):
                for stop in (x for x in ends.get(tuple(map(join, row, held)), ()) if x > start + 1):
                    first = addresses[start]
                    if kind == "word sum":  # Its words start where the high bytes fall right.
                        first -= (first + (not blank.big)) % 2 != high
                    covered = range(first, addresses[stop - 1] + 1)
                    yield replace(blank, kind=kind, covered=covered, negated=negated)


def _with_tuning(examples: Examples, found: Checksum) -> Iterator[Checksum]:
    """It as it is, and then out to the likely ends, for it may cover a unit's tuning too."""
    if len(examples.anywhere) == len(examples.varying):
        yield found
        return
    start, stop, size = found.covered.start, found.covered.stop, len(examples.images[0])
    starts = [start, 0, found.addresses.stop, *(start // n * n for n in (16, 256))]
    stops = [stop, found.address, size, *(-(-stop // n) * n for n in (16, 256))]
    for first, end in dict.fromkeys(product(starts, stops[: 1 if found.kind in CRCS else None])):
        if first <= start and stop <= end <= size:
            yield replace(found, covered=range(first, end))


def _crcs(examples: Examples, suspects: Collection[int]) -> Iterator[Checksum]:
    pairs, varying = examples.pairs, sorted(examples.varying)
    gaps = [(after - before, after) for before, after in pairwise(varying)]
    after_sums = (next((x for x in varying if x > at and x not in suspects), 0) for at in suspects)
    starts = [varying[0], *after_sums, *(x for _, x in sorted(gaps)[::-1])]
    stop = varying[-1] + _LONGEST_TAIL
    for start in list(dict.fromkeys(starts))[:_MOST_STARTS]:
        changes = [bytes(map(xor, old[start:stop], new[start:stop])) for old, new in pairs]
        for name in _CRCS:
            wanted = defaultdict(list)
            for blank in _holders(examples, suspects, CRCS[name].width() // 8):
                wanted[tuple(blank.held(old) ^ blank.held(new) for old, new in pairs)].append(blank)
            states = []
            for change in changes if wanted else ():  # Most fail on the first two.
                states.append(running_crc(name, change))
                if {x[: len(states)] for x in wanted}.isdisjoint(zip(*states, strict=True)):
                    break
            for end, state in enumerate(zip(*states, strict=True), start + 1):
                for blank in wanted.get(state, ()) if any(state) else ():
                    yield replace(blank, kind=name, covered=range(start, end))


def _settled(
    examples: Examples, found: Checksum, owned: Collection[int], suspects: Collection[int]
) -> Sequence[Checksum]:
    """With its offset, if it holds for every example.

    Bytes at its ends that never varied may be in or out. Those that the map writes are taken in.
    """
    start, stop = found.covered.start, found.covered.stop

    def constant(addresses: range) -> list[int]:
        end = next((n for n, at in enumerate(addresses) if at in examples.anywhere), len(addresses))
        return [at for at in addresses[:end] if at in owned and at not in suspects]

    first = min(constant(range(start - 1, -1, -1)), default=start)
    start = first - (start - first) % 2 * (found.kind == "word sum")
    if found.kind not in CRCS:
        stop = max(constant(range(stop, len(examples.images[0]))), default=stop - 1) + 1
    found = replace(found, covered=range(start, stop))
    if start < 0 or any(at in found.covered for at in found.addresses):
        return []
    held, bare = found.held(examples.images[0]), found.of(examples.images[0])
    offset = (held - bare) % 256**found.size if found.kind.endswith("sum") else held ^ bare
    found = replace(found, offset=offset)
    return [found] * all(found.held(each) == found.of(each) for each in examples.images)
