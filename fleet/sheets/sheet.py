"""What every import does: all rows or none, and every bad one told by its line and column."""

import re
from abc import ABC, abstractmethod
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from typing import Any, ClassVar

from django.db import transaction

from fleet.models import Customer
from fleet.sheets.mapping import Choices, Survey
from fleet.sheets.result import Entry, Result, Skipped, notes_on
from records import values
from records.changes import Change, change
from records.editing.impact import shared_changes
from records.fields import composed
from records.findings import WARNING, Finding, Refused, each_once, listing, suggestion
from records.folders import is_zip
from records.models import Record, Revision, faults, save_together
from records.models.revising import differences
from records.names import ByName
from records.tables.cells import Merged, Spoiled
from records.tables.headers import Columns, Header, Headings
from records.tables.reading import Row, Table, headers_in

CUSTOMER = ("client", "company", "customer name", "account")


_TOTAL = re.compile(
    r"(?i)(grand |sub[ -]?)?totals?( (radios|units|channels|count))?:?( [0-9,]+( [a-z]+)?)?"
)
_ON_THE_AIR = re.compile(r"^Guess.*(transmit|simplex|receive-only|sends on|swapped|hertz|plan)")
_SUM = re.compile(r"(?i)[$€£]?[0-9][0-9,. ]*( [a-z]+)?")


class Names:
    """Records by name. Letter case and spacing count only where they tell two apart."""

    def __init__(self, records: Iterable[Any], what: str) -> None:
        self._exact, self._what = ByName((each.name, each) for each in records), what
        self._advice: dict[str, str] = {}

    def get(self, name: str) -> Any:
        return self._exact.get(name)

    def of(self, row: Row, column: str) -> Any:
        if record := self.get(name := row[column]):
            return record
        if not name:
            raise Refused(row.fault("required", column, f"The {column} is missing. Fill it in."))
        if name not in self._advice and len(self._advice) < 100:
            self._advice[name] = suggestion(name, self._exact)
        way_out = self._advice.get(name) or " Add it first, or correct the name."
        raise Refused(
            row.fault("unknown-name", column, f'There is no {self._what} "{name}".{way_out}')
        )


