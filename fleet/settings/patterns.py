"""Values that follow from a radio's label or serial, such as "BUS {number}"."""

import re

_SLOT = re.compile(r"\{(label|serial|number)(?::([1-9][0-9]?))?\}")
HELP = (
    "{label} and {serial} stand for the radio's, and {number} for the last number in its label. "
    "{serial:4} is the last four characters, and {number:3} has three digits."
)


def is_pattern(value: object) -> bool:
    return isinstance(value, str) and bool(re.search(r"\{[A-Za-z]+(:\w*)?\}", value))


def is_sound(pattern: str) -> bool:
    return not is_pattern(_SLOT.sub("", pattern))


def filled(pattern: str, label: str, serial: str) -> str | None:
    """None, if the radio's label lacks what the pattern needs."""
    known = {"label": label, "serial": serial, "number": ["", *re.findall("[0-9]+", label)][-1]}
    if not all(known[name] for name, _ in _SLOT.findall(pattern)):
        return None

    def fill(slot: re.Match[str]) -> str:
        text, width = known[slot[1]], int(slot[2] or 0)
        return text.zfill(width) if slot[1] == "number" else text[-width:]

    return _SLOT.sub(fill, pattern)


def counted_up(start: str, by: int) -> str:
    """ "UNIT 009" and 1 give "UNIT 010". Raises ValueError."""
    if not (found := re.fullmatch(r"(.*?)([0-9]{1,18})([^0-9]*)", start)):
        raise ValueError("It has no number to count up. Give one such as 101 or UNIT 01.")
    return f"{found[1]}{int(found[2]) + by:0{len(found[2])}}{found[3]}"
