"""Writing AnyTone's set of CSV files."""

import re
from collections.abc import Sequence

from fleet.personality import AnalogMode, Contact, DmrMode
from fleet.sheets.sets.layouts import Layout
from fleet.sheets.sets.outline import COLUMNS, Outline, as_csv, call_type
from fleet.values import dmr
from records.findings import listing
from records.frequencies import megahertz
from records.tables.headers import heading_key

Cells = dict[str, object]  # By their headings.
_ADMIT = {dmr.ALWAYS: "Always", dmr.CHANNEL_FREE: "ChannelFree", dmr.COLOR_CODE: "Same Color Code"}
_LEVELS = {"Low": 1, "Mid": 2.5, "High": 5, "Turbo": 7}
# What other versions call a column.
_SAME = {"contacttalkgroup": "contact", "contacttalkgroupcalltype": "contactcalltype"}
_SAME |= {"contacttalkgrouptgdmrid": "contacttgdmrid", "rxcolorcode": "colorcode"}
_SAME |= {"txcc": "colorcode", "txprohibit": "pttprohibit", "talkaround": "talkaroundsimplex"}


def write(outline: Outline, layout: Layout) -> dict[str, bytes]:
    groups = outline.groups
    tables: dict[str, list[Cells]] = {
        "own IDs": [{"Radio ID": x.number, "Name": x.name} for x in [outline.unit] if x],
        "contacts": [
            {"Radio ID": x.number, "Name": x.name, "Call Type": f"{call_type(x)} Call"}
            for x in outline.contacts
        ],
        "receive lists": [
            {"Group Name": name, "Contact": "|".join(groups[each].name for each in heard)}
            | {"Contact TG/DMR ID": "|".join(map(str, heard))}
            for heard, name in outline.receive_lists.items()
        ],
        "channels": [_channel(outline, groups, each) for each in outline.channels],
        "scan lists": [
            {"Scan List Name": name} | _members("Scan Channel Member", own)
            for name, own in outline.scan_lists.items()
        ],
        "zones": [
            {"Zone Name": name}
            | _members("Zone Channel Member", own)
            | _members("A Channel", own[:1])
            | _members("B Channel", own[:1])
            for name, own in outline.zones.items()
        ],
    }
    if not outline.unit:
        del tables["own IDs"]
    files = dict(_file(kind, rows, layout.get(kind)) for kind, rows in tables.items())
    whose = "the AnyTone files that you gave last" if layout else "version 3.03 for the AT-D878UVII"
    outline.notes.append(f"The columns are those of {whose}. Import {listing(files, 9)} in turn.")
    units = {each.number for each in outline.contacts if each.private}
    if both := sorted(map(str, units & groups.keys())):
        outline.notes.append(
            f"A unit and a talk group share the ID {listing(both)}, which the software may refuse."
        )
    return files


def _file(kind: str, rows: list[Cells], own: Layout | None) -> tuple[str, bytes]:
    ours = COLUMNS["anytone"][kind]
    plain = dict(x.partition("=")[::2] for x in re.split(r" \|\s", ours["columns"]))
    header = own["header"] if own else list(plain)
    # Where a column is known, its plain value is safer than whatever the dealer's file mostly has.
    usual = dict(zip(map(heading_key, header), own["usual"], strict=True)) if own else {}
    usual |= {heading_key(heading): value for heading, value in plain.items()}
    keys, lines = [_SAME.get(key, key) for key in map(heading_key, header)], [header]
    for number, row in enumerate(rows, 1):
        cells = usual | {heading_key(x): value for x, value in row.items()} | {"no": number}
        lines.append([cells[key] for key in keys])
    return own["name"] if own else ours["name"], as_csv(lines)


def _mhz(hertz: int) -> str:
    return megahertz(hertz) if hertz % 10 else f"{hertz / 1e6:.5f}"


def _members(heading: str, modes: Sequence[AnalogMode]) -> Cells:
    return {
        heading: "|".join(each.name for each in modes),
        f"{heading} RX Frequency": "|".join(_mhz(each.rx_hz) for each in modes),
        f"{heading} TX Frequency": "|".join(_mhz(each.tx_hz or each.rx_hz) for each in modes),
    }


def _channel(outline: Outline, groups: dict[int, Contact], mode: AnalogMode) -> Cells:
    watts = mode.power_w or _LEVELS["Turbo" if mode.high_power else "Low"]
    digital = mode if isinstance(mode, DmrMode) else None
    # The software gives an analog channel a contact too.
    contact = groups[digital.group] if digital else next(iter(outline.contacts), None)
    return {
        "Channel Name": mode.name,
        "Receive Frequency": _mhz(mode.rx_hz),
        "Transmit Frequency": _mhz(mode.tx_hz or mode.rx_hz),
        "Channel Type": "D-Digital" if digital else "A-Analog",
        "Transmit Power": min(_LEVELS, key=lambda word: abs(_LEVELS[word] - watts)),
        "Band Width": "25K" if mode.wide else "12.5K",
        "CTCSS/DCS Decode": mode.rx_tone or "Off",
        "CTCSS/DCS Encode": mode.tx_tone or "Off",
        "Contact": contact.name if contact else "",
        "Contact Call Type": f"{call_type(contact)} Call" if contact else "Group Call",
        "Contact TG/DMR ID": contact.number if contact else "",
        "Radio ID": outline.unit.name if outline.unit else "My Radio",
        "Busy Lock/TX Permit": _ADMIT[digital.admit] if digital else "Off",
        "Squelch Mode": "CTCSS/DCS" if mode.rx_tone else "Carrier",
        "Color Code": digital.color_code if digital else 1,
        "Slot": digital.slot if digital else 1,
        "Scan List": outline.scan_list(mode) or "None",
        "Receive Group List": outline.receive_list(mode) or "None",
        "PTT Prohibit": "Off" if mode.tx_hz else "On",
        "Talk Around(Simplex)": "Off",
        "DMR MODE": int(bool(digital) and mode.tx_hz not in (0, mode.rx_hz)),
    }
