"""Lists of a radio's channel positions, as a dealer writes them: "5, 7-9, 2:14".

A position in a zone other than the first has that zone's number and a colon in front.
"""

import re
from collections.abc import Iterable
from itertools import groupby

Position = tuple[int, int]  # The zone, from 1, and the channel's number.
MOST = 100_000


def parse(text: str) -> set[Position]:
    """Raises ValueError."""
    positions: set[Position] = set()
    listed = 0
    for part in filter(None, map(str.strip, text.split(","))):
        match = re.fullmatch(r"(?:([1-9][0-9]{0,2}) ?: ?)?([0-9]{1,5})(?: ?- ?([0-9]{1,5}))?", part)
        numbers = range(int(match[2]), int(match[3] or match[2]) + 1) if match else None
        if not (match and numbers):
            raise ValueError(
                f'"{part[:40]}" is no channel number or range. Write them as 5, 7-9, or as 2:14 '
                "for channel 14 of zone 2."
            )
        if (listed := listed + len(numbers)) > MOST:
            raise ValueError(f"It names more than {MOST:,} channels. Shorten the ranges.")
        positions.update((int(match[1] or 1), number) for number in numbers)
    return positions


def write(positions: Iterable[Position]) -> str:
    parts = []
    ordered = enumerate(sorted(set(positions)))
    for (zone, _), run in groupby(ordered, lambda each: (each[1][0], each[1][1] - each[0])):
        first, *others = (number for _, (_, number) in run)
        parts.append(f"{zone}:" * (zone > 1) + str(first) + (f"-{others[-1]}" if others else ""))
    return ", ".join(parts)
