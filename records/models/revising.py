"""What a revision says of a record: its values in words, and as stored, to revert it by."""

from collections.abc import Callable, Iterator
from datetime import date
from decimal import Decimal
from functools import cache
from operator import attrgetter
from typing import Any

from django.db.models import DateField

from records.changes import Change


@cache
def editable(model: Any) -> list[Any]:
    """The primary key comes first."""
    return [field for field in model._meta.concrete_fields if field.editable]


@cache
def column_getter(model: Any) -> tuple[list[str], Callable[[Any], tuple[Any, ...]]]:
    names = [field.attname for field in editable(model)]
    return names, attrgetter(*names)


@cache
def defaults(model: Any) -> list[tuple[Any, Any]]:
    """A date is always worth recording, as its default is another each day."""
    fields = editable(model)[1:]
    return [(x, None if isinstance(x, DateField) else x.get_default()) for x in fields]


def _in_words(current: Change, field: Any, value: Any) -> Any:
    """As it reads today: the record that a key points at may be renamed or deleted later."""
    if value is None or not field.is_relation:
        value = field.shown(value) if value and hasattr(field, "shown") else value
        return str(value) if isinstance(value, Decimal | date) else value
    key = (field.related_model, value)
    if key not in current.names:
        current.names[key] = str(
            field.related_model._base_manager.filter(pk=value).first() or value
        )
    return current.names[key]


def differences(record: Any, current: Change, action: str) -> Iterator[tuple[str, list[Any]]]:
    before, after = record.stored, {} if action == "deleted" else record.columns()
    for field, default in defaults(record.__class__):
        old, new = before.get(field.attname, default), after.get(field.attname, default)
        if old != new:
            values = [old, new]
            shown = record.for_history(field.name, values) if hasattr(record, "inside") else values
            yield field.name, [_in_words(current, field, each) for each in shown]


def undoing(record: Any, action: str) -> dict[str, Any]:
    if action == "added":
        return {}
    before, after = record.stored, record.columns()
    if action == "deleted":
        lists = {
            _accessor(field): sorted(getattr(record, _accessor(field)).values_list("pk", flat=True))
            for field in record._meta.get_fields()
            if field.many_to_many
        }
        return {"before": {name: before.get(name, after[name]) for name in after}, "lists": lists}
    changed = [name for name in after if before.get(name) != after[name]]
    return {
        "before": {name: before.get(name) for name in changed},
        "after": {name: after[name] for name in changed},
    }


def _accessor(field: Any) -> str:
    return str(field.name if field.concrete else field.get_accessor_name())
