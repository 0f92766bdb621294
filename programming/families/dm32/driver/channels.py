"""One channel's 48 bytes, and the two elsewhere that name its contact."""

from typing import Any

from fleet.personality import AnalogMode, DmrMode
from fleet.values import dmr
from programming.codeplugs.fields import tens_of_hertz
from programming.codeplugs.tables import NONE, Channel, at_level, level_of, moves_to_a_repeater
from programming.families.dm32.driver.memory_map import Call
from programming.families.dm32.driver.memory_map import Channel as Record
from programming.families.dm32.driver.models import MODEL, WATTS

_ADMIT = [dmr.ALWAYS, dmr.CHANNEL_FREE, dmr.COLOR_CODE, dmr.COLOR_CODE]
_NO_TONE, _DCS, _INVERTED = 0xFFFF, 0x8000, 0x4000


def read(record: bytearray, call: bytearray, number: int, ids: int) -> Channel:
    """`ids` is how many IDs of its own the radio has. Raises ValueError."""
    high, watts = at_level(Record.power.read(record), WATTS)
    silent = Record.receive_only.read(record) or record[Record.tx.at :].startswith(b"\xff" * 4)
    values: dict[str, Any] = {
        "name": Record.name.read(record),
        "rx_hz": Record.rx.read(record) * 10,
        "tx_hz": 0 if silent else Record.tx.read(record) * 10,
        "high_power": high,
        "power_w": watts,
    }
    if not any(low <= values["rx_hz"] <= high for low, high in MODEL.bands):
        values["other"] = "a channel outside the bands that it transmits on, such as the air band"
    scan_list = Record.scan_list.read(record) - 1
    unit = own if (own := Record.radio_id.read(record)) < ids else 0
    if not Record.digital.read(record):
        values["rx_tone"] = _tone(Record.rx_tone.read(record))
        values["tx_tone"] = "" if silent else _tone(Record.tx_tone.read(record))
        signal = AnalogMode(0, **values, wide=bool(Record.wide.read(record)))
        return Channel(signal, NONE, NONE, scan_list, unit, source=number)
    values["slot"] = 1 + Record.second_slot.read(record)
    values["color_code"] = Record.color_code.read(record)
    return Channel(
        DmrMode(0, **values, admit=_ADMIT[Record.admit.read(record)]),
        (Call.high.read(call) << 8 | Call.low.read(call)) - 1,
        Record.receive_list.read(record) - 1,
        scan_list,
        unit,
        sent_color_code=values["color_code"],
        source=number,
        encrypted=bool(Record.encrypted.read(record)),
    )


def _tone(value: int) -> str:
    if value in (0, _NO_TONE):
        return ""
    if value & _DCS:
        return f"D{int(f'{value & 0xFFF:x}', 8):03o}{'I' if value & _INVERTED else 'N'}"
    return f"{int(f'{value:x}') / 10:.1f}"


def _stored(tone: str) -> int:
    if tone.startswith("D"):
        return _DCS | _INVERTED * tone.endswith("I") | int(tone[1:4], 16)
    return int(tone.replace(".", ""), 16) if tone else _NO_TONE


def write(record: bytearray, call: bytearray, old: Channel | None, new: Channel) -> None:
    """`old` is what the record holds, or None for a blank one. What is as it was is not touched."""
    mode, was = new.signal, old.signal if old else AnalogMode(0, name="\0")
    if mode.name != was.name:
        Record.name.write(record, mode.name)
    if (mode.rx_hz, mode.tx_hz) != (was.rx_hz, was.tx_hz):
        Record.rx.write(record, tens_of_hertz(mode.rx_hz, mode.name))
        Record.tx.write(record, tens_of_hertz(mode.tx_hz or mode.rx_hz, mode.name))
        Record.receive_only.write(record, not mode.tx_hz)
    Record.power.write(record, level_of(mode, WATTS))
    Record.scan_list.write(record, new.scan_list + 1)
    if isinstance(mode, DmrMode):
        Record.digital.write(record, 1)
        Record.second_slot.write(record, mode.slot - 1)
        Record.color_code.write(record, mode.color_code)
        if moves_to_a_repeater(was, mode):
            Record.without_repeater.write(record, 0)
        if mode.admit != _ADMIT[Record.admit.read(record)]:
            Record.admit.write(record, _ADMIT.index(mode.admit))
        Record.receive_list.write(record, new.receive_list + 1)
        Call.digital.write(call, 1)
        Call.high.write(call, new.contact + 1 >> 8)
        Call.low.write(call, new.contact + 1)
    else:
        Record.wide.write(record, mode.wide)
        if mode.rx_tone != was.rx_tone:
            Record.rx_tone.write(record, _stored(mode.rx_tone))
        if mode.tx_hz and (mode.tx_tone != was.tx_tone or not was.tx_hz):
            Record.tx_tone.write(record, _stored(mode.tx_tone))
    Record.radio_id.write(record, new.unit)
