"""A channel's bandwidth, as people write it."""

import re

NARROW, WIDE = "narrow", "wide"


_BANDWIDTHS = {
    NARROW: r"n|nb|narr|narrow(band)?|nfm|fmn|12[.,]50*|12500|11[.,]250*|11k[0-9]f3e|2[.,]5",
    WIDE: r"w|wb|wide(band)?|fm|fmw|2[05]([.,]0*)?|2[05]000|(16|20)k0f3e|5([.,]0)?",
}


def parse(text: str) -> str:
    """By its name, its channel spacing, its deviation or its emission. Raises ValueError."""
    word = re.sub(r"[\s-]+", "", text.casefold())
    for name, shape in _BANDWIDTHS.items():
        if re.fullmatch(rf"({shape})(k|khz)?", word):
            return name
    raise ValueError(f'"{text}" is no bandwidth. Use narrow (12.5 kHz) or wide (25 kHz).')
