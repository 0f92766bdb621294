"""The kinds of file that any image downloads as."""

from typing import Any

from programming.images.segments import Segments, is_flat
from records.findings import Refused, error


def _memory(image: bytes) -> Any:
    import bincopy  # Slow to import, and seldom needed.

    memory = bincopy.BinFile()
    for address, data in Segments.of(image).parts:
        memory.add_binary(data, address)
    return memory


def as_binary(image: bytes) -> bytes:
    if not is_flat(image):
        message = "Its memory has gaps, which a binary file cannot show. Download it as hex."
        raise Refused(error("invalid", "The image", message, "as"))
    return image


def as_intel_hex(image: bytes) -> bytes:
    return bytes(_memory(image).as_ihex().encode())


def as_s_records(image: bytes) -> bytes:
    """With the shortest addresses that reach its end: S1, S2 or S3."""
    memory = _memory(image)
    bits = next(each for each in (16, 24, 32) if (memory.maximum_address or 0) <= 2**each)
    return bytes(memory.as_srec(address_length_bits=bits).encode())
