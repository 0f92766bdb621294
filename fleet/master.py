"""What a configuration that clones takes from a master image, and how it is written down.

size 8192
identify 0000 53454120       bytes that every radio of this kind has, by address
copy 0100 0A0B0C             bytes to copy
volatile 0800-082F           bytes that a radio changes by itself
"""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass

LARGEST = 0x10000
_ROW = 32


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


@dataclass(frozen=True)
class Master:
    size: int
    identify: dict[int, int]
    copy: dict[int, int]
    volatile: frozenset[int] = frozenset()

    def __post_init__(self) -> None:
        if not self.copy:
            raise ValueError("There is nothing to copy. Give at least one range.")
        if len(set(self.identify.values())) < 4:
            raise ValueError(
                "The identifying bytes need four different values, or any memory would pass."
            )
        if max(*self.copy, *self.identify) >= self.size or self.size > LARGEST:
            raise ValueError(f"An address lies past the memory's {self.size:,} bytes. Correct it.")
        if both := self.volatile & (self.copy.keys() | self.identify.keys()):
            raise ValueError(
                f"The radio changes {in_words(spans(both))} by itself, so leave that out."
            )

    @classmethod
    def of(cls, image: bytes, copy: str, identify: str, volatile: str = "") -> "Master":
        copied, known, changing = (
            [address for span in parse_ranges(text, len(image)) for address in span]
            for text in (copy, identify, volatile)
        )
        return cls(
            len(image),
            {a: image[a] for a in known},
            {a: image[a] for a in copied},
            frozenset(changing),
        )

    @classmethod
    def parse(cls, text: str) -> "Master":
        parts: dict[str, dict[int, int]] = {"identify": {}, "copy": {}}
        size, volatile = 0, set[int]()
        for line in filter(None, map(str.strip, text.splitlines())):
            if match := re.fullmatch(r"size ([0-9]{1,5})", line):
                size = int(match[1])
            elif match := re.fullmatch(
                r"(identify|copy) ([0-9A-Fa-f]{4}) ((?:[0-9A-Fa-f]{2})+)", line
            ):
                parts[match[1]].update(enumerate(bytes.fromhex(match[3]), int(match[2], 16)))
            elif line.startswith("volatile "):
                volatile.update(*parse_ranges(line.removeprefix("volatile "), size))
            else:
                raise ValueError(
                    f'"{line[:40]}" is no line of a master. Make it on the clone page.'
                )
        return cls(size, parts["identify"], parts["copy"], frozenset(volatile))

    def _lines(self) -> Iterator[str]:
        yield f"size {self.size}"
        for word, part in (("identify", self.identify), ("copy", self.copy)):
            for span in spans(part, _ROW):
                yield f"{word} {span.start:04X} {bytes(part[at] for at in span).hex().upper()}"
        if self.volatile:
            yield f"volatile {in_words(spans(self.volatile))}"

    def __str__(self) -> str:
        return "\n".join(self._lines())
