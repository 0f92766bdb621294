"""Known faults of CHIRP's drivers, mended by a subclass of each.

Each mending has to hold for a release that has the fault and for one that no longer has it.
"""

from __future__ import annotations

from functools import cache
from typing import Any

from . import kenwood, release_2022, tk760g


class _Rt87(kenwood.Mending):
    """Its setter stores the scrambler's code as it is shown, which is one more than is meant."""

    def set_memory(self, memory: Any) -> None:
        super().set_memory(memory)
        for option in memory.extra:
            if option.get_name() == "scrambler" and not memory.empty:
                self._get_memobjs(memory.number)[0].scrambler = int(option.value) - 1


_BY_MODULE: dict[str, Any] = {
    "retevis_rt87": _Rt87,
    "tk270": kenwood.Tk270,
    "tk280": kenwood.Tk280,
    "tk481": kenwood.Tk481,
    "tk760": kenwood.Tk760,
    "tk760g": tk760g.Tk760g,
    "tk8102": kenwood.Tk8102,
}
if release_2022.IS_INSTALLED:
    _BY_MODULE["ft60"] = release_2022.Ft60


@cache
def mended(kind: Any) -> Any:
    mending = _BY_MODULE.get(kind.__module__.rpartition(".")[2])
    if mending is None or issubclass(kind, mending):
        return kind
    return type(kind.__name__, (mending, kind), {"__module__": kind.__module__})


def by_hand(kind: Any) -> bool:
    """Those that need their buttons for each transfer, although the computer speaks first."""
    return kind.__module__.endswith(".hf90") or kind.MODEL.startswith("DJ-G7")
