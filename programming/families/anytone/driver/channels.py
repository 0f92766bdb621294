"""One channel's 64 bytes, and its extension."""

from typing import Any

from fleet.personality import AnalogMode, DmrMode
from fleet.values import dmr
from programming.codeplugs.fields import Bits, tens_of_hertz
from programming.codeplugs.tables import NONE, Channel, at_level, level_of, moves_to_a_repeater
from programming.families.anytone.driver.memory_map import Channel as Record
from programming.families.anytone.driver.models import CTCSS, WATTS
from programming.writing.driver import Unsuitable

_ANALOG, _DIGITAL = 0, 1  # The two other kinds hear both.
_UP, _DOWN = 1, 2
_CTCSS, _DCS, _INVERTED = 1, 2, 0x200
_CARRIER, _TONE, _SIGNALLING, _BOTH = 0, 1, 2, 3  # What opens its squelch.
_WITH_TONE = {_CARRIER: _TONE, _SIGNALLING: _BOTH}
_WITHOUT_TONE = {_TONE: _CARRIER, _BOTH: _SIGNALLING}
# The third is "different color code", which some versions of qdmr write for the fourth.
_ADMIT = [dmr.ALWAYS, dmr.CHANNEL_FREE, dmr.COLOR_CODE, dmr.COLOR_CODE]
_ADMIT_WRITTEN = {word: value for value, word in enumerate(_ADMIT)}
_NO_LIST = 0xFF

Tone = tuple[Bits, Bits, Bits]


def read(record: bytes, extension: bytes, number: int) -> Channel:
    """Raises ValueError."""
    rx_hz, direction = Record.rx.read(record) * 10, Record.direction.read(record)
    sign = {_UP: 1, _DOWN: -1}.get(direction, 0)
    tx_hz = rx_hz + (sign and sign * Record.offset.read(record) * 10)
    high, watts = at_level(Record.power.read(record), WATTS)
    values = {
        "name": Record.name.read(record),
        "rx_hz": rx_hz,
        "tx_hz": 0 if Record.receive_only.read(record) else tx_hz,
        "high_power": high,
        "power_w": watts,
        "other": _other(record),
    }
    digital = Record.kind.read(record) == _DIGITAL
    calls = Record.kind.read(record) != _ANALOG
    lists = [each.read(record) for each in (Record.receive_list, Record.scan_list)]
    return Channel(
        _digital(record, values) if digital else _analog(record, values),
        Record.contact.read(record) if calls else NONE,
        NONE if lists[0] == _NO_LIST or not calls else lists[0],
        NONE if lists[1] == _NO_LIST else lists[1],
        Record.radio_id.read(record),
        Record.sent_color_code.read(extension) if digital else None,
        flaw=_flaw(record, extension),
        reusable=Record.kind.read(record) in (_ANALOG, _DIGITAL),
        source=number,
        encrypted=calls and any(each.read(record) not in (0, 0xFF) for each in Record.keys),
    )


def _flaw(record: bytes, extension: bytes) -> str:
    if Record.kind.read(record) == _DIGITAL:
        if Record.sent_color_code.read(extension) != Record.color_code.read(record):
            return "has another transmit color code, which newer firmware uses"
    elif _tone(record, Record.rx_tone) and Record.squelch.read(record) in _WITH_TONE:
        return "ignores its receive tone"
    return ""


def _other(record: bytes) -> str:
    kind = Record.kind.read(record)
    if kind not in (_ANALOG, _DIGITAL):
        return "a channel that is both analog and digital"
    if Record.talkaround.read(record) or Record.reverse.read(record):
        return "a channel that is set to talkaround or reverse"
    return ""


def _digital(record: bytes, values: dict[str, Any]) -> DmrMode:
    return DmrMode(
        0,
        **values,
        slot=1 + Record.second_slot.read(record),
        color_code=Record.color_code.read(record),
        admit=_ADMIT[Record.admit.read(record)],
    )


