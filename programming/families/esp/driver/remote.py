"""The ESP520's remote control registers (part III of its protocol manual), over an open line."""

import time
from contextlib import suppress
from dataclasses import dataclass

from programming.families.esp.driver.codec import Memory
from programming.families.esp.driver.line import ATTEMPTS, Garbled, Line
from programming.writing.driver import LineFailure

MOMENT_S = 0.2
RESTART_S = 1.0  # Assumed: the manual does not say how long a soft reset takes.


@dataclass(frozen=True)
class Control:
    label: str
    address: int
    bit: int = 0
    most: int = 1  # Above 1, it is a number, and 0 gives control back to the radio.
    momentary: bool = False
    self_clearing: bool = False

    @property
    def mask(self) -> int:
        return (2 ** self.most.bit_length() - 1) << self.bit


# No control reaches DMPH and STST in $C1, or ASR_BUFFER at $DF: the manual says to leave them.
CONTROLS = {
    "scan": Control("Scan", 0xC0, 6),
    "test": Control("Test mode, after a reset", 0xC0, 4),
    "ignition": Control("Ignition", 0xC0, 3),
    "aux": Control("Aux", 0xC0, 2, momentary=True),
    "program": Control("Program", 0xC0, 1),
    "horn": Control("Horn", 0xC0, 0),
    "reset": Control("Soft reset", 0xC1, 7, self_clearing=True),
    "transmit_band": Control("Transmit 1 MHz up", 0xC1, 3),
    "receive_band": Control("Receive 1 MHz up", 0xC1, 2),
    "monitor": Control("Monitor", 0xC1, 1),
    "ptt": Control("PTT", 0xC1, 0),
    "channel": Control("Channel", 0xC2, most=200),
    "mode": Control("Mode", 0xC3, most=20, self_clearing=True),
    "hold_mode": Control("Lock the mode switch", 0xC3, 7),
    "home_key": Control("Home", 0xD8, 4, momentary=True),
    "alpha_key": Control("Alpha/numeric", 0xD8, 3, momentary=True),
    "monitor_key": Control("Monitor key", 0xD8, 2, momentary=True),
    "list_key": Control("List", 0xD8, 1, momentary=True),
    "volume_key": Control("Volume set", 0xD8, 0, momentary=True),
    "receive_id": Control("Receive ID", 0xDA, most=250),
    "transmit_id": Control("Transmit ID", 0xDB, most=250),
    "reports": Control("Status reports", 0xE0, 7),
    "report_now": Control("Report now", 0xE0, 0, self_clearing=True),
}
_PTT = CONTROLS["ptt"]
_BLOCKS = ((0xC0, 4), (0xD8, 1), (0xDA, 2), (0xE0, 1))


class Remote:
    def __init__(self, line: Line) -> None:
        self._line = line
        self._unkeyed: int | None = None  # PTT's register without PTT, while that may be pressed.

    def values(self) -> dict[str, int]:
        held: dict[int, int] = {}
        for start, count in _BLOCKS:
            held |= dict(enumerate(self._line.agreed(Memory.RAM, start, count), start))
        return {
            name: (held[each.address] & each.mask) >> each.bit for name, each in CONTROLS.items()
        }

    def set(self, name: str, value: int) -> None:
        control = CONTROLS[name]
        try:
            self._store(control, value)
            if value and (control.momentary or name == "reset"):
                time.sleep(MOMENT_S if control.momentary else RESTART_S)
        finally:
            if value and control.momentary:
                self._store(control, 0)
        if control is _PTT and not value:
            self._unkeyed = None
        elif name == "reset":
            self._line.greet()

    def unkey_unheard(self) -> None:
        if self._unkeyed is not None:
            with suppress(LineFailure):
                self._line.program_unheard(Memory.RAM, _PTT.address, bytes([self._unkeyed]))

    def _store(self, control: Control, value: int) -> None:
        (held,) = self._line.agreed(Memory.RAM, control.address, 1)
        wanted = held & ~control.mask | value << control.bit
        if control.address == _PTT.address and (held | wanted) & _PTT.mask:
            self._unkeyed = held & ~_PTT.mask
        # Bits that the radio clears by itself prove nothing when they are read back.
        passing = sum(
            c.mask for c in CONTROLS.values() if c.address == control.address and c.self_clearing
        )
        for _ in range(ATTEMPTS):
            with suppress(Garbled):
                self._line.program(Memory.RAM, control.address, bytes([wanted]))
                if control is CONTROLS["reset"]:
                    return
                if not (self._line.dump(Memory.RAM, control.address, 1)[0] ^ wanted) & ~passing:
                    return
            if control is CONTROLS["reset"]:
                return  # A radio that restarts may give no prompt, and must not be reset again.
        raise LineFailure(
            f"The radio does not take {control.label}. Only the ESP520 has remote control."
        )
