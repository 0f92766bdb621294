"""A mode, from its entry in a fleet file and back."""

from collections.abc import Mapping
from typing import Any, NamedTuple

from fleet.fleetfile import shapes
from fleet.fleetfile.entry import Entry
from fleet.models import Channel, Mode, TalkGroup
from fleet.personality import ALERTS
from fleet.values import zones
from records.findings import Refused, refuse_errors

Groups = Mapping[str, TalkGroup | None]


class Usable(NamedTuple):
    """A customer's records, by name."""

    groups: Groups
    channels: Mapping[str, Channel | None]


def read_mode(entry: Entry, mode: Mode, usable: Usable) -> None:
    groups, channels = usable
    entry.fill(mode)
    mode.channel, mode.banks = None, ", ".join(entry.words("banks"))
    if entry.has("channel"):
        name = entry.text("channel")
        mode.channel = entry.lookup("channel", name, channels, "channel of this customer called")
    mode.talk_group = _talk_group(entry, "talk_group", groups)
    mode.transmit_group = _talk_group(entry, "transmit_group", groups)
    _read_alerts(entry, mode, "")
    for key in shapes.EXTRA_IDS:
        part = entry.child(key, shapes.EXTRA_ID) if entry.has(key) else None
        refuse_errors(part.shape_faults() if part else ())
        setattr(mode, key, part and _talk_group(part, "talk_group", groups))
        _read_alerts(part, mode, f"{key}_")
    for key, shape in shapes.ID_BLOCKS.items():
        present = entry.fill_part(key, shape, mode)
        _read_alerts(entry.child(key, shape) if present else None, mode, f"{key}_")


def _talk_group(entry: Entry, key: str, groups: Groups) -> TalkGroup | None:
    if not entry.has(key):
        return None
    return entry.lookup(key, entry.text(key), groups, "talk group of this customer called")


def _read_alerts(entry: Entry | None, mode: Mode, prefix: str) -> None:
    if entry is None:
        mode.set_alerts([], prefix)
        return
    alerts = [word.lower().replace(" ", "_") for word in entry.words("alerts")]
    for alert in alerts:
        if alert not in ALERTS:
            message = f'"{alert}" is not an alert. Use {", ".join(ALERTS)}.'
            raise Refused(entry.fault("invalid", "alerts", message))
    try:
        mode.set_alerts(alerts, prefix)
    except Refused as refused:
        finding = refused.findings[0]
        raise Refused(entry.fault(finding.rule, "alerts", finding.message)) from None


def write_mode(mode: Mode) -> dict[str, Any]:
    def alerts(prefix: str) -> dict[str, Any]:
        return {"alerts": chosen} if (chosen := mode.alerts(prefix)) else {}

    entry: dict[str, Any] = {"number": mode.number}
    if mode.channel:
        entry["channel"] = mode.channel.name
    for role, group in mode.talk_groups().items():
        extra = role in shapes.EXTRA_IDS
        name = group.name_for(mode.configuration.customer_id)
        entry[role] = {"talk_group": name} | alerts(f"{role}_") if extra else name
    entry |= shapes.MODE.values(mode) | alerts("")
    if mode.banks:
        entry["banks"] = zones.parse_banks(mode.banks)
    for key, shape in shapes.ID_BLOCKS.items():
        if mode.id_block(key):
            entry[key] = shape.values(mode) | alerts(f"{key}_")
    return entry
