"""ESP images from a user's file: binary, Intel HEX or S-records."""

import re
import struct

from fleet.values.ranges import LARGEST
from records import files

_TEXT = (".hex", ".ihx", ".srec", ".s19", ".s28", ".s37", ".mot")


def parse(data: bytes, name: str) -> bytes:
    start = (
        files.within_limit(data, name)[:200]
        .replace(b"\0", b"")
        .lstrip(b"\xef\xbb\xbf\xff\xfe \r\n")
    )
    if name.lower().endswith(_TEXT) or re.search(rb"(?m)^(:|S[0-3])[0-9A-Fa-f]{8,}\s", start):
        data = _from_text(files.decode(data, name), name)
    if not 1 <= len(data) <= LARGEST:
        raise files.unreadable(
            name, f"It has {len(data):,} bytes. An ESP's memory has 1 to {LARGEST:,}."
        )
    return data


def _from_text(text: str, name: str) -> bytes:
    import bincopy  # Slow to import, and seldom needed.

    memory, lines = bincopy.BinFile(), text.split()
    try:
        (memory.add_ihex if text.lstrip().startswith(":") else memory.add_srec)("\n".join(lines))
    except (bincopy.Error, ValueError, IndexError, struct.error) as problem:
        raise files.unreadable(name, f"It is damaged: {problem}. Save it again.") from None
    if lines and lines[0].startswith(":") and lines[-1].upper() != ":00000001FF":
        raise files.unreadable(name, "It has no end record, so it is cut short. Save it again.")
    if lines and lines[0].startswith("S0") and not re.match("S[5-9]", lines[-1]):
        raise files.unreadable(name, "It has no end record, so it is cut short. Save it again.")
    if len(memory.segments) != 1 or memory.minimum_address:
        raise files.unreadable(name, "It has gaps. An image is the whole memory, from address 0.")
    return bytes(memory.as_binary())
