"""CTCSS tones and DCS codes, spelled 146.2, D023N and D023I. The empty text is no tone."""

import re
from functools import cache

LOWEST, HIGHEST = 670, 2541  # In tenths of a hertz, as are all tones here.
STANDARD = [
    *(670, 693, 719, 744, 770, 797, 825, 854, 885, 915, 948, 974, 1000, 1035, 1072, 1109, 1148),
    *(1188, 1230, 1273, 1318, 1365, 1413, 1462, 1514, 1567, 1598, 1622, 1655, 1679, 1713, 1738),
    *(1773, 1799, 1835, 1862, 1899, 1928, 1966, 1995, 2035, 2065, 2107, 2181, 2257, 2291, 2336),
    *(2418, 2503, 2541),
]
# The MDX manual's Table 1 lacks these, so the tones on either side of one are adjacent there.
_ADDED_LATER = {693, 1598, 1655, 1713, 1773, 1835, 1899, 1966, 1995, 2065}
# The tones next to the second and third harmonics of the mains, by its frequency.
HUM = {60: ("118.8", "179.9"), 50: ("100.0", "151.4")}

_GOLAY = 0xC75
_WORD = 2**23 - 1


class BadTone(ValueError):
    rule = "tone"


def parse(text: str) -> str:
    """The usual spelling of a tone as people write it. Raises BadTone."""
    word = re.sub(r"\s+", "", text).upper()
    if word in ("", "NONE", "OFF", "CSQ"):
        return ""
    if match := re.fullmatch(r"(?:CTCSS|PL)?([1-9][0-9]{1,2})(?:[.,]([0-9])0*)?(HZ)?", word):
        tenths = int(match[1]) * 10 + int(match[2] or 0)
        # A spreadsheet turns 100.0 into 100, and DCS 023 into 23.
        bare_code = re.fullmatch(r"[0-7]+", word) and tenths not in STANDARD
        if LOWEST <= tenths <= HIGHEST and bare_code:
            raise BadTone(f'"{text}" could be {word}.0 Hz or D{word:0>3}N. Write the one you mean.')
        if LOWEST <= tenths <= HIGHEST:
            return f"{tenths / 10:.1f}"
    if match := re.fullmatch(r"(?:DCS|DPL|D)?([0-7]{1,3})([NIR]?)|I([0-7]{3})", word):
        inverted = match[3] or match[2] in ("I", "R")
        if int(code := match[3] or match[1]):
            return f"D{code:0>3}{'I' if inverted else 'N'}"
    raise BadTone(
        f'"{text}" is no tone. CTCSS is 67.0 to 254.1 Hz, in tenths; DCS is three octal digits, '
        "as in D023N, or D023I if inverted."
    )


def is_dcs(tone: str) -> bool:
    return tone.startswith("D")


def tenths(tone: str) -> int:
    return int(tone.replace(".", ""))


def dcs_word(tone: str) -> int:
    """The Golay (23,12) word that is sent over and over: 11 check bits, 100, and the code."""
    data = 0b100 << 9 | int(tone[1:4], 8)
    check = data << 11
    for bit in range(22, 10, -1):
        if check >> bit & 1:
            check ^= _GOLAY << (bit - 11)
    word = check << 12 | data
    return word ^ _WORD if tone.endswith("I") else word


@cache
def dcs_class(tone: str) -> int:
    """The same for equivalent codes: with no start bit, a receiver cannot tell rotations apart."""
    word = dcs_word(tone)
    return min((word << turn | word >> (23 - turn)) & _WORD for turn in range(23))


def confusion(one: str, other: str) -> str:
    """How a receiver could take one tone for the other, or nothing."""
    if not (one and other) or is_dcs(one) != is_dcs(other):
        return ""
    if one == other:
        return "the same as"
    if is_dcs(one):
        return "equivalent to" if dcs_class(one) == dcs_class(other) else ""
    low, high = sorted((tenths(one), tenths(other)))
    between = {each for each in STANDARD if low < each < high}
    return "" if between - _ADDED_LATER else "next to"
