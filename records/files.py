"""The one place where a user's file becomes text."""

import codecs
import re
from pathlib import Path

from charset_normalizer import from_bytes

from records.findings import Refused, error

MOST_BYTES = 20_000_000

# UTF-32 first: its little-endian mark begins with UTF-16's.
_MARKS = [
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
]
# Windows-1252 decodes almost any bytes, so these tell what is something else.
_DAMAGED_UTF8 = re.compile(rb"[\xc2\xc3][\x80-\xbf]|\xe2\x80[\x80-\xbf]")
_OTHER_SCRIPT = re.compile(rb"[\x80-\x9f\xa1-\xff]{5,}|(?:[\x81-\x83\x88-\x8f][\x40-\xfc]){3,}")


def unreadable(place: str, message: str) -> Refused:
    return Refused(error("unreadable", place, message))


def read_file(path: Path) -> bytes:
    try:
        with path.open("rb") as file:
            return within_limit(file.read(MOST_BYTES + 1), str(path))
    except OSError as failure:
        message = f"Cannot read it: {failure.strerror}. Check the path."
        raise unreadable(str(path), message) from None


def within_limit(data: bytes, name: str) -> bytes:
    if len(data) > MOST_BYTES:
        message = f"The file is over the limit of {MOST_BYTES // 10**6} MB. Split it into parts."
        raise Refused(error("too-large", name, message))
    return data


def decode(data: bytes, name: str) -> str:
    """Text in a Unicode encoding or in Windows-1252. Other code pages cannot be told apart."""
    for encoding in _candidates(data):
        try:
            text = data.decode(encoding)
        except UnicodeError:
            continue
        if "\0" not in text and (encoding != "cp1252" or _reads_as_western(data)):
            return text.rstrip("\x1a")  # DOS ends a text file with Ctrl-Z.
    if name.lower().endswith(".img"):
        message = 'This is a radio\'s image. Use "Take on a radio", or `fleetplug adopt`.'
        raise unreadable(name, message)
    raise unreadable(name, "This is not text in UTF-8, UTF-16 or Windows-1252. Save it as UTF-8.")


def _candidates(data: bytes) -> list[str]:
    if marked := [encoding for mark, encoding in _MARKS if data.startswith(mark)]:
        return marked[:1]
    start = data[:200]
    if start.count(0) > 1:  # A single one is damage, and no sign of UTF-16.
        return ["utf-16-be" if start[::2].count(0) > start[1::2].count(0) else "utf-16-le"]
    return ["utf-8", "cp1252"]


def _reads_as_western(data: bytes) -> bool:
    if _DAMAGED_UTF8.search(data) or any(len(set(run)) > 2 for run in _OTHER_SCRIPT.findall(data)):
        return False
    accented = b"\n".join(line for line in data.splitlines() if not line.isascii())
    return bool(from_bytes(accented[:20_000], cp_isolation=["cp1252"], threshold=0.5))
