"""Taking one save back. That is a change like any other, so it goes through the rules."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from graphlib import TopologicalSorter
from itertools import chain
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
    record: Any = None  # As `_read` found it.

    def reread(self) -> Any:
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
        by_model = _by_model(steps)
        for model, own in by_model.items():
            if not user.has_perm(f"{model._meta.app_label}.change_{model._meta.model_name}"):
                raise PermissionDenied
            _read(model, own)
        refuse_errors(fault for step in steps for fault in _obstacles(step, revision))
        _apply(by_model)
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


def _by_model(steps: list[_Step]) -> dict[Any, list[_Step]]:
    found: dict[Any, list[_Step]] = defaultdict(list)
    for step in steps:
        found[step.model].append(step)
    return found


def _read(model: Any, steps: list[_Step]) -> None:
    found = model.objects.in_bulk([step.pk for step in steps])
    for step in steps:
        step.record = found.get(step.pk)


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
        only_moved = then.keys() <= {*record.position, "zone"}
        if record.inside and not only_moved and "channel_id" in now.keys() - then.keys():
            # A place in a list may hold another channel by now.
            later = _history(record).filter(pk__gt=revision.pk, undo__before__has_key="channel_id")
            if first := later.order_by("pk").first():
                then["channel_id"] = first.undo["before"]["channel_id"]
        moved = [name for name in then if now[name] != then[name]]
        if moved and step.values(step.before).items() <= now.items():
            yield error("conflict", step.subject, "It is as it was before that save already.")
        elif moved:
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


def _apply(by_model: dict[Any, list[_Step]]) -> None:
    needs = {m: {f.related_model for f in m._meta.fields if f.is_relation} - {m} for m in by_model}
    order = [each for each in TopologicalSorter(needs).static_order() if each in by_model]
    added = [step for model in reversed(order) for step in by_model[model] if step.added]
    own = {(step.model, step.pk) for step in added}
    # First those that nothing uses, as they may hold a name or a number that has to come back.
    for step in added:
        if (record := step.reread()) and not record.used_by():
            _delete(step, record, own)
    kept = {model: [step for step in by_model[model] if not step.added] for model in order}
    for model, steps in kept.items():
        if added:  # Deleting those may have changed these.
            _read(model, steps)
        records = [_as_before(step) for step in steps]
        for each in model._meta.fields:
            if each.is_relation:
                _point_back(each, steps, records)
        save_together(records)
    for step in chain(*kept.values()):
        if step.lists or step.relinked:
            _relink(step)
    for step in added:
        if record := step.reread():
            _delete(step, record, own)


def _delete(step: _Step, record: Record, own: set[tuple[Any, int]]) -> None:
    """With nothing but the `own` records of that save. A deleted radio keeps what hangs on it."""
    # If it is in use, `delete` says by what.
    for each in () if hasattr(record, "deleted_at") or record.used_by() else deleted_with(record):
        if isinstance(each, Record) and not each.inside and (type(each), each.pk) not in own:
            raise Refused(step.stale(f"{each.subject} came since, and would be deleted too."))
    record.delete()


def _point_back(link: Any, steps: list[_Step], records: list[Any]) -> None:
    """Fetches what they point at, all at once."""
    keys = {getattr(each, link.attname) for each in records} - {None}
    found = link.related_model._default_manager.in_bulk(keys)
    for step, record in zip(steps, records, strict=True):
        if (key := getattr(record, link.attname)) in found:
            link.set_cached_value(record, found[key])
        elif key:
            raise Refused(step.stale(f"Its {link.verbose_name} has been deleted since."))


def _as_before(step: _Step) -> Any:
    values = step.values(step.before)
    if step.deleted:
        return step.model.revived(values)
    record = step.record
    for name, value in values.items():
        setattr(record, name, value)
    return record


def _relink(step: _Step) -> None:
    record = step.reread()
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
