"""Serials as they are typed, pasted or scanned: one on each line, or a range."""

import re
from collections.abc import Iterator
from contextlib import suppress

MOST = 10_000
_MOST_BARE = 500  # In a range of digits alone, since "2016-7001" is more likely one serial.


_JOINT = r"--+|[-\u2010-\u2015\u2212~\u2026]|\.\.+|\b(?:to|thru|through)\b"
_IN_FULL = "Write both ends of a range in full, or put quotes around one serial."
_END = re.compile(r"(.*?)([0-9]{1,20})([^0-9]*)")


def _range(text: str) -> list[str]:
    """Its serials, if its ends differ only in a number. Serials may have hyphens of their own."""
    joints = list(re.finditer(rf"(?i)\s*({_JOINT})\s*", text[:200]))
    for joint in joints:
        one, other = _END.fullmatch(text[: joint.start()]), _END.fullmatch(text[joint.end() :])
        if (
            not (one and other)
            or (one[1] + "0" + one[3]).casefold() != (other[1] + "0" + other[3]).casefold()
        ):
            continue
        count = int(other[2]) - int(one[2]) + 1
        if (
            not one[1]
            and joint[0] == "-"
            and not (len(one[2]) == len(other[2]) and 1 < count <= _MOST_BARE)
        ):
            continue
        if not one[1] and len(other[2]) < len(one[2]):
            continue
        return _counted(text, one, int(other[2]))
    return _shortened(text, joints[-1]) if joints else []


def _shortened(text: str, joint: re.Match[str]) -> list[str]:
    """As in B3200001-24, where the second end gives only the digits that change."""
    one, tail = _END.fullmatch(text[: joint.start()]), text[joint.end() :]
    plain = joint[0] == "-"  # Serials have such a hyphen too.
    if not (one and not one[3] and re.fullmatch(r"[0-9]+", tail) and len(tail) <= len(one[2])):
        if plain or not (one and re.search("[0-9]", tail)):
            return []
        raise ValueError(f'The ends of "{text}" differ in more than a number. {_IN_FULL}')
    last = int(one[2][: -len(tail)] + tail)
    count, short = last - int(one[2]), len(one[2]) < 5
    likely = one[1] and len(one[2]) > 2 and len(tail) > 1 and count < _MOST_BARE
    if plain and ((short and not likely) or not 0 < count < MOST):
        return []
    if plain and (short or not re.fullmatch(r"[0-9A-Za-z]*[A-Za-z]", one[1])):
        raise ValueError(f'"{text}" could be one serial or a range. {_IN_FULL}')
    return _counted(text, one, last)


def _counted(text: str, first: re.Match[str], last: int) -> list[str]:
    start, digits, end = first.groups()
    if not 0 <= last - int(digits) < MOST:
        raise ValueError(f'"{text}" has to run upward, over {MOST:,} radios at most.')
    return [f"{start}{n:0{len(digits)}}{end}" for n in range(int(digits), last + 1)]


def _serials(item: str) -> Iterator[str]:
    """Words that look alike, as in "X1 X2 X3", are serials of their own. "SN 123" is one."""
    if quoted := re.fullmatch(r'"([^"]+)"', item):
        yield quoted[1]
        return
    joined = re.sub(
        rf"(?i) ({_JOINT}) ?|({_JOINT}) ", lambda x: x[0].replace(" ", "\0"), " ".join(item.split())
    )
    words = [each.replace("\0", " ") for each in joined.split(" ")]
    if sum(bool(re.search("[0-9]", each)) for each in words) < 2:
        yield from _range(item) or [item]
        return
    with suppress(ValueError):  # As in "SN 100-SN 120".
        if whole := _range(item):
            yield from whole
            return
    shapes = set()
    for word in words:
        found = _range(word) or [word.strip('"')]
        shapes.add(re.sub(r"[0-9A-Za-z]*[0-9][0-9A-Za-z]*", "9", found[0]))
        if len(shapes) > 1:
            raise ValueError(
                f'"{item[:80]}" could be one serial or several. Put commas between serials, a tab '
                "before a label, and quotes around one serial with spaces."
            )
        yield from found


def _each(text: str) -> Iterator[tuple[str, str]]:
    for line in filter(None, map(str.strip, text.splitlines())):
        serials, _, label = line.partition("\t")
        for item in filter(None, map(str.strip, re.split("[,;]", serials))):
            for serial in _serials(item):
                yield serial, label.partition("\t")[0].strip()


def read(text: str, first_label: str = "") -> list[tuple[str, str]]:
    """Each serial once, with its label. `first_label` is counted up. Raises ValueError."""
    found: dict[str, str] = {}
    counted = re.fullmatch(r"(.*?)([0-9]{1,9})", first_label)
    for serial, label in _each(text):
        if counted:
            first_label = f"{counted[1]}{int(counted[2]) + len(found):0{len(counted[2])}}"
        found.setdefault(serial, label or first_label)
        if len(found) > MOST:
            raise ValueError(f"That is more than {MOST:,} radios. Import them from a file.")
    return list(found.items())
