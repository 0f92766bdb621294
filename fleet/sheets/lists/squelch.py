"""A row's two tones. Programs keep filler in the tone columns that their tone mode does not use."""

import re

from fleet.models import Channel
from fleet.sheets.lists.cells import Cells
from fleet.sheets.result import Skipped
from fleet.values import tones
from records.findings import Refused

_FILLER = {"ctcss": "88.5", "dcs": "D023N"}
_SHARED = ("ctcss", "dcs", "tone")
_SIDED = [f"{side}_{kind}" for side in ("tx", "rx") for kind in _SHARED]
_SAME = re.compile(r"(?i)(tsql?|same)\W*")
_WORDS = {"rx": "receive", "tx": "transmit"}


def read_tones(cells: Cells, channel: Channel) -> None:
    if "tone_mode" in cells:
        found = _by_mode(cells, channel)
    else:
        found = {side: _of_side(cells, side) for side in ("tx", "rx") if _columns(cells, side)}
        if found.get("rx") == "same":
            found["rx"] = found.get("tx", "")
            cells.guesses.append(f'"{cells["rx_tone"]}" was taken for the transmit tone.')
        if "rx" not in found and found.get("tx") and not channel.pk:
            cells.guesses.append("It has no column for the receive tone, so it hears everything.")
        if "tx" not in found and found.get("rx") and not channel.pk:
            cells.guesses.append("It has no column for the transmit tone, so it sends none.")
    if cells.has_no_filler:
        _name_unused(cells, set(found.values()))
    for side, tone in found.items():
        if tones.is_dcs(tone) and _inverted(cells, side):
            tone = f"{tone[:-1]}I"
        setattr(channel, f"{side}_tone", tone)


def _name_unused(cells: Cells, used: set[str]) -> None:
    filler = set(_FILLER.values()) if "tone_mode" in cells else set()
    for column in (each for each in (*_SIDED, *_SHARED) if cells[each]):
        try:
            tone = _tone(cells, column, "dcs" * column.endswith("dcs"))
        except Refused:
            tone = "" if _SAME.fullmatch(cells[column]) else cells[column][:30]
        if tone and tone not in used | filler:
            cells.name_unused(column, tone)


def _inverted(cells: Cells, side: str) -> bool:
    return cells.word("polarity")[side == "rx"] == "I" or cells.flag(f"{side}_invert")


def _tone(cells: Cells, column: str, kind: str = "") -> str:
    """`kind` settles what a bare number is."""

    def parse(text: str) -> str:
        if cells.format.tones_in_tenths and text.isdecimal():
            text = "" if text == "65535" else f"{text[:-1]}.{text[-1]} Hz"
        elif kind == "dcs" and re.fullmatch(r"0*[1-9][0-9]*(\.0)?", text):
            text = f"D{text.removesuffix('.0')}"
        elif kind == "ctcss" and re.fullmatch(r"[1-9][0-9]*", text):
            text += " Hz"
        return tones.parse(text)

    return cells.parsed(column, parse)


def _columns(cells: Cells, side: str) -> list[str]:
    """Its own, and for a kind of tone that has none of its own, that for both ways."""
    sided = [x for x in _SIDED if x in cells]
    blank = {x[:2] for x in sided} == {"rx", "tx"} and not any(cells[x] for x in sided)
    if blank and any(cells[x] for x in _SHARED):
        return [x for x in _SHARED if x in cells]
    if f"{side}_tone" in cells:
        return [x for x in (f"{side}_tone", f"{side}_ctcss", f"{side}_dcs") if x in cells]
    own = [x for x in (f"{side}_ctcss", f"{side}_dcs") if x in cells]
    shared = [x for x in ("ctcss", "dcs") if f"{side}_{x}" not in own] + ["tone"] * (not own)
    return own + [x for x in shared if x in cells]


