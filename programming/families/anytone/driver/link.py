"""The radio's frames and sessions. It restarts after each session, and its port may vanish."""

import time
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import takewhile
from typing import NamedTuple

import serial

from fleet.personality import printable
from programming.cables.port import Exchange, PortSettings, RunsBatches, went_away
from programming.families.anytone.driver import memory_map as where
from programming.writing.driver import LineFailure, Progress, Unsuitable

RESTART_S = 30.0
LENGTHS = (240, 64, 16)  # Of a read. The maker's software uses only the last.
ATTEMPTS = 3
BATCH = 400  # Frames, for a port that is far away.
_ACK = b"\x06"
_PAUSE_S = 0.25


class Ident(NamedTuple):
    model: str
    band_mode: int
    version: str  # It stays the same when the firmware is updated.


def _text(raw: bytes) -> str:
    return printable(raw.partition(b"\0")[0].decode("ascii", "replace"))


def _frame(address: int, data: bytes) -> bytes:
    body = address.to_bytes(4) + bytes([len(data)]) + data
    return b"W" + body + bytes([sum(body) % 256]) + _ACK


def _data_in(reply: bytes, address: int, count: int) -> bytes | None:
    """None, unless it is the whole and sound reply to that read."""
    data = reply[6:-2]
    return data if len(reply) == count + 8 and reply == _frame(address, data) else None


class Link:
    def __init__(self, line: PortSettings, index: int, say: Callable[[str], None]) -> None:
        """`index` is the address of the model's contact index."""
        self._line, self._index, self._say = replace(line, baud=115_200), index, say
        self._port: serial.Serial | None = None
        self.length = 0  # The longest read that it answers.
        self.errors = 0
        self._ahead: dict[tuple[int, int], list[bytes]] = {}  # Readings, by address and count.

    @property
    def is_open(self) -> bool:
        return self._port is not None

    def _ask(self, request: bytes, count: int, until: bytes = b"") -> bytes:
        if not self._port:
            raise went_away(self._line.url)
        try:
            self._port.write(request)
            return bytes(self._port.read_until(until, count) if until else self._port.read(count))
        except OSError:
            self._close()
            raise went_away(self._line.url) from None

    @property
    def batch(self) -> int:
        return BATCH if isinstance(self._port, RunsBatches) else 1

    def _exchange(self, batch: Sequence[Exchange]) -> list[bytes]:
        if not isinstance(self._port, RunsBatches):
            return [self._ask(batch[0].request, batch[0].length)]
        try:
            return self._port.exchange(batch)
        except OSError:
            self._close()
            raise went_away(self._line.url) from None

    def read_ahead(self, spans: Sequence[range], known: Sequence[bytes]) -> None:
        """For `read` to give: a reading of each, and a second where that is not as known."""
        self._ahead, due = {}, list(zip(spans, known, strict=True))
        for _ in range(2 * (self.batch > 1)):
            heads = [x.start.to_bytes(4) + bytes([len(x)]) for x, _ in due]
            batch = [Exchange(b"R" + head, head[-1] + 8, b"W" + head) for head in heads]
            replies = self._exchange(batch) if batch else []
            for (span, _), reply in zip(due, replies, strict=False):
                if (data := _data_in(reply, span.start, len(span))) is None:
                    self.errors += 1
                    self._drain()
                    return
                self._ahead.setdefault((span.start, len(span)), []).append(data)
            due = [x for x, reply in zip(due, replies, strict=False) if reply[6:-2] != x[1]]

    def _close(self) -> None:
        self._ahead = {}
        port, self._port = self._port, None
        with suppress(OSError):
            if port:
                port.close()

    def enter(self, progress: Progress) -> Ident:
        """Waits for a radio that is restarting. Raises LineFailure."""
        deadline = time.monotonic() + RESTART_S
        while True:
            late = time.monotonic() > deadline
            try:
                return self._enter()
            except LineFailure:
                self.leave()  # It may be in a session that was broken off.
                if late:
                    raise
            self._say(f"Waiting for the radio, which may take {RESTART_S:g} s to restart.")
            progress(0, 1)
            time.sleep(_PAUSE_S)

    def _enter(self) -> Ident:
        self._port = self._line.open()
        if self._ask(b"PROGRAM", 256, until=b"QX" + _ACK).endswith(b"QX" + _ACK):
            reply = self._ask(b"\x02", 16)
            if len(reply) == 16 and reply.startswith(b"I") and reply.endswith(_ACK):
                self._say("")
                return Ident(_text(reply[1:8]), reply[8], _text(reply[9:15]))
        raise LineFailure(
            f"No AnyTone answers: none did for {RESTART_S:g} s. Check its power, the cable and the "
            "port. If it asks for a password as it starts, leave that unanswered."
        )

    def leave(self) -> None:
        """The port is closed at once, or it would come back under another name."""
        with suppress(LineFailure):
            self._ask(b"END", 1)
        self._close()

    def _drain(self) -> None:
        for _ in range(ATTEMPTS):
            if not self._ask(b"", 4096):
                return

    def _read(self, address: int, count: int) -> bytes | None:
        reply = self._ask(b"R" + address.to_bytes(4) + bytes([count]), count + 8)
        if (data := _data_in(reply, address, count)) is not None:
            return data
        if len(reply) == count + 8:  # More may follow. A short one has ended in silence.
            self._drain()
        return None

    def find_length(self) -> None:
        for length in () if self.length else (x for x in LENGTHS for _ in range(2)):
            if self._read(where.SETTINGS.start, length) is not None:
                self.length = length
                return
        self.length = self.length or LENGTHS[-1]

    def read(self, address: int, count: int) -> bytes:
        if ahead := self._ahead.get((address, count)):
            return ahead.pop(0)
        for _ in range(ATTEMPTS):
            if (data := self._read(address, count)) is not None:
                return data
            self.errors += 1
        raise LineFailure("The radio has stopped answering. Check its battery and the cable.")

    def write(self, rows: Sequence[tuple[int, bytes]]) -> int:
        """Up to `batch` of them, each with its address. Says how many the radio took."""
        for address, row in rows:
            if len(row) != where.ROW or not where.may_write(address, self._index):
                raise Unsuitable(f"Fleetplug never writes to ${address:08X} of this radio.")
        self._ahead = {}
        replies = self._exchange([Exchange(_frame(*each), 1, _ACK) for each in rows])
        if (taken := len(list(takewhile(_ACK.__eq__, replies)))) < len(rows):
            self.errors += 1
            self._drain()
        return taken
