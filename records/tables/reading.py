"""The rows below a file's header, by column."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

from records.findings import Finding, Refused, error, listing
from records.tables import headers
from records.tables.cells import LONGEST_CELL, MOST_ROWS, Page, Spoiled, too_many_rows
from records.tables.guard import is_guarded
from records.tables.headers import Columns, Header, Headings
from records.tables.pages import pages

_LONGEST_MESSAGE = 600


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
        if isinstance(cell, Spoiled):
            raise Refused(self.fault("invalid", column, cell))
        if len(cell) > LONGEST_CELL:
            message = f"It has {len(cell):,} characters, and the limit is {LONGEST_CELL:,}."
            raise Refused(self.fault("too-large", column, f"{message} Shorten it."))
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
            where += f', column "{self.table.labels[self.table.positions[column]]}"'
        if len(message) > _LONGEST_MESSAGE:  # It quotes a long cell.
            message = f"{message[:60]}…{message[-300:]}"
        return error(rule, where, message, column)


def headers_in(data: bytes, name: str, headings: Headings) -> list[Header]:
    """One for each sheet of a workbook; for text, that of the delimiter that fits best."""
    found = [headers.find(page, headings) for page in pages(data, name)]
    if found and not found[0].page.name:
        return [max(found, key=lambda each: (each.score, len(each.cells) * (not each.score)))]
    return found


class Table:
    def __init__(
        self, data: bytes, name: str, columns: Columns, header: Header | None = None
    ) -> None:
        """Given a header, it reads no data, and leaves `assign` to the caller."""
        self.name = name
        self.positions: dict[str, int] = {}
        self.ignored: list[str] = []
        self.source = header or max(
            (each for each in headers_in(data, name, Headings(columns)) if not each.page.hidden),
            key=lambda each: each.score,
            default=Header(Page(iter(())), 0, 0, [], iter(())),
        )
        self.header, self.labels = self.source.cells, headers.labels(self.source.cells)
        if not header:
            self.assign(Headings(columns).fields(self.header))

    def assign(self, fields: Sequence[str]) -> None:
        """Says for each position which column it is, if any."""
        self.positions, self.ignored = {}, []
        for position, key in enumerate(fields):
            if not key:
                self.ignored += [self.labels[position]] * bool(self.header[position].strip())
            elif self.positions.setdefault(key, position) != position:
                one, other = self.labels[self.positions[key]], self.labels[position]
                message = f'"{one}" and "{other}" both mean {key}. Keep one, or ignore the other.'
                raise Refused(error("duplicate", f"{self.name}, line {self.source.line}", message))

    def require(self, *columns: str) -> None:
        if missing := [each for each in columns if each not in self.positions]:
            if not self.positions:
                list(self.source.rest)  # A damaged file says so.
            found = (
                f"Its header has {listing(filter(None, self.labels))}"
                if self.positions and any(self.header)
                else "No header was found"
            )
            heading = "HEADING" if any(self.header) else "NUMBER"
            message = (
                f"The column {listing(missing)} is missing. {found}. Add or rename a column, or "
                f'map one (on the command line, --column "{heading}={missing[0]}").'
            )
            raise Refused(error("required", self.name, message))

    def rows(self) -> list[Row]:
        found = []
        for line, cells in self.source.rest:
            if cells not in self.source.own_lines:
                found.append(Row(self, line, cells))
            if len(found) > MOST_ROWS:
                raise too_many_rows(self.name)
        return found
