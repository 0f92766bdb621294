"""The SRT paging and data receivers, by section 4 of their manual."""

import re
from collections.abc import Iterable, Iterator
from typing import Any

from fleet.catalog import RadioModel
from fleet.families.settings import (
    FLAG,
    FREQUENCY,
    Fault,
    Form,
    Setting,
    Values,
    choice,
    number,
    pattern,
)
from records.frequencies import hertz

_PAGING, _DATA = {"operating_mode": ["paging"]}, {"operating_mode": ["data"]}
_SERIAL = {"operating_mode": ["paging", "data"]}
_SLOW_DATA: dict[str, Any] = {**_DATA, "radio_baud": [150, 300, 600, 1200]}
_PARITY = choice("none", "even", "odd")
_CHARACTER = pattern(
    r"[0-7]?[0-9A-Fa-f]", "a character in hex, 00 to 7F", lambda text: text.upper().zfill(2)
)
_ADDRESSES = {f"text_address_{n}": f"Pager text address {n}" for n in range(1, 5)}
_OUTPUT = "output_address"


def _address(key: str, label: str) -> list[Setting]:
    return [
        Setting(key, label, number(0, 2**21 - 1), 0, _PAGING, "radio"),  # POCSAG has 21 bits.
        Setting(f"{key}_group", f"{label}, group", choice("any", *"ABCD"), "any", _PAGING, "radio"),
    ]


def _text_end(end: str) -> list[Setting]:
    return [
        Setting(f"{end}_character", f"POCSAG {end.upper()} character", _CHARACTER, None, _PAGING),
        Setting(
            f"{end}_mode",
            f"POCSAG {end.upper()} mode",
            choice("keep", "delete", "insert"),
            "insert",
            {**_PAGING, f"{end}_character": True},
        ),
    ]


def resolution_hz(frequency_hz: int) -> int | None:
    return next((step for step in (6_250, 5_000) if frequency_hz % step == 0), None)


