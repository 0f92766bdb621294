from collections.abc import Collection, Iterator, Sequence
from datetime import UTC
from typing import Any, ClassVar, NamedTuple, Self, cast

from django.core.exceptions import ValidationError
from django.db import models
from django.db.models.signals import m2m_changed
from django.dispatch import receiver
from django.utils import timezone
from django.utils.text import capfirst

from records.changes import Change, change
from records.findings import Finding, Refused, error, listing, refuse_errors
from records.limits import Limit
from records.models.findings import StoredFinding, record_url
from records.models.revising import column_getter, defaults, differences, undoing
from records.models.revisions import Revision
from records.models.rows import deleted_with, protecting
from records.models.saving import faults


class Caveat(NamedTuple):
    """What has to be said of a record before all else."""

    label: str
    sentence: str


class Record(models.Model):
    """Something that a dealer records. Saving or deleting one always goes through the rules."""

    limits: ClassVar[Sequence[Limit]] = ()
    inside: ClassVar[str] = ""  # The foreign key to the record that this one is edited inside.
    # For a record that is edited inside another: the columns that tell it from its siblings.
    position: ClassVar[Sequence[str]] = ("number",)
    saved_singly: ClassVar[bool] = False  # It has a `_write` of its own.
    _loaded: tuple[Collection[str], Collection[Any]] = ((), ())

    modified_at = models.DateTimeField(default=timezone.now, editable=False, db_index=True)

    class Meta:
        abstract = True

    def save(self, **options: Any) -> None:
        with change():
            refuse_errors(faults([self]))
            self._write(**options)

    def _write(self, **options: Any) -> None:
        if not self._state.adding:
            # The other columns are kept up by Fleetplug, and an edit must not put old values back.
            options.setdefault("update_fields", self.columns().keys() - {"id"} | {"modified_at"})
        with change() as current:
            if edited := self.edited:
                self.modified_at = timezone.now()
            super().save(**options)
            current.touch(self)
            if edited:
                self.revise(current, "changed" if self.stored else "added").save()
        self._note_stored()

    def _note_stored(self) -> None:
        columns = self.columns()
        self._loaded = (columns.keys(), columns.values())

    def delete(self, *args: Any, **options: Any) -> tuple[int, dict[str, int]]:
        with change() as current:
            if users := self.used_by():
                raise Refused(self.in_use(users))
            inner = [each for each in deleted_with(self) if isinstance(each, Record)]
            for record in [*inner, self]:
                current.touch(record)
                record.revise(current, "deleted").save()
                StoredFinding.objects.of(record).delete()
            return super().delete(*args, **options)

    @classmethod
    def revived(cls, columns: dict[str, Any]) -> Self:
        """A deleted record, as it is to be saved again."""
        return cls(**columns)

    def revise(self, current: Change, action: str, changes: Any = None) -> Revision:
        """An unsaved revision, from the stored columns to the present ones."""
        under = getattr(self, self.inside) if self.inside else self
        if self.inside or changes:
            type(under)._default_manager.filter(pk=under.pk).update(modified_at=timezone.now())
        return self._revision(current, action, changes)

    def _revision(self, current: Change, action: str, changes: Any = None) -> Revision:
        under = getattr(self, self.inside) if self.inside else self
        own = changes or self.with_consequences(dict(differences(self, current, action)), action)
        revision = Revision.draft(current, under, self.subject, action, own)
        revision.undo = {"model": self._meta.label_lower, "pk": self.pk}
        revision.undo |= {} if changes else undoing(self, action)
        return revision

    def with_consequences(self, changes: dict[str, Any], action: str) -> dict[str, Any]:
        """Its changed columns, with what follows from them although no column says so."""
        return changes

    def for_history(self, column: str, values: list[Any]) -> list[Any]:
        """A column's old and new value, less whatever not everyone may see."""
        return values

    @classmethod
    def from_db(
        cls, db: str | None, field_names: Collection[str], values: Collection[Any], **options: Any
    ) -> Self:
        record = super().from_db(db, field_names, values, **options)
        record._loaded = (field_names, values)
        return record

    def get_absolute_url(self) -> str:
        return record_url(self._meta.label_lower, self.pk)

    @property
    def subject(self) -> str:
        """How a message names this record."""
        return f'{capfirst(self._meta.verbose_name)} "{self}"'

    @property
    def caveat(self) -> Caveat | None:
        return None

    @property
    def stored(self) -> dict[str, Any]:
        """The columns as the database has them."""
        return dict(zip(*self._loaded, strict=True))

    def columns(self) -> dict[str, Any]:
        names, values = column_getter(type(self))
        return dict(zip(names, values(self), strict=True))

    @property
    def version(self) -> str:
        return self.modified_at.astimezone(UTC).isoformat()

    def stale(self) -> Finding:
        last = Revision.objects.of(self).first()
        what = f" (the last change was {last}: {listing(last.words)})" if last else ""
        message = (
            f"It was changed after you opened it{what}. Load it anew, and make your change again."
        )
        return error("stale", self, message)

    def reread(self) -> Self:
        """As it is now, for a record that was read before the lock was taken. Raises Refused."""
        rows = getattr(type(self), "objects")  # noqa: B009 (each model has its own)
        if record := rows.filter(pk=self.pk).first():
            return cast(Self, record)
        message = "It has been deleted in the meantime, so nothing was saved. Choose another."
        raise Refused(error("conflict", f"The {self._meta.verbose_name}", message))

    @property
    def place(self) -> tuple[Any, ...]:
        return tuple(getattr(self, column) for column in self.position)

    def set_apart_from(self, columns: Collection[str]) -> list[Any]:
        """The editable fields, other than these, that are not at their default."""
        others = ((x, usual) for x, usual in defaults(type(self)) if x.name not in columns)
        return [each for each, usual in others if getattr(self, each.attname) != usual]

    @property
    def edited(self) -> bool:
        return not (self._loaded[0] and self.columns().items() <= self.stored.items())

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
                    label = capfirst(getattr(self._meta.get_field(field), "verbose_name", field))
                    yield error(rule, self, f"{label}: {' '.join(problem.messages)}", field)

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
        return sorted(protecting(self), key=lambda user: user.subject)

    def in_use(self, users: Sequence["Record"]) -> Finding:
        names = listing(user.subject for user in users)
        return error("in-use", self, f"It is used by {names}. Change or delete those first.")


@receiver(m2m_changed)
def _list_changed(instance: Any, action: str, model: Any, pk_set: set[int], **more: Any) -> None:
    if isinstance(instance, Record) and action in ("post_add", "post_remove") and pk_set:
        names = listing(model.objects.filter(pk__in=pk_set), most=100)
        values = [None, names] if action == "post_add" else [names, None]
        with change() as current:
            current.touch(instance)
            changes = {str(model._meta.verbose_name_plural): values}
            revision = instance.revise(current, "changed", changes)
            revision.undo |= {"list": model._meta.label_lower, action: sorted(pk_set)}
            revision.save()
