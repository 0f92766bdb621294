"""An ESP mobile, as parts I to IV of the ESP520 protocol manual describe it.

Where the manual is silent, it takes the stricter reading: the CR counts toward a line's 48
characters, a count of 00 is no command, and a line that is not exactly right does nothing.
"""

import random
import re

from programming.simulators.wire import Device

MEMORY_SIZE = 8192
SIGNATURES = {"ESP504": "504 ", "ESP520": "520 ", "ESP520DX": "520X", "ESP604": "604 "}

_COMMAND = re.compile(
    rb"(?P<verb>[dp])(?:e(?P<e_count>[0-9a-f]{2})(?P<e_address>[0-9a-f]{4})"
    rb"|r(?P<r_count>[0-9a-f]{2})(?P<r_address>[0-9a-f]{2}))(?P<data>(?:[0-9a-f]{2})*)"
)


def factory_image(model: str, unit: int = 0) -> bytes:
    """A new radio: the signature, a blank programming area, and stand-in tuning of its own."""
    memory = bytearray(random.Random(f"{model} {unit}").randbytes(MEMORY_SIZE))
    signature = f"FLEETPLUG SIM {SIGNATURES[model]}".encode()
    memory[: len(signature)] = signature
    memory[0x100:0x6A5] = bytes(0x5A5)
    for name in range(0x115, 0x6A5, 72):
        memory[name : name + 16] = b" " * 16
    return bytes(memory)


class EspRadio(Device):
    def __init__(self, image: bytes) -> None:
        super().__init__(image)
        self.ram = bytearray(256)
        self.commands: list[bytes] = []  # The lines that it carried out.
        self.rejected: list[bytes] = []
        self._line = bytearray()
        self.mode, self.heard_id, self.test_mode, self.resets = 1, 0, False, 0
        self._reported = self._status()

    def receive(self, byte: int) -> bytes:
        self.between_commands = byte == 0x0D
        if byte == 0x0D:
            line, self._line = bytes(self._line), bytearray()
            return self._run(line) + b"\r\n!" + self.idle()
        if byte != 0x0A:
            self._line.append(byte)
        return bytes([byte]) if self._line[:1].islower() else b""

    def _run(self, line: bytes) -> bytes:
        command = _COMMAND.fullmatch(line.lower()) if len(line) + 1 <= 48 else None
        if command:
            count = int(command["e_count"] or command["r_count"], 16)
            address = int(command["e_address"] or command["r_address"], 16)
            data = bytes.fromhex(command["data"].decode())
            memory = self.memory if command["e_count"] else self.ram
            if count and len(data) == (count if command["verb"] == b"p" else 0):
                self.commands.append(line)
                cells = [(address + offset) % len(memory) for offset in range(count)]
                if not data:
                    return b"".join(b" %02X" % memory[cell] for cell in cells)
                if memory is self.memory:
                    self.store(address, data)
                else:
                    self._set_registers(dict(zip(cells, data, strict=True)))
                return b""
        if line:
            self.rejected.append(line)
        return b""

    def _set_registers(self, values: dict[int, int]) -> None:
        ram = self.ram
        for register, value in values.items():
            ram[register] = value
        if ram[0xC1] & 0x80:
            self.test_mode, self.resets = bool(ram[0xC0] & 0x10), self.resets + 1
            ram[:] = bytes(256)
        if 1 <= ram[0xC3] & 0x1F <= 20:
            self.mode = ram[0xC3] & 0x1F
            ram[0xC3] *= ram[0xC3] >> 7

    def _status(self) -> bytes:
        """A report's context and data. The IDs come from where the reference layout has them."""
        ram = self.ram
        buttons, sending = ram[0xC0], ram[0xC1] & 1
        start = 0x105 + 72 * (self.mode - 1)
        home, _, own_id = (self.memory[(start + n) % len(self.memory)] for n in range(3))
        main = 0xC0 * sending | 0x20 * bool(self.heard_id) | 0x02 * self.test_mode
        switches = (
            (buttons & 0x40) >> 1
            | (buttons & 1) << 4
            | (buttons & 2) << 2
            | buttons & 4
            | (buttons & 8) >> 2
        )
        first = [main, 0x40 * sending, switches, self.mode]
        if sending:
            return bytes([0xB8, *first, 0x06, ram[0xDB] or own_id, 0x84, home & 0x1F])
        if buttons & 0x02:
            return bytes([0xC6, *first, 0x10, ram[0xD8] & 0x1F])
        return bytes(
            [0xAA, *first, 0x10, ram[0xD8] & 0x1F, 0x24, self.heard_id, home & 0x1F, self.mode]
        )

    def idle(self) -> bytes:
        trigger = self.ram[0xE0]
        if self._line or not trigger & 0x81:  # Reports are suspended during serial input.
            return b""
        status = self._status()
        if status == self._reported and not trigger & 0x01:
            return b""
        self._reported, self.ram[0xE0], total = status, trigger & 0xFE, 0
        for byte in status[1:]:
            total ^= byte
        return b"\xd9" + status + bytes([total & 0x7F if total else 0x80])


NAMES = list(SIGNATURES)


def make(name: str, unit: int, image: bytes | None) -> Device:
    if image is not None and not 1 <= len(image) <= 0x10000:
        raise ValueError(f"The image has {len(image):,} bytes. An ESP's memory has 1 to 65,536.")
    return EspRadio(image or factory_image(name, unit))
