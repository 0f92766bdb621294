"""DfuSe files, in which qdmr's `dmrconf` keeps a radio's memory."""

import struct
import zlib

from programming.families.anytone.driver import memory_map as where
from programming.families.anytone.driver.flash import BLANK, Flash
from programming.families.anytone.driver.models import VARIANTS
from programming.images.segments import Segments
from programming.writing.driver import Unsuitable

MARK = b"DfuSe\x01"
_PREFIX, _TARGET = struct.Struct("<6sIB"), struct.Struct("<6sBI255sII")
_ELEMENT = struct.Struct("<II")
_SUFFIX = b"\xff" * 6 + b"\x1a\x01UFD\x10"
# Fleetplug neither reads nor writes these, and `dmrconf` needs them. So they are given as empty:
# roaming, preset messages, FM stations, and analog contacts.
_NOT_READ = [
    (0x01042000, bytes(0x90)),
    (0x01640000, BLANK[:0x640]),
    (0x01640800, BLANK[:100] + bytes(44)),
    (0x02480000, bytes(0x240)),
    (0x02900000, BLANK[:0x180]),
]


def write(image: bytes) -> bytes:
    flash = Flash(image)
    if flash.read(where.HIDDEN_ZONES) == BLANK[:32]:  # Of older firmware, which hides none.
        flash.write(where.HIDDEN_ZONES.start, bytes(32))
    parts = Segments([*_NOT_READ, *Segments.of(flash.packed()).parts]).parts
    elements = b"".join(_ELEMENT.pack(address, len(data)) + data for address, data in parts)
    target = _TARGET.pack(b"Target", 1, 1, b"Fleetplug", len(elements), len(parts)) + elements
    body = _PREFIX.pack(MARK, _PREFIX.size + len(target), 1) + target + _SUFFIX
    return body + struct.pack("<I", ~zlib.crc32(body) & 0xFFFFFFFF)


def read(file: bytes) -> tuple[bytes, str]:
    """The image, and its model. Raises Unsuitable."""
    damaged = Unsuitable("It is a DFU file, but damaged or cut short. Save it again.")
    at, end = _PREFIX.size + _TARGET.size, len(file) - len(_SUFFIX) - 4
    if end < at or file[-4:] != struct.pack("<I", ~zlib.crc32(file[:-4]) & 0xFFFFFFFF):
        raise damaged
    flash, indexes = Flash(), {each.index_at: name for name, each in VARIANTS.items()}
    while at < end:
        address, length = _ELEMENT.unpack_from(file, at)
        data, at = file[at + 8 : at + 8 + length], at + 8 + length
        if at > end:
            raise damaged
        if address == where.IDENTITY.start and length >= len(where.IDENTITY):
            flash.identity = data[: len(where.IDENTITY)]
        elif any(where.may_write(address - address % where.ROW, index) for index in indexes):
            flash.write(address, data[: where.DATA - address % where.UNIT])
    if len(found := indexes.keys() & flash.units.keys()) != 1 or not flash.identity:
        raise Unsuitable(
            "It does not say which radio it is from, and AnyTone's models look much alike. Use a "
            "file that Fleetplug made, or take the radio on from its cable."
        )
    return flash.packed(), indexes[found.pop()]
