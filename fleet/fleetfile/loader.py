"""What reading any kind of record from a fleet file takes: matching, saving and noting faults."""

import dataclasses
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any, TypeVar

from fleet.fleetfile import document, shapes
from fleet.fleetfile.entry import Entry
from fleet.models import Mode
from records import numbers
from records.changes import Change
from records.findings import Finding, Refused
from records.models import Record, save_together
from records.names import ByName

R = TypeVar("R", bound=Record)
# Records by name. None marks one that the file has, but with a fault.
Named = ByName[R | None]


@dataclasses.dataclass
class Report:
    new: Counter[str]  # By kind of record, as are the next two.
    changed: Counter[str]
    removed: Counter[str]
    outdated: Counter[str]
    warnings: list[Finding]
    replaced: list[str] = dataclasses.field(default_factory=list)  # Each stored value, in words.


def named(records: Iterable[Any]) -> Any:
    return ByName((each.name, each) for each in records)


class Loader:
    def __init__(self, current: Change, tell: Callable[[str], object] = str) -> None:
        self.change, self.tell = current, tell
        self.report = Report(Counter(), Counter(), Counter(), current.outdated, [])
        self.errors: list[Finding] = []
        self.entries: dict[str, Entry] = {}  # By subject.
        self.made: set[str] = set()  # The subjects of new records.
        self.unfinished: set[Any] = set()  # Records that were only partly read.

    @contextmanager
    def attempt(self) -> Iterator[None]:
        """Note a refusal and go on, so that one run tells all that is wrong."""
        try:
            yield
        except Refused as refused:
            self.errors += refused.findings

    def follows_fault(self, finding: Finding) -> bool:
        record = finding.record
        return (record.configuration if isinstance(record, Mode) else record) in self.unfinished

    def placed(self, finding: Finding) -> Finding:
        if not (entry := self.entries.get(finding.subject)):
            return finding
        where = document.place(entry.file, entry.items.get(finding.field, entry.node).line)
        return dataclasses.replace(finding, subject=f"{where}: {finding.subject}")

    def each(self, parent: Entry, key: str, shape: shapes.Shape, known: Named[R]) -> list[Entry]:
        """The entries of a list of named records, each name once."""
        seen: dict[object, Entry] = {}
        with self.attempt():
            for entry in parent.children(key, shape):
                with self.attempt():
                    first = seen.setdefault(entry.text("name") or entry, entry)
                    if first is not entry:
                        where = document.place(first.file, first.node.line)
                        message = f"This name is already used at {where}. Merge or rename them."
                        raise Refused(entry.fault("duplicate", "name", message))
        known.expect(name for name in seen if isinstance(name, str))
        return list(seen.values())

    def claim(self, known: Named[R], entry: Entry, fresh: R) -> R:
        """The entry's record, filled in. Its name stays marked as faulty until it is saved."""
        name = known.claim(entry.text("name"))
        record, known[name] = known.exactly(name) or fresh, None
        entry.fill(record)
        vars(record)["name"] = name  # As it is stored, if the file spells it otherwise.
        return record

    def count(self, records: Iterable[Record]) -> None:
        for record in records:
            if record.edited:
                tally = self.report.changed if record.pk else self.report.new
                tally[str(record._meta.verbose_name)] += 1

    def save(
        self, *read: tuple[Entry, Record], store: Callable[[Any], None] = save_together
    ) -> None:
        self.entries |= {record.subject: entry for entry, record in read}
        records = [record for _, record in read]
        self.count(records)
        self.made |= {each.subject for each in records if not each.pk}
        store(records)

    def save_sound(
        self, read: list[tuple[Entry, R]], unit: Callable[[Any], object] = lambda each: each
    ) -> list[tuple[Entry, R]]:
        """Saves together those with no fault, and none in their unit. Notes the others' faults."""
        while True:
            try:
                self.save(*read)
                return read
            except Refused as refused:
                self.errors += refused.findings
                faulty = {id(unit(each.record)) for each in refused.findings}
                read = [each for each in read if id(unit(each[1])) not in faulty]

    def remove(self, record: Record) -> None:
        record.delete()
        self.report.removed[str(record._meta.verbose_name)] += 1

    def numbered(
        self, entries: Sequence[Entry], known: dict[tuple[Any, ...], R], fresh: R
    ) -> Iterator[tuple[Entry, R]]:
        """Pairs entries with repeaters or modes by place. What stays in `known` has no entry."""
        columns = fresh.columns()
        for entry in entries:
            try:
                number = numbers.whole_number(entry.text("number"))
                place = (number if key == "number" else entry.text(key) for key in fresh.position)
                record = known.pop(tuple(place), None)
            except ValueError:
                record = None
            yield entry, record or type(fresh)(**columns)
