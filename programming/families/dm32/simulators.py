"""A Baofeng DM-32UV, as three captures of its maker's software describe it.

Where those are silent, it takes the harsher reading. A page is erased as soon as a write names it.
Blocks move between sessions. After anything that it does not understand, it is deaf until the line
is quiet.
"""

import random
import time

from programming.simulators.hex_lines import hex_lines
from programming.simulators.wire import Device

NAMES = ["Baofeng DM-32UV"]
_PAGE, _CODEPLUG, _NOWHERE = 0x1000, range(0x1000, 0xC9000, 0x1000), 0xFFF001
_ERASED = b"\xff" * _PAGE
_WORDS = [b"PSEARCH", b"PASSSTA", b"SYSINFO", b"\xff\xff\xff\xff\x0cPROGRAM", b"\x02", b"\x06"]
_RANGES = {6: (0x201000, 0x264FFF), 7: (0x0C9000, 0x149FFF), 8: (0x180000, 0x200FFF)}
_RANGES |= {9: (0x6DC000, 0xFFFFFF), 10: (0x001000, 0x0C8FFF), 14: (0x150000, 0x175FFF)}
_RANGES |= {15: (0x278000, 0x6DBFFF)}
_OFF, _FOUND, _INFORMING, _ENTERING, _PROGRAMMING = range(5)


