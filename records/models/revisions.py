from collections.abc import Iterator
from typing import Any, Self

from django.core.serializers.json import DjangoJSONEncoder
from django.db import models
from django.utils import timezone
from django.utils.text import Truncator

from records.changes import Change
from records.models.wording import in_form_words, with_labels


def _parts(value: Any) -> dict[str, Any] | None:
    if isinstance(value, list) and all(isinstance(each, dict) for each in value):
        return {str(number): each for number, each in enumerate(value, 1)}
    return value if isinstance(value, dict) else {} if value is None else None


def _each(changes: dict[str, Any]) -> Iterator[tuple[str, tuple[Any, Any]]]:
    """With nested settings taken apart, so that only those that changed are shown."""
    for name, (old, new) in changes.items():
        before, after = _parts(old), _parts(new)
        if before is None or after is None or not (before or after):
            yield name, (old, new)
            continue
        pairs = {f"{name} {key}": (before.get(key), after.get(key)) for key in before | after}
        yield from _each({key: pair for key, pair in pairs.items() if pair[0] != pair[1]})


class Revisions(models.QuerySet["Revision"]):
    def of(self, record: models.Model) -> Self:
        """With those of the repeaters or modes inside it."""
        return self.filter(kind=record._meta.label_lower, record_id=record.pk)

    def visible_to(self, user: Any) -> Self:
        return self if user.has_module_perms("staff") else self.exclude(kind__startswith="staff.")


class Revision(models.Model):
    """Who changed one record, when, through what, and its values before and after."""

    # Of the record whose page shows it: a mode's revision is filed under its configuration.
    kind = models.CharField(max_length=50)
    record_id = models.BigIntegerField()
    subject = models.TextField()
    action = models.CharField(
        max_length=7, choices=[(x, x) for x in ("added", "changed", "deleted")]
    )
    changes = models.JSONField(help_text="For each field, [before, after].")
    batch = models.CharField(max_length=32, default="", help_text="The same for all of one save.")
    undo = models.JSONField(default=dict, encoder=DjangoJSONEncoder)  # See records/history.
    user = models.CharField(max_length=150, blank=True)
    via = models.CharField(max_length=200)
    at = models.DateTimeField("when", default=timezone.now, db_index=True)

    objects = Revisions.as_manager()

    class Meta:
        verbose_name, verbose_name_plural = "change", "history"
        ordering = ["-id"]
        indexes = [
            models.Index(fields=["kind", "record_id"]),
            models.Index(fields=["batch", "id"], name="revision_batch"),
        ]

    def __str__(self) -> str:
        return f"{self.subject} {self.action} by {self.user or self.via}"

    @property
    def way(self) -> str:
        """`via`, in a dealer's words."""
        via, reverting, _ = self.via.partition(", reverting change")
        words = {"admin": "on a page", "job": "in a job"}.get(via, f"through {via}")
        return f"{words}, to revert an earlier save" if reverting else words

    @property
    def lines(self) -> list[str]:
        """By the columns' names."""
        return self._lines(self.changes)

    @property
    def words(self) -> list[str]:
        """As the record's form has them."""
        return self._worded(with_labels(self.changes))

    @property
    def keyed_words(self) -> list[str]:
        """For REST, where a program finds a setting by its key."""
        return self._worded(self.changes)

    def _worded(self, changes: dict[str, Any]) -> list[str]:
        return self._lines(in_form_words(self.undo.get("model") or self.kind, changes))

    def _lines(self, changes: dict[str, Any]) -> list[str]:
        def shown(value: Any) -> str:
            value = ", ".join(map(str, value)) if isinstance(value, list) else value
            return "(empty)" if value in (None, "") else Truncator(str(value)).chars(300)

        pairs = dict(_each(changes))
        if self.action == "changed":
            return [f"{name}: {shown(old)} → {shown(new)}" for name, (old, new) in pairs.items()]
        side = self.action == "added"
        return [f"{name}: {shown(values[side])}" for name, values in pairs.items()]

    @classmethod
    def draft(
        cls, current: Change, under: models.Model, subject: str, action: str, changes: Any
    ) -> Self:
        current.made_history = True
        return cls(
            kind=under._meta.label_lower,
            record_id=under.pk,
            subject=subject,
            action=action,
            changes=changes,
            batch=current.key,
            user=current.user[:150],
            via=current.via[:200],
        )
