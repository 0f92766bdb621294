"""What the simulators of CHIRP's radios share: a call, an opening, then commands.

No maker publishes these protocols, so each is simulated as far as CHIRP's driver shows it. It is
assumed that a radio drops half a command when the line goes quiet, ignores a command that it does
not understand, and starts over whenever it hears its call.
"""

import math
import time
from abc import abstractmethod
from collections.abc import Generator
from dataclasses import dataclass

from programming.simulators.wire import Device

ACK, NAK = b"\x06", b"\x15"
# Yields a reply, and is sent the next byte.
Talk = Generator[bytes, int, bytes]
_OPENING_S = 1.6  # An opening that stalls for this long is given up. That too is assumed.


@dataclass(frozen=True)
class Facts:
    """One model. radios.toml explains each."""

    size: int
    opening: tuple[tuple[bytes, bytes], ...] = ()
    identity: bytes = b""
    baud: int = 9600
    echo: bool = False
    restart_s: float = 0
    acks: bool = True
    letters: str = "RWW"
    prefix: bytes = b""
    farewell: bytes = b""
    blocks: tuple[int, ...] = ()
    raw: bool = False


class Cloned(Device):
    header = b""  # What CHIRP's image has in front of the memory,
    trailer = b""  # and after it.

    def __init__(self, facts: Facts, image: bytes) -> None:
        if not facts.size <= len(image) < 1.5 * facts.size:  # Some drivers read only a part.
            raise ValueError(
                f"The image has {len(image):,} bytes, and this model's {facts.size:,}."
            )
        super().__init__(image[len(self.header) : len(image) - len(self.trailer)])
        self.facts, self.baud, self.restart_s = facts, facts.baud, facts.restart_s
        self.transfers = 0  # Those that were begun.
        self._busy_at = -math.inf

    @property
    def image(self) -> bytes:
        return self.header + self.memory + self.trailer

    @property
    def restarting(self) -> bool:
        return time.monotonic() - self._busy_at < self.restart_s

    def receive(self, byte: int) -> bytes:
        # An echo is the cable's, which joins both directions on one wire.
        return bytes([byte]) * self.facts.echo + self._hear(byte)

    @abstractmethod
    def _hear(self, byte: int) -> bytes: ...

    def store(self, start: int, data: bytes) -> None:
        self._busy_at = time.monotonic()
        super().store(start, data)

    def fetch(self, start: int, count: int) -> bytes:
        self._busy_at = time.monotonic()
        return bytes(self.memory[(start + n) % len(self.memory)] for n in range(count))


class Commanded(Cloned):
    """A radio that answers commands, each of which starts with a letter."""

    identity = b""  # Stands for the reply that the opening leaves empty.

    def __init__(self, facts: Facts, image: bytes) -> None:
        super().__init__(facts, image)
        self.connect()

    def connect(self) -> bytes:
        self._step, self._owed = 0, False  # The step of the opening that comes next.
        self._heard_at = time.monotonic()
        return self.idle()

    def idle(self) -> bytes:
        if self._step < len(self.facts.opening) and time.monotonic() - self._heard_at > _OPENING_S:
            self._step = 0
        self._talk = self._listen()
        next(self._talk)
        return b""

    def _hear(self, byte: int) -> bytes:
        self._heard_at = time.monotonic()
        return self._talk.send(byte)

    def _take(self, count: int) -> Talk:
        data = bytearray()
        while len(data) < count:
            data.append((yield b""))
        return bytes(data)

    def _listen(self) -> Talk:
        reply, heard, call = b"", b"", self.facts.opening[0][0]
        while True:
            self.between_commands = True
            byte = yield reply
            self.between_commands, reply = False, b""
            heard = heard[-len(call) :] + bytes([byte])
            if heard.endswith(call):
                reply = self._called()
            elif not self._step:
                continue
            elif self._step < len(self.facts.opening):
                said, answer = self.facts.opening[self._step]
                if heard.endswith(said):
                    reply, self._step = answer or self.identity, self._step + 1
            elif any(heard.endswith(call[:n]) for n in range(2, len(call))):
                continue
            elif byte == ACK[0]:
                reply = self._acknowledged()
            elif byte == ord("E"):
                self._step, self.baud, reply = 0, self.facts.baud, self.facts.farewell
            else:
                reply = yield from self._command(chr(byte))

    def _called(self) -> bytes:
        self._step, self._owed = int(not self.restarting), False
        self.transfers += self._step
        return self.facts.opening[0][1] * self._step

    def _acknowledged(self) -> bytes:
        owed, self._owed = self._owed, False
        return ACK * owed

    @abstractmethod
    def _command(self, letter: str) -> Talk: ...

    def _read(self, start: int, count: int) -> bytes:
        self._owed = self.facts.acks
        return self.fetch(start, count)


def with_sum(data: bytes) -> bytes:
    return data + bytes([sum(data) % 256])
