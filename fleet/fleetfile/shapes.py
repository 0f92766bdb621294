"""Which key of the fleet file holds which column. Loading and dumping both follow these."""

import json
from dataclasses import dataclass
from typing import Any

from records.models import Record

FORMAT = "1"


@dataclass(frozen=True)
class Shape:
    # Key: column, for the values that a column can parse by itself.
    columns: dict[str, str]
    # The keys that name other records, or hold more structure.
    others: tuple[str, ...] = ()
    required: tuple[str, ...] = ()

    @property
    def keys(self) -> list[str]:
        return [*self.columns, *self.others]

    def values(self, record: Record) -> dict[str, Any]:
        """The record's columns by key, without the optional ones that are at their default."""
        entry = {}
        for key, column in self.columns.items():
            field: Any = record._meta.get_field(column)
            value = getattr(record, column)
            if key in self.required or value != field.get_default():
                entry[key] = field.shown(value) if hasattr(field, "shown") else value
        if settings := getattr(record, "settings", None) if "settings" in self.others else None:
            # Sorted, because each database orders keys its own way.
            entry["settings"] = json.loads(json.dumps(settings, sort_keys=True))
        if fields := getattr(record, "fields", None):
            entry["fields"] = dict(sorted(fields.items()))
        return entry


def _same(keys: str, prefix: str = "") -> dict[str, str]:
    return {key: prefix + key for key in keys.split()}


TOP = Shape(
    {},
    others=(
        "format",
        "models",
        "sites",
        "coverage_areas",
        "licenses",
        "shared_repeaters",
        "customers",
        "radios",
    ),
    required=("format",),
)
MODEL = Shape(_same("name channels zones zone_channels name_length dmr"), required=("name",))
SITE = Shape(
    _same("name area_bit latitude longitude haat_m erp_w license_block call_sign")
    | _same("legacy_numbering reserved_ids neighbor call_validator"),
    others=("repeaters", "reservations"),
    required=("name", "area_bit", "repeaters"),
)
REPEATER = Shape(
    _same("number channel interconnect installed controller sync_master hang_time_ms"),
    required=("number", "channel"),
)
RESERVATION = Shape(
    {"from": "first_id", "to": "last_id", "holder": "holder"},
    others=("home",),
    required=("home", "from", "to", "holder"),
)
COVERAGE_AREA = Shape(_same("name"), others=("sites",), required=("name", "sites"))
LICENSE = Shape(_same("call_sign holder expires status service"), ("frequencies",), ("call_sign",))
LICENSED_FREQUENCY = Shape(
    {"mhz": "hz", "to_mhz": "to_hz"} | _same("station_class watts units"), ("emissions",), ("mhz",)
)
CUSTOMER = Shape(
    _same("name contact phone email address notes archived"),
    others=("licenses", "talk_groups", "dmr_groups", "channels", "channel_plans", "configurations"),
    required=("name",),
)
TALK_GROUP = Shape(
    {"name": "name", "id": "group_id", "interconnect": "interconnect"},
    others=("site", "home", "shared_with"),
    required=("name", "site", "home", "id"),
)
DMR_GROUP = Shape({"name": "name", "id": "group_id"}, ("shared_with",), required=("name", "id"))
CHANNEL = Shape(
    {"name": "name", "rx_mhz": "rx_hz", "receive_only": "receive_only", "tx_mhz": "tx_hz"}
    | _same("rx_tone tx_tone bandwidth power exempt color_code slot admit mode_details")
    | {"mode": "other_mode"},
    required=("name", "rx_mhz"),
    others=("repeater", "group", "hears"),
)
# It has its frequencies from there.
REPEATER_CHANNEL = Shape(CHANNEL.columns, CHANNEL.others, required=("name",))
SHARED_REPEATER = Shape(
    {"name": "name", "rx_mhz": "rx_hz", "tx_mhz": "tx_hz"}
    | _same("color_code latitude longitude notes"),
    others=("license",),
    required=("name", "rx_mhz", "tx_mhz"),
)
CHANNEL_PLAN = Shape(_same("name"), ("channels", "zones", "scanned"), required=("name", "channels"))
ZONED_PLAN = Shape(CHANNEL_PLAN.columns, CHANNEL_PLAN.others, required=("name",))
ZONE = Shape({}, ("name", "channels"), required=("name", "channels"))
CONFIGURATION = Shape(
    _same("name model time_out_s ringback channel_hold master keep unit_contacts unrecorded"),
    others=(
        *("coverage_area", "scan", "ignition", "settings", "unique_settings"),
        *("channel_plan", "zones", "zone_names", "modes", "radios"),
    ),
    required=("name", "model"),
)
SCAN = Shape(_same("revert resume_delay_s revert_weight interval_delay_s user_can_edit", "scan_"))
IGNITION = Shape(_same("delay_min", "ignition_"))
RADIO = Shape(
    _same("serial label notes state unit_id"), ("settings", "fields"), required=("serial",)
)

EXTRA_IDS = ("priority_1", "priority_2", "data")
EXTRA_ID = Shape({}, others=("talk_group", "alerts"), required=("talk_group",))
ID_BLOCKS = {
    "block": Shape(_same("from to", "block_"), ("alerts",), required=("from", "to")),
    "transmit_inhibit": Shape(_same("from to", "transmit_inhibit_"), required=("from", "to")),
}
MODE = Shape(
    _same("number zone name unnamed scan receive_only trunked home_only talkaround busy_lockout")
    | _same("power"),
    others=(
        "talk_group",
        "channel",
        "transmit_group",
        "banks",
        "alerts",
        "settings",
        *EXTRA_IDS,
        *ID_BLOCKS,
    ),
    required=("number",),
)
