"""How a model groups its channels: in zones, in banks, or not at all."""

from __future__ import annotations

import re
from contextlib import suppress
from typing import Any

from chirp import chirp_common

from .quirks import zone_table

# The drivers whose sub-devices are zones, and not bands or the two sides of a radio. For each:
# how many zones it has, how many channels in one and in all, and how long a zone's name may be.
_TABLE = (zone_table.MOST_ZONES, 250, zone_table.MOST_CHANNELS)
_ZONED = {
    "nx800": (*_TABLE, 14),
    "tk8180": (*_TABLE, 12),
    "tk280": (250, 250, 250, 10),
    "tk3140": (250, 250, 250, 0),
    "tk8160": (128, 128, 128, 0),
}


def _limits(rig: Any) -> tuple[int, ...]:
    limits = _ZONED.get(type(rig).__module__.rpartition(".")[2], ())
    return limits if limits and rig.get_features().has_sub_devices else ()


def has_zones(rig: Any) -> bool:
    return bool(_limits(rig))


def name_length(rig: Any) -> int:
    return _limits(rig)[3]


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
    if not name_length(rig):
        return ""
    name = str(zone.VARIANT or "")
    return tidy(re.sub("^Zone ?", "", name) if isinstance(rig, zone_table.ZoneTable) else name)


def tidy(name: object) -> str:
    return "".join(c for c in str(name or "") if c.isprintable() and c != "\xff").strip()


def facts(rig: Any) -> dict[str, Any]:
    """For the catalog, with no image."""
    if limits := _limits(rig):
        most, size, channels, length = limits
        shape = {"most": most, "size": size, "channels": channels}
        return {**shape, "named": bool(length), "name_length": length}
    if (banks := bank_model(rig)) is None:
        return {"banks": True} if _counts_banks_in_its_image(rig) else {}
    found: dict[str, Any] = {"banks": True, "named": not is_fixed(banks)}
    with suppress(Exception):
        found["most"] = int(banks.get_num_mappings())
    with suppress(Exception):
        found["named"] = hasattr(banks.get_mappings()[0], "set_name")
    if is_fixed(banks):
        low, high = rig.get_features().memory_bounds
        found["size"] = (high - low + 1) // found["most"]
    return found


def _counts_banks_in_its_image(rig: Any) -> bool:
    """Such a driver fails when it is asked for its banks with no image."""
    features = rig.get_features()
    try:
        rig.get_mapping_models()
    except Exception:
        return bool(features.has_bank and not features.has_sub_devices)
    return False
