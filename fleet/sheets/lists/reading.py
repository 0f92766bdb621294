"""A channel, from its row. What the file has no column for stays as it is."""

import re
from contextlib import suppress
from decimal import Decimal
from functools import partial

from fleet.models import Channel
from fleet.sheets.lists import digital, formats
from fleet.sheets.lists.cells import Cells
from fleet.sheets.lists.squelch import read_tones
from fleet.sheets.lists.suspects import BAN
from fleet.sheets.result import Skipped
from fleet.values import bandwidths, offsets, power
from records import values
from records.findings import Refused
from records.frequencies import hertz, megahertz

# CHIRP has no word for low or high. These are its least level, and what it writes for none.
CHIRP_LEVELS = {power.LOW: "0.1W", power.HIGH: "50W"}
_AIR_BAND = range(108_000_000, 137_000_000)
_MARKED = re.compile(r"(?i)(.*[0-9z]) ?\(?([nw])\)?")  # As in the ICS forms: 154.2800 N.


def _unmarked(text: str) -> str:
    if re.fullmatch(r"[0-9](\.[0-9]{1,12})?[eE]\+?0?[0-9]", text):  # As a spreadsheet shows it.
        return f"{Decimal(text).normalize():f}"
    text = re.sub(r"^0+(?=[0-9]{2,4}[.,])", "", text)
    return marked[1] if (marked := _MARKED.fullmatch(text)) else text


def _unit(cells: Cells, column: str) -> str:
    """By its heading. A whole number that is too large for megahertz has its own."""
    if column in cells and (unit := formats.unit(cells.heading(column))):
        return unit
    digits = len(text) if (text := _unmarked(cells[column])).isdecimal() else 0
    if column.endswith("_mhz") and (unit := {6: "khz", 8: "hz", 9: "hz"}.get(digits, "")):
        guess = f"Its frequencies were taken to be in {'hertz' if unit == 'hz' else 'kilohertz'}."
        cells.guesses += [] if guess in cells.guesses else [guess]
        return unit
    return ""


def spells_out_simplex(cells: Cells) -> bool:
    """Where a list gives the same frequency twice, one that is left out means no transmitting."""
    with suppress(Refused):
        same = cells["tx_mhz"] == cells["rx_mhz"] and cells["tx_mhz"][:1].isdigit()
        return same and "duplex" not in cells and "offset" not in cells
    return False


def received(cells: Cells) -> int:
    """0 for an empty memory."""
    if offsets.is_no_transmit(text := _unmarked(cells["rx_mhz"])) or not text:
        return 0
    unit = _unit(cells, "rx_mhz").removeprefix("mhz")
    if (unit or re.search("(?i)khz|^[.]", text)) and not offsets.is_signed(text):
        return cells.parsed("rx_mhz", lambda _: offsets.amount(text, unit))
    return cells.parsed("rx_mhz", lambda _: hertz(text))


def read(cells: Cells, channel: Channel, groups: digital.Groups | None = None) -> None:
    """With no `groups`, a DMR row is skipped. Raises Refused or Skipped."""
    channel.rx_hz = received(cells)
    if cells.flag("masked"):
        raise Skipped(f'"{channel}" is masked, so the radio does not use it.')
    is_dmr = digital.is_dmr(cells)
    mode = "" if is_dmr else _mode(cells, channel)
    problems = []
    for part in (_read_transmit, *([] if is_dmr else [read_tones]), _read_power):
        try:
            part(cells, channel)
        except Refused as refused:
            problems += refused.findings
    if problems:
        raise Refused(*problems)
    if cells.has_no_filler:
        _name_unused_shift(cells, channel)
    if is_dmr:
        digital.read(cells, channel, groups)
    else:
        digital.clear(cells, channel)
        _read_bandwidth(cells, channel, mode)
    if cells.flag("talkaround") and channel.sent_hz not in (0, channel.rx_hz):
        channel.tx_hz, channel.tx_tone = None, channel.rx_tone
        cells.guesses.append("With talkaround on, it sends on its receive frequency and tone.")
    elif cells.flag("reverse") and channel.tx_hz:
        channel.rx_hz, channel.tx_hz = channel.tx_hz, channel.rx_hz
        cells.guesses.append("With reverse on, its two frequencies were swapped.")
    if channel.sent_hz and any(BAN.search(each[:1000]) for each in cells.row.cells):
        cells.guesses.append("Its text speaks of not transmitting, and yet it will. Check it.")