def _of_side(cells: Cells, side: str) -> str:
    if side == "rx" and _SAME.fullmatch(cells["rx_tone"]):
        return "same"
    wanted, found = cells.word(f"{side}_squelch", "squelch"), {}
    if wanted == "signal":
        cells.guesses.append("It waits for a signal such as five tones, which is not kept.")
    for column in _columns(cells, side):
        kind = column.rpartition("_")[2]
        if {wanted, kind} != {"ctcss", "dcs"}:
            settled = wanted if wanted in _FILLER else "dcs" * (kind == "dcs")
            if tone := _tone(cells, column, settled):
                found[tone] = column
    if wanted == "none":
        if any(column.endswith("tone") for column in found.values()):
            cells.guesses.append(
                f"Its squelch is on carrier, so its {_WORDS[side]} tone is unused."
            )
        return ""
    if len(found) > 1:
        one, other = (f'{tone} in "{cells.heading(x)}"' for tone, x in list(found.items())[:2])
        message = f"It has two {_WORDS[side]} tones, {one} and {other}. Clear one of them."
        raise cells.refusal(next(iter(found.values())), message, "tone")
    if not found and wanted in _FILLER:
        raise cells.refusal(f"{side}_squelch", "It calls for a tone, and none is given.", "tone")
    for column in found.values():
        if side == "rx" and "_" not in column and column in _columns(cells, "tx"):
            cells.guesses.append(
                f'The one column "{cells.heading(column)}" was taken for both ways.'
            )
    return next(iter(found), "")


def _by_mode(cells: Cells, channel: Channel) -> dict[str, str]:
    mode = cells.word("tone_mode")
    if mode == "cross":
        mode = cells.word("cross_mode", "tone_mode") if cells["cross_mode"] else "ctcss->ctcss"
        mode = mode.replace("=", "->")
    if mode == "reverse":
        raise Skipped(f'"{channel}" has reverse squelch, which Fleetplug does not program.')
    if mode == "cross":
        raise cells.refusal("cross_mode", 'It has to say what crosses, as in "Tone->DTCS".')
    sent, heard = re.split("->|=", mode)
    if "=" not in mode or {"tx_tone", f"tx_{sent}"} & cells.row.table.positions.keys():
        return {"tx": _given(cells, "tx", sent), "rx": _given(cells, "rx", heard)}
    tx, rx = _given(cells, "tx", sent), _given(cells, "rx", heard)
    if cells.format.squelch_tone == "rx":
        tx = rx = rx if sent == "ctcss" else tx
    elif tx != rx:
        # RT Systems has the columns of each radio, and the makers differ in which one counts.
        unused = _FILLER[sent]
        tx, rx = (rx if tx == unused else tx), (tx if rx == unused else rx)
        if tx != rx and cells.format.squelch_tone == "tx":
            unused, rx = rx, tx
        cells.guesses.append(
            f"Of two tones that differ, {unused} was taken for filler, and the other for both ways."
            if tx == rx
            else "Of two tones that differ, the first is sent and the second is heard."
        )
    return {"tx": tx, "rx": rx}


def _given(cells: Cells, side: str, kind: str) -> str:
    """The tone that the tone mode calls for."""
    if not kind:
        return ""
    other = "tx" if side == "rx" else "rx"
    choices = (f"{side}_{kind}", f"{side}_tone", kind, "tone", f"{other}_{kind}")
    present = [each for each in choices if each in cells]
    if not present and cells.format.name == "CHIRP":
        cells.guesses.append(
            f"It has no column for its tone, so CHIRP's {_FILLER[kind]} was taken."
        )
        return _FILLER[kind]
    column = next((each for each in present if cells[each]), next(iter(present), "tone_mode"))
    tone = _tone(cells, column, kind) if present else ""
    if not tone or tones.is_dcs(tone) != (kind == "dcs"):
        message = f"Its tone mode calls for {kind.upper()}, and none is given. Fill it in."
        raise cells.refusal(column, message, "tone")
    return tone
