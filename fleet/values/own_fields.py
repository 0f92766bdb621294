"""The fields that a dealer keeps of a radio, such as an asset tag. Each is a name and a text."""

import unicodedata
from collections.abc import Mapping
from typing import Any

MOST, LONGEST_NAME, LONGEST_VALUE = 100, 60, 1000


def _line(text: str) -> str:
    return unicodedata.normalize("NFC", " ".join(text.split()))


def tidy(given: Any) -> dict[str, str]:
    """Without the empty ones. Raises ValueError."""
    if not isinstance(given, Mapping) or len(given) > MOST:
        raise ValueError(f"Give up to {MOST} names, each with its text.")
    found = {}
    for key, value in given.items():
        name = check_name(str(key))
        text = _line(str("" if value is None else value))
        if isinstance(value, dict | list) or len(text) > LONGEST_VALUE or not text.isprintable():
            raise ValueError(f'"{name}" takes one line of up to {LONGEST_VALUE:,} characters.')
        found[name] = text
    return {name: text for name, text in found.items() if text}


def check_name(name: str) -> str:
    """Raises ValueError."""
    name = _line(name)
    usable = name.isprintable() and any(map(str.isalpha, name)) and not set(name) & set(':="\\')
    if len(name) > LONGEST_NAME or not usable:
        raise ValueError(
            f"{name[:LONGEST_NAME]!r} is no name for a field. Use up to {LONGEST_NAME} characters, "
            "with a letter among them, and no colon, quote, backslash or equals sign."
        )
    return name


def name_for(heading: str) -> str:
    """The name that a spreadsheet's column gets."""
    words = " ".join(
        "".join(c if c.isprintable() and c not in ':="\\' else " " for c in heading).split()
    )
    return check_name((words if any(map(str.isalpha, words)) else f"Column {words}")[:LONGEST_NAME])
