"""Icom's cloning. A frame is FE FE, the sender, the receiver, a command, its data and FD."""

import re

from programming.families.chirp.simulators.cloning import Cloned, Facts

_ASK, _MODEL, _SEND, _RECEIVE, _DATA, _END, _RESULT, _, _FASTER = range(0xE0, 0xE9)
_FAST_BAUD = 38_400
_BLOCK = 32


class Icom(Cloned):
    def __init__(self, facts: Facts, image: bytes) -> None:
        super().__init__(facts, image)
        self._address_size = 4 if facts.size >= 0x10000 else 2
        self.connect()

    def connect(self) -> bytes:
        self._receiving = self._spoiled = False
        return self.idle()

    def idle(self) -> bytes:
        self._heard = bytearray()
        return b""

    def _hear(self, byte: int) -> bytes:
        self.between_commands = byte == 0xFD
        if byte != 0xFD:
            self._heard.append(byte)
            return b""
        _, found, frame = bytes(self._heard).partition(b"\xfe\xfe\xee\xef")
        self._heard.clear()
        return self._command(frame[0], frame[1:]) if found and frame else b""

    def _command(self, command: int, data: bytes) -> bytes:
        if self._receiving and command == _DATA:
            self._spoiled |= not self._stored(data)
        elif self._receiving and command == _END:
            self._receiving = False
            return _frame(_RESULT, bytes([self._spoiled]))
        elif self.restarting:
            pass
        elif command == _ASK:
            self._receiving, self.baud = False, self.facts.baud
            return _frame(_MODEL, self.facts.identity)
        elif command == _FASTER:
            self.baud = _FAST_BAUD
        elif command in (_SEND, _RECEIVE) and data[:3] == self.facts.identity[:3]:
            self.transfers += 1
            self._receiving, self._spoiled = command == _RECEIVE, False
            return self._everything() if command == _SEND else b""
        return b""

    def _flipped(self, data: bytes) -> bytes:
        """The models that send bytes as they are, and not as hex, turn each one's top bit."""
        return bytes(each ^ 0x80 for each in data) if self.facts.raw else data

    def _everything(self) -> bytes:
        frames = []
        for start in range(0, self.facts.size, _BLOCK):
            data = self._flipped(self.fetch(start, min(_BLOCK, self.facts.size - start)))
            body = start.to_bytes(self._address_size) + bytes([len(data)]) + data
            body += bytes([-sum(body) % 256])
            escaped = re.sub(rb"[\xfa-\xff]", lambda high: bytes([0xFF, high[0][0] & 15]), body)
            frames.append(_frame(_DATA, escaped if self.facts.raw else body.hex().upper().encode()))
        return b"".join(frames) + _frame(_END, b"Icom Inc.")

    def _stored(self, data: bytes) -> bool:
        if self.facts.raw:
            body = re.sub(rb"\xff([\x0a-\x0f])", lambda low: bytes([0xF0 | low[1][0]]), data)
        elif re.fullmatch(rb"(?:[0-9A-F]{2})+", data):
            body = bytes.fromhex(data.decode())
        else:
            return False
        size = self._address_size
        if len(body) < size + 2 or sum(body) % 256 or body[size] != len(body) - size - 2:
            return False
        self.store(int.from_bytes(body[:size]), self._flipped(body[size + 1 : -1]))
        return True


def _frame(command: int, data: bytes) -> bytes:
    return b"\xfe\xfe\xef\xee" + bytes([command]) + data + b"\xfd"
