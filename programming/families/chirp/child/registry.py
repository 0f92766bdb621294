"""CHIRP's driver classes, and what each says of itself."""

from __future__ import annotations

import dis
import importlib
import pkgutil
import re
from contextlib import suppress
from functools import cache
from typing import Any

import chirp.drivers
from chirp import chirp_common, directory

from . import memories, quirks, zoning
from .errors import Refusal


@cache
def import_all() -> list[str]:
    """For each driver, why it does not load, or "" if it does."""
    failures = []
    # One by one, since the current import_drivers() stops at the first module that fails.
    for module in pkgutil.iter_modules(chirp.drivers.__path__):
        try:
            importlib.import_module(f"chirp.drivers.{module.name}")
            failures.append("")
        except Exception as failure:
            failures.append(str(failure) or type(failure).__name__)
    return failures


def driver_of(kind: Any) -> str:
    known = next(each for each in kind.__mro__ if each in directory.RADIO_TO_DRV)
    return f"{known.__module__.rpartition('.')[2]}:{directory.RADIO_TO_DRV[known]}"


def class_of(driver: str) -> Any:
    module, _, name = driver.partition(":")
    with suppress(Exception):
        importlib.import_module(f"chirp.drivers.{module}")
    if name not in directory.DRV_TO_RADIO:
        import_all()
    if name not in directory.DRV_TO_RADIO:
        raise Refusal(f"The CHIRP on this machine has no driver {name}. Upgrade CHIRP.")
    return quirks.mended(directory.DRV_TO_RADIO[name])


def family_of(kind: Any) -> Any:
    """The class that tells this model from its variants on the cable, if there is one."""
    family = getattr(kind, "_DETECTED_BY", None) or kind
    detecting = [each for each in family.__mro__ if "detect_from_serial" in vars(each)]
    if not detecting or detecting[0].__module__ == chirp_common.__name__:
        return None
    import_all()  # A variant registers when its own module is imported.
    return family


def name_of(kind: Any) -> str:
    return " ".join(f"{kind.VENDOR} {kind.MODEL} {kind.VARIANT or ''}".split())


def zones_of(rig: Any) -> list[Any]:
    return (list(rig.get_sub_devices()) if rig.get_features().has_sub_devices else []) or [rig]


def catalog() -> list[dict[str, Any]]:
    import_all()
    models: dict[str, dict[str, Any]] = {}
    kinds = [
        k for k in directory.DRV_TO_RADIO.values() if issubclass(k, chirp_common.CloneModeRadio)
    ]
    facts = {kind: _facts(kind) for kind in kinds}
    for alias, kind in [(k, k) for k in kinds] + [(a, k) for k in kinds for a in k.ALIASES]:
        models.setdefault(name_of(alias), {"name": name_of(alias), **facts[kind]})
    return sorted(models.values(), key=lambda model: model["name"].casefold())


def _from_the_image(kind: Any) -> set[str]:
    """What its features read that only an image sets. Without one, a TK-860G claims to be VHF."""
    read, stored = set(), {"_memobj"}
    for base in (each for each in kind.__mro__ if each.__module__.startswith("chirp.drivers")):
        for name, method in vars(base).items():
            if name == "get_features":
                read.update(method.__code__.co_names)
            elif name != "__init__" and hasattr(method, "__code__"):
                stored.update(_stored_by(method))
    return {name for name in read & stored if name.startswith("_")}


@cache
def _stored_by(method: Any) -> list[str]:
    return [each.argval for each in dis.get_instructions(method) if each.opname == "STORE_ATTR"]


def _facts(kind: Any) -> dict[str, Any]:
    """What is left out, only a radio's own image can tell."""
    facts: dict[str, Any] = {"driver": driver_of(kind)}
    try:
        rig = kind(None)
        every = [rig.get_features()]
    except Exception:
        return facts
    facts["zones"] = every[0].has_sub_devices
    facts["zoning"] = zoning.facts(rig)
    if facts["zones"]:
        with suppress(Exception):
            every = [zone.get_features() for zone in zones_of(rig)]
    if any(not each.valid_bands for each in every):
        return facts
    first, last = min(f.memory_bounds[0] for f in every), max(f.memory_bounds[1] for f in every)
    varying = _from_the_image(kind)
    # Up to 1 is CHIRP's default, left by a driver that sets it from the image.
    if last > 1 and "_upper" not in varying:
        facts["modes"] = [first, last]
    modes = {mode for each in every for mode in each.valid_modes}
    bands = {(int(low), int(high)) for each in every for low, high in each.valid_bands}
    ctcss = {tone for each in every for tone in getattr(each, "valid_tones", chirp_common.TONES)}
    dcs = {code for each in every for code in each.valid_dtcs_codes}
    watts = [memories.levels_in_watts(each) for each in every]
    return {
        **facts,
        "bands": [] if re.search("range|band|_memobj", " ".join(varying)) else sorted(bands),
        "name_length": max(each.valid_name_length if each.has_name else 0 for each in every),
        "receive_only": any("off" in each.valid_duplexes for each in every),
        "watts": watts[0] if all(each == watts[0] for each in watts) else [],
        "narrow": "NFM" in modes,
        "wide": "FM" in modes,
        "tones": [f"{t:.1f}" for t in sorted(ctcss)] + [f"D{c:03}" for c in sorted(dcs)]
        if ctcss and dcs
        else [],
    }
