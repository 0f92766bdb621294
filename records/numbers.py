"""Numbers and truth values, as people type them. Each function raises ValueError."""

import math
import re

_TRUTH = {"true": True, "yes": True, "on": True, "y": True, "1": True}
_TRUTH |= {"false": False, "no": False, "off": False, "n": False, "0": False}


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