class Srt(Form):
    # Each screen's left column, then its right.
    settings = [
        Setting(
            "operating_mode",
            "Operating mode",
            choice("paging", "data", "audio", "digital"),
            "paging",
        ),
        Setting("rx_mhz", "RX frequency (MHz)", FREQUENCY),
        Setting("pocsag_baud", "Radio baud rate", choice(512, 1200, 2400), 1200, _PAGING),
        Setting(
            "radio_baud",
            "Radio baud rate",
            choice(150, 300, 600, 1200, 2400, 4800),
            1200,
            {"operating_mode": ["data", "digital"]},
        ),
        Setting("radio_data_bits", "Radio data bits", choice(7, 8), 8, _DATA),
        Setting("radio_parity", "Radio parity", _PARITY, "none", _DATA),
        Setting("radio_stop_bits", "Radio stop bits", choice(1, 2), 1, _DATA),
        Setting("ffsk_tones", "FFSK tone set", choice("Bell 202", "V23"), "Bell 202", _SLOW_DATA),
        Setting(
            "timing", "Sync/async", choice("synchronous", "asynchronous"), "synchronous", _SLOW_DATA
        ),
        Setting(
            "carrier_mute", "Carrier mute", FLAG, default=False, when={"operating_mode": ["audio"]}
        ),
        Setting(
            "polarity",
            "RX signal polarity",
            choice("true", "inverted"),
            "true",
            {"operating_mode": ["digital"]},
        ),
        Setting("sleep_mode", "Sleep mode", FLAG, default=True),
        Setting("save_on_ms", "Save on time (ms)", number(0, 1500, 100), 0),
        Setting("save_off_ms", "Save off time (ms)", number(100, 1500, 100), 100),
        Setting("save_resume_s", "Save resume time (s)", number(0, 255), 0),
        Setting("serial_baud", "Serial baud rate", choice(1200, 2400, 4800, 9600), 9600, _SERIAL),
        Setting("serial_data_bits", "Serial data bits", choice(7, 8), 8, _SERIAL),
        Setting("serial_parity", "Serial parity", _PARITY, "none", _SERIAL),
        Setting("serial_stop_bits", "Serial stop bits", choice(1, 2), 1, _SERIAL),
        Setting("output_mode", "Digital output mode", choice("N/O", "N/C"), "N/O", _PAGING),
        *(each for pair in _ADDRESSES.items() for each in _address(*pair)),
        *_address(_OUTPUT, "Pager dig op address"),
        *_text_end("sot"),
        *_text_end("eot"),
        Setting("suppress_nulls", "Suppress POCSAG nulls", FLAG, default=False, when=_PAGING),
    ]

    def check(self, model: RadioModel, held: Values, modes: int) -> Iterator[Fault]:
        if not 130e6 <= (frequency := hertz(held["rx_mhz"])) <= 950e6:
            words = f"It is {held['rx_mhz']} MHz, and no SRT is made outside 130 to 950."
            yield "out-of-band", "rx_mhz", words
        if not resolution_hz(frequency):
            yield (
                "cannot-store",
                "rx_mhz",
                f"It is {held['rx_mhz']} MHz. Use a multiple of 6.25 or 5 kHz.",
            )
        if [held.get(f"serial_{each}") for each in ("data_bits", "parity", "stop_bits")] == [
            7,
            "none",
            1,
        ]:
            yield (
                "cannot-store",
                "serial_stop_bits",
                "With 7 data bits and no parity it sends 2 stop bits. Use 2.",
            )
        if held["operating_mode"] == "data" and held["serial_baud"] < held["radio_baud"]:
            yield (
                "invalid",
                "serial_baud",
                f"The serial port is slower than the radio. Use {held['radio_baud']} or more.",
            )

    def cautions(
        self, model: RadioModel, held: Values, signed: Iterable[Values]
    ) -> Iterator[Fault]:
        ((low, high),), frequency = model.bands, hertz(held["rx_mhz"])
        if not low <= frequency <= high:  # 1.16
            words = (
                f"It is {held['rx_mhz']} MHz. The {model.name} is stocked for {low // 10**6} to "
                f"{high // 10**6}, so this has to be a special order. Check the receivers."
            )
            yield "out-of-band", "rx_mhz", words
        window = 10 if model.name == "SRT450R" else 5  # 2.2
        for was in sorted({each["rx_mhz"] for each in signed if "rx_mhz" in each}):
            if abs(hertz(was) - frequency) > window * 10**6:
                words = (
                    f"Its receivers are on {was} MHz, and each is aligned for a window of {window} "
                    f"MHz. Have them realigned for {held['rx_mhz']}."
                )
                yield "out-of-band", "rx_mhz", words

    def check_radio(self, held: Values) -> Iterator[Fault]:
        if held.get(_OUTPUT) and held[_OUTPUT] in map(held.get, _ADDRESSES):
            yield (
                "duplicate",
                _OUTPUT,
                f"The output address {held[_OUTPUT]} is a text address too. Use another.",
            )

    def lacks(self, held: Values) -> str:
        addressed = any(map(held.get, [*_ADDRESSES, _OUTPUT]))
        return "a POCSAG address" if held["operating_mode"] == "paging" and not addressed else ""

    def worksheet(self, model: RadioModel, held: Values) -> list[tuple[str, str]]:
        mode, frequency, *rest = super().worksheet(model, held)
        ((low, high),), step = model.bands, resolution_hz(hertz(held["rx_mhz"])) or 0
        band = ("Frequency range (MHz)", f"{low // 10**6}-{high // 10**6}")
        return [mode, band, frequency, ("Channel resolution", f"{step / 1000:g} kHz"), *rest]


_ACTION = re.compile(
    r"(?:output\s*)?([01])\s*(?:(off)|(?:on\s*)?(?:for\s*)?([0-9]+(?:\.[0-9]+)?)\s*(ms|s|sec|seconds?)|on)"
)


def output_message(words: str) -> str:
    """From "output 0 for 1 s, output 1 for 2 s" to the page "0a1b" (4.5.8). Raises ValueError."""
    message = ""
    for part in re.split(r"\s*(?:[,;]|\band\b)\s*", words.strip().lower()):
        if not (match := _ACTION.fullmatch(part)):
            raise ValueError(
                f'"{part}" is not like "output 0 for 2 s", "output 1 on" or "output 1 off".'
            )
        ms = round(float(match[3] or 0) * (1 if match[4] == "ms" else 1000), 6)
        codes = {10 * n: 0x40 + n for n in range(1, 32)} | {
            1000 * n: 0x60 + n for n in range(1, 32)
        }
        if match[3] and ms not in codes:
            raise ValueError(
                f"No pulse lasts {ms:g} ms. Use 10 to 310 ms in steps of 10, or 1 to 31 s."
            )
        message += match[1] + ("0" if match[2] else chr(codes[int(ms)]) if match[3] else "@")
    return message


def output_words(message: str) -> str:
    """The inverse. Raises ValueError."""
    if not re.fullmatch(r"([01][\x00-\x5f\x61-\x7f])+", message):
        raise ValueError(
            "A message is pairs of an output, 0 or 1, and an ASCII character other than `."
        )
    parts = []
    for output, code in zip(message[::2], map(ord, message[1::2]), strict=True):
        pulse = f"for {code & 31} s" if code > 0x60 else f"for {10 * (code & 31)} ms"
        parts.append(f"output {output} {'off' if code < 0x40 else 'on' if code == 0x40 else pulse}")
    return ", ".join(parts)
