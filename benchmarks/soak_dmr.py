"""The soak's DMR radios. Each is judged by address, with none of its driver's code."""

import json
import random
from typing import Any

from benchmarks.soak_radios import Unit
from programming.images.segments import Segments
from programming.simulators import models


def _bcd(number: int) -> bytes:
    return bytes.fromhex(f"{number:08}")


class DmrUnit(Unit):
    """Each edit changes a frequency, a color code, a talk group's ID and a start-up line."""

    def __init__(self, number: int) -> None:
        self.number, self.radio = number, models.make(self.model, number)
        self.values = (46_100_000, 1, 101, "Soak")
        super().__init__(f"{self.model[-6:]}-{number}", timeout_ms=600)

    def _load(self) -> None:
        from fleet.fleetfile.load import load

        tens_of_hz, color_code, group, line = self.values
        channel = {"name": "One", "rx_mhz": f"{tens_of_hz / 1e5:.5f}", "slot": 2, "group": "G"}
        own = {"name": "C", "model": self.model, "modes": [{"number": 1, "channel": "One"}]}
        own |= {"settings": {"startup_line1": line}}
        own |= {"radios": [{"serial": self.serial, "unit_id": 1000 + self.number}]}
        customer = {"name": self.serial, "dmr_groups": [{"name": "G", "id": group}]}
        customer |= {"channels": [channel | {"color_code": color_code}], "configurations": [own]}
        load(json.dumps({"format": 1, "customers": [customer]}).encode(), "soak")

    def prepare(self) -> None:
        self._load()
        assert (task := self.program()).state == "programmed", task.message
        self.first = self.image()

    def edit(self, dice: random.Random) -> None:
        tens_of_hz, color_code, group, _ = self.values
        self.values = (
            46_100_000 + (tens_of_hz + 1250) % 100_000,
            (color_code + dice.randrange(1, 16)) % 16,
            dice.choice([x for x in dice.sample(range(2, 16_776_416), 2) if x != group]),
            f"Soak {dice.randrange(10**8)}",
        )
        self._load()

    def stranger(self) -> Any:
        return models.make(self.model, 10_000 + self.number)


class AnyTone(DmrUnit):
    model, changing_cell, stores, write_command = "AnyTone AT-D878UV", 0x00800042, 150, b"\x06W"
    traffic = {True: 30_000, False: 1_000_000}

    def __init__(self, number: int) -> None:
        super().__init__(number)
        self.radio.erase_size = 0x4000 if number % 2 else 0x40000

    def image(self) -> Any:
        return self.radio.image

    def is_right(self) -> bool:
        tens_of_hz, color_code, group, line = self.values
        right = models.make(self.model)
        right.pages = {address // 0x4000: bytearray(x) for address, x in self.first.items()}
        for address, data in {
            0x00800040: _bcd(tens_of_hz),
            0x00800060: bytes([color_code]),
            0x00802043: bytes([color_code]),
            0x02680087: _bcd(group),
            0x04340008: (int(str(group), 16) * 2 + 1).to_bytes(4, "little"),
            0x02500600: line.encode().ljust(14, b"\0"),
        }.items():
            right.poke(address, data)
        return bool(self.image() == right.image and not self.radio.forbidden)

    def is_in(self, stored: bytes, before: Any) -> bool:
        held = Segments.of(stored)
        return all(x.startswith(held.read(at, 0x4000) or b"none") for at, x in before.items())

    def toggle_firmware(self) -> None:
        self.radio.version = b"V101" if self.radio.version == b"V100" else b"V100"


class Dm32(DmrUnit):
    model, changing_cell, stores, write_command = (
        "Baofeng DM-32UV",
        0x1202D,
        8,
        b"\x00\x10W",
    )  # After a read.
    traffic = {True: 22_000, False: 120_000}

    def image(self) -> Any:
        return self.radio.image

    def is_right(self) -> bool:
        tens_of_hz, color_code, group, line = self.values
        right = {address: bytearray(block) for address, block in self.first.items()}
        for address, data in {
            0x12020: _bcd(tens_of_hz)[::-1] * 2,
            0x1202D: bytes([0x10 + color_code]),
            0x4402B: group.to_bytes(3, "little"),
            0x0F01C: group.to_bytes(3, "little"),
            0x04001: line.encode().ljust(14, b"\0"),
        }.items():
            at = address % 0x1000
            right[address - at][at : at + len(data)] = data
        return bool(self.image() == right)

    def is_in(self, stored: bytes, before: Any) -> bool:
        return all(Segments.of(stored).read(at, 0x1000) == block for at, block in before.items())

    def toggle_firmware(self) -> None:
        usual = b"DM32.01.01.046"
        self.radio.answers[1] = b"DM32.01.L01.048" if self.radio.answers[1] == usual else usual


UNITS = {"anytone": AnyTone, "dm32": Dm32}
