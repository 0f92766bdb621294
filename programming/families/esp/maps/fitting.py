"""The encodings that explain one field, each with the weight of its evidence."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import reduce
from itertools import count
from math import gcd
from operator import or_
from typing import Any, NamedTuple

from programming.families.esp.maps.examples import Examples, Match, surprise
from programming.families.esp.maps.memory_map import Spread
from programming.families.esp.maps.places import DIGIT_BITS, Key, Number, Spacing, Text, decimal

Seen = Sequence[tuple[int, Key, Any]]
Shifted = Sequence[tuple[bytes, int, Any]]  # An image, its record's distance in bytes, the value.
# How many different values it takes to trust a formula for the others.
FOR_PLAIN, FOR_LINEAR = 3, 5
_MOST_MATCHES = 300


class Field(NamedTuple):
    most: int = 255  # For text, its length.
    unit: int = 1  # Every value is a multiple of it.
    is_text: bool = False
    derived: bool = False  # It follows from other fields, so a memory need not store it.


class Fit(NamedTuple):
    spread: Spread
    evidence: float  # In bits.


def fits(examples: Examples, field: Field, seen: Seen, two_valued: bool) -> list[Fit]:
    if two_valued:
        return list(_flags(examples, seen))
    return list(dict.fromkeys((_texts if field.is_text else numbers)(examples, field, seen)))


def _shifted(examples: Examples, seen: Seen, spacing: Spacing) -> Shifted:
    return [(examples.images[n], spacing.distance(key) // 8, value) for n, key, value in seen]


def _weight(codes: Sequence[int]) -> float:
    planes = range(max(codes).bit_length())
    return sum(surprise(len(codes), sum(each >> bit & 1 for each in codes)) for bit in planes)


def _flags(examples: Examples, seen: Seen) -> Iterator[Fit]:
    low, high = sorted({value for _, _, value in seen})
    bits = [(n, key, int(value == high)) for n, key, value in seen]
    evidence = _weight([bit for _, _, bit in bits])
    for position, inverted, spacing in examples.matches(bits):
        place = Number(*divmod(position, 8), 1, times=1 - 2 * inverted, offset=int(inverted))
        if (low, high) != (0, 1):
            place = Number(
                *divmod(position, 8), 1, table=((low, int(inverted)), (high, 1 - inverted))
            )
        yield Fit(Spread(place, spacing), evidence)


def numbers(
    examples: Examples, field: Field, seen: Seen, zero_counts: bool = False
) -> Iterator[Fit]:
    """Whatever the factor, the lowest bit that varies is the value's lowest, or its opposite."""
    numbered = [each for each in seen if each[2]]
    if zero_counts or len({value for _, _, value in numbered}) < FOR_PLAIN:
        numbered = list(seen)
    first = numbered[0][2]
    apart = gcd(*(value - first for _, _, value in numbered))
    found = examples.matches((n, key, (value - first) // apart & 1) for n, key, value in numbered)
    lowest = (apart // field.unit & -(apart // field.unit)).bit_length() - 1
    for match in (each for each in found if each.spacing.in_bytes and len(found) <= _MOST_MATCHES):
        rows = _shifted(examples, seen, match.spacing)
        places = list(_formulas(match, field, rows, len(numbered) < len(seen), lowest))
        weights = [_weight([x.raw(image, shift) for image, shift, _ in rows]) for x in places]
        behaviors: dict[tuple[int, ...], Fit] = {}
        for place, weight in zip(places, weights, strict=True):
            if weight >= max(weights) - 1:
                cost = 0 if _is_plain(place) else 2 * place.bits
                behaviors.setdefault(
                    _behavior(place, field), Fit(Spread(place, match.spacing), weight - cost)
                )
        yield from behaviors.values()


def _behavior(place: Number, field: Field) -> tuple[int, ...]:
    """Two places that store every value alike are one."""
    return tuple(place.code(x) << place.bit for x in range(field.unit, field.most + 1, field.unit))


def _is_plain(place: Number) -> bool:
    """As it is, counted from zero, in other units, or inverted."""
    inverted = place.times == -1 and place.offset == 2**place.bits - 1 and not place.coding
    return (
        inverted or (place.times > 0 and not place.offset) or (place.times, place.offset) == (1, -1)
    )


def _formulas(
    match: Match, field: Field, rows: Shifted, none: bool, lowest: int
) -> Iterator[Number]:
    address, bit = divmod(match.position, 8)
    counted = [each for each in rows if each[2] or not none]
    enough = len({value for _, _, value in counted}) >= FOR_LINEAR and not lowest
    for coding, low in (("", bit - lowest), ("bcd", bit & 4), ("digits", 0)):
        for big in (False, True) if low >= 0 else ():
            blank = Number(address, low, scale=field.unit, big=big, coding=coding)
            if not (narrow := _widest_line(blank, counted)):
                continue
            for place in (*_widened(blank, narrow, field, counted), narrow):
                zeros = {place.raw(image, shift) for image, shift, value in rows if not value}
                if zeros and not (
                    place.code(0) in zeros and place.value(*zeros) == 0 if len(zeros) == 1 else 0
                ):
                    if zeros not in ({0}, {2**place.bits - 1}):
                        continue
                    place = replace(place, none=min(zeros))
                right = all(place.value(place.raw(x, shift)) == value for x, shift, value in rows)
                if right and (_is_plain(place) or (enough and place.bits == narrow.bits)):
                    yield place
                    break


def _sized(blank: Number, bits: int) -> Number:
    """`blank` has the address of the lowest byte."""
    size = (blank.bit + bits + 7) // 8
    big = blank.big and size > 1
    return replace(blank, address=blank.address - (size - 1) * big, bits=bits, size=size, big=big)


def _widest_line(blank: Number, rows: Shifted) -> Number | None:
    """Up to the highest bit that varies with the value."""
    digit = DIGIT_BITS.get(blank.coding, 1)
    shifts, size = [shift for _, shift, _ in rows], len(rows[0][0])
    room = blank.address + min(shifts) + 1 if blank.big else size - blank.address - max(shifts)
    whole = _sized(blank, 8 * min(8 if digit == 8 else 4, room) - blank.bit)
    words = [whole.raw(image, shift) for image, shift, _ in rows]
    varying = reduce(or_, (each ^ words[0] for each in words))
    for bits in range(whole.bits // digit * digit, 0, -digit):
        if varying >> bits - digit & 2**digit - 1 and (line := _line(blank, bits, words, rows)):
            return line
    return None


def _line(blank: Number, bits: int, words: Sequence[int], rows: Shifted) -> Number | None:
    first: tuple[int, int] | None = None
    times = 0
    for word, (_, _, value) in zip(words, rows, strict=True):
        if (stored := decimal(word & 2**bits - 1, blank.coding)) is None:
            return None
        first = first or (value // blank.scale, stored)
        run, rise = value // blank.scale - first[0], stored - first[1]
        times = times or (rise // run if run else 0)
        if rise != times * run or (run and not times):
            return None
    assert first
    return replace(_sized(blank, bits), times=times, offset=first[1] - times * first[0])


def _widened(blank: Number, narrow: Number, field: Field, rows: Shifted) -> Iterator[Number]:
    """With room for the field's highest value, where the same bytes have that."""
    highest = replace(narrow, bits=64, size=8, offset=0, times=abs(narrow.times)).code(field.most)
    digit = DIGIT_BITS.get(narrow.coding, 1)
    needed = min(-(-highest.bit_length() // digit) * digit, 8 * narrow.size - narrow.bit)
    for bits in range(needed, narrow.bits, -digit):
        words = [_sized(blank, bits).raw(image, shift) for image, shift, _ in rows]
        if line := _line(blank, bits, words, rows):
            yield line


def _texts(examples: Examples, field: Field, seen: Seen) -> Iterator[Fit]:
    seen = [(n, key, value or "") for n, key, value in seen]
    # In nearly every character set, the capitals follow each other.
    capitals = [(n, key, ord(text[0]) & 1) for n, key, text in seen if "A" <= text[:1] <= "Z"]
    telling = len({bit for _, _, bit in capitals}) > 1
    found = examples.matches(capitals)[: 10 * _MOST_MATCHES] if telling else []
    starts = [
        (x.position // 8, x.spacing) for x in found if x.spacing.in_bytes and not x.position % 8
    ]
    alike = next(n for n in count() if len({text[: n + 1] for _, _, text in seen}) > 1)
    free = sorted({each // 8 - alike for each in examples.free})
    starts += [(at, x) for x in examples.spacings[seen[0][1].group] if x.in_bytes for at in free]
    rows = {spacing: _shifted(examples, seen, spacing) for spacing in {x for _, x in starts}}
    for address, spacing in dict.fromkeys(starts):
        for bits in (8, 7, 6):
            if fit := _text(Text(address, field.most, bits=bits), rows[spacing]):
                yield Fit(Spread(fit[0], spacing), fit[1])
                break


def _text(blank: Text, rows: Shifted) -> tuple[Text, float] | None:
    longest, codes = max(len(text) for _, _, text in rows), dict[str, int]()

    def holds(at: int) -> bool:
        for image, shift, text in rows:
            if not 0 <= (address := blank.address + shift + at) < len(image):
                return False
            code = image[address] & 2**blank.bits - 1
            if codes.setdefault(text[at : at + 1], code) != code:
                return False
        return True

    if not all(map(holds, range(longest))):
        return None
    letters = {letter: code for letter, code in sorted(codes.items()) if letter}
    is_ascii = all(ord(letter) == code for letter, code in letters.items())
    # Spaces after it are more room. Any other padding could be the next field's.
    if is_ascii and codes.get("", 0x20) == 0x20:
        shown, codes[""] = "" in codes, 0x20
        length = next((at for at in range(longest, blank.length) if not holds(at)), blank.length)
        if not (shown or length > longest):
            return None
        longest = max(length, longest)
    others = [code for letter, code in codes.items() if letter != " "]
    if "" not in codes or len(set(others)) < len(others):
        return None
    evidence = 4.0 * (sum(len(text) for _, _, text in rows) - len(letters) * (not is_ascii))
    table = () if is_ascii else tuple(letters.items())
    place = replace(blank, length=longest, padding=codes[""], letters=table)
    return (place, evidence) if evidence >= 32 else None


def tables(examples: Examples, seen: Seen) -> Iterator[Fit]:
    """Free bits of one byte that the value alone decides. They show only in repeated values."""
    group = seen[0][1].group
    repeats = len(seen) - len({value for _, _, value in seen})
    spacings = [x for x in examples.spacings[group] if x.in_bytes] if group else [Spacing()]
    for spacing in spacings if repeats >= 3 else ():
        rows = _shifted(examples, seen, spacing)
        shifts = [shift for _, shift, _ in rows]
        for address in sorted({each // 8 for each in examples.free}):
            if address + min(shifts) < 0 or address + max(shifts) >= len(rows[0][0]):
                continue
            first: dict[int, int] = {}
            held = [(value, image[address + shift]) for image, shift, value in rows]
            loose = reduce(or_, (first.setdefault(value, byte) ^ byte for value, byte in held))
            varying = reduce(or_, (byte ^ held[0][1] for _, byte in held)) & ~loose
            if not (
                own := [
                    x for x in range(8) if varying >> x & 1 and address * 8 + x in examples.free
                ]
            ):
                continue
            low, bits = own[0], own[-1] + 1 - own[0]
            table = tuple(
                sorted((value, byte >> low & 2**bits - 1) for value, byte in first.items())
            )
            if not loose >> low & 2**bits - 1 and len({code for _, code in table}) == len(table):
                yield Fit(
                    Spread(Number(address, low, bits, table=table), spacing), repeats * len(own)
                )
