"""Radios whose commands are a letter, a 16-bit address and a length. Most Chinese radios are."""

from programming.families.chirp.simulators.cloning import ACK, NAK, Commanded, Facts, Talk, with_sum


class Blocks(Commanded):
    def _command(self, letter: str) -> Talk:
        read, reply, write = tuple(self.facts.letters)
        if letter not in (read, write):
            return b""
        where = yield from self._take(3)
        start, count = self._cell(int.from_bytes(where[:2])), where[2]
        if letter == read:
            data = self._read(start or 0, count)
            frame = where + (b"\xff" * count if start is None else data)
            return self.facts.prefix + reply.encode() + self._sealed(frame)
        data = yield from self._take(count)
        seal = self._sealed(where + data)[3 + count :]
        if (yield from self._take(len(seal))) != seal:
            return NAK
        if start is not None:
            self.store(start, data)
        return ACK

    def _cell(self, address: int) -> int | None:
        return address

    def _sealed(self, frame: bytes) -> bytes:
        return frame


class Summed(Blocks):
    """The TH-9000 family ends a frame that has data with its sum and an acknowledgement."""

    def _sealed(self, frame: bytes) -> bytes:
        return with_sum(frame) + ACK


class Uv5r(Blocks):
    """Its image starts with its identity, and leaves out $1800 to $1EBF."""

    def __init__(self, facts: Facts, image: bytes) -> None:
        self.header = self.identity = image[:8]
        super().__init__(facts, image)

    def _cell(self, address: int) -> int | None:
        if address < 0x1800:
            return address
        return address - 0x6C0 if 0x1EC0 <= address < 0x2000 else None


class Uv5x3(Blocks):
    """The UV-5R's later kin. Their images hold all of the memory, and then the identity."""

    def __init__(self, facts: Facts, image: bytes) -> None:
        self.trailer, self.identity = image[0x2000:], image[0x2000 : facts.size]
        super().__init__(facts, image)
