"""Which sheets of a file are read, and which field each of their columns goes to."""

import hashlib
import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import ClassVar, Protocol

from fleet.models import Life
from fleet.sheets.lists.suspects import BAN
from records.findings import Finding, Refused, error, listing, refuse_errors, suggestion
from records.models import ColumnChoice
from records.tables.cells import MOST_ROWS, Spoiled, too_many_rows
from records.tables.headers import Header, Headings, heading_key, labels
from records.tables.reading import Row, Table

IGNORE = "ignore"
_SAMPLES = 3


@dataclass(frozen=True)
class Choices:
    """What the user has said about a file."""

    sheets: Sequence[str] = ()
    columns: Mapping[str, str] = field(default_factory=dict)  # By heading: a field, or IGNORE.
    configuration: str = ""
    model: str = ""
    plan: str = ""
    create: bool = False  # The customers and models that a list of radios names.
    keep_columns: bool = False  # Those that are not understood become fields of the radios.
    states: Mapping[str, str] = field(default_factory=dict)  # By the file's own words for them.


@dataclass
class Column:
    heading: str
    values: list[str]
    field: str  # Empty: it is not understood.
    looks_like: str  # If it is not understood, and may not be dropped without the user's word.


def parse_columns(pairs: Sequence[str]) -> dict[str, str]:
    for pair in pairs:
        if "=" not in pair:
            message = f"Write it as HEADING=FIELD, or as HEADING={IGNORE} to leave it out."
            raise Refused(error("invalid", f'The column "{pair[:100]}"', message, "column"))
    return {x.rpartition("=")[0].strip(): x.rpartition("=")[2].strip() or IGNORE for x in pairs}


def parse_states(pairs: Sequence[str]) -> dict[str, str]:
    found = {}
    for word, _, state in (each.rpartition("=") for each in pairs):
        found[heading_key(word)] = state = state.strip().casefold().replace(" ", "-")
        if not word or state not in Life.values:
            message = f"Write it as WORD=STATE, where the state is one of {listing(Life.values)}."
            raise Refused(
                error("invalid", f'The status "{word[:100] or state[:100]}"', message, "state")
            )
    return found


def _column_key(heading: str) -> str:
    """A column with no heading goes by its number."""
    return heading_key(f"Column {heading}" if re.fullmatch("[0-9]{1,3}", heading) else heading)


def _digest(header: Sequence[str]) -> str:
    return hashlib.sha256("|".join(map(heading_key, header)).rstrip("|").encode()).hexdigest()


class _Told(Headings):
    """So that a header is found by the headings that the user has explained, too."""

    def __init__(
        self, known: Headings, told: Mapping[str, str], kept: Mapping[str, object]
    ) -> None:
        self._inner, self._told, self._kept = known, told, kept

    def meaning(self, heading: str) -> str:
        return self._told.get(heading_key(heading)) or self._inner.meaning(heading)

    def score(self, cells: Sequence[str]) -> int:
        return super().score(cells) + bool(self._kept and _digest(cells[:500]) in self._kept)


class Reader(Protocol):
    """What a survey needs to know of the kind of list that it is for."""

    kind: ClassVar[str]
    key: ClassVar[str]

    @property
    def headings(self) -> Headings: ...

    @property
    def labels(self) -> dict[str, str]: ...

    def pages(self, data: bytes, name: str, headings: Headings) -> tuple[list[Header], str]: ...

    def with_header(self, header: Header, notes: list[str]) -> Header: ...

    def meanings(self, table: Table, rows: Sequence[Row]) -> list[str]: ...

    def suspicion(self, table: Table, position: int, rows: Sequence[Row]) -> str: ...

    def column_name(self, meaning: str, heading: str) -> str: ...


