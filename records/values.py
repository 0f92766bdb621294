"""Text from a file, turned into a column's value by the column's own type."""

import math
import re
from typing import Any

from django.core.exceptions import ValidationError
from django.db import models

_TRUTH = {"true": True, "yes": True, "on": True, "y": True, "1": True}
_TRUTH |= {"false": False, "no": False, "off": False, "n": False, "0": False}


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


def truth(text: str) -> bool:
    if (value := _TRUTH.get(text.strip().casefold())) is None:
        raise ValueError(f'"{text}" is neither true nor false.')
    return value


def whole_number(text: str) -> int:
    # "3.0" is how a spreadsheet writes 3, but "3.000" may be three thousand.
    if not (match := re.fullmatch(r"([-+]?[0-9]{1,30})(?:[.,]00?)?", text.strip())):
        raise ValueError(f'"{text}" is not a whole number.')
    return int(match[1])


def number(text: str) -> float:
    text = text.strip()
    if re.fullmatch(r"[-+]?[1-9][0-9]{0,2},[0-9]{3}", text):
        either = f"{text.replace(',', '')} or {text.replace(',', '.')}"
        raise ValueError(f'"{text}" could be {either}. Write the one you mean.')
    shape = r"[-+]?([0-9]+[.,]?[0-9]*|[.,][0-9]+)([eE][-+]?[0-9]+)?"
    if not re.fullmatch(shape, text) or not math.isfinite(value := float(text.replace(",", "."))):
        raise ValueError(f'"{text}" is not a number.')
    return value
