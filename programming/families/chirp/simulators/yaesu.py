"""Yaesu's cloning by hand: a key makes the radio send all of its memory, and another receive it.

Each block but the last is acknowledged. The FT-60 acknowledges that one too.
"""

from itertools import accumulate

from programming.families.chirp.simulators.cloning import Cloned, Facts


class ByHand(Cloned):
    def __init__(self, facts: Facts, image: bytes) -> None:
        super().__init__(facts, image)
        self._ends = list(accumulate(facts.blocks))
        self._ack = facts.prefix
        self._doing, self._at = "", 0
        self._block = bytearray()

    def press(self, key: str) -> None:
        """The key for "send" or for "receive"."""
        self._doing, self._at, self._block = key, 0, bytearray()
        self.transfers += 1

    def idle(self) -> bytes:
        return self._next_block() if (self._doing, self._at) == ("send", 0) else b""

    @property
    def _block_size(self) -> int:
        return next(end for end in self._ends if end > self._at) - self._at

    def _advance(self, count: int) -> None:
        self._at += count
        if self._at == self._ends[-1]:
            self._doing = ""

    def _next_block(self) -> bytes:
        data = self.fetch(self._at, self._block_size)
        self._advance(len(data))
        return data

    def _hear(self, byte: int) -> bytes:
        if self._doing == "send" and self._at and byte == self._ack[0]:
            return self._next_block()
        if self._doing != "receive":
            return b""
        self._block.append(byte)
        if len(self._block) < self._block_size:
            return b""
        data, self._block = bytes(self._block), bytearray()
        self.store(self._at, data)
        self._advance(len(data))
        return self._ack if self._doing or self.facts.acks else b""
