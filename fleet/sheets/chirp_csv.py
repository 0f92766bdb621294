"""CHIRP's CSV columns, for an export. lists/ reads them, as it does all others.

`frequency`, `read`, `high_watts` and `power` are kept for programs written against format 1.
"""

import copy
from collections.abc import Sequence
from contextlib import suppress
from typing import Any

from fleet import power as powers
from fleet import tones
from fleet.models import Channel
from fleet.sheets.lists import formats, reading
from fleet.sheets.lists.cells import Cells
from records.findings import Refused
from records.tables.reading import Row
from records.tables.writing import Figure

HEADER = [
    "Location",
    "Name",
    "Frequency",
    "Duplex",
    "Offset",
    "Tone",
    "rToneFreq",
    "cToneFreq",
    "DtcsCode",
    "DtcsPolarity",
    "RxDtcsCode",
    "CrossMode",
    "Mode",
    "TStep",
    "Skip",
    "Power",
    "Comment",
    "URCALL",
    "RPT1CALL",
    "RPT2CALL",
    "DVCODE",
]
COLUMNS = {name.lower(): () for name in HEADER if name not in ("Name", "Power")}
HANDHELD_W = 5


def _cells(row: Row) -> Cells:
    """Of a row of any table, whatever columns that was opened with."""
    table = copy.copy(row.table)
    row = Row(table, row.line, row.cells)
    table.assign(formats.ChannelHeadings().settled(table.header, [row]))
    return Cells(row, formats.format_of(table.header))


def frequency(row: Row) -> int:
    return reading.received(_cells(row))


def read(row: Row, channel: Channel) -> None:
    reading.read(_cells(row), channel)


def _watts(row: Row) -> float:
    with suppress(ValueError, Refused):
        return powers.watts(powers.parse(row["power"]))
    return 0


def high_watts(rows: Sequence[Row]) -> float:
    """What counts as high power: the file's highest level, or alone, one above a handheld's."""
    levels = set(map(_watts, rows)) - {0}
    return max(levels) if len(levels) > 1 else HANDHELD_W + 0.001


def power(row: Row, high_w: float) -> str:
    high = _watts(row) >= high_w or formats.value("power", row["power"]) == powers.HIGH
    return powers.HIGH if high else powers.LOW


def _power_cell(channel: Channel) -> str:
    if (cell := f"{channel.power}W") in reading.CHIRP_LEVELS.values():
        return f"{float(channel.power):.2f}W"
    return reading.CHIRP_LEVELS.get(channel.power, cell)


def write(location: int, channel: Channel) -> list[Any]:
    shift = channel.sent_hz - channel.rx_hz
    duplex, offset = ("+" if shift > 0 else "-" if shift else ""), abs(shift)
    if channel.receive_only:
        duplex, offset = "off", 0
    elif offset > 70_000_000:
        duplex, offset = "split", channel.sent_hz
    ends = (channel.tx_tone, channel.rx_tone)
    kinds = ["DTCS" if tones.is_dcs(each) else "Tone" if each else "" for each in ends]
    alike = ends[0].rstrip("NI") == ends[1].rstrip("NI")
    kind = (
        {"Tone": "TSQL"}.get(kinds[0], kinds[0])
        if alike
        else "Tone"
        if kinds == ["Tone", ""]
        else "Cross"
    )
    cells = [
        *(f"{channel.rx_hz / 1e6:.6f}", duplex, f"{offset / 1e6:.6f}", kind),
        *(each if each and not tones.is_dcs(each) else "88.5" for each in ends),
        ends[0][1:4] if kinds[0] == "DTCS" else "023",
        "".join("R" if each.endswith("I") else "N" for each in ends),
        ends[1][1:4] if kinds[1] == "DTCS" else "023",
        "->".join(kinds) if kind == "Cross" else "Tone->Tone",
        *("FM" if channel.bandwidth == "wide" else "NFM", "5.00", ""),
        *(_power_cell(channel), "", "", "", "", ""),
    ]
    # CHIRP would show the apostrophe that keeps a name from becoming a number. A formula needs it.
    name = Figure(channel.name) if channel.name[:1].isalnum() else channel.name
    return [location, name, *map(Figure, cells)]
