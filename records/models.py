from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from typing import Any, ClassVar, Self

from django.core.exceptions import ValidationError
from django.db import models
from django.db.models.deletion import Collector
from django.urls import reverse
from django.utils.text import capfirst

from records.changes import change
from records.findings import Finding, Refused, error, listing, refuse_errors
from records.limits import Limit


class Record(models.Model):
    """Something that a dealer records. Saving or deleting one always goes through the rules."""

    limits: ClassVar[Sequence[Limit]] = ()
    # Columns that Fleetplug keeps up by itself; saving an edit must not put old values back.
    derived: ClassVar[Collection[str]] = ()
    # For a record that is edited inside another: the columns that tell it from its siblings.
    position: ClassVar[Sequence[str]] = ("number",)
    _loaded: tuple[Collection[str], Collection[Any]] = ((), ())

    class Meta:
        abstract = True

    def save(self, **options: Any) -> None:
        with change():
            refuse_errors(faults([self]))
            self._write(**options)

    def _write(self, **options: Any) -> None:
        if self.derived and not self._state.adding:
            options.setdefault("update_fields", self.columns().keys() - {"id"})
        with change() as current:
            super().save(**options)
            current.touch(self)
        columns = self.columns()
        self._loaded = (columns.keys(), columns.values())

    def delete(self, *args: Any, **options: Any) -> tuple[int, dict[str, int]]:
        with change() as current:
            if users := self.used_by():
                raise Refused(self.in_use(users))
            current.touch(self)
            StoredFinding.objects.of(self).delete()
            return super().delete(*args, **options)

    @classmethod
    def from_db(
        cls, db: str | None, field_names: Collection[str], values: Collection[Any], **options: Any
    ) -> Self:
        record = super().from_db(db, field_names, values, **options)
        record._loaded = (field_names, values)
        return record

    @property
    def subject(self) -> str:
        """How a message names this record."""
        return f'{capfirst(self._meta.verbose_name)} "{self}"'

    @property
    def stored(self) -> dict[str, Any]:
        """The columns as the database has them."""
        return dict(zip(*self._loaded, strict=True))

    def columns(self) -> dict[str, Any]:
        names = (field.attname for field in self._meta.concrete_fields)
        return {name: getattr(self, name) for name in names if name not in self.derived}

    @property
    def place(self) -> tuple[Any, ...]:
        return tuple(getattr(self, column) for column in self.position)

    def set_apart_from(self, columns: Collection[str]) -> list[Any]:
        """The editable fields, other than these, that are not at their default."""
        fields = (
            each for each in self._meta.concrete_fields if each.editable and not each.primary_key
        )
        others = (each for each in fields if each.name not in columns)
        return [each for each in others if getattr(self, each.attname) != each.get_default()]

    @property
    def edited(self) -> bool:
        return not self.columns().items() <= self.stored.items()

    def own_faults(self) -> Iterator[Finding]:
        """The faults that show without looking at the record's peers."""
        limited = [each for limit in self.limits for each in limit.check(self)]
        yield from limited
        skipped = {each.field for each in limited}
        skipped |= {field.name for field in self._meta.fields if field.is_relation}
        try:
            self.clean_fields(exclude=skipped)
        except ValidationError as invalid:
            for field, problems in invalid.error_dict.items():
                for problem in problems:
                    rule = "required" if problem.code in ("blank", "null") else "invalid"
                    yield error(rule, self, f"{field}: {' '.join(problem.messages)}", field)

    def _unique_keys(self) -> Iterator[tuple[models.UniqueConstraint, dict[str, Any]]]:
        for constraint in self._meta.constraints:
            if isinstance(constraint, models.UniqueConstraint):
                fields: list[Any] = [self._meta.get_field(name) for name in constraint.fields]
                key = {field.attname: getattr(self, field.attname) for field in fields}
                if None not in key.values():
                    yield constraint, key

    def clash(
        self, constraint: models.UniqueConstraint, other: Self, peers: Sequence[Self]
    ) -> Finding:
        """Words for a unique value that `other` has. `peers` are being saved with this record."""
        field = constraint.fields[-1]
        label = getattr(self._meta.get_field(field), "verbose_name", field)
        message = f'The {label} "{getattr(self, field)}" is taken: {other.subject} has it.'
        rule = constraint.violation_error_code or "duplicate"
        return error(rule, self, f"{message} Choose another.", field)

    def validate_constraints(self, exclude: Collection[str] | None = None) -> None:
        """Nothing to do in a form: `faults` covers the constraints, with better words."""

    def used_by(self) -> list["Record"]:
        """The records that keep this one from being deleted."""
        try:
            Collector(using="default").collect([self])
        except (models.ProtectedError, models.RestrictedError) as refusal:
            return sorted(refusal.args[1], key=lambda user: user.subject)
        return []

    def in_use(self, users: Sequence["Record"]) -> Finding:
        names = listing(user.subject for user in users)
        return error("in-use", self, f"It is used by {names}. Change or delete those first.")


