"""The Kenwood TK-8102 and TK-8180, as far as CHIRP's drivers talk to them.

Kenwood publishes neither protocol. It is assumed that a radio drops half a command when the line
goes quiet, and ignores a command that it does not understand.
"""

import random
from abc import abstractmethod
from collections.abc import Generator

from programming.simulators.wire import Device

ACK = b"\x06"
# Yields a reply, and is sent the next byte.
Talk = Generator[bytes, int, bytes]


class _Kenwood(Device):
    bits = 11
    size: int
    header = b""  # What CHIRP's image has in front of the memory.
    identity: bytes

    def __init__(self, image: bytes) -> None:
        if len(image) != len(self.header) + self.size:
            expected = len(self.header) + self.size
            raise ValueError(f"The image has {len(image):,} bytes, and this model's {expected:,}.")
        super().__init__(image[len(self.header) :])
        self.connect()

    @property
    def image(self) -> bytes:
        return self.header + self.memory

    def connect(self) -> bytes:
        self._programming = False
        return self.idle()

    def idle(self) -> bytes:
        self._talk = self._listen()
        next(self._talk)
        return b""

    def receive(self, byte: int) -> bytes:
        return self._talk.send(byte)

    def _take(self, count: int) -> Talk:
        data = bytearray()
        while len(data) < count:
            data.append((yield b""))
        return bytes(data)

    def _listen(self) -> Talk:
        reply, heard = b"", b""
        while True:
            self.between_commands = True
            byte = yield reply
            self.between_commands, reply = False, b""
            heard = heard[-6:] + bytes([byte])
            if heard == b"PROGRAM":
                self._programming, self._owed, reply = True, False, self._greeting()
            elif not self._programming or heard.endswith((b"PR", b"PROGR")):
                continue
            elif byte == 0x02:
                self._owed, reply = True, self.identity
            elif byte == ACK[0]:
                self._owed, reply = False, ACK if self._owed else b""
            elif byte == ord("E"):
                self._programming, reply = False, self._farewell()
            else:
                reply = yield from self._command(chr(byte))

    def _greeting(self) -> bytes:
        return ACK

    def _farewell(self) -> bytes:
        return b""

    @abstractmethod
    def _command(self, letter: str) -> Talk: ...

    def _read(self, start: int, count: int) -> bytes:
        self._owed = True
        return bytes(self.memory[start : start + count])


class Tk8102(_Kenwood):
    size = 1024
    header = b"EX3402" + b"\xff" * 10
    identity = b"M81020\xff\x00"

    def _command(self, letter: str) -> Talk:
        if letter not in "RW":
            return b""
        where = yield from self._take(3)
        start, count = int.from_bytes(where[:2]) % self.size, where[2]
        if letter == "R":
            return b"W" + where + self._read(start, count)
        data = yield from self._take(count)
        self.store(start, data)
        return ACK

    @classmethod
    def blank(cls, unit: int) -> bytes:
        """No channels, and invented tuning and serial bytes. This is no real radio's image."""
        memory = bytearray(b"\xff" * cls.size)
        memory[0x20:0xA0] = (b"\xff" * 12 + bytes(4)) * 8
        memory[0x340:0x369] = random.Random(unit).randbytes(0x29)
        memory[0x3C0:0x3C8] = cls.identity
        memory[0x3E0:0x3F0] = b"TK-8102KSIM%05d" % unit
        return cls.header + memory


class Tk8180(_Kenwood):
    size = 0xD100
    identity = b"M8180\x06\x00\x00"

    def _greeting(self) -> bytes:
        self.baud = 19_200
        return b"\x16" + ACK

    def _farewell(self) -> bytes:
        self.baud = 9600
        return ACK

    def _command(self, letter: str) -> Talk:
        if letter not in "RWZSX":
            return b""
        number = int.from_bytes((yield from self._take(2)))
        by_block = letter in "RWZ"
        start = number * 256 if by_block else 0xC000 + number - 0x100
        tail = yield from self._take({"R": 0, "W": 257, "Z": 1, "S": 1, "X": 65}[letter])
        if not (number <= 0xBF if by_block else 0x100 <= number <= 0x11C0):
            return b""
        if letter == "R":
            data = self._read(start, 256)
            return b"Z\xff" if data == b"\xff" * 256 else b"W" + data + bytes([sum(data) % 256])
        if letter == "S":
            return b"X" + self._read(start, 64)
        if letter == "W" and sum(tail[:-1]) % 256 != tail[-1]:
            return b"\x15"
        self.store(start, {"W": tail[:-1], "Z": tail * 256, "X": tail[1:]}[letter])
        return ACK

    @classmethod
    def blank(cls, unit: int) -> bytes:
        """One empty conventional zone, and invented tuning. This is no real radio's image."""
        memory = bytearray(b"\xff" * cls.size)
        memory[0xA00:0xA02] = b"\x00\x0b"
        memory[0xB00:0xB20] = b"\x01\x31\xff\xff\x00" + b"1".ljust(12) + bytes(15)
        memory[0xC000:0xC100] = random.Random(unit).randbytes(256)
        return bytes(memory)
