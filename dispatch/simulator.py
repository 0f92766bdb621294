"""A Pyramid 2016 and the trucks that it hears, as its manual describes them."""

import random
import time
from collections import deque

from programming.simulators.wire import Device


class Modem(Device):
    def __init__(
        self, signaling: str, trucks: range = range(101, 107), lively: bool = False
    ) -> None:
        super().__init__()
        self.msk = signaling == "msk"
        self.statuses = dict.fromkeys(trucks, 1)
        self.displays: dict[int, str] = {}  # The last text that each truck got.
        self.paged: list[tuple[int, str]] = []
        self.aired: list[str] = []  # What the modem sent to the trucks, as the manual spells it.
        self.outbox: deque[bytes] = deque()
        self._dice = random.Random(0) if lively else None
        self._next_move, self._command = 0.0, b""

    def report(
        self,
        truck: int,
        what: str = "status",
        status: int | None = None,
        delay_min: int = 0,
        retry: bool = False,
    ) -> None:
        status = self.statuses[truck] = self.statuses[truck] if status is None else status
        if self.msk:
            function = {"status": "0", "emergency": "1", "ack": "2"}[what]
            word = f"{'C' if retry else '8'}1{truck:04X}{function}{status}{delay_min:02}00"
            self.hear(word)
        else:
            letter = {"ack": "A", "request": "B", "status": "C", "emergency": "D"}[what]
            self.hear(
                f"A{letter}{truck:03}" + (f"0{status}{delay_min:02}" if delay_min else str(status))
            )

    def hear(self, digits: str) -> None:
        """From the air: an MSK word in hex, or six DTMF digits, or nine with a time stamp."""
        if self.msk:
            word = bytes.fromhex(digits)
            self.outbox.append(word)
            if word[3] < 0x20:
                self.aired.append(bytes([word[0] & 0xBF, *word[1:3], 0, 0, 0]).hex(" ").upper())
            return
        whole = digits if len(digits) == 9 else f"{digits[:5]}0{digits[5]}00"
        self.outbox.append(f"{whole}\n\r".encode())
        if digits[1] == "C":
            self.aired.append(f"0{digits[2:5]}*{whole[6]}")

    def idle(self) -> bytes:
        if self._dice and time.monotonic() > self._next_move:
            truck = self._dice.choice(list(self.statuses))
            self.report(truck, status=self.statuses[truck] % 8 + 1)
            self._next_move = time.monotonic() + 4
        return b"".join(self.outbox.popleft() for _ in range(len(self.outbox)))

    def receive(self, byte: int) -> bytes:
        command = self._command = self._command + bytes([byte])
        if command[0] != (1 if self.msk else ord("0")):
            self._command = b""
        elif self.msk and len(command) > 6 and len(command) == 7 + command[6]:
            number = command[2] << 8 | command[3]
            self.aired += [command[1:7].hex(" ").upper()] * bool(command[1] & 0x20)
            self._page(
                [each for each in self.statuses if number in (each, 65535)],
                number == 65535,
                f"{command[4] >> 4}",
                command[7:],
            )
        elif not self.msk and len(command) == (22 if command[4:5] == b"#" else 6):
            wanted = command[1:4].decode()
            tones = command[6:].hex(" ").upper().replace("E", "*").replace("F", "#")
            self.aired.append(f"{command[:6].decode()} {tones}".strip())
            trucks = [
                t
                for t in self.statuses
                if all(w in (d, "#") for w, d in zip(wanted, f"{t:03}", strict=True))
            ]
            self._page(trucks, "#" in wanted, command[4:6].decode(), command[6:])
        return b""

    def _page(self, trucks: list[int], group: bool, code: str, text: bytes) -> None:
        self._command = b""
        for truck in trucks:
            self.paged.append((truck, code))
            if text:
                self.displays[truck] = text.decode()
            if code == "9":
                clock, day = time.strftime("%H%M%S %d%m%y", time.gmtime()).split()
                place = f"4732.{truck:05},N,12206.55200,W"
                fix = f"{truck:05}>$GPRMC,{clock}.00,A,{place},012.0,090.0,{day},015.0"
                self.outbox.append(f"{fix}\r\n".encode())
            elif not group:
                self.report(truck, "ack")
