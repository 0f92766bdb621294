"""A radio's own fields, in its form and as a filter of its list."""

from collections import Counter
from typing import Any

from django import forms
from django.contrib import admin
from django.http import HttpRequest
from unfold.widgets import UnfoldAdminTextareaWidget

from fleet.models import Radio
from fleet.models.radio_queries import WITH_FIELDS
from fleet.values import own_fields

_SAMPLE, _MOST_CHOICES = 5_000, 60


class Lines(forms.CharField):
    def __init__(self) -> None:
        super().__init__(
            label="Your fields",
            required=False,
            widget=UnfoldAdminTextareaWidget({"rows": 3}),
            help_text='One on each line, as in "Asset tag: H-0042".',
        )

    def prepare_value(self, value: Any) -> Any:
        if not isinstance(value, dict):
            return value
        return "\n".join(f"{name}: {text}" for name, text in sorted(value.items()))

    def to_python(self, value: Any) -> Any:
        found: dict[str, str] = {}
        for line in filter(str.strip, str(value or "").splitlines()):
            name, colon, text = (each.strip() for each in line.partition(":"))
            if not colon or name in found:
                raise forms.ValidationError(
                    f'"{line[:60]}" needs a name that no other line has, a colon, and then its '
                    "text."
                )
            found[name] = text
        try:
            return own_fields.tidy(found)
        except ValueError as problem:
            raise forms.ValidationError(str(problem)) from None


class FieldFilter(admin.SimpleListFilter):
    title, parameter_name = "your fields", "field"

    def lookups(self, request: HttpRequest, model_admin: Any) -> list[tuple[str, str]]:
        """The commonest. A radio's page leads to the radios with any other."""
        rows = Radio.objects.filter(WITH_FIELDS).order_by().values_list("fields", flat=True)
        counts = Counter(pair for each in rows[:_SAMPLE] for pair in each.items())
        pairs = {pair for pair, times in counts.most_common(_MOST_CHOICES) if times > 1}
        pairs |= {(self.value() or "").partition("=")[::2]} - {("", "")}
        return [(f"{name}={text}", f"{name}: {text[:60]}") for name, text in sorted(pairs)]

    def queryset(self, request: HttpRequest, radios: Any) -> Any:
        return radios.with_field(*given.partition("=")[::2]) if (given := self.value()) else radios