def _analog(record: bytes, values: dict[str, Any]) -> AnalogMode:
    sent = _tone(record, Record.tx_tone) if values["tx_hz"] else ""
    wide = bool(Record.wide.read(record))
    return AnalogMode(0, **values, rx_tone=_tone(record, Record.rx_tone), tx_tone=sent, wide=wide)


def _tone(record: bytes, fields: Tone) -> str:
    kind, ctcss, dcs = (each.read(record) for each in fields)
    if kind == _DCS:
        return f"D{dcs % _INVERTED:03o}{'I' if dcs & _INVERTED else 'N'}"
    if kind != _CTCSS:
        return ""
    return CTCSS[ctcss] if ctcss < len(CTCSS) else f"{Record.custom_ctcss.read(record) / 10:.1f}"


def write(record: bytearray, extension: bytearray, old: Channel | None, new: Channel) -> None:
    """`old` is what the record holds, or None for a blank one. What is as it was is not touched."""
    mode, was = new.signal, old.signal if old else AnalogMode(0, name="\0")
    if mode.name != was.name:
        Record.name.write(record, mode.name)
    if (mode.rx_hz, mode.tx_hz) != (was.rx_hz, was.tx_hz):
        _write_frequencies(record, mode)
    if was.other and not mode.other:
        Record.talkaround.write(record, 0)
        Record.reverse.write(record, 0)
    Record.power.write(record, level_of(mode, WATTS))
    Record.scan_list.write(record, new.scan_list)
    Record.radio_id.write(record, new.unit)
    if isinstance(mode, DmrMode):
        Record.kind.write(record, _DIGITAL)
        Record.color_code.write(record, mode.color_code)
        Record.sent_color_code.write(extension, new.sent_color_code or 0)
        Record.second_slot.write(record, mode.slot - 1)
        if moves_to_a_repeater(was, mode):
            for field in Record.without_repeater:
                field.write(record, 0)
        if mode.admit != _ADMIT[Record.admit.read(record)]:
            Record.admit.write(record, _ADMIT_WRITTEN[mode.admit])
        Record.contact.write(record, new.contact)
        Record.receive_list.write(record, new.receive_list)
        return
    Record.wide.write(record, mode.wide)
    if mode.tx_hz and (mode.tx_tone != was.tx_tone or not was.tx_hz):
        _write_tone(record, Record.tx_tone, mode.tx_tone)
    if mode.rx_tone != was.rx_tone:
        _write_tone(record, Record.rx_tone, mode.rx_tone)
    if mode.rx_tone != was.rx_tone or (old and old.flaw and not new.flaw):
        squelch, fitting = (
            Record.squelch.read(record),
            _WITH_TONE if mode.rx_tone else _WITHOUT_TONE,
        )
        Record.squelch.write(record, fitting.get(squelch, squelch))


def _write_frequencies(record: bytearray, mode: AnalogMode) -> None:
    rx, tx = (tens_of_hertz(each, mode.name) for each in (mode.rx_hz, mode.tx_hz))
    shift = tx - rx if tx else 0
    Record.rx.write(record, rx)
    Record.offset.write(record, abs(shift))
    Record.direction.write(record, _UP if shift > 0 else _DOWN if shift else 0)
    Record.receive_only.write(record, not mode.tx_hz)


def _write_tone(record: bytearray, fields: Tone, tone: str) -> None:
    kind, ctcss, dcs = fields
    if tone.startswith("D"):
        dcs.write(record, int(tone[1:4], 8) + (_INVERTED if tone.endswith("I") else 0))
    elif tone in CTCSS:
        ctcss.write(record, CTCSS.index(tone))
    elif tone:
        raise Unsuitable(f"This radio does not have the tone {tone}. Use another. [cannot-store]")
    kind.write(record, _DCS if tone.startswith("D") else _CTCSS if tone else 0)
