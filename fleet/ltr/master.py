"""What a configuration that clones takes from a master image, and how it is written down.

size 8192
identify 0000 53454120       bytes that every radio of this kind has, by address
copy 0100 0A0B0C             bytes to copy
volatile 0800-082F           bytes that a radio changes by itself
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass

from fleet.values.ranges import LARGEST, in_words, parse_ranges, spans

_ROW = 32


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
