"""Ranges of addresses, as a technician types and reads them."""

import re
from collections.abc import Iterable

LARGEST = 0x10000


def parse_ranges(text: str, size: int) -> list[range]:
    """From hex addresses, as in "0100-06A4, 0800". Raises ValueError."""
    found: list[range] = []
    for part in filter(None, re.split(r"[,;\s]+", re.sub(r"\s*-\s*", "-", text))):
        match = re.fullmatch(r"(?i)(?:0x|\$)?([0-9a-f]{1,5})(?:-(?:0x|\$)?([0-9a-f]{1,5}))?", part)
        if not match:
            raise ValueError(f'"{part}" is not a range of hex addresses, such as 0100-06A4.')
        span = range(int(match[1], 16), int(match[2] or match[1], 16) + 1)
        if not span or span.stop > size:
            raise ValueError(f"{part} must run upward, within the memory: 0000-{size - 1:04X}.")
        if any(span.start < each.stop and each.start < span.stop for each in found):
            raise ValueError(f"{part} overlaps another range. Give each address once.")
        found.append(span)
    return found


def spans(addresses: Iterable[int], longest: int = LARGEST, gap: int = 0) -> list[range]:
    """Addresses as ranges, which may take in up to `gap` others at a time."""
    found: list[list[int]] = []
    for address in sorted(addresses):
        if found and address - found[-1][1] <= gap and address - found[-1][0] < longest:
            found[-1][1] = address + 1
        else:
            found.append([address, address + 1])
    return [range(*each) for each in found]


def in_words(ranges: Iterable[range]) -> str:
    return ", ".join(f"{each[0]:04X}" + f"-{each[-1]:04X}" * (len(each) > 1) for each in ranges)


def in_decimal(numbers: Iterable[int]) -> str:
    """As "1001 to 1040, 1050"."""
    return ", ".join(f"{x[0]} to {x[-1]}" if x[1:] else str(x[0]) for x in spans(numbers))
