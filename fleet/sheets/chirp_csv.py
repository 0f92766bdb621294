"""CHIRP's CSV columns, for an export. lists/ reads them, as it does all others."""

from typing import Any

from fleet.models import Channel
from fleet.sheets.lists import reading
from fleet.values import tones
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
