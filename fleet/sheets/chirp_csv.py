"""CHIRP's CSV columns, to and from a channel. Its tone columns hold filler unless Tone says so."""

import re
from collections.abc import Callable, Sequence
from contextlib import suppress
from typing import Any, TypeVar

from fleet import power as powers
from fleet import tones
from fleet.models import Channel
from fleet.sheets.sheet import Skipped
from records.findings import Refused
from records.frequencies import hertz
from records.tables.reading import Row
from records.tables.writing import Figure

T = TypeVar("T")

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
# CHIRP has no word for either. These are its least level, and what it writes when it has none.
_LEVELS = {powers.LOW: "0.1W", powers.HIGH: "50W"}


def _cell(row: Row, column: str, parse: Callable[[str], T]) -> T:
    try:
        return parse(row[column])
    except ValueError as problem:
        raise Refused(
            row.fault(getattr(problem, "rule", "invalid"), column, str(problem))
        ) from None


def _one_of(*allowed: str) -> Callable[[str], str]:
    def parse(text: str) -> str:
        if (word := text.casefold().replace(" ", "")) not in map(str.casefold, allowed):
            raise ValueError(f'"{text}" is not one of {", ".join(filter(None, allowed))}.')
        return word

    return parse


def _watts(text: str) -> float | None:
    match = re.fullmatch(r"(?i)([0-9]+(?:[.,][0-9]+)?)\s*(m?)W?", text)
    return float(match[1].replace(",", ".")) / (1000 if match[2] else 1) if match else None


def high_watts(rows: Sequence[Row]) -> float:
    """What counts as high power: the file's highest level, or alone, one above a handheld's."""
    levels = set()
    for row in rows:
        with suppress(Refused):
            levels.add(_watts(row["power"]))
    known = [each for each in levels if each is not None]
    return max(known) if len(known) > 1 else HANDHELD_W + 0.001


def power(row: Row, high_w: float) -> str:
    if (watts := _watts(row["power"])) is not None:
        return "high" if watts >= high_w else "low"
    word = _cell(row, "power", _one_of("", "low", "lo", "l", "mid", "medium", "high", "hi", "h"))
    return "high" if word.startswith("h") else "low"


def power_of(row: Row, channel: Channel) -> str:
    """Watts are kept. An older export wrote low as 1.0W, and reading it back changes nothing."""
    if channel.pk and (channel.power, row["power"]) == (powers.LOW, "1.0W"):
        return powers.LOW
    if level := next((word for word, cell in _LEVELS.items() if cell == row["power"]), ""):
        return level
    if _watts(row["power"]):
        return str(_cell(row, "power", powers.parse))
    return power(row, HANDHELD_W)


def _power_cell(channel: Channel) -> str:
    if (cell := f"{channel.power}W") in _LEVELS.values():
        return f"{float(channel.power):.2f}W"
    return _LEVELS.get(channel.power, cell)


def frequency(row: Row) -> int:
    return _cell(row, "frequency", hertz)


def read(row: Row, channel: Channel) -> None:
    mode = row["mode"].upper()
    if mode not in ("", "FM", "NFM"):
        raise Skipped(f'"{channel}" is {mode}, and Fleetplug programs only FM.')
    if mode:
        channel.bandwidth = "wide" if mode == "FM" else "narrow"
    channel.rx_hz = frequency(row)
    if "duplex" in row or "offset" in row:
        _read_duplex(row, channel)
    if "tone" in row:
        _read_tones(row, channel)


def _read_duplex(row: Row, channel: Channel) -> None:
    if "duplex" not in row:
        raise Refused(row.fault("required", "offset", "Offset needs a Duplex column. Add one."))
    duplex = _cell(row, "duplex", _one_of("", "+", "-", "split", "off"))
    channel.receive_only, channel.tx_hz = duplex == "off", None
    if duplex in ("+", "-", "split") and not re.fullmatch(r"0+([.,]0*)?", row["offset"]):
        offset = _cell(row, "offset", hertz)
        channel.tx_hz = {"+": channel.rx_hz + offset, "-": channel.rx_hz - offset}.get(
            duplex, offset
        )
    elif duplex == "split":
        channel.receive_only = True


def _read_tones(row: Row, channel: Channel) -> None:
    kind = _cell(row, "tone", _one_of("", "Tone", "TSQL", "DTCS", "Cross", "TSQL-R", "DTCS-R"))
    if kind.endswith("-r"):
        raise Skipped(f'"{channel}" has reverse squelch, which Fleetplug does not program.')
    ends = {"": "->", "tone": "tone->", "tsql": "tone->tone", "dtcs": "dtcs->dtcs"}.get(kind)
    pairs = [f"{a}->{b}" for a in ("", "Tone", "DTCS") for b in ("", "Tone", "DTCS")]
    sent, heard = (ends or _cell(row, "crossmode", _one_of(*pairs))).split("->")
    polarity = _cell(row, "dtcspolarity", _one_of("", "NN", "NR", "RN", "RR")) or "nn"

    def tone(end: str, side: int, ctcss: str, code: str) -> str:
        if end == "tone":
            return _cell(row, ctcss, lambda text: tones.parse(f"{text} Hz"))
        suffix = "I" if polarity[side] == "r" else "N"
        return (
            _cell(row, code, lambda text: tones.parse(f"D{text.removesuffix('.0')}{suffix}"))
            if end
            else ""
        )

    own_code = kind == "cross" and row["rxdtcscode"]
    channel.tx_tone = tone(sent, 0, "ctonefreq" if kind == "tsql" else "rtonefreq", "dtcscode")
    channel.rx_tone = tone(heard, 1, "ctonefreq", "rxdtcscode" if own_code else "dtcscode")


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
    return [location, channel.name, *map(Figure, cells)]
