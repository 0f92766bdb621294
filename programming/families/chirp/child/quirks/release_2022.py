"""Mendings for the release that Debian carries, which was halfway from Python 2 to Python 3."""

from __future__ import annotations

from typing import Any

from chirp import bitwise, directory

IS_INSTALLED = not hasattr(directory, "import_drivers")
_parse = bitwise.parse


def _parse_and_keep(spec: str, data: Any, *args: Any, **keys: Any) -> Any:
    """Where a map uses one name twice, as the UV-5R's does, parsing copies one over the other."""
    before = list(getattr(data, "_data", ()))
    parsed = _parse(spec, data, *args, **keys)
    if before:
        data._data[:] = before
    return parsed


class Ft60:
    NEEDS_COMPAT_SERIAL = True  # It says that it works in bytes, and works in text.


if IS_INSTALLED:
    bitwise.parse = _parse_and_keep
