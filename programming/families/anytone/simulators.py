"""An AnyTone D878UV, as public notes and one capture of the maker's software describe it.

Where they disagree or are silent, it takes the harsher reading. A write erases at once, a whole
unit unless `erase_size` is less. Reads give the old bytes until END. A bad frame gets no answer.
"""

import random
import time
from typing import Any

from programming.simulators.hex_lines import hex_lines
from programming.simulators.wire import Device

IDENTS = {"AnyTone AT-D878UV": b"D878UV", "AnyTone AT-D878UVII": b"D878UV2"}
NAMES = list(IDENTS)
_INDEX = {b"D878UV": 0x04340000, b"D878UV2": 0x04800000}
_PAGE, _UNIT, _INFO = 0x4000, 0x40000, 0x02FA0000
_ERASED = b"\xff" * _PAGE
_SIZES = {ord("P"): 7, ord("E"): 3, ord("R"): 6, ord("W"): 24, 2: 1}  # By a frame's first byte.


class AnyTone(Device):
    """`memory` is only the block with its serial number. `pages` has its flash."""

    baud = 0  # It is a USB device.
    erase_size = _UNIT
    longest_read = 255

    def __init__(self, ident: bytes, serial: bytes) -> None:
        super().__init__(bytes(0x10) + ident.ljust(0x10, b"\0") + b"\xff" * 4 + bytes(12))
        self.memory += serial.ljust(16, b"\0")
        self.ident, self.version = ident, b"V100"
        self.pages: dict[int, bytearray] = {}
        self.forbidden: list[int] = []  # The addresses of writes that would harm a real one.
        self.erased: list[int] = []  # Each erasure so far, by its address.
        self.frames = self.restarts = 0
        self._old: dict[int, bytes] = {}  # What reads give for the pages that were erased.
        self._blocks: set[int] | None = None  # Erased since PROGRAM. None: it is not in that mode.
        self._frame, self._back_at = bytearray(), 0.0

    def peek(self, address: int, count: int, pages: Any = None) -> bytes:
        if _INFO <= address < _INFO + len(self.memory):
            return bytes(self.memory[address - _INFO :][:count]).ljust(count, b"\xff")
        data = b""
        while len(data) < count:
            page, offset = divmod(address + len(data), _PAGE)
            held = (pages or {}).get(page) or self.pages.get(page, _ERASED)
            data += held[offset : offset + count - len(data)]
        return data

    def poke(self, address: int, data: bytes) -> None:
        """As its own firmware would, with no erasing."""
        if _INFO <= address < _INFO + len(self.memory):
            self.memory[address - _INFO : address - _INFO + len(data)] = data
            return
        while data:
            page, offset = divmod(address, _PAGE)
            part, data = data[: _PAGE - offset], data[_PAGE - offset :]
            self.pages.setdefault(page, bytearray(_ERASED))[offset : offset + len(part)] = part
            address += len(part)

    @property
    def image(self) -> dict[int, bytes]:
        """The pages that hold something, by address."""
        return {n * _PAGE: bytes(x) for n, x in sorted(self.pages.items()) if x != _ERASED}

    @property
    def is_away(self) -> bool:
        return time.monotonic() < self._back_at

    def idle(self) -> bytes:
        self._frame.clear()
        return b""

    connect = idle

    def receive(self, byte: int) -> bytes:
        frame = self._frame
        frame.append(byte)
        if len(frame) < _SIZES.get(frame[0], 0):
            if self._blocks is None and not b"PROGRAM".startswith(frame):
                frame[:] = b"P" if byte == ord("P") else b""
            return b""
        whole = bytes(frame)
        frame.clear()
        return b"" if self.is_away else self._answer(whole)

    def _answer(self, frame: bytes) -> bytes:
        self.frames += 1
        address = int.from_bytes(frame[1:5])
        if frame == b"PROGRAM":
            self._blocks = set()
            return b"QX\x06"
        if self._blocks is None:
            return b""
        if frame == b"\x02":
            model = self.ident.ljust(7, b"\0")
            return b"I" + model + self.memory[3:4] + self.version.ljust(6, b"\0") + b"\x06"
        if frame == b"END":
            self.restart()
            return b"\x06"
        if frame[:1] == b"R" and 0 < frame[5] <= self.longest_read:
            body = frame[1:] + self.peek(address, frame[5], self._old)
            return b"W" + body + bytes([sum(body) & 0xFF, 6])
        if frame[:1] == b"W" and (frame[5], *frame[22:]) == (16, sum(frame[1:22]) & 0xFF, 6):
            self.store(address, frame[6:22])
            return b"\x06"
        return b""

    def restart(self) -> None:
        self._blocks, self._old, self._back_at = None, {}, time.monotonic() + self.restart_s
        self.restarts += 1

    def store(self, start: int, data: bytes) -> None:
        assert self._blocks is not None
        self.writes += 1
        own_index = start - start % _UNIT == _INDEX.get(self.ident)
        if start % _UNIT >= 0x1F800 or not (0x00800000 <= start < 0x02F00000 or own_index):
            self.forbidden.append(start)
        stuck = {cell: self.peek(cell, 1) for cell in self.stuck}
        if (block := start - start % self.erase_size) not in self._blocks:
            self._blocks.add(block)
            self.erased.append(block)
            for page in range(block // _PAGE, (block + self.erase_size) // _PAGE):
                self._old.setdefault(page, bytes(self.pages.pop(page, _ERASED)))
                self.pages.pop(page, None)
        # Writing flash can only clear bits.
        both = int.from_bytes(self.peek(start, 16)) & int.from_bytes(data)
        for address, value in [(start, both.to_bytes(16)), *stuck.items()]:
            self.poke(address, value)


def make(model: str, unit: int = 0, image: bytes | None = None) -> AnyTone:
    """`image` is a DFU file, or lines of an address and its bytes in hex. Raises ValueError."""
    radio = AnyTone(IDENTS[model], f"SIM{unit:09}".encode())
    radio.poke(0x024C1360, bytes(32))
    for address, data in _factory(unit) if image is None else _in_file(image):
        # The other model has its contact index elsewhere.
        if address - address % _UNIT in _INDEX.values():
            address = _INDEX[radio.ident] + address % _UNIT
        if address - address % _UNIT != _INFO - _INFO % _UNIT or not unit:
            radio.poke(address, data)
    return radio


def _in_file(image: bytes) -> list[tuple[int, bytes]]:
    found, at = [], 285
    while image.startswith(b"DfuSe") and at + 8 <= len(image) - 16:
        address, size = (int.from_bytes(image[x : x + 4], "little") for x in (at, at + 4))
        found.append((address, image[at + 8 : (at := at + 8 + size)]))
    if not (found := found or hex_lines(image)):
        raise ValueError("Its image has to be a DFU file, or lines of an address and bytes in hex.")
    return found


def _factory(unit: int) -> list[tuple[int, bytes]]:
    """One zone with one analog channel, and bytes that no map explains, as newer firmware has."""
    channel = bytes.fromhex("44600000 00000000 04") + bytes(7) + b"\xcf\x09" + bytes(9)
    channel = (channel + b"\xff\xff" + bytes(6) + b"Channel 1").ljust(64, b"\0")
    contact = (b"\x01Contact 1".ljust(0x23, b"\0") + b"\0\0\0\x01").ljust(112, b"\0")
    dice = random.Random(unit)
    return [
        *((address, channel) for address in (0x00800000, 0x00FC0800, 0x00FC0840)),
        (0x00802000, bytes(64)),
        (0x00FC2800, bytes(128)),
        (0x01000000, bytes(2)),
        (0x02540000, b"Zone 1".ljust(32, b"\0")),
        (0x024C1300, (b"\x01" + bytes(31)) * 2 + bytes(32)),
        (0x024C1500, (b"\x01".ljust(500, b"\0") + b"\x03").ljust(0x240, b"\0")),
        (0x02500000, bytes(0x630)),
        (0x02580000, (b"\x12\x34\x56\x78\0My Radio").ljust(32, b"\0")),
        (0x025C0B00, bytes(0x30)),
        (0x02600000, bytes(4)),
        (0x02640000, b"\xfe".ljust(0x4E3, b"\xff").ljust(0x4F0, b"\0")),
        (0x02680000, contact),
        (0x04340000, b"\x03" + bytes(7)),
        *((at + 0x1F400, dice.randbytes(48)) for at in (0x00800000, 0x024C0000, 0x02500000)),
    ]
