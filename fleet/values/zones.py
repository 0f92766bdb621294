"""Zones and banks, as a mode names them."""

import re
from collections.abc import Sequence

MOST = 256


def position(zone: str, names: Sequence[str] = ()) -> int | None:
    """From 1. A mode gives its zone's number or name, or nothing for the first."""
    if number := re.fullmatch(r"(?i)(?:zone\s+)?([0-9]{1,3})|", zone):
        spelled = zone if not zone.isdecimal() and zone in names else ""
        return names.index(spelled) + 1 if spelled else int(number[1] or 1)
    folded = [each.casefold() for each in names]
    return folded.index(zone.casefold()) + 1 if folded.count(zone.casefold()) == 1 else None


def order(zone: str, number: int, names: Sequence[str] = ()) -> tuple[int, str, int]:
    """Sorts modes as a radio has them, with zone 2 before zone 10."""
    known = position(zone, names)
    return (MOST * 4, zone, number) if known is None else (known, "", number)


def label(zone: str, names: Sequence[str]) -> str:
    """Its name, if that alone says which zone it is. Otherwise its number."""
    if not (names and (known := position(zone, names))):
        return zone
    name = names[known - 1] if known <= len(names) else ""
    return name if name and position(name, names) == known else str(known)


def parse_banks(text: str) -> list[int]:
    """Raises ValueError."""
    words = re.findall(r"[^\s,;]+", text)
    if not all(re.fullmatch("[0-9]{1,3}", x) and 1 <= int(x) <= MOST for x in words):
        raise ValueError(f'"{text[:40]}" is no list of banks. Give their numbers, as in 1, 3.')
    return sorted(set(map(int, words)))
