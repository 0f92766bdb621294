"""A family's settings as ordinary fields of the admin's forms."""

import json
import re
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from typing import Any

from django import forms
from django.utils.text import capfirst
from unfold import widgets

from fleet.families import without_named_settings
from fleet.families.settings import FLAG, REQUIRED, Kind, Setting, in_words

PREFIX = "setting_"


def _field(setting: Setting, kind: Kind, value: Any, in_row: bool) -> forms.Field:
    value = setting.default if value is None and setting.default is not REQUIRED else value
    when = {
        PREFIX + key: wanted is True or list(map(str, wanted))
        for key, wanted in setting.when.items()
    }
    options: dict[str, Any] = {"label": setting.label, "required": False}
    attrs = {"data-when": json.dumps(when)}
    if kind is FLAG:
        return forms.BooleanField(
            initial=value, widget=widgets.UnfoldBooleanSwitchWidget(attrs), **options
        )
    if kind.choices:
        choices = [(each, each) for each in kind.choices]
        return forms.ChoiceField(
            choices=choices, initial=value, widget=widgets.UnfoldAdminSelectWidget(attrs), **options
        )
    if setting.most:
        widget = widgets.UnfoldAdminTextareaWidget(attrs | {"rows": "3"})
        words = f"One on each line: {kind.allowed}."
        return forms.CharField(
            initial="\n".join(value or ()), widget=widget, help_text=words, **options
        )
    words = "To remove it, empty its fields." if in_row else capfirst(kind.allowed)
    return forms.CharField(
        initial=in_words(value),
        widget=widgets.UnfoldAdminTextInputWidget(attrs),
        help_text=words,
        **options,
    )


class Fields:
    """For a list of rows, there are fields for those that it has and for one more."""

    def __init__(
        self, settings: Sequence[Setting], stored: Mapping[str, Any], posted: Any = ()
    ) -> None:
        self._settings, self._stored, self._posted = settings, stored, posted

    def _rows(self, setting: Setting) -> Iterator[tuple[int, str, Mapping[str, Any]]]:
        stored = self._stored.get(setting.key, [])
        for n in range(setting.most):
            prefix = f"{PREFIX}{setting.key}_{n}_"
            if n <= len(stored) or f"{prefix}name" in self._posted:
                yield n, prefix, stored[n] if n < len(stored) else {}

    def _groups(self) -> Iterator[tuple[str, bool, dict[str, forms.Field]]]:
        plain = ((each, each.kind) for each in self._settings if isinstance(each.kind, Kind))
        yield (
            "Settings",
            True,
            {
                PREFIX + s.key: _field(s, kind, self._stored.get(s.key), in_row=False)
                for s, kind in plain
            },
        )
        for setting in self._settings:
            for n, prefix, row in () if isinstance(setting.kind, Kind) else self._rows(setting):
                inner: Any = setting.kind
                fields = {
                    prefix + s.key: _field(s, s.kind, row.get(s.key), in_row=True) for s in inner
                }
                for field in fields.values():
                    vars(field)["goes_with"] = f"{prefix}name"  # For records.editing.posted.
                yield f"{setting.label} {n + 1}", bool(row or self._posted), fields

    def fieldsets(self) -> list[Any]:
        return [
            (
                title if shown else f"Add {title}",
                {"classes": [] if shown else ["collapse"], "fields": _in_threes(list(fields))},
            )
            for title, shown, fields in self._groups()
            if fields
        ]

    def form(self, base: Any, configuration: Mapping[str, Any] | None = None) -> Any:
        """`base` with these fields, which it gathers into the record's settings."""
        declared = {
            name: field for _, _, fields in self._groups() for name, field in fields.items()
        }

        def clean(form: Any) -> None:
            given, record = form.cleaned_data, form.instance
            new = given.get("model") or getattr(given.get("configuration"), "model", "")
            # Named settings have a page of their own, and stay.
            if declared or {getattr(record, "model", ""), new} & {*without_named_settings()}:
                record.settings = self._gather(given, dict(configuration or {}))

        return type(base.__name__, (base,), declared | {"clean": clean})

    def _gather(self, data: Mapping[str, Any], known: dict[str, Any]) -> dict[str, Any]:
        given = {}
        for setting in (each for each in self._settings if each.applies(known)):
            if isinstance(setting.kind, Kind):
                value = _typed(setting, data.get(PREFIX + setting.key))
            else:
                rows = (
                    {s.key: _typed(s, data.get(p + s.key)) for s in setting.kind}
                    for _, p, _ in self._rows(setting)
                )
                value = [
                    row
                    for row in rows
                    if any(isinstance(v, list) and v for v in row.values()) or row["name"]
                ]
            given[setting.key] = known[setting.key] = value
        return given


def _typed(setting: Setting, value: Any) -> Any:
    """Parsed where that works, so that later settings can depend on it. The record tells faults."""
    if setting.most:
        return [
            item for line in (value or "").splitlines() for item in _items(setting, line.strip())
        ]
    try:
        return setting.kind.parse(str(value)) if isinstance(setting.kind, Kind) else value
    except (ValueError, KeyError):
        return value


def _items(setting: Setting, line: str) -> list[str]:
    """A line is one item, or several with commas between them."""
    for items in ([line], re.split(r"\s*;\s*|,\s+", line)):
        with suppress(ValueError, KeyError):
            if isinstance(setting.kind, Kind):
                list(map(setting.kind.parse, items))
            return list(filter(None, items))
    return [line] if line else []


def _in_threes(names: list[str]) -> list[tuple[str, ...]]:
    return [tuple(names[at : at + 3]) for at in range(0, len(names), 3)]
