"""Text from a file, turned into a column's value by the column's own type."""

from typing import Any

from django.core.exceptions import ValidationError
from django.db import models

from records.numbers import number, truth, whole_number


def parse(field: Any, text: str) -> Any:
    """Raises ValueError, with words for the user."""
    if hasattr(field, "parse"):
        return field.parse(text.strip())
    if isinstance(field, models.BooleanField):
        return truth(text)
    if isinstance(field, models.IntegerField):
        return whole_number(text)
    if isinstance(field, models.FloatField):
        return number(text)
    text = text.replace("\r\n", "\n").strip()
    if field.choices and text:
        allowed = {str(value).casefold(): value for value, _ in field.choices}
        text = text.replace(" ", "-") if text.casefold().replace(" ", "-") in allowed else text
        if text.casefold() not in allowed:
            raise ValueError(f'"{text}" is not one of {", ".join(allowed.values())}.')
        return allowed[text.casefold()]
    try:
        field.run_validators(text)
    except ValidationError as invalid:
        raise ValueError(" ".join(invalid.messages)) from None
    return field.to_python(text)
