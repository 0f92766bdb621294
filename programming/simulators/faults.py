"""What goes wrong in a workshop, as switches on any simulated radio."""

from collections.abc import Callable
from dataclasses import dataclass, field

from programming.simulators.wire import Device

# A receive report whose data bytes hold CR, LF and "!".
_REPORT = bytes.fromhex("d9 aa 0d 0a 21 01 10 20 20 0d 0a 21 11")


@dataclass
class Glitch:
    """Hits one character: `skip` characters past the `time`-th sight of `after`."""

    to_radio: bool
    after: bytes = b""
    skip: int = 0
    flip: int = 0  # The bits to invert. 0: the character is dropped.
    time: int = 1
    hit: bool = False
    _recent: bytes = b""

    def apply(self, byte: int) -> bytes:
        if self.time and self.after:
            self._recent = (self._recent + bytes([byte]))[-len(self.after) :]
            self.time -= self._recent == self.after
        elif self.skip:
            self.skip -= 1
        elif not self.hit:
            self.hit = True
            return bytes([byte ^ self.flip]) if self.flip else b""
        return bytes([byte])


@dataclass
class Faults:
    silent_after: int | None = None  # Writes.
    glitches: list[Glitch] = field(default_factory=list)
    power_up_noise: bytes = b""
    reports: bool = False  # Status reports between commands.
    slow_s: float = 0
    swap_after: int | None = None  # Writes.
    swap_to: Device | None = None
    unplugged: int = 3  # The characters that are lost during a swap.
    silence_ends: bool = False  # When its port is next opened.


class Faulty(Device):
    def __init__(self, radio: Device, faults: Faults) -> None:
        super().__init__()
        self.radio, self.faults, self.bits = radio, faults, radio.bits
        self.baud = radio.baud and self.baud
        self._first_write = radio.writes

    @property
    def is_away(self) -> bool:
        return self.radio.is_away

    def connect(self) -> bytes:
        if self.faults.silence_ends and self._past(self.faults.silent_after):
            self.faults.silent_after = None
        return self.faults.power_up_noise + self.radio.connect()

    def idle(self) -> bytes:
        return self.radio.idle()

    def _past(self, writes: int | None) -> bool:
        return writes is not None and self.radio.writes - self._first_write >= writes

    def receive(self, byte: int) -> bytes:
        faults = self.faults
        if self._past(faults.silent_after):
            return b""
        if faults.swap_to and self._past(faults.swap_after):
            if faults.unplugged:
                faults.unplugged -= 1
                return b""
            self.radio, faults.swap_to = faults.swap_to, None
        reply = b"".join(map(self.radio.receive, self._glitched(bytes([byte]), to_radio=True)))
        ended = bool(reply) and self.radio.between_commands
        self.baud, self.delay_s = self.radio.baud, faults.slow_s if ended else 0
        return self._glitched(reply, to_radio=False) + (
            _REPORT if faults.reports and ended else b""
        )

    def _glitched(self, data: bytes, to_radio: bool) -> bytes:
        for glitch in self.faults.glitches:
            if glitch.to_radio == to_radio and not glitch.hit:
                data = b"".join(map(glitch.apply, data))
        return data


def _glitch(to_radio: bool, flip: int) -> Callable[[Faults, Device, int], None]:
    return lambda faults, _, n: faults.glitches.append(Glitch(to_radio, skip=n, flip=flip))


def _cut(faults: Faults, radio: Device, writes: int) -> None:
    faults.silent_after, faults.silence_ends = writes, True


def _erase(faults: Faults, radio: Device, kilobytes: int) -> None:
    if not hasattr(radio, "erase_size") or kilobytes not in (16, 32, 64, 128, 256):
        raise ValueError("Only an AnyTone takes erase=N, with 16, 32, 64, 128 or 256 KB.")
    radio.erase_size = kilobytes * 1024


# For the command line: each switch takes a number.
SWITCHES: dict[str, Callable[[Faults, Device, int], None]] = {
    "silence": lambda faults, _, n: setattr(faults, "silent_after", n),
    "cut": _cut,
    "erase": _erase,
    "drop-in": _glitch(to_radio=True, flip=0),
    "drop-out": _glitch(to_radio=False, flip=0),
    "garble-in": _glitch(to_radio=True, flip=1),
    "garble-out": _glitch(to_radio=False, flip=1),
    "noise": lambda faults, _, n: setattr(faults, "power_up_noise", (b"\xff\0!\xd9" * n)[:n]),
    "reports": lambda faults, _, n: setattr(faults, "reports", bool(n)),
    "slow": lambda faults, _, n: setattr(faults, "slow_s", n / 1000),
    "restart": lambda _, radio, n: setattr(radio, "restart_s", n / 1000),
    "stuck": lambda _, radio, n: radio.stuck.add(n),
    "swap": lambda faults, _, n: setattr(faults, "swap_after", n),
}
