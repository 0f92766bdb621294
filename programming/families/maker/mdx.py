"""The Ericsson Dual Format MDX, by its maintenance manual LBI-38848D."""

import re
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from fleet.catalog import RadioModel
from fleet.families.settings import FLAG, NAME, Fault, Form, Kind, Setting, Values, choice, number
from fleet.personality import AnalogMode
from fleet.values import tones
from records.frequencies import hertz, megahertz

RECEIVE = range(851_012_500, 869_987_501)
SPLIT_HZ = 45_000_000
NPSPAC_HZ = 866_000_000  # From here up, channels are 12.5 kHz apart in place of 25.
HIGHEST_TONE = 2107
# Table 2: the 83 standard codes, then Ericsson's own. It lists each one's equivalents too.
_PRIMARY_CODES = """
    023 025 026 031 032 043 047 051 054 065 071 072 073 074 114 115 116 125 131 132 134 143 152
    155 156 162 165 172 174 205 223 226 243 244 245 251 261 263 265 271 306 311 315 331 343 346
    351 364 365 371 411 412 413 423 431 432 445 464 465 466 503 506 516 532 546 565 606 612 624
    627 631 632 654 662 664 703 712 723 731 732 734 743 754
    036 053 122 145 212 225 246 252 255 266 274 325 332 356 446 452 454 455 462 523 526
"""
_CODES = {tones.dcs_class(f"D{code}N") for code in _PRIMARY_CODES.split()}
_GRID = "851.0125 to 869.9875 MHz, in steps of 25 kHz (12.5 kHz from 866)"


def _is_channel(base_hz: int) -> bool:
    step = 12_500 if base_hz >= NPSPAC_HZ else 25_000
    return base_hz in RECEIVE and (base_hz - RECEIVE.start) % step == 0


def _channel(text: str) -> str:
    if not _is_channel(value := hertz(text)):
        raise ValueError
    return megahertz(value)


def _afs(text: str) -> str:
    # The manual gives no ranges. An EDACS group ID has 11 bits, which each system divides its way.
    parts = [int(each) for each in re.split(r"\s*-\s*", text)]
    if len(parts) != 3 or sum(each.bit_length() for each in parts) > 11:
        raise ValueError
    return "-".join(map(str, parts))


def _sequence(text: str) -> str:
    # The manual gives the ends of the 34 standard tones, but not the list.
    found = [float(each) for each in text.replace(",", ".").split()]
    if len(found) not in (2, 4) or not all(
        508.6 <= t <= 2792.4 and round(t, 1) == t for t in found
    ):
        raise ValueError
    return " ".join(f"{each:.1f}" for each in found)


_CHANNEL = Kind(_channel, _GRID)
_TONES = Kind(_sequence, "two or four tones of 508.6 to 2792.4 Hz, the collect tone first")
_SYSTEM = [
    Setting("name", "Name", NAME),
    Setting("channels_mhz", "Channels (MHz)", _CHANNEL, most=25),
    Setting(
        "groups", "Groups", Kind(_afs, "agency-fleet-subfleet, as 2-5-1, within 11 bits"), most=200
    ),
]
_AREA = [
    Setting("name", "Name", NAME),
    Setting("channels_mhz", "Channels (MHz)", _CHANNEL, None, most=200),
    *(
        Setting(
            f"{use}_channels_mhz", f"Only for {words} (MHz)", _CHANNEL, None, most=200, later=True
        )
        for use, words in (("call", "calling"), ("decode", "decoding"))
    ),
    Setting("groups", "Group tones (Hz)", _TONES, most=200),
    Setting("busy_tone", "Busy tone", choice("standard", "alternate"), "standard"),
    Setting("retry", "Retry", FLAG, default=False),
]
_GE_MARC: Any = {"ge_marc_areas": True}
_BUSY_TONES = {"standard": "standard (3051.9 Hz)", "alternate": "alternate (2918 Hz)"}


def guard(tone: str) -> str:
    """As the PC programmer takes it: 023, or I023 if inverted."""
    return "I" * tone.endswith("I") + tone[1:4] if tones.is_dcs(tone) else tone


