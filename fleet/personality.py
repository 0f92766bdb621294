"""Everything that one radio should be, with sites and talk groups resolved into numbers.

Every field defaults to zero, false or empty, and defaults are left out of the digest. So a new
field outdates no radio that does not use it.
"""

import hashlib
import json
import unicodedata
from dataclasses import dataclass, field, fields, is_dataclass
from functools import cache
from typing import Any, Self

# What a radio does on hearing one of a mode's receive IDs (Table 3.1).
ALERTS = ("call_light", "horn", "transpond")
# The settings of equipment that its maker's software programs: keys, and values in words.
Pairs = tuple[tuple[str, str], ...]


@dataclass(frozen=True)
class Slot:
    """One repeater of a mode's system."""

    number: int
    channel: int = 0
    interconnect: bool = False


@dataclass(frozen=True)
class EspMode:
    """An ID of 0 is not in use."""

    number: int
    name: str = ""
    area_bit: int = 0
    home: int = 0
    repeaters: tuple[Slot, ...] = ()
    trunked: bool = False
    talkaround: bool = False
    busy_lockout: bool = False
    interconnect: bool = False
    scan: bool = False
    transmit_id: int = 0
    receive_id: int = 0
    call_light: bool = False
    horn: bool = False
    transpond: bool = False
    priority_1_id: int = 0
    priority_1_call_light: bool = False
    priority_1_horn: bool = False
    priority_1_transpond: bool = False
    priority_2_id: int = 0
    priority_2_call_light: bool = False
    priority_2_horn: bool = False
    priority_2_transpond: bool = False
    data_id: int = 0
    data_call_light: bool = False
    data_horn: bool = False
    block_from: int = 0
    block_to: int = 0
    block_call_light: bool = False
    block_horn: bool = False
    transmit_inhibit_from: int = 0
    transmit_inhibit_to: int = 0
    # Only for telling people what changed: renaming a site outdates no radio.
    site: str = field(default="", compare=False)


@dataclass(frozen=True)
class AnalogMode:
    number: int
    zone: str = ""
    name: str = ""
    rx_hz: int = 0
    tx_hz: int = 0  # 0: receive only.
    rx_tone: str = ""
    tx_tone: str = ""
    wide: bool = False
    high_power: bool = False
    scan: bool = False
    # Only in what was read from a radio: something that Fleetplug does not program, such as "AM".
    other: str = ""
    settings: Pairs = ()
    channel: str = field(default="", compare=False)
    power_w: float = 0  # The level nearest to this. 0: the lowest, or with high_power the highest.
    banks: str = ""  # As "1, 3". They count only in a personality that has `zones`.
    # The key of its channel's record, for a driver that has to know it again after any edit.
    record: int = field(default=0, compare=False)


@dataclass(frozen=True)
class DmrMode(AnalogMode):
    """It has a channel's place, frequencies and power, and is narrow with no tones."""

    slot: int = 1
    color_code: int = 0
    group: int = 0  # The ID that it transmits on, and hears.
    hears: tuple[int, ...] = ()  # The IDs of other groups, in order.
    admit: str = ""


@dataclass(frozen=True, order=True)
class Contact:
    """A talk group or a unit, as a DMR radio's display names it."""

    number: int
    private: bool = False
    name: str = ""


@dataclass(frozen=True)
class Personality:
    model: str
    modes: tuple[EspMode, ...] = ()
    channels: tuple[AnalogMode, ...] = ()
    master: str = ""  # As fleet.master writes it. With it, nothing else is set.
    settings: Pairs = ()
    time_out_s: int = 0
    scan: bool = False
    scan_float_revert: bool = False
    scan_resume_delay_s: int = 0
    scan_revert_weight: int = 0
    scan_interval: bool = False
    scan_interval_delay_s: int = 0
    scan_user_can_edit: bool = False
    ignition_sense: bool = False
    ignition_delay_min: int = 0
    ringback: bool = False
    channel_hold: bool = False
    keep: str = ""  # The channels that stay as each radio has them, as fleet.positions writes them.
    # The names of all its zones, or of its first banks. An empty one stays as the radio has it.
    # With none, the radio's zones and banks are left as they are.
    zones: tuple[str, ...] = ()
    zone_labels: tuple[str, ...] = field(default=(), compare=False)  # Where it shows no names.
    contacts: tuple[Contact, ...] = ()

    @property
    def digest(self) -> str:
        text = json.dumps(_plain(self, labels=False), sort_keys=True, separators=(",", ":"))
        return hashlib.sha256(text.encode()).hexdigest()

    def to_json(self) -> dict[str, Any]:
        return dict(_plain(self, labels=True))

    @classmethod
    def from_json(cls, data: dict[str, Any]) -> Self:
        parts: dict[str, Any] = {"modes": tuple(map(_mode_from_json, data.get("modes", ())))}
        parts["channels"] = tuple(map(_channel_from_json, data.get("channels", ())))
        parts["contacts"] = tuple(Contact(**each) for each in data.get("contacts", ()))
        parts |= {key: tuple(data.get(key, ())) for key in ("zones", "zone_labels")}
        return cls(**data | parts | _pairs(data))


def _pairs(data: dict[str, Any]) -> dict[str, Any]:
    return {"settings": tuple(map(tuple, data.get("settings", ())))}


def _channel_from_json(data: dict[str, Any]) -> AnalogMode:
    if "slot" not in data:
        return AnalogMode(**data | _pairs(data))
    parts: dict[str, Any] = {"hears": tuple(data.get("hears", ()))}
    return DmrMode(**data | _pairs(data) | parts)


def _mode_from_json(data: dict[str, Any]) -> EspMode:
    parts: dict[str, Any] = {"repeaters": tuple(Slot(**slot) for slot in data.get("repeaters", ()))}
    return EspMode(**data | parts)


@cache
def _field_names(kind: type, labels: bool) -> list[str]:
    return [each.name for each in fields(kind) if labels or each.compare]


def _plain(value: Any, labels: bool) -> Any:
    if isinstance(value, int | str):
        return value
    if isinstance(value, tuple):
        return [_plain(each, labels) for each in value]
    if not is_dataclass(value):
        return value
    return {
        name: _plain(item, labels)
        for name in _field_names(value.__class__, labels)
        if (item := getattr(value, name)) or name == "number"
    }


def display_name(name: str, length: int) -> str:
    """A mode's name as a display can show it: in ASCII, and cut to length."""
    letters = (c for c in unicodedata.normalize("NFKD", name) if not unicodedata.combining(c))
    return "".join(c if " " <= c <= "~" else "?" for c in letters)[:length].rstrip()


def printable(name: str) -> str:
    return "".join(filter(str.isprintable, name)).strip()
