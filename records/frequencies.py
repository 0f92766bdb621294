"""Frequencies are kept in whole hertz, and typed and shown in megahertz."""

import re

HIGHEST_HZ = 10**10


def megahertz(hertz: int) -> str:
    """Exactly, with at least four decimals."""
    whole, part = divmod(hertz, 1_000_000)
    return f"{whole}.{f'{part:06}'.rstrip('0'):0<4}"


def hertz(text: str) -> int:
    """Raises ValueError. No radio here works in gigahertz, so a comma is a decimal comma."""
    match = re.fullmatch(r"(?i)([0-9]{1,4})(?:[.,]([0-9]{0,6})0*)?\s*(?:MHz)?", text.strip())
    if not match or not (value := int(match[1]) * 1_000_000 + int(f"{match[2] or '':0<6}")):
        raise ValueError(f'"{text}" is not a frequency in MHz, such as 461.0375, to the hertz.')
    return value