class Survey:
    """Filled in step by step, so that a page can show how far it came."""

    def __init__(self, sheet: Reader, choices: Choices) -> None:
        self._sheet, self._choices = sheet, choices
        self.offered: list[str] = []  # The sheets that could be read.
        self.tables: list[tuple[Table, list[Row]]] = []
        self.columns: dict[str, Column] = {}  # By the keys of their headings.
        self.notes: list[str] = []
        self._kept: dict[str, dict[str, str]] = {}
        self._learned: dict[str, dict[str, str]] = {}

    @property
    def sheets(self) -> list[str]:
        return [name for table, _ in self.tables if (name := table.source.page.name)]

    def open(self, data: bytes, name: str) -> None:
        sheet, told = self._sheet, self._told()
        choices = ColumnChoice.objects.filter(kind=sheet.kind)
        self._kept = dict(choices.values_list("headings", "fields"))
        headings = _Told(sheet.headings, told, self._kept)
        found, name = sheet.pages(data, name, headings)
        chosen = self._choose(found, headings, name)
        faults: list[Finding] = []
        for header in chosen:
            place = f'{name}, sheet "{header.page.name}"' if len(self.offered) > 1 else name
            table = Table(b"", place, {}, sheet.with_header(header, self.notes))
            self.tables.append((table, rows := table.rows()))
            if sum(len(rows) for _, rows in self.tables) > MOST_ROWS:
                raise too_many_rows(name)
            try:
                faults += self._assign(table, rows, told)
            except Refused as refused:
                faults += refused.findings
        for heading in self._choices.columns:
            if _column_key(heading) not in self.columns:
                known = [each.heading for each in self.columns.values()]
                way_out = suggestion(heading, known) or f" It has {listing(known, 20)}."
                message = f'It has no column "{heading}".{way_out}'
                faults.insert(0, error("unknown-name", name, message, "column"))
        refuse_errors(faults)

    def _told(self) -> dict[str, str]:
        fields, told = self._sheet.labels, {}
        for heading, name in self._choices.columns.items():
            ignored = heading_key(name) in (IGNORE, "")
            meant = IGNORE if ignored else name if name in fields else ""
            if not (meant := meant or self._sheet.headings.meaning(name)):
                message = (
                    f'There is no field "{name}". Use {IGNORE}, or one of these: '
                    f"{', '.join(fields)}."
                )
                raise Refused(error("unknown-key", f'The column "{heading}"', message, "column"))
            told[_column_key(heading)] = meant
        return told

    def _choose(self, found: list[Header], headings: Headings, name: str) -> list[Header]:
        filled = [each for each in found if each.cells]
        visible = [each for each in filled if not each.page.hidden]
        fitting = [
            each
            for each in visible
            if _digest(each.cells) in self._kept
            or self._sheet.key in map(headings.meaning, each.cells)
        ]
        # A sheet that is not understood may still be the one that is meant.
        chosen = fitting or [each for each in visible if each.score] or visible or found[:1]
        self.offered = [each.page.name for each in filled if each.page.name]
        if wanted := self._choices.sheets:
            chosen = list(
                {id(x): x for x in (self._named(each, found, name) for each in wanted)}.values()
            )
        elif len(chosen) > 1:
            names = listing((f'"{each.page.name}"' for each in chosen), 20)
            message = (
                f"It has the sheets {names}. Say which to read, as with --sheet NAME for each."
            )
            raise Refused(error("required", name, message, "sheet"))
        if not chosen:
            raise Refused(error("required", name, "It has no sheet. Save it as XLSX or CSV."))
        if len(self.offered) > 1:
            read = [each.page.name for each in chosen]
            left = listing((f'"{each}"' for each in self.offered if each not in read), 20)
            names = listing((f'"{each}"' for each in read), 20)
            self.notes.append(f"Read the sheet {names}{f', and not {left}' if left else ''}.")
        return chosen

    def _named(self, wanted: str, found: list[Header], name: str) -> Header:
        for matches in (str.__eq__, lambda one, other: heading_key(one) == heading_key(other)):
            for each in found:
                if each.page.name and matches(each.page.name, wanted):
                    return each
        has = listing((f'"{each}"' for each in self.offered), 20) or "none, being plain text"
        message = f'It has no sheet "{wanted}". It has {has}.'
        raise Refused(error("unknown-name", name, message, "sheet"))

    def _assign(self, table: Table, rows: list[Row], told: dict[str, str]) -> Iterator[Finding]:
        keys, digest = [heading_key(each) for each in labels(table.header)], _digest(table.header)
        usual, kept = self._sheet.meanings(table, rows), self._kept.get(digest, {})
        said = {key: name for key, name in (kept | told).items() if key in keys}
        # A field that the user gives to one column is taken from another that had it by its name.
        fields = [
            said.get(key) or ("" if name in said.values() else name)
            for key, name in zip(keys, usual, strict=True)
        ]
        headless = bool(table.header) and not any(table.header)
        if lost := headless and self._sheet.key not in fields:
            message = (
                "It has no header, so its first line is taken for values too. Say what each column "
                f'is (on the command line, by its number, as in --column "2={self._sheet.key}").'
            )
            yield error("unmapped", table.name, message, "column")
        for at, (key, name) in enumerate(zip(keys, fields, strict=True)):
            suspicion = "" if name else self._sheet.suspicion(table, at, rows)
            column = Column(table.labels[at], _samples(at, rows), name, suspicion)
            if column.values or table.header[at].strip():
                self.columns[key] = column if suspicion else self.columns.get(key, column)
            if suspicion and not lost:
                quoted = listing(_bans(at, rows) or column.values)
                message = (
                    f"It is not understood, and looks like {suspicion} ({quoted}). "
                    "Map it to a field, or ignore it "
                    f'(on the command line, --column "{column.heading}={IGNORE}").'
                )
                place = f'{table.name}, column "{column.heading}"'
                yield error("unmapped", place, message, "column")
        own = dict(zip(keys, usual, strict=True))
        if not headless:  # The next such file may have other columns.
            self._learned[digest] = {key: name for key, name in said.items() if name != own[key]}
        if used := [
            x for x, key in zip(table.labels, keys, strict=True) if key in kept.keys() - told
        ]:
            self.notes.append(
                f"Mapped {listing(used, 20)} as for the last file with these headings."
            )
        named = map(self._sheet.column_name, fields, table.labels)
        table.assign(["" if name == IGNORE else name for name in named])

    def remember(self) -> None:
        for digest, fields in self._learned.items():
            own = {"kind": self._sheet.kind, "headings": digest}
            if not fields:
                ColumnChoice.objects.filter(**own).delete()
            elif fields != self._kept.get(digest):
                ColumnChoice.objects.update_or_create({"fields": fields}, None, **own)


def _bans(at: int, rows: Sequence[Row]) -> list[str]:
    cells = ((row.line, row.cells[at].strip()) for row in rows if at < len(row.cells))
    return [f'"{text}" on line {line}' for line, text in cells if BAN.fullmatch(text[:100])][
        :_SAMPLES
    ]


def _samples(at: int, rows: Sequence[Row]) -> list[str]:
    found: dict[str, None] = {}
    for row in rows:
        if at < len(row.cells) and (text := row.cells[at].strip()):
            found["(unreadable)" if isinstance(row.cells[at], Spoiled) else text[:40]] = None
            if len(found) == _SAMPLES:
                break
    return list(found)
