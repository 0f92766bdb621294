"""A channel's power: the radio's lowest level, its highest, or the one nearest to some watts."""

import re
from decimal import Decimal

LOW, HIGH = "low", "high"
LEAST_W, MOST_W = Decimal("0.001"), Decimal(1000)


def parse(text: str) -> str:
    """As it is stored: "low", "high", or watts such as "2.5". Raises ValueError."""
    word = text.strip().casefold()
    if word in (LOW, HIGH):
        return word
    # "1,000" may be one watt or a thousand, so a comma may not have three digits after it.
    shape = r"([0-9]{1,7}(?:\.[0-9]{0,6}|,[0-9]{1,2})?|\.[0-9]{1,6}) ?(?:(m?)w(?:atts?)?)?"
    if match := re.fullmatch(shape, word):
        watts = Decimal(match[1].replace(",", ".")) / (1000 if match[2] else 1)
        if LEAST_W <= watts <= MOST_W:
            return f"{watts.quantize(LEAST_W).normalize():f}"
    raise ValueError(
        f'"{text[:40]}" is not a power. Use low, high, or watts from {LEAST_W} to {MOST_W}.'
    )


def watts(power: str) -> float:
    """0 for the lowest and the highest level, which differ from one model to the next."""
    return 0 if power in (LOW, HIGH) else float(power)
