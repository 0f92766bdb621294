"""How a model groups its channels: in zones, in banks, or not at all."""

from __future__ import annotations

import re
from contextlib import suppress
from typing import Any

from chirp import chirp_common

from .quirks import zone_table

# The drivers whose sub-devices are zones, and not bands or the two sides of a radio. For each:
# how many zones it has, how many channels in one and in all, and whether its zones have names.
_TABLE = (zone_table.MOST_ZONES, 250, zone_table.MOST_CHANNELS, True)
_ZONED = {
    "nx800": _TABLE,
    "tk8180": _TABLE,
    "tk280": (250, 250, 250, True),
    "tk3140": (250, 250, 250, False),
    "tk8160": (128, 128, 128, False),
}


def _zoned(rig: Any) -> tuple[int, int, int, bool] | None:
    return _ZONED.get(type(rig).__module__.rpartition(".")[2])


def has_zones(rig: Any) -> bool:
    return _zoned(rig) is not None


def bank_model(rig: Any) -> Any:
    """None for a radio with no banks. Scan lists are mappings too, but no banks."""
    features = rig.get_features()
    if features.has_sub_devices or not features.has_bank:
        return None
    with suppress(Exception):
        return next(x for x in rig.get_mapping_models() if isinstance(x, chirp_common.BankModel))
    return None


def is_fixed(banks: Any) -> bool:
    """A channel's number says which bank it is in."""
    return isinstance(banks, getattr(chirp_common, "StaticBankModel", ()))


def zone_name(rig: Any, zone: Any) -> str:
    """Empty for a radio that shows none."""
    if not (_zoned(rig) or _TABLE)[3]:
        return ""
    name = str(zone.VARIANT or "")
    return tidy(re.sub("^Zone ?", "", name) if isinstance(rig, zone_table.ZoneTable) else name)


def tidy(name: object) -> str:
    return "".join(c for c in str(name or "") if c.isprintable() and c != "\xff").strip()


def facts(rig: Any) -> dict[str, Any]:
    """For the catalog, with no image."""
    if zoned := _zoned(rig):
        return dict(zip(("most", "size", "channels", "named"), zoned), banks=False)  # noqa: B905
    if (banks := bank_model(rig)) is None:
        return {}
    found: dict[str, Any] = {"banks": True, "named": not is_fixed(banks)}
    with suppress(Exception):
        found["most"] = int(banks.get_num_mappings())
    with suppress(Exception):
        found["named"] = hasattr(banks.get_mappings()[0], "set_name")
    if is_fixed(banks):
        low, high = rig.get_features().memory_bounds
        found["size"] = (high - low + 1) // found["most"]
    return found
