"""Finds the header in a CSV or XLSX file, and gives the rows below it by column."""

import csv
import io
import re
from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass
from itertools import chain, islice

from records import files
from records.findings import Finding, Refused, error, listing
from records.tables import workbooks
from records.tables.guard import is_guarded
from records.tables.workbooks import Lines

MOST_ROWS = 200_000
_HEADER_WITHIN = 50  # Lines that are not empty.
# For each column, the other headings that it goes by.
Columns = Mapping[str, Collection[str]]


@dataclass(slots=True)
class Row:
    table: "Table"
    line: int
    cells: list[str]

    def __contains__(self, column: str) -> bool:
        return column in self.table.positions

    def raw(self, column: str) -> str:
        position = self.table.positions.get(column, len(self.cells))
        cell = self.cells[position] if position < len(self.cells) else ""
        if isinstance(cell, workbooks.Spoiled):
            raise Refused(self.fault("invalid", column, cell))
        return cell.strip()

    def __getitem__(self, column: str) -> str:
        """Empty, if the file has no such column."""
        text = self.raw(column)
        if text.startswith('="') and (quoted := re.fullmatch(r'="([^"]*)"', text)):
            return quoted[1]  # Another program's way of keeping text from becoming a number.
        return text[1:] if is_guarded(text) else text

    def fault(self, rule: str, column: str, message: str) -> Finding:
        where = f"{self.table.name}, line {self.line}"
        if column in self:
            where += f', column "{self.table.header[self.table.positions[column]].strip()}"'
        return error(rule, where, message, column)


def _folded(heading: str) -> str:
    return re.sub(r"[\W_]+", "", heading.casefold().replace("#", "no"))


class Table:
    def __init__(self, data: bytes, name: str, columns: Columns) -> None:
        self.name = name
        self._known = {_folded(each): key for key, more in columns.items() for each in (key, *more)}
        _, line, self.header, self._lines = max(
            map(self._best_header, _readings(files.within_limit(data, name), name)),
            key=lambda found: found[0],
            default=(0, 0, [], iter(())),
        )
        self.positions: dict[str, int] = {}
        self.ignored: list[str] = []
        headings = set(map(_folded, self.header))
        for position, heading in enumerate(self.header):
            key = self._known.get(_folded(heading))
            # Beside "notes" itself, "Remarks" is some other column. Two serials would be a guess.
            if not key or (key in ("notes", "label") and key in headings - {_folded(heading)}):
                self.ignored += filter(None, [heading.strip()])
            elif self.positions.setdefault(key, position) != position:
                message = f'"{self.header[self.positions[key]]}" and "{heading}" both mean {key}.'
                raise Refused(error("duplicate", f"{name}, line {line}", f"{message} Keep one."))

    def _best_header(self, lines: Lines) -> tuple[int, int, list[str], Lines]:
        filled = (each for each in lines if any(cell.strip() for cell in each[1]))
        top: list[tuple[int, list[str]]] = []
        rest: Lines = filled
        try:
            top.extend(islice(filled, _HEADER_WITHIN))
        except Refused as refused:
            rest = _raising(refused)  # It counts only if this reading is the one that is chosen.
        scores = [
            len({self._known.get(_folded(cell)) for cell in cells} - {None}) for _, cells in top
        ]
        if not any(scores):
            return 0, 0, [], rest
        best = scores.index(max(scores))
        return scores[best], *top[best], chain(top[best + 1 :], rest)

    def require(self, *columns: str) -> None:
        if missing := [each for each in columns if each not in self.positions]:
            if not self.header:
                list(self._lines)  # A damaged file says so.
            found = (
                f"Its header has {listing(filter(None, self.header))}"
                if self.header
                else "No header was found"
            )
            message = f"The column {listing(missing)} is missing. {found}. Add or rename a column."
            raise Refused(error("required", self.name, message))

    def rows(self) -> list[Row]:
        found = []
        for line, cells in self._lines:
            if cells != self.header:  # Some programs repeat it on each page.
                found.append(Row(self, line, cells))
            if len(found) > MOST_ROWS:
                message = f"It has more than the limit of {MOST_ROWS:,} rows. Split it."
                raise Refused(error("too-large", self.name, message))
        return found


def _raising(refused: Refused) -> Lines:
    yield from ()
    raise refused


def _readings(data: bytes, name: str) -> Iterator[Lines]:
    """Each way in which the file could be read: by sheet, or by delimiter."""
    if data.startswith(b"PK\3\4"):
        yield from workbooks.sheets(data, name)
        return
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        raise files.unreadable(
            name, "This is an old or a locked Excel file. Save it as XLSX or CSV."
        )
    text = files.decode(data, name)
    for delimiter in ",;\t|":
        yield _delimited(text, delimiter, name)


def _delimited(text: str, delimiter: str, name: str) -> Lines:
    # Strict, or an unclosed quote would swallow the rows after it. But padding does no harm.
    cell = rf'(^|{re.escape(delimiter)})( *"(?:[^"]|"")*+") +(?={re.escape(delimiter)}|\r?$)'
    if '" ' in text:
        text = re.sub(cell, r"\1\2", text, flags=re.MULTILINE)
    reader = csv.reader(
        io.StringIO(text, newline=""), delimiter=delimiter, skipinitialspace=True, strict=True
    )
    line = 1
    try:
        for cells in reader:
            yield line, cells
            line = reader.line_num + 1
    except csv.Error:
        message = 'A quote (") is not closed, or stands inside a cell. Correct it.'
        raise Refused(error("syntax", f"{name}, line {line}", message)) from None