class Dm32(Device):
    """`stuck` has cells by block, as in $12040. `memory` is what the request G reads."""

    baud = 115_200

    def __init__(self) -> None:
        super().__init__(b"\xff" * 256)
        self.ident, self.password_state = b"DP570UV", b"\0\0"
        self.answers = {1: b"DM32.01.01.046", 2: bytes(12), 3: b"2022-06-27", 4: b"D1.01.01.004"}
        self.answers |= {
            5: b"R1.00.01.001",
            11: b"C1.00.01.001",
            16: (50_000).to_bytes(3, "little"),
        }
        for number, ends in _RANGES.items():
            self.answers[number] = b"".join(each.to_bytes(4, "little") for each in ends)
        self.pages: dict[int, bytearray] = {}
        self.forbidden: list[int] = []  # The addresses of writes that would harm a real one.
        self.written: list[int] = []  # The block of each write so far.
        self.frames, self.moves, self._dice = 0, True, random.Random(0)
        self._frame, self._state, self._deaf, self._back_at = bytearray(), _OFF, False, 0.0
        self._before = _ERASED  # What the page that is being written had.

    def peek(self, address: int, count: int) -> bytes:
        first, at = address - address % _PAGE, address % _PAGE
        pages = (self.pages.get(x, _ERASED) for x in range(first, address + count, _PAGE))
        return b"".join(pages)[at : at + count]

    def poke(self, address: int, data: bytes) -> None:
        while data:
            at = address % _PAGE
            part, data = data[: _PAGE - at], data[_PAGE - at :]
            self.pages.setdefault(address - at, bytearray(_ERASED))[at : at + len(part)] = part
            address += len(part)

    def page_of(self, block: int) -> int:
        return next(x for x in _CODEPLUG if self.pages.get(x, _ERASED)[-1] == block)

    @property
    def image(self) -> dict[int, bytes]:
        """Its blocks, each at its number times $1000. A second copy is at its page, negated."""
        found: dict[int, bytes] = {}
        for page in _CODEPLUG:
            if (tag := self.pages.get(page, _ERASED)[-1]) not in (0, 0xFF):
                found[-page if tag * _PAGE in found else tag * _PAGE] = bytes(self.pages[page])
        return found

    def idle(self) -> bytes:
        self._frame, self._deaf = bytearray(), False
        return b""

    def connect(self) -> bytes:
        if self._state == _PROGRAMMING:
            self._back_at = time.monotonic() + self.restart_s
        if self._state == _PROGRAMMING and self.moves:
            self._move(0x5C)  # It saves the channel that it is on.
        self._state = _OFF
        return self.idle()

    def _move(self, block: int) -> None:
        """To a page that was marked as no longer used."""
        marked = [x for x in _CODEPLUG if self.pages.get(x, _ERASED)[-1] == 0]
        if marked and block * _PAGE in self.image:
            old = self.page_of(block)
            self.pages[self._dice.choice(marked)] = bytearray(self.pages[old])
            self.pages[old][-1] = 0

    def receive(self, byte: int) -> bytes:
        if self._deaf or (not self._frame and time.monotonic() < self._back_at):
            self._deaf = True
            return b""
        frame = self._frame
        frame.append(byte)
        if frame[0] == ord("W") and self._state == _PROGRAMMING:
            return self._write(frame)
        size = {ord("V"): 5, ord("G"): 6, ord("R"): 6}.get(frame[0], 0)
        if len(frame) < size or any(x.startswith(frame) and x != frame for x in _WORDS):
            return b""
        self._frame, self.frames = bytearray(), self.frames + 1
        reply = self._answer(bytes(frame))
        self._deaf = not reply
        return reply

    def _answer(self, frame: bytes) -> bytes:
        steps = {
            (self._state, _WORDS[0]): (_FOUND, b"\x06" + self.ident),
            (_FOUND, _WORDS[1]): (_FOUND, b"P" + self.password_state),
            (_FOUND, _WORDS[2]): (_INFORMING, b"\x06"),
            (_INFORMING, _WORDS[3]): (_ENTERING, b"\x06"),
            (_ENTERING, _WORDS[4]): (_ENTERING, b"\xff" * 8),
            (_ENTERING, _WORDS[5]): (_PROGRAMMING, b"\x06"),
        }
        if step := steps.get((self._state, frame)):
            self._state, reply = step
            return reply
        address, count = (int.from_bytes(x, "little") for x in (frame[1:4], frame[4:6]))
        if (self._state, frame[:1]) == (_INFORMING, b"V"):
            data = self.answers.get(frame[4], b"")
            if frame[3:] == b"\x40\x0d":  # What this means is not known.
                data = (b"\x03N-".ljust(32, b"\0") + b"\x3f").ljust(64, b"\0")
            return b"V" + bytes([frame[4], len(data)]) + data
        if (self._state, frame[:1]) == (_INFORMING, b"G"):
            return b"S" + frame[1:] + self.memory[address : address + count]
        if (self._state, frame[:1]) == (_PROGRAMMING, b"R"):
            return b"W" + frame[1:] + self.peek(address, count)
        return b""

    def _write(self, frame: bytearray) -> bytes:
        if len(frame) not in (6, 6 + _PAGE):
            return b""
        address = int.from_bytes(frame[1:4], "little")
        if frame[4:6] != b"\x00\x10":
            self._deaf = True
            return b""
        self.writes += 1  # The erasure counts as one, so that a fault can strike between the two.
        if len(frame) == 6:
            self._before = self.peek(address, _PAGE)
            if address != _NOWHERE and (address not in _CODEPLUG or self._before[-1] == 2):
                self.forbidden.append(address)
            self.pages.pop(address - address % _PAGE, None)
            return b""
        data, self._frame, self.frames = frame[6:], bytearray(), self.frames + 1
        for cell in (each for each in self.stuck if each // _PAGE == data[-1]):
            data[cell % _PAGE] = self._before[cell % _PAGE]
        # Writing flash can only clear bits.
        both = int.from_bytes(self.peek(address, _PAGE)) & int.from_bytes(data)
        self.poke(address, both.to_bytes(_PAGE))
        self.written.append(data[-1])
        return b"\x06"


def make(model: str, unit: int = 0, image: bytes | None = None) -> Dm32:
    """`image` is lines of an address and its bytes in hex. Raises ValueError."""
    radio = Dm32()
    if not (parts := _factory(unit) if image is None else hex_lines(image)):
        raise ValueError("Its image has to be lines of an address and its bytes in hex.")
    for address, data in parts:
        radio.poke(address, data)
    return radio


def _factory(unit: int) -> list[tuple[int, bytes]]:
    """One zone with one analog channel. The blocks are those that the recorded radios have."""
    dice = random.Random(unit)
    channel = b"Channel 1".ljust(16, b"\0") + bytes.fromhex("00006044" * 2 + "0480000030010000")
    index = b"\x01\0\x01\0\0".ljust(16, b"\xff") + b"\xfe"
    numbers = "03 06 0a 0f 10 11 13 14 18 1a 1c 1d 1f 20 22 23 30 31 32 34 37 3b 3d 41 42 43 5d 5e"
    blocks = dict.fromkeys(bytes.fromhex(numbers + " 5f 60 64 65 66"), b"") | {
        0x04: b"\0Welcome",
        0x0B: ((index.ljust(0x100, b"\xff") + b"\x01\x40").ljust(0x740, b"\xff") + b"\x01\x40")
        + b"\xff" * 0x8BD,
        0x12: b"\x01".ljust(16, b"\0") + channel + b"\0" + b"\xff" * 4,
        0x44: b"\0\0Contact 1".ljust(0x13, b"\0") + b"\x01\0\0\x04",
        0x5C: b"\1\1\0\1\0\1\0\1".ljust(16, b"\0") + b"Zone 1".ljust(16, b"\0") + b"\1\1",
        0x67: b"\x01".ljust(16, b"\0") + b"\x7b\0\0Radio 1",
    }
    blocks |= {each: dice.randbytes(200) for each in (0x01, 0x02, 0x05, 0x07, 0x10, 0x4B, 0x7C)}
    pages = dice.sample(_CODEPLUG, len(blocks) + 20)
    filled = [data.ljust(_PAGE - 1, b"\0") + bytes([tag]) for tag, data in blocks.items()]
    return list(zip(pages, filled + [bytes(_PAGE)] * 20, strict=True))
