"""A channel's transmit frequency or its offset, as people write them."""

import re
from decimal import Decimal

from records.frequencies import HIGHEST_HZ, hertz, megahertz

_NO_TRANSMIT = r"n/?a|none|off|no( tx)?|(rx|receive|listen)[ -]?only|[-\u2013\u2014]+|0+([.,]0*)?"
_UNITS = {"mhz": 10**6, "khz": 10**3, "k": 10**3, "hz": 1}
_LARGEST_BARE_OFFSET = 100 * 10**6  # "600" is surely not in megahertz.


def amount(text: str, unit: str = "") -> int:
    """Hertz, with any sign. `unit` is that of a number that names none. Raises ValueError."""
    shape = r"([-+]?)([0-9]{1,11}(?:[.,][0-9]{0,9})?|[.,][0-9]{1,9})(mhz|khz|k|hz)?"
    word = re.sub(r"[\u2212\u2013]", "-", "".join(text.casefold().split()))
    if match := re.fullmatch(shape, word):
        value = Decimal(match[1] + match[2].replace(",", ".")) * _UNITS[match[3] or unit or "mhz"]
        if value == int(value) and abs(value) <= HIGHEST_HZ:
            return int(value)
    raise ValueError(f'"{text}" is not a frequency in MHz, such as 461.0375, to the hertz.')


def offset(text: str, unit: str = "") -> int:
    value = amount(text, unit)
    if abs(value) >= _LARGEST_BARE_OFFSET and not unit and not re.search("(?i)[kz]", text):
        raise ValueError(f'"{text}" could be in kHz or in MHz. Write its unit.')
    return value


def is_signed(text: str) -> bool:
    return bool(re.match(r"\s*[-+\u2212\u2013]\s*[0-9.,]", text))


def is_no_transmit(text: str) -> bool:
    return bool(re.fullmatch(_NO_TRANSMIT, text.strip().casefold()))


def transmit(text: str, rx_hz: int, unit: str = "") -> int:
    """A frequency, an offset from `rx_hz`, or a word. 0: it does not. Raises ValueError."""
    if text.strip().casefold() in ("", "same", "simplex", "direct"):
        return rx_hz
    if is_no_transmit(text):
        return 0
    if not is_signed(text):
        return amount(text, unit) if unit or re.search("(?i)k|[^m]hz", text) else hertz(text)
    if (sent := rx_hz + offset(text, unit)) <= 0:
        raise ValueError(f'"{text}" from {megahertz(rx_hz)} MHz leaves no frequency. Correct it.')
    return sent
