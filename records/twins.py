"""The twin rule: two records whose names a person would take for one."""

from collections import defaultdict
from collections.abc import Callable, Iterable
from typing import Any

from django.apps import apps

from records.changes import MOST_KEYS, Change, Review
from records.findings import Refused, error, listing, warning
from records.models import Record, StoredFinding
from records.names import bare, folded

# Finders for the models whose twins are not found by name: the candidates that a change reaches.
finders: dict[type[Record], Callable[[Change], Iterable[tuple[Any, int, str]]]] = {}


def _owner(model: Any) -> str | None:
    """The column within which its names are unique: "" for none, None if it has no such name."""
    for constraint in model._meta.constraints:
        if (fields := list(getattr(constraint, "fields", ())))[-1:] == ["name"]:
            return f"{fields[0]}_id" if len(fields) > 1 else ""
    return None


def _by_name(change: Change, model: Any, owner: str) -> Iterable[tuple[Any, int, str]]:
    rows = model._default_manager.order_by()
    if not change.everything:
        if not (owners := change.touched(model, owner or "name")):
            return []
        if owner and len(owners) <= MOST_KEYS:
            rows = rows.filter(**{f"{owner}__in": owners})
    named = rows.values_list("pk", "name", *filter(None, [owner]))
    return (((*scope, bare(name)), pk, name) for pk, name, *scope in named)


def review(change: Change) -> Review:
    for model in apps.get_models():
        if not issubclass(model, Record):
            continue
        if model in finders:
            yield from _review(model, finders[model](change))
        elif (owner := _owner(model)) is not None:
            yield from _review(model, _by_name(change, model, owner))


def _review(model: Any, candidates: Iterable[tuple[Any, int, str]]) -> Review:
    groups: dict[Any, dict[int, str]] = defaultdict(dict)
    for key, pk, name in candidates:
        groups[key][pk] = name
    if not groups:
        return
    on_file = StoredFinding.objects.filter(kind=model._meta.label_lower, rule="twin")
    warned = set(on_file.values_list("record_id", flat=True))
    due = {pk: g for g in groups.values() for pk in g if len(g) > 1 or pk in warned}
    for pk, record in model._default_manager.in_bulk(due).items():
        others = listing(sorted(f'"{name}"' for each, name in due[pk].items() if each != pk))
        message = (
            f"It differs from {others} only in letter case, spacing or leading zeros. If they are "
            "one, keep one; if not, rename one."
        )
        yield record, [warning("twin", record, message)] * bool(others)


def refuse_twin(record: Any) -> None:
    """A name that is typed like a stored one means that record, and so cannot name a second."""
    model = type(record)
    if (owner := _owner(model)) is None or folded(record.name) == folded(
        record.stored.get("name", "")
    ):
        return
    peers = model._default_manager.filter(**{owner: getattr(record, owner)} if owner else {})
    names = dict(peers.exclude(pk=record.pk).values_list("name", "pk"))
    for name in (each for each in names if folded(each) == folded(record.name)):
        if record.name not in names:  # The rule on unique names has words for that.
            meant = peers.get(name=name).subject
            message = f'"{record.name}" means {meant}. Use that one, or another name.'
            raise Refused(error("duplicate", record, message, "name"))
