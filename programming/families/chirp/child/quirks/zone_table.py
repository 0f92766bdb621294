"""The TK-8180's and NX-800's families, whose zones lie one after another in the memory.

A zone is a header and then its channels, so any change of size moves all that follows. Scan flags
are kept apart, one for each channel in that same order. CHIRP's drivers leave them behind when the
channels move, and the 2022 release looks them up by a channel's number.
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial
from typing import Any

from ..errors import Refusal
from ..memory_map import bytes_of, put, span_of
from . import release_2022
from .kenwood import Mending

MOST_ZONES, MOST_CHANNELS = 128, 512
_NUMBER, _FIRST_FLAG, _COUNT = 0, 2, 4  # In a zone's header. A channel starts with its number.

Flags = dict[int, bool]  # Whether the scan skips each of a zone's channels, by number.


class ZoneTable(Mending):
    def get_sub_devices(self) -> list[Any]:
        zones = list(super().get_sub_devices())
        for position, zone in enumerate(zones if self._memobj else ()):
            zone.set_memory = partial(self._set, position, zone.set_memory)
            if release_2022.IS_INSTALLED:
                zone.get_memory = partial(self._get, position, zone.get_memory)
        return zones

    def _get(self, position: int, get_memory: Any, number: int) -> Any:
        if not (memory := get_memory(number)).empty:
            memory.skip = "S" if self._flags()[position][number] else ""
        return memory

    def _set(self, position: int, set_memory: Any, memory: Any) -> None:
        flags, span = self._flags(), span_of(self._memobj.skipflags)
        if memory.empty and memory.number not in flags[position]:
            return
        flags[position][memory.number] = memory.skip == "S"
        if not memory.empty and sum(map(len, flags)) > MOST_CHANNELS:
            raise Refusal(f"it has room for {MOST_CHANNELS} channels in all")
        before = bytes_of(self)[span.start : span.stop]
        set_memory(memory)
        put(self, span.start, before)
        self._store_flags(flags)

    def _parts(self) -> list[tuple[bytes, list[bytes]]]:
        """Each zone's header, and its channels."""
        image, first = bytes_of(self), self._memobj.zone0
        head, size = len(span_of(first.zoneinfo)), len(span_of(first.memories[0]))
        return [
            (
                image[start : start + head],
                [image[at : at + size] for at in range(start + head, len(image), size)[: int(n)]],
            )
            for start, n in ((int(start), n) for start, n in self._zones)
        ]

    def _flags(self) -> list[Flags]:
        at, found, due = span_of(self._memobj.skipflags).start, [], 1
        bits = int.from_bytes(bytes_of(self)[at : at + MOST_CHANNELS // 8], "little")
        for header, channels in self._parts():
            stored = int.from_bytes(header[_FIRST_FLAG:_COUNT], "little")
            first = stored if 1 <= stored <= MOST_CHANNELS else due
            found.append(
                {x[_NUMBER]: bool(bits >> n & 1) for n, x in enumerate(channels, first - 1)}
            )
            due += len(channels)
        return found

    def _store_flags(self, flags: list[Flags]) -> None:
        at, bit = span_of(self._memobj.skipflags).start, 0
        bits = int.from_bytes(bytes_of(self)[at : at + MOST_CHANNELS // 8], "little")
        for position, (_, channels) in enumerate(self._parts()):
            put(self, int(self._zones[position][0]) + _FIRST_FLAG, (bit + 1).to_bytes(2, "little"))
            for channel in channels:
                bits = bits & ~(1 << bit) | flags[position][channel[_NUMBER]] << bit
                bit += 1
        put(self, at, bits.to_bytes(MOST_CHANNELS // 8, "little"))

    @property
    def zone_name_length(self) -> int:
        return len(span_of(self._memobj.zone0.zoneinfo.name))

    def arrange_zones(self, wanted: Sequence[tuple[int | None, str | None]]) -> None:
        """Each is the present zone that moves there, and its new name.

        A new zone is empty, and has the first one's options. With no name, a zone keeps its own.
        """
        parts, flags, info = self._parts(), self._flags(), self._memobj.zone0.zoneinfo
        name_at = span_of(info.name).start - span_of(info).start
        start, table, starts = int(self._zones[0][0]), b"", b""
        old_end = int(self._zones[-1][0]) + len(parts[-1][0]) + sum(map(len, parts[-1][1]))
        for number, (source, name) in enumerate(wanted, 1):
            header, channels = bytearray(parts[source or 0][0]), parts[source or 0][1]
            channels = [] if source is None else channels
            header[_NUMBER], header[_COUNT] = number, len(channels)
            if name is not None:
                length = self.zone_name_length
                header[name_at : name_at + length] = name.encode("ascii").ljust(length, b"\0")
            starts += (start + len(table)).to_bytes(2, "little")
            table += bytes(header) + b"".join(channels)
        put(self, start, table.ljust(old_end - start, b"\xff"))
        put(self, span_of(self._memobj.zone_starts).start, starts.ljust(2 * len(parts), b"\xff"))
        self.process_mmap()
        self._store_flags([{} if source is None else flags[source] for source, _ in wanted])
