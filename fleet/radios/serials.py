"""Serials as they are typed, pasted or scanned: one on each line, or a range."""

import re
from collections.abc import Iterator

MOST = 10_000
_MOST_BARE = 500  # In a range of digits alone, since "2016-7001" is more likely one serial.


def _range(text: str) -> list[str]:
    """Its serials, if its ends differ only in a number. Serials may have hyphens of their own."""
    for joint in re.finditer(r"\s*(-|\u2013|\.\.+|\bto\b)\s*", text[:200]):
        ends = [
            re.fullmatch(r"(.*?)([0-9]{1,20})([^0-9]*)", each)
            for each in (text[: joint.start()], text[joint.end() :])
        ]
        if not (ends[0] and ends[1]):
            continue
        (start, first, end), (other_start, last, other_end) = ends[0].groups(), ends[1].groups()
        if (start.casefold(), end.casefold()) != (other_start.casefold(), other_end.casefold()):
            continue
        count = int(last) - int(first) + 1
        bare = not start and joint[0] == "-"
        if bare and not (len(first) == len(last) and 1 < count <= _MOST_BARE):
            continue
        if not 1 <= count <= MOST:
            raise ValueError(f'"{text}" has to run upward, over {MOST:,} radios at most.')
        return [f"{start}{n:0{len(first)}}{end}" for n in range(int(first), int(last) + 1)]
    return []


def _each(text: str) -> Iterator[tuple[str, str]]:
    for line in filter(None, map(str.strip, text.splitlines())):
        serials, _, label = line.partition("\t")
        for item in filter(None, map(str.strip, re.split("[,;]", serials))):
            quoted = re.fullmatch(r'"(.+)"', item)
            for serial in [quoted[1]] if quoted else _range(item) or [item]:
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
