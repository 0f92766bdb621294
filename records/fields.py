"""Columns for users' text."""

import re
from typing import Any

from django.core.exceptions import ValidationError
from django.db import models


def one_line(text: str) -> None:
    _forbid(r"[\x00-\x1f\x7f-\x9f\u2028\u2029\ud800-\udfff\ufffe\uffff]", text)


def printable(text: str) -> None:
    _forbid(r"[\x00-\x08\x0b\x0c\x0e-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]", text)


def _forbid(pattern: str, text: str) -> None:
    if found := re.search(pattern, text):
        raise ValidationError(f"Remove the control character U+{ord(found[0]):04X}.")


class LineField(models.CharField):
    """A name or a label: one line, which cannot steer a terminal."""

    default_validators = [one_line]

    def __init__(self, *args: Any, **options: Any) -> None:
        super().__init__(*args, **{"max_length": 100, **options})


class NotesField(models.TextField):
    default_validators = [printable]

    def __init__(self, *args: Any, **options: Any) -> None:
        super().__init__(*args, **{"blank": True, **options})

    def to_python(self, value: Any) -> Any:
        # Browsers send CR LF; without this, saving a form untouched would count as an edit.
        return value.replace("\r\n", "\n") if isinstance(value, str) else super().to_python(value)
