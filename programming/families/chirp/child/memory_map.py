"""The bytes behind CHIRP's object for a radio. No other module uses its private names."""

from __future__ import annotations

from typing import Any


def bytes_of(rig: Any) -> bytes:
    # Not get_byte_compatible(), which in the 2022 release cuts the map off from its fields.
    packed = rig._mmap.get_packed()
    return packed.encode("latin-1") if isinstance(packed, str) else bytes(packed)


def put(rig: Any, start: int, data: bytes) -> None:
    for offset, value in enumerate(data):
        rig._mmap[start + offset] = value


def metadata_of(rig: Any) -> dict[str, Any]:
    """What its driver notes beside the memory. A change to this reaches the driver."""
    return getattr(rig, "_metadata", {})


def memory_in(rig: Any, file: bytes) -> bytes:
    return bytes(rig._strip_metadata(file)[0])


def extent_of(rig: Any) -> int:
    """Where the last field of its map ends. Older files of a model may be shorter than newer."""
    try:
        return max(_end(each) for _, each in rig._memobj.items())
    except Exception:
        return int(rig.get_memsize())


def _end(field: Any) -> int:
    return int(field._offset + field.size() // 8)


def span_of(field: Any) -> range:
    """The addresses of a field of its map."""
    return range(int(field._offset), _end(field))
