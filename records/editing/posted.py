"""An admin form's POST, brought up to date with what others have saved since it was opened.

Values are compared as a browser sends them, so that one way serves every kind of field.
"""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from typing import Any

from django import forms
from django.http import QueryDict
from django.utils.datastructures import MultiValueDict

from records.editing.merging import contest, merge
from records.findings import Finding, error
from records.pages import key

Values = dict[str, list[str]]
FORM = ""  # In what was opened, beside each formset's prefix.
_MARKS = ("DELETE", "ORDER")


def _texts(values: Iterable[object]) -> list[str]:
    texts = (str(each).replace("\r\n", "\n").strip() for each in values if each is not None)
    return sorted(filter(None, texts))


def _widget(field: forms.Field) -> Any:
    return getattr(field.widget, "widget", field.widget)  # Inside the admin's wrapper.


def _values(form: forms.BaseForm) -> Values:
    values = {}
    for each in (x for x in form if not x.field.disabled and x.name not in _MARKS):
        widget = _widget(each.field)
        if isinstance(widget, forms.CheckboxInput):
            values[each.name] = ["on"] if each.value() else []
        else:
            shown = widget.format_value(each.value())
            values[each.name] = _texts(shown if isinstance(shown, list) else [shown])
    return values


def opened_with(form: forms.BaseForm, formsets: Sequence[Any]) -> dict[str, Any]:
    """The values of forms that are not bound, with each formset's rows by their keys."""
    rows = {
        each.prefix: {str(row.instance.pk): _values(row) for row in each.initial_forms}
        for each in formsets
    }
    return {FORM: _values(form)} | rows


def bring_up_to_date(
    data: QueryDict, opened: dict[str, Any], form: forms.BaseForm, formsets: Sequence[Any]
) -> list[Finding]:
    """Changes `data`. The forms show what is stored now. Returns what both users changed."""
    values, contested = _merged(_mapping(opened.get(FORM)), dict(data.lists()), form)
    for name, value in values.items():
        data.setlist(name, value)
    found = [_contest(form, name, name) for name in contested]
    for formset in (each for each in formsets if each.prefix in opened):
        found += _merge_rows(data, _mapping(opened[formset.prefix]), formset)
    for name in [name for name, value in data.lists() if not value]:
        del data[name]
    return found


def _mapping(sent: Any) -> dict[str, Any]:
    return sent if isinstance(sent, dict) else {}


def _typed(opened: Values, posted: Values, form: forms.BaseForm) -> Values:
    """A field that came since the form was opened is not posted, and so is left out."""
    typed = {}
    for name in (each for each in (*opened, *form.fields) if each in opened or each in posted):
        field, value = form.fields.get(name), posted.get(name, [])
        if field and isinstance(widget := _widget(field), forms.CheckboxInput):
            ticked = value and widget.value_from_datadict({name: value[-1]}, MultiValueDict(), name)
            value = ["on"] if ticked else []
        typed[name] = _texts(value)
    return {name: value for name, value in typed.items() if name not in _MARKS}


def _merged(opened: Values, posted: Values, form: forms.BaseForm) -> tuple[Values, list[str]]:
    """The values that take the place of posted ones, and the fields that both users changed."""
    typed, stored = _typed(opened, posted, form), _values(form)
    values, contested = merge(opened, typed, stored)
    for name, field in form.fields.items():
        # A field of a list's entry is another entry's, once someone has removed one above it.
        anchor = getattr(field, "goes_with", name)
        if typed.get(name) != opened.get(name) and stored.get(anchor) != opened.get(anchor):
            contested += [name] if name not in contested and typed.get(name) != stored[name] else []
    theirs = {name: value for name, value in values.items() if value != typed.get(name)}
    return theirs, [name for name in contested if name in opened]


def _contest(form: forms.BaseForm, name: str, html_name: str) -> Finding:
    if name not in form.fields:
        message = "A setting that you changed no longer applies. Check the form, and save again."
        return error("stale", "It was changed after you opened it", message)
    field, values = form.fields[name], _values(form)[name]
    if isinstance(_widget(field), forms.CheckboxInput):
        values = ["on" if values else "off"]
    elif isinstance(field, forms.ModelChoiceField) and field.queryset is not None:
        values = [str(each) for each in field.queryset.filter(pk__in=values)]
    elif isinstance(field, forms.ChoiceField):
        choices: Any = field.choices
        values = [str(words) for value, words in choices if str(value) in values]
    return error("stale", str(form[name].label), contest(", ".join(values)), html_name)


def _posted_rows(data: QueryDict, prefix: str) -> list[Values]:
    """Takes them out of `data`."""
    rows: dict[int, Values] = defaultdict(dict)
    for name in list(data):
        if found := re.fullmatch(rf"{prefix}-([0-9]{{1,9}})-(.+)", name):
            rows[int(found[1])][found[2]] = data.getlist(name)
            del data[name]
    return [rows[at] for at in sorted(rows) if at < key(data.get(f"{prefix}-TOTAL_FORMS"))]


def _merge_rows(data: QueryDict, opened: dict[str, Any], formset: Any) -> Iterator[Finding]:
    prefix, stored = formset.prefix, {str(x.instance.pk): x for x in formset.initial_forms}
    kept: list[Values] = []
    new: list[Values] = []
    for row in _posted_rows(data, prefix):
        pk = "".join(row.get("id", ()))
        was, form = _mapping(opened.get(pk)), stored.pop(pk, None)
        if form and "DELETE" in row and was != _values(form):
            message = "It was changed after you opened it. Save again to remove it all the same."
            yield error("stale", form.instance, message)
        if form:
            values, contested = _merged(was, row, form)
            yield from (_contest(form, x, f"{prefix}-{len(kept)}-{x}") for x in contested)
            kept.append(row | values)
        elif not pk:
            new.append(row)
        elif "DELETE" not in row and _typed(was, row, formset.empty_form) != was:
            message = "It was removed after you opened the form. Save again to add it anew."
            yield error("stale", f"A {formset.model._meta.verbose_name} that you changed", message)
            new.append(row | {"id": []})
    kept += map(_values, stored.values())
    for at, row in enumerate([*kept, *new]):
        for name, value in row.items():
            data.setlist(f"{prefix}-{at}-{name}", value)
    data[f"{prefix}-INITIAL_FORMS"] = str(len(kept))
    data[f"{prefix}-TOTAL_FORMS"] = str(len(kept) + len(new))