def scanned(cells: Cells) -> bool | None:
    if "skip" in cells:
        word = formats.value("skip", cells["skip"])
        return word == "no" if word else not cells.flag("skip")
    if "scan" in cells:
        word = formats.value("skip", cells["scan"])
        return word == "no" if word else cells.flag("scan")
    return cells.linked.scanned


def _mode(cells: Cells, channel: Channel) -> str:
    mode = formats.mode_of(cells["mode"])
    if cells.format.name == "Fleetplug" and "mode_details" in cells:  # As an export has it.
        for column, name in (("mode", "other_mode"), ("mode_details", "mode_details")):
            parse = partial(values.parse, Channel._meta.get_field(name))
            setattr(channel, name, cells.parsed(column, parse) if mode is None else "")
        return mode or ""
    if mode and cells["mode"]:
        channel.other_mode = channel.mode_details = ""
    if mode is None or (mode == "auto" and channel.rx_hz in _AIR_BAND):
        name = "AM" if mode else cells["mode"][:30]
        raise Skipped(f'"{channel}" is {name}, and Fleetplug programs only FM and DMR.')
    if mode == "auto":
        cells.guesses.append('The mode "Auto" was taken for FM.')
    if mode == "mixed":
        cells.guesses.append("It is mixed analog and digital, and was taken as analog.")
    return mode


def _read_transmit(cells: Cells, channel: Channel) -> None:
    banned = any(BAN.fullmatch(cells[x]) for x in ("receive_only", "duplex", "offset"))
    if banned or cells.flag("receive_only") or (cells["transmit"] and not cells.flag("transmit")):
        channel.set_transmit(0)
        return
    if {"receive_only", "transmit"} & cells.row.table.positions.keys():
        channel.receive_only = False
    if not {"tx_mhz", "duplex", "offset"} & cells.row.table.positions.keys():
        return
    text, unit = _unmarked(cells["tx_mhz"]), _unit(cells, "tx_mhz").removeprefix("mhz")
    if cells.format.split_only and _direction(cells) != "split":
        text = ""
    stated = cells.parsed("tx_mhz", lambda _: offsets.transmit(text, channel.rx_hz, unit))
    if re.fullmatch(r"0+([.,]0*)?", text) and cells.format.name != "Fleetplug":
        stated = channel.rx_hz if cells.format.zero_is_simplex else stated
        taken = "simplex" if stated else "receive-only"
        cells.guesses.append(f"With a transmit frequency of 0, it was taken as {taken}.")
    shifted = _shifted(cells, channel.rx_hz, stated if text else None)
    if shifted is None and not text and "tx_mhz" in cells and cells.format.name != "Fleetplug":
        stated = 0 if cells.format.blank_is_no_transmit else stated
        taken = "simplex" if stated else "receive-only"
        cells.guesses.append(f"With no transmit frequency, it was taken as {taken}.")
    elif text and stated and shifted and shifted != stated:
        message = (
            f"It transmits on {megahertz(stated)} MHz, but by its offset on {megahertz(shifted)}. "
            "Correct one of the two, or ignore one of the columns."
        )
        raise cells.refusal("tx_mhz", message)
    # With no such column, a file of Fleetplug's own does not lift a ban that is on record.
    if not (channel.receive_only and not text and shifted is None):
        channel.set_transmit(stated if shifted is None or not stated else shifted)


def _shifted(cells: Cells, rx_hz: int, stated: int | None) -> int | None:
    """What the direction and the offset say that it transmits on, if they say anything."""
    try:
        direction = _direction(cells)
    except Refused:
        if stated is None:
            raise
        cells.guesses.append(
            "Its offset direction cannot be read, so its transmit frequency counts."
        )
        return None
    if direction == "off":
        return 0
    if direction == "simplex":
        return rx_hz
    column = "duplex" if direction == "signed" else "offset"
    if offsets.is_no_transmit(text := cells[column]) or text.casefold() in ("", "simplex", "+"):
        if stated is not None or not (direction or "offset" in cells):
            return None
        if (
            (direction in ("plus", "minus") and not text)
            or text == "+"
            or (not direction and text == "-")
        ):
            message = (
                "It has a direction, but no offset. Fill that in, or empty the cell for simplex."
            )
            raise cells.refusal("duplex" if direction else column, message)
        if direction in ("plus", "minus"):
            cells.guesses.append(f'With the offset "{text}", it was taken as simplex.')
        return 0 if direction == "split" else rx_hz
    unit = _unit(cells, column) or "mhz" * (direction == "split" or cells.format.name == "CHIRP")
    hertz = cells.parsed(column, lambda text: offsets.offset(text, unit))
    if direction == "split":
        return hertz if stated is None else None
    if stated is not None and (direction == "" or offsets.is_signed(text)):
        return stated if abs(stated - rx_hz) == abs(hertz) else rx_hz + hertz
    if direction == "" and not offsets.is_signed(text):
        message = "It has no direction. Write it as +5 or -5, or add a Duplex column."
        raise cells.refusal("offset", message, "required")
    sent = rx_hz + (-abs(hertz) if direction == "minus" else hertz)
    if sent < 0 or (direction == "plus" and hertz < 0):
        raise cells.refusal(
            column, f'"{text}" does not fit its direction or frequency. Correct it.'
        )
    return sent


