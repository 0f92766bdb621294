"""What headings mean, and which line of a page has them."""

import re
from collections import Counter
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import chain, islice, zip_longest

from records.findings import Refused
from records.tables.cells import Lines, Merged, Page

_WITHIN = 50  # Lines that are not empty.
# For each column, the other headings that it goes by.
Columns = Mapping[str, Collection[str]]


def heading_key(heading: str) -> str:
    return re.sub(r"[\W_]+", "", heading[:200].casefold().replace("#", "no"))


def labels(header: Sequence[str]) -> list[str]:
    """A name for each column that no other has, for the user to call it by."""
    seen, found = Counter[str](), []
    for position, heading in enumerate(header, 1):
        label = " ".join(heading[:200].split()) or f"Column {position}"
        seen[key := heading_key(label)] += 1
        found.append(f"{label} ({seen[key]})" if seen[key] > 1 else label)
    return found


class Headings:
    def __init__(self, columns: Columns) -> None:
        self._known = {
            heading_key(each): key for key, more in columns.items() for each in (key, *more)
        }

    def meaning(self, heading: str) -> str:
        return self._known.get(heading_key(heading), "")

    def score(self, cells: Sequence[str]) -> int:
        return len(set(map(self.meaning, cells[:500])) - {""})

    def fields(self, header: Sequence[str]) -> list[str]:
        """For each position, its column or nothing."""
        spelled, found = set(map(heading_key, header)), []
        for heading in header:
            key = self.meaning(heading)
            # Beside "notes" itself, "Remarks" is some other column. Two serials would be a guess.
            other = key in ("notes", "label") and key in spelled - {heading_key(heading)}
            found.append("" if other else key)
        return found


@dataclass
class Header:
    page: Page
    score: int
    line: int
    cells: list[str]
    rest: Lines
    own_lines: Sequence[list[str]] = ()  # Some programs repeat these on each page.
    lines: Sequence[tuple[int, list[str]]] = ()  # All of the page's that `rest` does not have.

    def as_values(self) -> "Header":
        """For a page that has no header. Its columns then go by their numbers."""
        every = list(islice(chain(self.lines, self.rest), _WITHIN))
        blank = [""] * max(len(cells) for _, cells in every)
        return Header(self.page, 0, every[0][0], blank, chain(every, self.rest))


def find(page: Page, headings: Headings) -> Header:
    """With no heading that is known, the first of the fullest lines stands in, with no score."""
    filled = (each for each in page.lines if any(cell.strip() for cell in each[1]))
    top: list[tuple[int, list[str]]] = []
    rest: Lines = filled
    try:
        top.extend(islice(filled, _WITHIN))
    except Refused as refused:
        rest = _raising(refused)  # It counts only if this reading is the one that is chosen.
    if not top:
        return Header(page, 0, 0, [], rest)
    score, _, first, last, cells = max(_candidates(top, headings), key=lambda found: found[:2])
    own = [cells for _, cells in top[first : last + 1]]
    return Header(
        page, score, top[first][0], cells, chain(top[last + 1 :], rest), own, top[: last + 1]
    )


def _candidates(
    top: Sequence[tuple[int, list[str]]], headings: Headings
) -> Iterator[tuple[int, int, int, int, list[str]]]:
    """Each with its score, what breaks a tie, its first and last place in `top`, and its cells."""
    for at, (_, cells) in enumerate(top):
        if at + 1 < len(top) and (joined := _joined(cells, top[at + 1][1], headings)):
            yield headings.score(joined), 0, at, at + 1, joined
        score = headings.score(cells)
        yield score, 0 if score else len(set(cells) - {""}), at, at, cells


def _joined(upper: list[str], lower: list[str], headings: Headings) -> list[str]:
    """Two lines as one header: "Receive" over "Freq" and "Tone", or "RX" over "(MHz)"."""
    if any(re.fullmatch(r"[-+]?[0-9][0-9.,]*", cell.strip()) for cell in lower[:500]):
        return []
    found, above, helped = [], "", False
    for own, below in zip_longest(upper[:500], lower[:500], fillvalue=""):
        own, below = (
            own.strip(),
            "" if isinstance(below, Merged) and below == own else below.strip(),
        )
        above = own or (above if below else "")  # Text has no merged cells, and leaves a gap.
        both = f"{above} {below}".strip()
        if below and above and headings.meaning(both):
            helped = True
        elif below and headings.meaning(own) and not headings.meaning(below):
            return []  # That is a value under its heading.
        elif not own or headings.meaning(below):
            both = below
        found.append(both)
    return found if helped else []


def _raising(refused: Refused) -> Lines:
    yield from ()
    raise refused
