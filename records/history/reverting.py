"""Taking one save back. That is a change like any other, so it goes through the rules."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from graphlib import TopologicalSorter
from typing import Any

from django.apps import apps
from django.core.exceptions import PermissionDenied
from django.db import transaction

from records.changes import Change, change
from records.editing.impact import shared_changes
from records.findings import Finding, Refused, error, listing, refuse_errors
from records.models import Record, Revision, save_together
from records.models.rows import deleted_with


@dataclass
class _Step:
    """All that the save did to one record."""

    model: Any
    pk: int
    subject: str
    added: bool
    deleted: bool = False
    before: dict[str, Any] = field(default_factory=dict)
    after: dict[str, Any] = field(default_factory=dict)
    lists: dict[str, list[int]] = field(default_factory=dict)  # Its links, if it was deleted.
    relinked: list[dict[str, Any]] = field(default_factory=list)

    @property
    def record(self) -> Any:
        return self.model.objects.filter(pk=self.pk).first()

    def values(self, stored: dict[str, Any]) -> dict[str, Any]:
        fields = {each.attname: each for each in self.model._meta.concrete_fields}
        return {
            name: value if value is None else fields[name].to_python(value)
            for name, value in stored.items()
            if name in fields
        }

    def stale(self, words: str) -> Finding:
        return error("conflict", self.subject, f"{words} Revert that first, or edit it by hand.")


def of_save(revision: Revision) -> Any:
    return Revision.objects.filter(batch=revision.batch).order_by("pk")


def revert(
    revision: Revision, user: Any, *, dry_run: bool = False
) -> tuple[Change, list[Revision]]:
    """Returns the change, and what it did. Raises Refused or PermissionDenied."""
    with change() as current:
        current.via = f"{current.via}, reverting change {revision.pk}"
        steps = _steps(list(of_save(revision)))
        for model in {step.model for step in steps}:
            if not user.has_perm(f"{model._meta.app_label}.change_{model._meta.model_name}"):
                raise PermissionDenied
        refuse_errors(fault for step in steps for fault in _obstacles(step, revision))
        _apply(steps)
        current.review()
        current.shared = shared_changes(current)
        done = list(Revision.objects.filter(batch=current.key).order_by("pk"))
        transaction.set_rollback(dry_run)
    return current, done


def _steps(revisions: list[Revision]) -> list[_Step]:
    steps: dict[tuple[str, int], _Step] = {}
    for revision in revisions:
        if not (undo := revision.undo):
            message = "Fleetplug kept no way back from it. Edit the record by hand."
            raise Refused(error("conflict", revision.subject, message))
        fresh = _Step(
            apps.get_model(undo["model"]), undo["pk"], revision.subject, revision.action == "added"
        )
        step = steps.setdefault((undo["model"], undo["pk"]), fresh)
        step.deleted = revision.action == "deleted"
        step.before = undo.get("before", {}) | step.before
        step.after |= undo.get("after", {})
        step.lists |= undo.get("lists", {})
        step.relinked += [undo] * ("list" in undo)
    return [step for step in steps.values() if not (step.added and step.deleted)]


def _obstacles(step: _Step, revision: Revision) -> Iterator[Finding]:
    record = step.record
    if step.deleted:
        yield from [step.stale("It has been brought back since.")] * bool(record)
    elif record is None:
        yield step.stale("It has been deleted since.")
    elif step.added:
        later = _history(record).filter(pk__gt=revision.pk).exclude(batch=revision.batch)
        if not _cancel_out(list(later.order_by("pk"))):
            yield step.stale("It has been edited since, and would be deleted with those edits.")
    else:
        now, then = record.columns(), step.values(step.after)
        if record.inside and "channel_id" in now.keys() - then.keys():
            # A place in a list may hold another channel by now.
            later = _history(record).filter(pk__gt=revision.pk, undo__before__has_key="channel_id")
            if first := later.order_by("pk").first():
                then["channel_id"] = first.undo["before"]["channel_id"]
        if moved := [name for name in then if now[name] != then[name]]:
            names = listing(step.model._meta.get_field(name).verbose_name for name in moved)
            yield step.stale(f"Its {names} changed again since.")


def _history(record: Any) -> Any:
    if not record.inside:
        return Revision.objects.of(record)
    filed = Revision.objects.of(getattr(record, record.inside))
    return filed.filter(undo__model=record._meta.label_lower, undo__pk=record.pk)


def _cancel_out(revisions: list[Revision]) -> bool:
    return all(each.undo for each in revisions) and all(
        not (step.added or step.deleted) and step.before == step.after for step in _steps(revisions)
    )


def _apply(steps: list[_Step]) -> None:
    by_model: dict[Any, list[_Step]] = defaultdict(list)
    for step in steps:
        by_model[step.model].append(step)
    needs = {m: {f.related_model for f in m._meta.fields if f.is_relation} - {m} for m in by_model}
    order = [each for each in TopologicalSorter(needs).static_order() if each in by_model]
    added = [step for model in reversed(order) for step in by_model[model] if step.added]
    own = {(step.model, step.pk) for step in added}
    # First those that nothing uses, as they may hold a name or a number that has to come back.
    for step in added:
        if (record := step.record) and not record.used_by():
            _delete(step, record, own)
    for model in order:
        save_together([_as_before(step) for step in by_model[model] if not step.added])
    for step in steps:
        if not step.added:
            _relink(step)
    for step in added:
        if record := step.record:
            _delete(step, record, own)


def _delete(step: _Step, record: Record, own: set[tuple[Any, int]]) -> None:
    """With nothing but the `own` records of that save. A deleted radio keeps what hangs on it."""
    # If it is in use, `delete` says by what.
    for each in () if hasattr(record, "deleted_at") or record.used_by() else deleted_with(record):
        if isinstance(each, Record) and not each.inside and (type(each), each.pk) not in own:
            raise Refused(step.stale(f"{each.subject} came since, and would be deleted too."))
    record.delete()


def _as_before(step: _Step) -> Any:
    values = step.values(step.before)
    for each in step.model._meta.fields:
        key = values.get(each.attname) if each.is_relation else None
        if key and not each.related_model._default_manager.filter(pk=key).exists():
            raise Refused(step.stale(f"Its {each.verbose_name} has been deleted since."))
    if step.deleted:
        return step.model.revived(values)
    record = step.record
    for name, value in values.items():
        setattr(record, name, value)
    return record


def _relink(step: _Step) -> None:
    record = step.record
    for name, keys in step.lists.items():
        links = getattr(record, name)
        links.add(*links.model.objects.filter(pk__in=keys))
    for undo in reversed(step.relinked):
        other = apps.get_model(undo["list"])
        relation = next(
            f for f in step.model._meta.get_fields() if f.many_to_many and f.related_model is other
        )
        links = getattr(
            record, relation.name if relation.concrete else relation.get_accessor_name()
        )
        links.remove(*undo.get("post_add", ()))
        links.add(*other.objects.filter(pk__in=undo.get("post_remove", ())))
