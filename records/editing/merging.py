"""Two people edited the same record. Each keeps the values that the other left alone."""

import json
from collections.abc import Mapping
from typing import Any, Generic, NamedTuple, TypeVar

K = TypeVar("K")


class Merged(NamedTuple, Generic[K]):
    values: dict[K, Any]
    contested: list[K]  # Both changed these, differently. `values` has what was typed.


def merge(opened: Mapping[K, Any], typed: Mapping[K, Any], stored: Mapping[K, Any]) -> Merged[K]:
    """`opened` is what the page showed at first. A key that is missing has been removed."""
    values, contested = {}, []
    for key in {**typed, **stored, **opened}:
        was, mine, theirs = opened.get(key), typed.get(key), stored.get(key)
        if mine != was and theirs not in (was, mine):
            contested.append(key)
        if (value := theirs if mine == was else mine) is not None:
            values[key] = value
    return Merged(values, contested)


def read_opened(text: str | None) -> dict[str, Any] | None:
    """What a page sends back of the values that it was opened with. None if it sends none."""
    try:
        opened = json.loads(text or "")
    except (ValueError, RecursionError):
        return None
    return opened if isinstance(opened, dict) else None


def contest(theirs: str) -> str:
    """Words for a value that both changed."""
    now = f'It is now "{theirs[:200]}"' if theirs else "It is now empty"
    return (
        f"This was changed after you opened it. {now}. Save again to replace that with yours, or "
        "load the page anew to keep it."
    )
