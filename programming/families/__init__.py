"""A family is how a set of models is programmed. Each has a folder here, and a line below.

A folder's `family.py` has `FAMILIES`, the objects that it registers. It may have `simulators`, with
`NAMES` and `make`, and `commands`, with `add`. Those two work without Django.
"""

from collections.abc import Iterator
from importlib import import_module
from importlib.util import find_spec
from types import ModuleType

# A file is offered to them in this order, so the one that takes the most kinds comes last.
INSTALLED = [
    "programming.families.esp",
    "programming.families.maker",
    "programming.families.anytone",
    "programming.families.dm32",
    "programming.families.chirp",
]


def parts(name: str) -> Iterator[ModuleType]:
    """The module of that name, of each family that has one."""
    paths = (f"{folder}.{name}" for folder in INSTALLED)
    return (import_module(path) for path in paths if find_spec(path))
