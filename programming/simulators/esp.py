"""An ESP mobile, as parts I and II of the ESP520 protocol manual describe it.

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

    def receive(self, byte: int) -> bytes:
        self.between_commands = byte == 0x0D
        if byte == 0x0D:
            line, self._line = bytes(self._line), bytearray()
            return self._run(line) + b"\r\n!"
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
        for register, value in values.items():
            self.ram[register] = value