class Mdx(Form):
    takes_channels = True
    settings = [
        Setting("carrier_control_s", "Carrier control timer (s)", number(30, 450, 30), 180),
        Setting(
            "edacs_unit", "EDACS unit ID", number(1, 16_382), None, {"edacs_systems": True}, "radio"
        ),
        Setting(
            "ge_marc_tones",
            "Its own GE-MARC tones (Hz)",
            _TONES,
            None,
            _GE_MARC,
            "radio",
            later=True,
        ),
        Setting("edacs_systems", "EDACS system", _SYSTEM, None, most=50),
        Setting("ge_marc_areas", "GE-MARC area", _AREA, None, most=50),
        Setting("direct", "Direct", FLAG, default=False, scope="mode"),
        Setting("transmit_ste", "Transmit STE", FLAG, default=False, scope="mode"),
        Setting("receive_ste", "Receive STE", FLAG, default=False, scope="mode"),
        Setting("carrier_control", "Carrier control timer", FLAG, default=True, scope="mode"),
    ]

    def check(self, model: RadioModel, held: Values, modes: int) -> Iterator[Fault]:
        if not (modes or held["edacs_systems"] or held["ge_marc_areas"]):
            yield "mode-count", "", "It is empty. Add a mode, an EDACS system or a GE-MARC area."
        for at, area in enumerate(held["ge_marc_areas"] or ()):
            if not (area["channels_mhz"] or area.get("decode_channels_mhz")):
                words = f"ge_marc_areas: entry {at + 1}: It has no channel to decode on. Add one."
                yield "required", f"ge_marc_areas.{at}.channels_mhz", words

    def adjust(self, mode: AnalogMode, own: Values) -> AnalogMode:
        sent = mode.rx_hz if own["direct"] and mode.tx_hz else mode.tx_hz
        # The MDX has no choice of bandwidth or power.
        return replace(mode, tx_hz=sent, wide=False, high_power=False, power_w=0)

    def check_mode(self, mode: AnalogMode) -> Iterator[Fault]:
        base = mode.tx_hz if mode.tx_hz in RECEIVE else mode.tx_hz + SPLIT_HZ
        for used, paired in [(mode.rx_hz, mode.rx_hz)] + [(mode.tx_hz, base)] * bool(mode.tx_hz):
            if not _is_channel(paired):
                words = (
                    f"It uses {megahertz(used)} MHz. The MDX receives {_GRID}, and transmits "
                    "there or 45 MHz lower."
                )
                yield "out-of-band", "channel", words
        own = dict(mode.settings)
        for tone, side in ((mode.tx_tone, "transmit"), (mode.rx_tone, "receive")):
            if not tone:
                if own[f"{side}_ste"] == "yes":
                    yield (
                        "tone",
                        "channel",
                        f"Squelch tail elimination needs a {side} tone. Add one, or turn it off.",
                    )
            elif tones.is_dcs(tone) and tones.dcs_class(f"{tone[:4]}N") not in _CODES:
                yield (
                    "tone",
                    "channel",
                    f"The MDX has no digital code {tone[1:4]}. Use a standard one.",
                )
            elif not tones.is_dcs(tone) and tones.tenths(tone) > HIGHEST_TONE:
                yield "tone", "channel", f"The tone is {tone} Hz. The MDX has 67.0 to 210.7."

    def check_radio(self, held: Values) -> Iterator[Fault]:
        for area in held["ge_marc_areas"] if held.get("ge_marc_tones") else ():
            if held["ge_marc_tones"] in area["groups"]:
                words = f'Its own tones are those of a group in "{area["name"]}". Use others.'
                yield "duplicate", "ge_marc_tones", words

    def claims(self, held: Values) -> Iterator[tuple[str, str]]:
        for area in held["ge_marc_areas"] if held.get("ge_marc_tones") else ():
            heard = (*(area["channels_mhz"] or ()), *area.get("decode_channels_mhz", ()))
            for known_as in (area["name"].casefold(), *heard):
                yield "ge_marc_tones", f"The tone sequence {held['ge_marc_tones']} on {known_as}"
        # Two configurations mean one system if they give it one name, or share a channel.
        for system in held["edacs_systems"] if held.get("edacs_unit") else ():
            for known_as in (system["name"].casefold(), *system["channels_mhz"]):
                yield "edacs_unit", f"EDACS unit ID {held['edacs_unit']} on {known_as}"

    def lacks(self, held: Values) -> str:
        return "an EDACS unit ID" if held["edacs_systems"] and not held["edacs_unit"] else ""

    def worksheet(self, model: RadioModel, held: Values) -> list[tuple[str, str]]:
        rows = super().worksheet(model, held)
        return [
            (label, _BUSY_TONES[value] if label.endswith("Busy tone") else value)
            for label, value in rows
        ]

    def channel_row(self, mode: AnalogMode) -> dict[str, str]:
        own = dict(mode.settings)
        return {
            "Mode": str(mode.number),
            "Name": mode.name,
            "Transmit": megahertz(mode.tx_hz) + " direct" * (mode.tx_hz in RECEIVE)
            if mode.tx_hz
            else "none",
            "Receive": megahertz(mode.rx_hz),
            "TX guard": guard(mode.tx_tone),
            "RX guard": guard(mode.rx_tone),
            "TX STE": own["transmit_ste"],
            "RX STE": own["receive_ste"],
            "CCT": own["carrier_control"],
            "Scan": "yes" if mode.scan else "no",
        }
