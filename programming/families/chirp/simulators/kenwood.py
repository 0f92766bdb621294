"""Kenwood's commercial radios, as far as CHIRP's drivers talk to them."""

import random

from programming.families.chirp.simulators.blocks import Blocks
from programming.families.chirp.simulators.cloning import ACK, NAK, Commanded, Facts, Talk, with_sum

_FAST_BAUD = 19_200


class Tk8102(Blocks):
    bits = 11
    size = 1024
    header = b"EX3402" + b"\xff" * 10
    identity = b"M81020\xff\x00"

    def __init__(self, image: bytes) -> None:
        opening = ((b"PROGRAM", ACK), (b"\x02", b""), (ACK, ACK))
        super().__init__(Facts(len(self.header) + self.size, opening), image)

    @classmethod
    def blank(cls, unit: int) -> bytes:
        """No channels, and invented tuning and serial bytes. This is no real radio's image."""
        memory = bytearray(b"\xff" * cls.size)
        memory[0x20:0xA0] = (b"\xff" * 12 + bytes(4)) * 8
        memory[0x340:0x369] = random.Random(unit).randbytes(0x29)
        memory[0x3C0:0x3C8] = cls.identity
        memory[0x3E0:0x3F0] = b"TK-8102KSIM%05d" % unit
        return cls.header + memory


class _Kenwood(Commanded):
    bits = 11

    def _called(self) -> bytes:
        if (reply := super()._called()).startswith(b"\x16"):
            self.baud = _FAST_BAUD
        return reply

    def _page(self, letter: str, start: int | None, size: int) -> Talk:
        """R reads it, W writes it, and Z fills it with one value."""
        tail = yield from self._take({"R": 0, "W": size + 1, "Z": 1}[letter])
        if start is None:
            return b""
        if letter == "R":
            data = self._read(start, size)
            return b"Z\xff" if data == b"\xff" * size else b"W" + with_sum(data)
        if letter == "W" and with_sum(tail[:-1]) != tail:
            return NAK
        self.store(start, tail[:-1] if letter == "W" else tail * size)
        return ACK


class Paged(_Kenwood):
    """The TK-760G and TK-280 families have numbered pages. Later ones add a second memory."""

    pages = 0x80
    second: dict[int, int] = {}  # For each of its blocks, the place in the image.
    second_size = 0
    after_second = 0  # Bytes that follow a block of it, and are not checked.

    def _command(self, letter: str) -> Talk:
        if letter not in "RWZ" + "SX" * bool(self.second):
            return b""
        number = int.from_bytes((yield from self._take(2)))
        if letter in "RWZ":
            return (
                yield from self._page(letter, number * 256 if number < self.pages else None, 256)
            )
        tail = yield from self._take(1 + (self.second_size + self.after_second) * (letter == "X"))
        if (start := self.second.get(number)) is None:
            return b""
        if letter == "S":
            return b"X" + self._read(start, self.second_size)
        self.store(start, tail[1 : 1 + self.second_size])
        return ACK


class Tk3140(Paged):
    second, second_size, after_second = {0x320: 0x8000, 0x330: 0x8010}, 16, 1


class Nx800(Paged):
    pages, second_size = 0x276, 256
    second = {
        page * 256: 0x27600 + 256 * n
        for n, page in enumerate([*range(0x12), 0x83, *range(0x86, 0x8B), *range(0x2D, 0x30)])
    }


class Tk3180(Paged):
    pages, second_size = 0xC0, 64
    second = {address: 0xBF00 + address for address in range(0x100, 0x1200, 64)}


class Tk8180(Tk3180):
    size = 0xD100
    identity = b"M8180\x06\x00\x00"

    def __init__(self, image: bytes) -> None:
        opening = ((b"PROGRAM", b"\x16" + ACK), (b"\x02", b""), (ACK, ACK))
        super().__init__(Facts(self.size, opening, farewell=ACK), image)

    @classmethod
    def blank(cls, unit: int) -> bytes:
        """One empty conventional zone, and invented tuning. This is no real radio's image."""
        memory = bytearray(b"\xff" * cls.size)
        memory[0xA00:0xA02] = b"\x00\x0b"
        memory[0xB00:0xB20] = b"\x01\x31\xff\xff\x00" + b"1".ljust(12) + bytes(15)
        memory[0xB13] = 60  # The time-out. These and the next are within the driver's ranges.
        memory[0x160:0x171] = bytes(12) + bytes([0, 31, 10, 31, 0])  # Power-on text and volumes.
        memory[0x179:0x17B], memory[0x17E], memory[0x180], memory[0x1A8] = b"0\1", 0x30, 0x30, 0
        memory[0x181] = memory[0x18A] = 0  # No PTT IDs.
        memory[0x1E0:0x460] = (bytes(12) + b"\xff" * 4) * 40  # No operator-selectable tones.
        memory[0xC000:0xC100] = random.Random(unit).randbytes(256)
        return bytes(memory)


class Tk8160(_Kenwood, Blocks):
    """Asked to "hRDA", it sends all of its memory, a block for each acknowledgement."""

    _sent: int | None = None

    def _called(self) -> bytes:
        self._sent = None
        return super()._called()

    def _command(self, letter: str) -> Talk:
        if letter != "h":
            return (yield from super()._command(letter))
        if (yield from self._take(3)) != b"RDA":
            return b""
        self._sent = 0
        return ACK + self._acknowledged()

    def _acknowledged(self) -> bytes:
        if (start := self._sent) is None or start >= len(self.memory):
            return b""
        self._sent, data = start + 64, self.fetch(start, 64)
        where = start.to_bytes(2) + b"\x40"
        return b"Z" + where if data == b"\xff" * 64 else b"W" + where + data


class Tk690(_Kenwood):
    """It has three memories, each with commands of its own."""

    def _command(self, letter: str) -> Talk:
        if letter in "RWZ":
            page = int.from_bytes((yield from self._take(3))[1:]) - 0x380
            return (yield from self._page(letter, page * 128 if 0 <= page < 128 else None, 128))
        if letter in "TY":
            tail = yield from self._take(2 if letter == "T" else 19)
            start = 0x4000 + 16 * (tail[1] - 1)
            if letter == "T":
                return b"Y" + self._read(start, 16)
            self.store(start, tail[3:])
            return ACK
        if letter not in "SX[":
            return b""
        tail = yield from self._take({"S": 4, "X": 36, "[": 5}[letter])
        start = 0x40A0 + int.from_bytes(tail[1:3])
        if letter == "S":
            data = self._read(start, 32)
            return b"[" + tail[1:3] + b"\xff" if data == b"\xff" * 32 else b"X" + tail[1:3] + data
        self.store(start, tail[4:] if letter == "X" else tail[4:] * 32)
        return ACK
