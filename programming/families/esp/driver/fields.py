"""An ESP personality as flat values, which is what a layout places.

A key is (field, mode number, repeater number), with 0 for a number that does not apply.
"""

from collections import defaultdict
from dataclasses import fields
from typing import Any

from fleet.catalog import Feature, RadioModel
from fleet.personality import EspMode, Personality, Slot
from programming.families.esp.maps.places import Key, Value


def _types(kind: Any, prefix: str) -> dict[str, Any]:
    plain = (each for each in fields(kind) if each.compare and each.type in (int, bool, str))
    return {
        prefix + each.name: each.type
        for each in plain
        if each.name not in ("model", "number", "master", "keep")
    }


RADIO_FIELDS = _types(Personality, "")
MODE_FIELDS = _types(EspMode, "mode.")
REPEATER_FIELDS = _types(Slot, "repeater.")
FIELDS = RADIO_FIELDS | MODE_FIELDS | REPEATER_FIELDS
_FEATURES = {
    "priority_2": Feature.PRIORITY_2,
    "data": Feature.DATA,
    "channel_hold": Feature.CHANNEL_HOLD,
}


def fields_of(model: RadioModel) -> list[str]:
    lacking = tuple(name for name, feature in _FEATURES.items() if feature not in model.features)
    return [name for name in FIELDS if not name.removeprefix("mode.").startswith(lacking)]


def flatten(personality: Personality) -> dict[Key, Value]:
    """The values that are not zero, false or empty."""
    values = {Key(name): getattr(personality, name) for name in RADIO_FIELDS}
    for mode in personality.modes:
        for name in MODE_FIELDS:
            values[Key(name, mode.number)] = getattr(mode, _bare(name))
        for slot in mode.repeaters:
            for name in REPEATER_FIELDS:
                values[Key(name, mode.number, slot.number)] = getattr(slot, _bare(name))
    return {key: value for key, value in values.items() if value}


def assemble(model: str, values: dict[Key, Value]) -> Personality:
    """The inverse of `flatten`. A mode or a repeater with no value is not in use."""
    parts: dict[int, dict[int, dict[str, Any]]] = defaultdict(lambda: defaultdict(dict))
    for key, value in values.items():
        if value:
            parts[key.mode][key.repeater][_bare(key.field)] = FIELDS[key.field](value)
    settings = parts.pop(0, {}).get(0, {})
    modes = []
    for number, slots in sorted(parts.items()):
        own = slots.pop(0, {})
        repeaters = tuple(Slot(slot, **each) for slot, each in sorted(slots.items()))
        modes.append(EspMode(number, repeaters=repeaters, **own))
    return Personality(model, tuple(modes), **settings)


def _bare(name: str) -> str:
    return name.rpartition(".")[2]
