"""Mendings for Kenwood's older families. Each is mixed in ahead of CHIRP's class."""

from __future__ import annotations

from functools import partial
from typing import TYPE_CHECKING, Any

from ..errors import Refusal
from ..memory_map import bytes_of, put

if TYPE_CHECKING:
    from chirp.chirp_common import CloneModeRadio as Mending
else:
    Mending = object

_DCS, _INVERTED, _NONE = 0x2800, 0x8000, 0xFFFF


def bytes_in(rig: Any, start: int, count: int) -> bytes:
    return bytes_of(rig)[start : start + count]


def store_inverted(stored: Any, options: Any) -> None:
    """These radios hold an option as 0 when it is on. The getters know that; the setters do not."""
    for option in options:
        setattr(stored, option.get_name(), not option.value.get_value())


class Tk8102(Mending):
    """The 2022 release stores inverted DCS 754 as $C9EC, where later ones store $A9EC, and it
    reads a polarity only when both directions have the same code."""

    def set_memory(self, memory: Any) -> None:
        super().set_memory(memory)
        stored = self._memobj.memory[memory.number - 1]
        for name in filter(partial(hasattr, stored), ("tx_tone", "rx_tone")):  # Since renamed.
            if (value := int(getattr(stored, name))) & 0xF800 == 0xC800:
                setattr(stored, name, value & 0x07FF | _DCS | _INVERTED)

    def get_memory(self, number: int) -> Any:
        memory, stored = super().get_memory(number), self._memobj.memory[number - 1]
        if hasattr(self, "_get_tone"):
            values = (int(stored.tx_tone), int(stored.rx_tone))
            memory.dtcs_polarity = "".join("R" if _INVERTED <= v < _NONE else "N" for v in values)
        return memory


class _Signaling(Mending):
    """Each channel has five bytes for its DTMF or two-tone ID, and CHIRP's upload wipes them all.

    Here a channel that stays keeps its own, and only one that comes or goes gets CHIRP's value.
    """

    TABLE: int
    NO_ID: bytes

    def _prep_data(self) -> None:
        pass

    def set_memory(self, memory: Any) -> None:
        was_empty = self.get_memory(memory.number).empty
        super().set_memory(memory)
        if memory.empty != was_empty:
            entry = b"\xff" * 5 if memory.empty else self.NO_ID
            put(self, self.TABLE + 5 * (memory.number - 1), entry)


class Tk270(_Signaling):
    TABLE, NO_ID = 0x280, b"\xff" * 5

    def set_memory(self, memory: Any) -> None:
        super().set_memory(memory)
        store_inverted(self._memobj.memory[memory.number - 1], [] if memory.empty else memory.extra)


class Tk760(_Signaling):
    TABLE, NO_ID = 0x200, b"\x00\xf0\xff\xff\xff"

    def set_memory(self, memory: Any) -> None:
        plain = memory.dupe()
        plain.extra = []  # The setter looks for them in the wrong record.
        super().set_memory(plain)
        store_inverted(self._memobj.ch_settings[memory.number - 1], memory.extra)


def _trunked(what: str) -> Refusal:
    return Refusal(
        f"This radio {what}, and CHIRP would treat that as conventional channels and ruin it. "
        "Program it with Kenwood's software. Fleetplug can still back it up. Once that software "
        "has changed it, only an exact restore puts a backup back. [trunked-format]"
    )


class Tk280(Mending):
    def check_format(self) -> None:
        if (mark := bytes_in(self, 0, 2)) == b"\x00\x03":
            raise _trunked("is in trunked format")
        if mark != b"\x03\x00":
            raise _trunked(f"is in a format that is not conventional ({mark.hex(' ')})")


class Tk481(Mending):
    def check_format(self) -> None:
        starts, count = bytes_in(self, 0, 64), bytes_in(self, 0x40, 1)[0]
        marks = int.from_bytes(bytes_in(self, 0x4E, 4), "little")
        # The bits of systems that do not exist are set too.
        used = (
            n for n in range(32) if n < count < 0xFF or starts[2 * n : 2 * n + 2] != b"\xff\xff"
        )
        if trunked := [str(n + 1) for n in used if marks >> n & 1]:
            raise _trunked(f"has a trunked system (number {', '.join(trunked)})")
