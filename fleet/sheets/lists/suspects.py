"""Whether a column that is not understood could change how a radio works."""

import re
from collections.abc import Collection

from fleet.sheets.lists import formats
from fleet.sheets.lists.formats import DATA, Format
from fleet.values import offsets, tones

BAN = re.compile(
    r"(?i)\b((rx|receive|listen|monitor)[ -]?only|no (tx|transmit)|do not (tx|transmit)"
    r"|(tx|transmit) (off|inhibit|prohibit|ban|disable)\w*)\b"
)
_SHAPES = {
    "a frequency or an offset": r"[-+] ?[0-9.,]{1,8} ?([mk]hz)?|[0-9]{2,3}[.,][0-9]{3,6} ?(mhz)?"
    r"|[-+]|plus|minus|simplex|split|dup[-+]",
    "a mode": r"[nw]?fm|fm[ -]?n|am|dmr|p25|nxdn|dv|analog(ue)?|digital",
    "a bandwidth": r"narrow|wide|12[.,]5 ?(k|khz)?|(6[.,]25|2[05]) ?(k|khz)|[0-9]{2}k[0-9]f3e",
    "a power": r"[0-9.,]+ ?m?w(atts?)?|high|low|hi|lo",
}
_REMARKS = set(DATA["headings"]["remarks"].split())


def _is_tone(text: str) -> bool:
    """A bare whole number is not enough, since most of those are no tones."""
    try:
        tone = tones.parse(text)
    except tones.BadTone:
        return formats.value("tone_mode", text) not in (None, "->")
    usual = tones.is_dcs(tone) or (tone and tones.tenths(tone) in tones.STANDARD)
    return bool(usual and not re.fullmatch(r"[1-9][0-9]*|0[0-9]|[A-Z][0-9]{1,2}", text))


def looks_like(heading: str, texts: Collection[str], kind: Format) -> str:
    """What it may be, in words; or nothing. `texts` are its values, each once."""
    if not texts or kind.excuses(heading):
        return ""
    if any(BAN.fullmatch(each) for each in texts):
        return "a transmit ban"
    words = formats.words(heading)
    numbers = sorted(int(each) for each in texts if each.isdecimal() and len(each) < 5)
    if not words and len(numbers) == len(texts) and numbers[0] < 2 and numbers[1:2] <= [2]:
        return ""  # The memories' numbers.
    if words & {"latitude", "longitude", "lat", "lon", "long"}:
        return ""
    if words & {"rx", "tx"} and all(re.fullmatch(r"[0-9]{3}[.,][0-9]+", x) for x in texts):
        words |= {"freq"}  # Alone, those two words would mark a ban.
    for what, signs in DATA["headings"]["suspect"].items():
        if words & set(signs.split()) and not words & _REMARKS:
            return str(what)
    telling = [x for x in sorted(texts)[:500] if formats.value("", x) != "no" and len(x) < 30]
    counts = {
        what: sum(bool(re.fullmatch(shape, each.casefold())) for each in telling)
        for what, shape in _SHAPES.items()
    }
    counts["a tone"] = sum(map(_is_tone, telling))
    if {each.upper() for each in texts} == {"N", "W"} or texts == {"W"}:
        return "a bandwidth"
    what = max(counts, key=lambda each: counts[each])
    worded = [x for x in texts if formats.value("", x) != "no" and not offsets.is_no_transmit(x)]
    return what if counts[what] and 2 * counts[what] >= min(len(worded), 500) else ""
