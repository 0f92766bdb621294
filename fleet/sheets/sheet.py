"""What every import does: all rows or none, and every bad one told by its line and column."""

from abc import ABC, abstractmethod
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Any, ClassVar

from django.db import transaction

from fleet.models import Customer
from records import values
from records.changes import change
from records.fields import composed
from records.findings import WARNING, Finding, Refused, listing, suggestion
from records.models import Record, faults, save_together
from records.names import ByName
from records.tables.reading import Columns, Row, Table

CUSTOMER = ("client", "company", "customer name", "account")


class Skipped(Exception):
    """The row is sound, but not of a kind that Fleetplug programs."""


@dataclass
class Result:
    rows: list[tuple[int, str, str]] = field(default_factory=list)  # Line, outcome, words.
    errors: list[Finding] = field(default_factory=list)  # With any, nothing was saved.
    notes: list[str] = field(default_factory=list)
    outdated: Counter[str] = field(default_factory=Counter)

    @property
    def counts(self) -> dict[str, int]:
        tally = Counter(outcome for _, outcome, _ in self.rows)
        return {each: tally[each] for each in ("new", "changed", "unchanged", "skipped", "refused")}

    @property
    def summary(self) -> str:
        return (
            listing(f"{count:,} {each}" for each, count in self.counts.items() if count)
            or "no rows"
        )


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

    def __init__(self, customer: Customer | None = None) -> None:
        self.customer = customer
        self._customers = Names(Customer.objects.all(), "customer")

    @property
    def header(self) -> list[str]:
        return list(self.columns)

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

    def once(self, row: Row, column: str, key: object) -> None:
        if (first := self._lines.setdefault(key, row.line)) != row.line:
            message = f'"{row[column]}" is also on line {first}. Keep one of the two rows.'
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

    def load(self, data: bytes, name: str, dry_run: bool = False) -> Result:
        table, result = Table(data, name, self.columns), Result()
        rows = table.rows()
        with change() as current:
            current.via = f"import of {name}"
            self._lines: dict[object, int] = {}
            self.begin(table, rows)
            read = self._read_all(rows, result)
            try:
                if found := self.check([record for _, record in read]):
                    raise Refused(*found)
                self.save([record for _, record in read])
                current.review()
            except Refused as refused:
                self._place(refused.findings, read, result)
            transaction.set_rollback(dry_run or bool(result.errors))
        result.rows.sort()
        result.outdated = current.outdated
        result.notes += [f"Ignored the column {listing(table.ignored, 20)}."] * bool(table.ignored)
        result.notes += [str(each) for each in current.fresh if each.severity == WARNING][:50]
        return result

    def _read_all(self, rows: Sequence[Row], result: Result) -> list[tuple[Row, Record]]:
        read = []
        for row in rows:
            try:
                if any(cell.strip() for cell in row.cells[len(row.table.header) :]):
                    message = (
                        "It has more cells than the header. Put quotes around a cell with a comma."
                    )
                    raise Refused(row.fault("syntax", "", message))
                record = self.read(row)
            except Skipped as why:
                result.rows.append((row.line, "skipped", str(why)))
                result.notes.append(f"Skipped line {row.line}: {why}")
            except Refused as refused:
                result.errors += refused.findings
                result.rows.append((row.line, "refused", str(refused)))
            else:
                read.append((row, record))
                result.rows.append((row.line, *_outcome(record)))
        return read

    def _place(
        self, findings: list[Finding], read: list[tuple[Row, Record]], result: Result
    ) -> None:
        rows = {record.subject: row for row, record in read}
        columns = {name: column for column, name in self.fields.items()}
        refused = {}
        for each in findings:
            # A channel's row is also to blame for what it does to a mode.
            blamed = getattr(each.record, "channel", None)
            if row := rows.get(each.subject) or rows.get(getattr(blamed, "subject", "")):
                each = row.fault(each.rule, columns.get(each.field, each.field), each.message)
                refused[row.line] = (row.line, "refused", str(each))
            result.errors.append(each)
        result.rows = [refused.get(each[0], each) for each in result.rows]


def _outcome(record: Record) -> tuple[str, str]:
    if not record.stored:
        return "new", str(record)
    stored = record.stored
    changed = [
        name.removesuffix("_id")
        for name, value in record.columns().items()
        if stored[name] != value
    ]
    return ("changed", f"{record}: {listing(changed)}") if changed else ("unchanged", str(record))
