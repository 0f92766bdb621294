"""A tool's page and its REST route share one Django form, so they take and refuse the same."""

from collections.abc import Mapping
from functools import cache
from typing import Any, TypeVar

from django import forms
from rest_framework import serializers
from rest_framework.exceptions import ErrorDetail, ValidationError

from records.api import refuse_unknown

F = TypeVar("F", bound=forms.Form)

_KINDS: list[tuple[Any, Any]] = [
    (forms.BooleanField, serializers.BooleanField),
    (forms.FloatField, serializers.FloatField),
    ((forms.IntegerField, forms.ModelChoiceField), serializers.IntegerField),
    (
        forms.MultipleChoiceField,
        lambda **options: serializers.ListField(child=serializers.CharField(), **options),
    ),
    (forms.FileField, serializers.FileField),
    (forms.Field, serializers.CharField),
]


def valid(kind: type[F], data: Any, files: Any = None) -> F:
    if not isinstance(data, Mapping):
        raise ValidationError("Expected an object.")
    refuse_unknown(data, kind.base_fields)
    given = {name: field.initial for name, field in kind.base_fields.items()}
    # As text, which is what a browser would send.
    given |= {name: "" if data[name] is None else str(data[name]) for name in data}
    for name, field in kind.base_fields.items():
        if isinstance(field, forms.MultipleChoiceField) and hasattr(data, "getlist"):
            given[name] = data.getlist(name)
    if (form := kind(given, files)).is_valid():
        return form
    raise ValidationError(
        {
            name.replace("__all__", "non_field_errors"): [
                ErrorDetail(words, "required" if each.code == "required" else "invalid")
                for each in problems
                for words in each.messages
            ]
            for name, problems in form.errors.as_data().items()
        }
    )


@cache
def schema(kind: type[forms.Form]) -> Any:
    """A serializer that only describes the form in the OpenAPI schema."""
    fields = {
        name: next(ours for theirs, ours in _KINDS if isinstance(field, theirs))(
            required=field.required and field.initial is None,
            help_text=field.help_text or field.label,
        )
        for name, field in kind.base_fields.items()
    }
    return type(kind.__name__.removesuffix("Form"), (serializers.Serializer,), fields)
