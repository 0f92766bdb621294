"""Columns for what users type."""

import re
import unicodedata
from decimal import Decimal
from typing import Any

from django import forms
from django.core.exceptions import ValidationError
from django.db import models
from django.utils.text import capfirst
from unfold.widgets import UnfoldAdminTextInputWidget

from records import frequencies


def one_line(text: str) -> None:
    _forbid(r"[\x00-\x1f\x7f-\x9f\u2028\u2029\ud800-\udfff\ufffe\uffff]", text)


def printable(text: str) -> None:
    _forbid(r"[\x00-\x08\x0b\x0c\x0e-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]", text)


def _forbid(pattern: str, text: str) -> None:
    if found := re.search(pattern, text):
        named = {"\n": "line break", "\r": "line break", "\t": "tab"}
        what = named.get(found[0], f"control character U+{ord(found[0]):04X}")
        raise ValidationError(f"Remove the {what}.")


def composed(text: str) -> str:
    """An accent can be stored in two ways that look alike. Names have to match all the same."""
    return unicodedata.normalize("NFC", text)


class LineField(models.CharField):
    """A name or a label: one line, which cannot steer a terminal."""

    default_validators = [one_line]

    def __init__(self, *args: Any, **options: Any) -> None:
        super().__init__(*args, **{"max_length": 100, **options})

    def to_python(self, value: Any) -> Any:
        return composed(value) if isinstance(value, str) else super().to_python(value)


class NotesField(models.TextField):
    default_validators = [printable]

    def __init__(self, *args: Any, **options: Any) -> None:
        super().__init__(*args, **{"blank": True, **options})

    def to_python(self, value: Any) -> Any:
        # Browsers send CR LF; without this, saving a form untouched would count as an edit.
        return (
            composed(value.replace("\r\n", "\n"))
            if isinstance(value, str)
            else super().to_python(value)
        )


class ParsedInput(forms.CharField):
    """A form field for a column that has `parse` and `shown`, so that forms read as files do."""

    def __init__(self, column: Any, **options: Any) -> None:
        self.column = column
        options.setdefault("label", capfirst(column.verbose_name))
        options.setdefault("widget", UnfoldAdminTextInputWidget)
        super().__init__(required=not column.blank, help_text=column.help_text, **options)

    def prepare_value(self, value: Any) -> Any:
        return value if value is None or isinstance(value, str) else self.column.shown(value)

    def to_python(self, value: Any) -> Any:
        if not (text := super().to_python(value)):
            return self.column.get_default()
        try:
            return self.column.parse(text)
        except ValueError as problem:
            rule = f" [{problem.rule}]" if hasattr(problem, "rule") else ""
            raise ValidationError(f"{problem}{rule}") from None


class Parsed:
    """Mixed into a column that reads its own text."""

    def parse(self, text: str) -> Any:
        """Raises ValueError."""
        raise NotImplementedError

    def shown(self, value: Any) -> Any:
        return value

    def formfield(self, *args: Any, **options: Any) -> Any:
        return ParsedInput(self)


class FrequencyField(Parsed, models.BigIntegerField):
    def parse(self, text: str) -> int | None:
        return frequencies.hertz(text) if text else None

    def shown(self, value: int) -> Decimal:
        return Decimal(frequencies.megahertz(value))