def _name_unused_shift(cells: Cells, channel: Channel) -> None:
    """Where the cells for transmitting disagree, and one of them has won."""
    sent, shift = channel.sent_hz, abs(channel.sent_hz - channel.rx_hz)
    for column in ("offset", "tx_mhz"):
        with suppress(ValueError):
            text = _unmarked(cells[column])
            hertz = abs(offsets.offset(text, _unit(cells, column) or "mhz"))
            if hertz and not (sent and {hertz, hertz // 1000} & {sent, shift}):
                cells.name_unused(column, text)
    signed = formats.value("duplex", cells["duplex"]) in ("plus", "minus")
    if signed and cells["tx_mhz"] and not shift:
        cells.name_unused("duplex", cells["duplex"])


def _direction(cells: Cells) -> str:
    """Nothing, if it is left to the offset's sign or to the transmit frequency."""
    text = cells["duplex"]
    if "duplex" not in cells or (
        not text and (cells["tx_mhz"] or offsets.is_signed(cells["offset"]))
    ):
        return ""
    if offsets.is_signed(text):
        return "signed"
    for meaning, spellings in cells.format.duplex.items():
        if formats.key(text) in spellings:
            return meaning
    return cells.word("duplex")


def _read_bandwidth(cells: Cells, channel: Channel, mode: str) -> None:
    said = [cells.parsed(x, bandwidths.parse) for x in ("tx_bandwidth", "bandwidth") if cells[x]]
    for column in ("tx_mhz", "rx_mhz"):
        if marked := _MARKED.fullmatch(cells[column]):
            said.append(bandwidths.parse(marked[2]))
    if cells.flag("narrow") or mode == "narrow":
        said.append(bandwidths.NARROW)
    if cells["wide"] or mode == "wide":
        said.append(bandwidths.WIDE if mode == "wide" or cells.flag("wide") else bandwidths.NARROW)
    if not said and (mode in ("fm", "auto") or cells["narrow"]):
        said.append(bandwidths.WIDE)
        if cells.format.name == "hand-made" and not cells["narrow"]:
            cells.guesses.append('With no bandwidth, "FM" was taken for wide.')
    if len(set(said)) > 1:
        cells.guesses.append(f"It is given as both narrow and wide, and {said[0]} was taken.")
    if said or "bandwidth" in cells:
        channel.bandwidth = said[0] if said else bandwidths.NARROW
    if not said and not channel.pk and cells.format.name != "Fleetplug":
        cells.guesses.append("With no bandwidth, it was taken as narrow.")


def _read_power(cells: Cells, channel: Channel) -> None:
    if "power" not in cells:
        if not channel.pk and cells.format.name != "Fleetplug":
            cells.guesses.append("With no power, it was taken as low.")
        return
    text = cells.linked.power or cells["power"]
    if named := re.fullmatch(r"(?i)([a-z]\w*) ?\( ?([0-9.,]+ ?m?w) ?\)", text):  # As "High (5 W)".
        is_end = formats.value("power", named[1]) in (power.LOW, power.HIGH)
        text = named[1] if is_end else named[2]
    level = formats.value("power", text) or ""
    if cells.format.name == "CHIRP":
        level = next((word for word, cell in CHIRP_LEVELS.items() if cell == text), level)
        if channel.pk and (channel.power, text) == (power.LOW, "1.0W"):  # As an older export has.
            return
    with suppress(ValueError):
        channel.power = level if level in (power.LOW, power.HIGH) else power.parse(text)
        return
    if level.startswith("nearly"):
        channel.power = level.removeprefix("nearly ")
        cells.guesses.append(f'The power "{text}" was taken for {channel.power}.')
    elif level:
        cells.guesses.append(f'The power "{text}" names no level, so it is {channel.power}.')
    elif not text or offsets.is_no_transmit(text.removesuffix("W")):
        channel.power = power.LOW
    else:
        cells.parsed("power", power.parse)