class Sheet(ABC):
    columns: ClassVar[Columns]
    fields: ClassVar[dict[str, str]]  # Column: the record's field, where the field parses it.
    kind: ClassVar[str] = ""
    key: ClassVar[str] = ""  # The column that tells its sheets from a workbook's others.
    shown: ClassVar[Sequence[str]] = ()  # The headings of what `values` gives.
    secrets = True  # Whether an export has passwords.

    def __init__(self, customer: Customer | None = None, choices: Choices | None = None) -> None:
        self.customer, self.choices = customer, choices or Choices()
        self.headings, self.survey = Headings(self.columns), Survey(self, self.choices)
        self.guesses: Sequence[str] = ()  # For the row that was read last.
        self._customers = Names(Customer.objects.all(), "customer")

    @property
    def header(self) -> list[str]:
        return list(self.columns)

    @property
    def labels(self) -> dict[str, str]:
        """The fields that a column can go to, each in words."""
        return {name: "ID" if name == "id" else name.capitalize() for name in self.columns}

    def pages(self, data: bytes, name: str, headings: Headings) -> tuple[list[Header], str]:
        """Each with its header, and the name of the file that has them."""
        if is_zip(data):
            message = "It is a folder or a zip, and only channels come in those. Choose one file."
            raise Refused(Finding("unreadable", "error", name, message))
        return headers_in(data, name, headings), name

    def with_header(self, header: Header, notes: list[str]) -> Header:
        """For a list that can do without one."""
        return header

    def meanings(self, table: Table, rows: Sequence[Row]) -> list[str]:
        return self.headings.fields(table.header)

    def suspicion(self, table: Table, position: int, rows: Sequence[Row]) -> str:
        """What a column that is not understood looks like, if that could change a radio."""
        return ""

    def column_name(self, meaning: str, heading: str) -> str:
        """What rows call a column. Several may have one meaning, if their names then differ."""
        return meaning

    def values(self, record: Any) -> Sequence[object]:
        """As they will be stored."""
        return ()

    def list_changes(self, record: Any) -> list[str]:
        """What the row changes beside the stored record's own columns, in words."""
        return []

    def finish(self, result: Result) -> None:
        """Called once the records are saved, before the rules see them."""
        return

    @abstractmethod
    def export(self) -> Iterator[Sequence[Any]]:
        """The rows, in the order of `header`."""

    @abstractmethod
    def begin(self, table: Table, rows: Sequence[Row]) -> None:
        """Check the header, and fetch what the rows refer to."""

    @abstractmethod
    def read(self, row: Row) -> Record:
        """The row's record, filled in and unsaved. Raises Refused or Skipped."""

    def check(self, records: Sequence[Record]) -> list[Finding]:
        return faults(records)

    def save(self, records: Sequence[Record]) -> None:
        save_together(records)

    def require(self, table: Table, *columns: str) -> None:
        table.require(*columns)
        if not self.customer and "customer" not in table.positions:
            message = "It has no customer column. Add one, or name one customer for the whole file."
            raise Refused(Finding("required", "error", table.name, message))

    def customer_of(self, row: Row) -> Customer:
        if self.customer and not row["customer"]:
            return self.customer
        customer: Customer = self._customers.of(row, "customer")
        if self.customer and customer != self.customer:
            message = (
                f"It is {customer}'s, and the import is for {self.customer}. Correct one of them."
            )
            raise Refused(row.fault("wrong-customer", "customer", message))
        return customer

    def own_records(self, records: Iterable[Any], rows: Sequence[Row]) -> dict[int, ByName[Any]]:
        """By customer and name, with the names that the rows spell exactly set aside for them."""
        known: dict[int, ByName[Any]] = defaultdict(ByName)
        for record in records:
            known[record.customer_id][record.name] = record
        for row in rows:
            with suppress(Refused):
                known[self.customer_of(row).pk].expect([composed(row["name"])])
        return known

    def named_record(self, row: Row, known: dict[int, ByName[Any]], fresh: Any) -> Any:
        """The customer's record with the row's name, or else the fresh one, filled in."""
        customer = self.customer_of(row)
        self.once(row, "name", (customer.pk, name := composed(row["name"])))
        record = known[customer.pk].exactly(known[customer.pk].claim(name)) or fresh
        record.customer = customer
        self.fill(row, record)
        record.name = record.stored.get("name", record.name)
        return record

    def once(self, row: Row, column: str, key: object) -> None:
        if (first := self._lines.setdefault(key, row)) is not row:
            sheet = f' of "{first.table.source.page.name}"' * (first.table is not row.table)
            message = f'"{row[column]}" is also on line {first.line}{sheet}. Keep one of the two.'
            raise Refused(row.fault("duplicate", column, message))

    def fill(self, row: Row, record: Record) -> None:
        """A column that the file lacks stays as it is. An empty cell means the default."""
        problems = []
        for column, name in self.fields.items():
            kind: Any = record._meta.get_field(name)
            try:
                if text := row[column]:
                    setattr(record, name, values.parse(kind, text))
                elif column in row and not (kind.blank or kind.has_default()):
                    problems.append(row.fault("required", column, "It is empty. Fill it in."))
                elif column in row:
                    setattr(record, name, kind.get_default())
            except ValueError as problem:
                problems.append(
                    row.fault(getattr(problem, "rule", "invalid"), column, str(problem))
                )
        if problems:
            raise Refused(*problems)

    def load(self, data: bytes, name: str, dry_run: bool = False, *, shown: str = "") -> Result:
        """With `shown`, it saves only if the result has that fingerprint."""
        self.survey = survey = Survey(self, self.choices)
        survey.open(data, name)
        result = Result()
        with change() as current:
            current.via = f"import of {name}"
            self.customer = self.customer and self.customer.reread()
            self._customers = Names(Customer.objects.all(), "customer")
            self._lines: dict[object, Row] = {}
            for table, rows in survey.tables:
                self.begin(table, rows)
                result.entries += (self._entry(row, result, current) for row in rows)
            records = [each.record for each in result.entries if each.record]
            try:
                if found := self.check(records):
                    raise Refused(*found)
                self.save(records)
                if not result.errors:
                    self.finish(result)
                current.review()
                survey.remember()
            except Refused as refused:
                self._place(refused.findings, result)
            self._sum_up(result, current)
            result.saved = not (dry_run or result.errors) and shown in ("", result.fingerprint)
            transaction.set_rollback(not result.saved)
        return result

    def _sum_up(self, result: Result, current: Change) -> None:
        survey = self.survey
        result.rows = [(each.row.line, each.outcome, each.words) for each in result.entries]
        result.outdated = current.outdated
        result.changes = [] if result.errors else shared_changes(current)
        result.notes[:0] = [*notes_on(result.entries, len(survey.tables) > 1), *survey.notes]
        if ignored := list(dict.fromkeys(x for table, _ in survey.tables for x in table.ignored)):
            noun = "columns" if ignored[1:] else "column"
            result.notes.append(f"Ignored the {noun} {listing(ignored, 20)}.")
        result.notes += [
            str(each) for each in each_once(current.fresh) if each.severity == WARNING
        ][:50]
        # First come the guesses that decide whether a radio transmits, and where.
        result.notes.sort(key=lambda x: (not x.startswith("Guess"), not _ON_THE_AIR.search(x)))

    def screen(self, row: Row) -> None:
        """Raises Skipped for a line that is no record, and Refused for one that is out of shape."""
        filled = [each for each in row.cells if each.strip()]
        if len(filled) > 2 and all(isinstance(x, Merged) and x == filled[0] for x in filled[1:]):
            raise Skipped(f'"{filled[0][:40]}" is a caption.')
        if not filled:
            raise Skipped("It has nothing under the headings.")
        first, *others = dict.fromkeys(filled)
        if _TOTAL.fullmatch(first.strip()) and all(
            isinstance(each, Spoiled) or _SUM.fullmatch(each.strip()) for each in others
        ):
            raise Skipped(f'"{first.strip()}" is a total.')
        if any(cell.strip() for cell in row.cells[len(row.table.header) :]):
            message = "It has more cells than the header. Put quotes around a cell with a comma."
            raise Refused(row.fault("syntax", "", message))

    def _entry(self, row: Row, result: Result, current: Change) -> Entry:
        self.guesses = ()
        try:
            self.screen(row)
            record = self.read(row)
        except Skipped as why:
            return Entry(row, "skipped", str(why))
        except Refused as refused:
            result.errors += (x for x in refused.findings if x not in result.errors[-1:])
            return Entry(row, "refused", str(refused))
        more = self.list_changes(record)
        if not record.stored or not (record.edited or more):
            outcome = "unchanged" if record.stored else "new"
            return Entry(row, outcome, str(record), record, (), self.guesses)
        changes = dict(differences(record, current, "changed"))
        words = Revision(kind=record._meta.label_lower, action="changed", changes=changes).words
        words = [*words, *more]
        return Entry(row, "changed", f"{record}: {'; '.join(words)}", record, words, self.guesses)

    def _place(self, findings: list[Finding], result: Result) -> None:
        entries = {each.record.subject: each for each in result.entries if each.record}
        columns = {name: column for column, name in self.fields.items()}
        for each in findings:
            # A channel's row is also to blame for what it does to a mode.
            blamed = getattr(each.record, "channel", None)
            if entry := entries.get(each.subject) or entries.get(getattr(blamed, "subject", "")):
                each = entry.row.fault(each.rule, columns.get(each.field, each.field), each.message)
                entry.outcome, entry.words = "refused", str(each)
            result.errors.append(each)