def faults(records: Sequence[Record]) -> list[Finding]:
    """What the constraints would say to saving these records of one model, in a rule's words."""
    found: list[Finding] = []
    holders: dict[tuple[Any, ...], Record] = {}
    keys = {record.pk for record in records}
    for record in sorted(records, key=lambda record: record.edited):
        if record.edited and (own := list(record.own_faults())):
            found += own
            continue
        for constraint, key in record._unique_keys():
            holder = holders.setdefault(tuple(key.items()), record)
            if holder is record and not key.items() <= record.stored.items():
                stored = type(record)._default_manager.filter(**key).first()
                holder = stored if stored and stored.pk not in keys else record
            if holder is not record:
                found.append(record.clash(constraint, holder, records))
    return found


def save_together(records: Sequence[Record]) -> None:
    """Save records of one model that may trade unique values, as two modes trade numbers."""
    edited = [record for record in records if record.edited]
    moved = [
        record
        for record in edited
        if record.pk
        and any(not key.items() <= record.stored.items() for _, key in record._unique_keys())
    ]
    with change():
        refuse_errors(faults(records))
        if len(moved) > 1:
            # SQLite cannot defer a unique constraint, but both databases defer foreign keys. So
            # the rows step out together, and come back under the same primary keys.
            withdraw(moved)
            type(moved[0])._default_manager.bulk_create(moved)
        for record in sorted(edited, key=lambda record: record.pk is None):
            record._write()


def save_in_bulk(records: Sequence[Record]) -> None:
    """Save many records of one model, when their faults are ruled out and no rule relates them."""
    if edited := [record for record in records if record.edited]:
        rows: Any = type(edited[0])._default_manager
        rows.bulk_create(
            edited,
            batch_size=2_000,
            update_conflicts=True,
            unique_fields=["id"],
            update_fields=list(edited[0].columns().keys() - {"id"}),
        )


def withdraw(records: Sequence[Record]) -> None:
    """Remove rows of one model while others still point at them. Mend those before the commit."""
    if records:
        rows = type(records[0])._default_manager.filter(pk__in=[record.pk for record in records])
        rows._raw_delete(rows.db)


class StoredFindings(models.Manager["StoredFinding"]):
    def of(self, record: Record) -> models.QuerySet["StoredFinding"]:
        return self.filter(kind=record._meta.label_lower, record_id=record.pk)

    def replace(self, reviewed: Sequence[tuple[Record, list[Finding]]]) -> set[Finding]:
        """Make these the records' findings, and return the ones that were not on file."""
        wanted: dict[tuple[str, int], set[Finding]] = defaultdict(set)
        for record, findings in reviewed:
            wanted[record._meta.label_lower, record.pk].update(findings)
        if not wanted:
            return set()
        stale = []
        for row in self.filter(kind__in={kind for kind, _ in wanted}):
            if (missing := wanted.get((row.kind, row.record_id))) is not None:
                if row.finding in missing:
                    missing.remove(row.finding)
                else:
                    stale.append(row.pk)
        self.filter(pk__in=stale).delete()
        self.bulk_create(
            StoredFinding(
                kind=kind,
                record_id=pk,
                rule=each.rule,
                severity=each.severity,
                subject=each.subject,
                message=each.message,
                field=each.field,
            )
            for (kind, pk), findings in wanted.items()
            for each in findings
        )
        return set().union(*wanted.values())


class StoredFinding(models.Model):
    """A finding as of the last change to its record, so that no page has to run the rules."""

    kind = models.CharField(max_length=50)
    record_id = models.BigIntegerField()
    rule = models.CharField(max_length=50)
    severity = models.CharField(max_length=10)
    subject = models.TextField()
    message = models.TextField()
    field = models.CharField(max_length=50, blank=True)

    objects = StoredFindings()

    class Meta:
        verbose_name = "finding"
        ordering = ["severity", "subject", "rule", "id"]
        indexes = [models.Index(fields=["kind", "record_id"])]

    def __str__(self) -> str:
        return str(self.finding)

    @property
    def finding(self) -> Finding:
        return Finding(self.rule, self.severity, self.subject, self.message, self.field)

    @property
    def record_url(self) -> str:
        return reverse(f"admin:{self.kind.replace('.', '_')}_change", args=[self.record_id])
