"""Known faults of CHIRP's drivers, mended by a subclass of each.

Each mending has to hold for a release that has the fault and for one that no longer has it.
"""

from __future__ import annotations

import re
from functools import cache
from typing import Any

from . import kenwood, release_2022, setters, tk760g, zone_table

# Settings that a driver keeps up by itself: counts of channels, and the one last selected.
KEPT_UP = re.compile(r"group-[0-9]+-(count|enable)|[ab]_conf\.w_chan")
# The TK-760G shows a channel's group, and its place there, as options of the channel.
FOLLOWS_BANKS = re.compile(r"option (bank|bnumb)")

_BY_MODULE: dict[str, Any] = {
    "boblov_x3plus": setters.X3Plus,
    "kyd_IP620": setters.Ip620,
    "retevis_rt21": setters.Rt21,
    "retevis_rt87": setters.Rt87,
    "tdm11": setters.Tdm11,
    "tk8160": setters.Tk8160,
    "tk270": kenwood.Tk270,
    "tk280": kenwood.Tk280,
    "tk481": kenwood.Tk481,
    "tk760": kenwood.Tk760,
    "tk760g": tk760g.Tk760g,
    "tk8102": kenwood.Tk8102,
    "tk8180": zone_table.ZoneTable,
    "nx800": zone_table.ZoneTable,
}
_BY_MODULE |= dict.fromkeys(
    ("anytone_iii", "th7800", "th9000", "th9800", "th_uv88"), setters.ThreeWidths
)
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
