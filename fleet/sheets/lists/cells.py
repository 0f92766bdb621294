"""One row of a channel list, with the guesses that reading it took."""

from collections.abc import Callable, Sequence
from typing import NamedTuple, TypeVar

from fleet.personality import Contact
from fleet.sheets.lists import formats
from fleet.sheets.lists.formats import DATA, Format
from records.findings import Refused, listing
from records.tables.reading import Row

T = TypeVar("T")


class Linked(NamedTuple):
    """What the other files of a set say of a row. None: they do not say."""

    contact: Contact | None = None
    heard: Sequence[Contact] | None = None
    scanned: bool | None = None
    power: str = ""  # Where the row's own word means something else in this set.


class Cells:
    def __init__(self, row: Row, kind: Format, linked: Linked | None = None) -> None:
        self.row, self.format, self.linked = row, kind, linked or Linked()
        self.guesses: list[str] = []

    def __contains__(self, column: str) -> bool:
        return column in self.row

    def __getitem__(self, column: str) -> str:
        return self.row[column]

    @property
    def has_no_filler(self) -> bool:
        """Programs leave values in the cells that a channel does not use. People do not."""
        if self.format.name == "CHIRP":  # A sheet may have that name for a heading or two alone.
            return not {"ctcss", "rx_ctcss", "dcs"} <= self.row.table.positions.keys()
        return self.format.name in ("hand-made", "Fleetplug")

    def heading(self, column: str) -> str:
        return self.row.table.labels[self.row.table.positions[column]]

    def name_unused(self, column: str, value: str) -> None:
        self.guesses.append(f'The {value} in "{self.heading(column)}" is not used.')

    def refusal(self, column: str, message: str, rule: str = "invalid") -> Refused:
        return Refused(self.row.fault(rule, column, message))

    def parsed(self, column: str, parse: Callable[[str], T]) -> T:
        try:
            return parse(self[column])
        except ValueError as problem:
            raise self.refusal(column, str(problem), getattr(problem, "rule", "invalid")) from None

    def word(self, column: str, table: str = "") -> str:
        if meaning := formats.value(table or column, self[column]):
            return meaning
        known = (next(filter(None, each)) for each in DATA["values"][table or column].values())
        raise self.refusal(column, f'"{self[column]}" is not known. Use {listing(known, 12)}.')

    def flag(self, column: str) -> bool:
        if meaning := formats.value("", self[column]):
            return meaning == "yes"
        raise self.refusal(column, f'"{self[column]}" is neither yes nor no. Correct it.')
