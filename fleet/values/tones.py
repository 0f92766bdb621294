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
_COMMON_DCS = """023 025 026 031 032 043 047 051 054 065 071 072 073 074 114 115 116 125 131 132 134
    143 152 155 156 162 165 172 174 205 223 226 243 244 245 251 261 263 265 271 306 311 315 331 343
    346 351 364 365 371 411 412 413 423 431 432 445 464 465 466 503 506 516 532 546 565 606 612 624
    627 631 632 654 662 664 703 712 723 731 732 734 743 754"""
# Those that nearly every radio has.
COMMON = [f"{each / 10:.1f}" for each in STANDARD if each not in _ADDED_LATER and each <= 2503]
COMMON += [f"D{code}N" for code in _COMMON_DCS.split()]
# The tones next to the second and third harmonics of the mains, by its frequency.
HUM = {60: ("118.8", "179.9"), 50: ("100.0", "151.4")}

_CODES = """XZ 67.0 WZ 69.3 XA 71.9 WA 74.4 XB 77.0 WB 79.7 YZ 82.5 YA 85.4 YB 88.5 ZZ 91.5 ZA 94.8
    ZB 97.4 1Z 100.0 1A 103.5 1B 107.2 2Z 110.9 2A 114.8 2B 118.8 3Z 123.0 3A 127.3 3B 131.8
    4Z 136.5 4A 141.3 4B 146.2 5Z 151.4 5A 156.7 5B 162.2 6Z 167.9 6A 173.8 6B 179.9 7Z 186.2
    7A 192.8 M1 203.5 8Z 206.5 M2 210.7 M3 218.1 M4 225.7 9Z 229.1 M5 233.6 M6 241.8 M7 250.3
    0Z 254.1"""
MOTOROLA: dict[str, str] = dict(re.findall(r"(\w\w) ([0-9.]+)", _CODES))
# The makers' words for each kind.
_CTCSS = r"(?:(?:CTCSS|CTC|CT|TPL|PL|QT|CG|TONE|T)[-:]?)"
_DCS = r"(?:(?:DTCS|CDCSS|DCS|DPL|DQT|DCG|D)[-:]?)"
_NONE = r"NONE|OFF|NO|NOTONE|CSQ|CS|CARRIER(SQUELCH)?|N/?A|[-\u2013\u2014]*|0+([.,]0*)?(HZ)?"

_GOLAY = 0xC75
_WORD = 2**23 - 1


class BadTone(ValueError):
    rule = "tone"


def parse(text: str) -> str:
    """The usual spelling of a tone as people write it. Raises BadTone."""
    word = re.sub(r"[\s*†‡()]+", "", text[:100]).upper()
    if re.fullmatch(_NONE, word):
        return ""
    if tone := _by_code(word) or _ctcss(word, text) or _dcs(word):
        return tone
    raise BadTone(
        f'"{text}" is no tone. CTCSS is 67.0 to 254.1 Hz, in tenths; DCS is three octal digits, '
        "as in D023N, or D023I if inverted."
    )


def _by_code(word: str) -> str:
    """Motorola's code, alone or beside the tone that it stands for."""
    if match := re.fullmatch(rf"{_CTCSS}?([0-9A-Z]{{2}}){_CTCSS}?", word):
        return MOTOROLA.get(match[1], "")
    for code, tone in MOTOROLA.items() if len(word) > 4 else ():
        if code in word and re.fullmatch(rf"{_CTCSS}?{tone}(HZ)?{_CTCSS}?", word.replace(code, "")):
            return tone
    return ""


def _ctcss(word: str, text: str) -> str:
    if match := re.fullmatch(
        rf"{_CTCSS}?([1-9][0-9]{{1,2}})(?:[.,]([0-9])0*)?(HZ)?{_CTCSS}?", word
    ):
        tenths = int(match[1]) * 10 + int(match[2] or 0)
        # A spreadsheet turns 100.0 into 100, and DCS 023 into 23.
        bare_code = re.fullmatch(r"[0-7]+", word) and tenths not in STANDARD
        if LOWEST <= tenths <= HIGHEST and bare_code:
            raise BadTone(f'"{text}" could be {word}.0 Hz or D{word:0>3}N. Write the one you mean.')
        if LOWEST <= tenths <= HIGHEST:
            return f"{tenths / 10:.1f}"
    return ""


def _dcs(word: str) -> str:
    polarity = r"-?(N|NORMAL|NORM|I|R|INV|INVERTED)?"
    match = re.fullmatch(rf"(?:{_DCS}|(I))?([0-7]{{1,3}}){polarity}{_DCS}?{polarity}", word)
    if not match or not int(match[2]):
        return ""
    marks = {mark[0] == "N" for mark in (match[1], match[3], match[4]) if mark}
    return "" if len(marks) > 1 else f"D{match[2]:0>3}{'I' if False in marks else 'N'}"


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
