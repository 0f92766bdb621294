"""A revision's columns and values, in the words of the record's form."""

from collections import Counter
from collections.abc import Callable, Mapping
from functools import cache
from typing import Any

from django.apps import apps

# For a column that holds values by key: a function that gives labels for those keys.
key_labels: dict[str, Callable[[], Mapping[str, str]]] = {}


@cache
def _fields(label: str) -> dict[str, tuple[str, Any]]:
    """With those of the records that are edited inside it, whose revisions are filed under it."""
    model = next((each for each in apps.get_models() if each._meta.label_lower == label), None)
    if model is None:
        return {}
    related: list[Any] = list(model._meta.related_objects)
    inner = [
        x.related_model for x in related if getattr(x.related_model, "inside", "") == x.field.name
    ]
    found = {}
    for each in (*inner, model):
        times = Counter(str(field.verbose_name) for field in each._meta.fields)
        for field in each._meta.fields:
            # A form can have three boxes called "horn", which its layout tells apart.
            unique = times[str(field.verbose_name)] == 1
            found[field.name] = (str(field.verbose_name) if unique else _spaced(field.name), field)
    return found


def _spaced(name: str) -> str:
    return name.replace("_", " ")


def _value(field: Any, value: Any) -> Any:
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, dict):
        return {_spaced(key): _value(None, each) for key, each in value.items()}
    if isinstance(value, list):
        return [_value(None, each) for each in value]
    return dict(field.choices).get(value, value) if field and field.choices else value


def _labelled(value: Any, labels: Mapping[str, str]) -> Any:
    """Two keys with one label keep their keys."""
    if not isinstance(value, dict):
        return value
    named = {labels.get(key, key): each for key, each in value.items()}
    return named if len(named) == len(value) else value


def with_labels(changes: dict[str, Any]) -> dict[str, Any]:
    """With settings under their labels, in place of their keys."""
    labelled = dict(changes)
    for name in changes.keys() & key_labels.keys():
        if any(changes[name]):
            labels = key_labels[name]()
            labelled[name] = [_labelled(each, labels) for each in changes[name]]
    return labelled


def in_form_words(label: str, changes: dict[str, Any]) -> dict[str, Any]:
    worded = {}
    for name, values in changes.items():
        words, field = _fields(label).get(name, (_spaced(name), None))
        words = getattr(field, "before_a_key", words)
        worded[words] = [_value(field, each) for each in values]
    return worded
