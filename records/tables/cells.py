"""What the readers of all kinds of file give: pages of numbered lines, with cells as text."""

import re
import zipfile
from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field

from records.files import unreadable
from records.findings import Refused, error

MOST_ROWS = 200_000
MOST_COLUMNS = 200
MOST_UNPACKED = 200_000_000
LONGEST_CELL = 131_072
_EXACT_DIGITS = 15  # What a spreadsheet keeps of a number.

Lines = Iterator[tuple[int, list[str]]]
Block = tuple[int, int, int, int]  # Merged cells: first and last line, first and last position.


class Spoiled(str):
    """A cell whose value cannot be trusted. Its text says why."""


class Dated(Spoiled):
    """Where a date is what the column is for, it is in `day`."""

    day: str


class Merged(str):
    """The value of the cell that this one is merged into."""


@dataclass
class Page:
    """A workbook's sheet, or one way of reading a text file."""

    lines: Lines
    name: str = ""
    hidden: bool = False
    hidden_lines: set[int] = field(default_factory=set)  # Whole once the lines have been read.


def damaged(name: str) -> Refused:
    message = "This is no workbook, or it is damaged or locked. Save it as XLSX or CSV."
    return unreadable(name, message)


def too_many_rows(name: str) -> Refused:
    message = f"It has more than the limit of {MOST_ROWS:,} rows. Split it."
    return Refused(error("too-large", name, message))


def check_unpacked(archive: zipfile.ZipFile, name: str) -> None:
    if sum(each.file_size for each in archive.infolist()) > MOST_UNPACKED:
        message = f"It unpacks to more than the limit of {MOST_UNPACKED // 10**6} MB. Split it."
        raise Refused(error("too-large", name, message))


def error_cell(shown: object) -> Spoiled:
    return Spoiled(f"It shows the error {shown}. Correct the cell.")


def date_cell(shown: object) -> Spoiled:
    cell = Dated(f"A spreadsheet has made a date or time of it ({shown}). Type it as text.")
    cell.day = str(shown).removesuffix(" 00:00:00")
    return cell


def number_cell(value: float, number_format: str = "") -> str:
    if abs(value) >= 10**_EXACT_DIGITS:
        return Spoiled(f"A spreadsheet has rounded it to {value:.5E}. Type it again, as text.")
    if re.fullmatch("0{1,99}", number_format):  # As in a serial shown as 000417.
        return f"{value:.{_EXACT_DIGITS}g}".zfill(len(number_format))
    return f"{value:.{_EXACT_DIGITS}g}"


def with_merges(lines: Lines, blocks: Iterable[Block]) -> Lines:
    starting = defaultdict(list)
    for top, *rest in blocks:
        starting[top].append(rest)
    covered: dict[int, tuple[int, str]] = {}  # By position: down to which line, and with what.
    for line, cells in lines:
        for bottom, left, right in starting.pop(line, ()):
            text = cells[left] if left < len(cells) else ""
            copy: str = text if isinstance(text, Spoiled) else Merged(text)
            covered |= dict.fromkeys(range(left, min(right + 1, MOST_COLUMNS)), (bottom, copy))
        if covered := {at: each for at, each in covered.items() if each[0] >= line}:
            cells = cells + [""] * (max(covered) + 1 - len(cells))
            for at, (_, copy) in covered.items():
                cells[at] = cells[at] or copy
        yield line, cells
