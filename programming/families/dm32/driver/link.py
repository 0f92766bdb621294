"""The radio's frames. None has a checksum, so nothing is believed on one reading."""

import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace

import serial

from fleet.personality import printable
from programming.cables.port import PortSettings, went_away
from programming.families.dm32.driver import memory_map as where
from programming.families.dm32.driver.blocks import SIZE
from programming.families.dm32.driver.models import MODEL
from programming.writing.driver import LineFailure, Progress, Unsuitable

RESTART_S = 30.0
LEAST_TIMEOUT_S = 1.0  # It takes a page in 0.54 s.
ATTEMPTS = 3
PASSWORD = (
    "The radio has a programming password, so Fleetplug neither reads nor writes it. Remove the "
    "password with the maker's software."
)
_ACK = b"\x06"
_PAUSE_S = 0.5  # With the port closed.
_WORD_S = 0.01  # Before each word of the handshake, as the maker's software leaves.
_FIRMWARE, _CODEPLUG_RANGE = 0x01, 0x0A
_RANGE = where.PAGES.start.to_bytes(4, "little") + (where.PAGES.stop - 1).to_bytes(4, "little")


def _text(raw: bytes) -> str:
    return printable(raw.decode("ascii", "replace"))


def _head(address: int, count: int) -> bytes:
    return address.to_bytes(3, "little") + count.to_bytes(2, "little")


class Link:
    def __init__(self, line: PortSettings, say: Callable[[str], None]) -> None:
        timeout_s = max(line.timeout_s, LEAST_TIMEOUT_S)
        self._line, self._say = replace(line, baud=115_200, timeout_s=timeout_s), say
        self._port: serial.Serial | None = None
        self.tuning_at: int | None = None  # The page. Until that is known, nothing is written.
        self.errors = 0

    def _ask(self, request: bytes, count: int) -> bytes:
        if not self._port:
            raise went_away(self._line.url)
        try:
            self._port.write(request)
            return bytes(self._port.read(count))
        except OSError:
            self.leave()
            raise went_away(self._line.url) from None

    def _drain(self) -> None:
        """The quiet also lets the radio give up a frame of which it missed a part."""
        for _ in range(ATTEMPTS):
            if not self._ask(b"", 0x10000):
                return

    def leave(self) -> None:
        """No frame ends a session. Closing the port drops DTR, and else the radio times out."""
        port, self._port, self.tuning_at = self._port, None, None
        with suppress(OSError):
            if port:
                port.close()

    def enter(self, progress: Progress) -> str:
        """Returns its firmware. Waits for a radio that is still in its last session."""
        deadline, doubts = time.monotonic() + RESTART_S, list[str]()
        self.leave()
        again = False
        while True:
            late = time.monotonic() > deadline
            try:
                self._port = self._line.open()
                if again:
                    self._drain()  # Opening the port can itself bring noise.
                return self._enter()
            except Unsuitable as doubt:
                if str(doubt) in doubts or late:
                    raise
                doubts.append(str(doubt))
            except LineFailure:
                if late:
                    raise
            with suppress(LineFailure):
                self._drain()
            self.leave()  # Some radios need DTR dropped, and then a quiet line.
            again = True
            self._say(f"Waiting for the radio, which may take {RESTART_S:g} s to restart.")
            progress(0, 1)
            time.sleep(_PAUSE_S)

    def _expect(self, request: bytes, start: bytes, more: int = 0) -> bytes:
        time.sleep(_WORD_S)
        reply = self._ask(request, len(start) + more)
        if not reply.startswith(start) or len(reply) != len(start) + more:
            raise LineFailure(
                f"No DM-32UV answers: none did for {RESTART_S:g} s. Turn it off and on, push the "
                "plug all the way in, and check the port."
            )
        return reply[len(start) :]

    def _query(self, what: int) -> bytes:
        return self._expect(b"", b"", self._expect(b"V\0\0\0%c" % what, b"V%c" % what, 1)[0])

    def _enter(self) -> str:
        if (ident := _text(self._expect(b"PSEARCH", _ACK, 7))) != MODEL.driver:
            raise Unsuitable(
                f'The radio on the cable calls itself "{ident}", and the {MODEL.name} is '
                f'"{MODEL.driver}". Connect the right radio, or give this one another '
                "configuration."
            )
        if where.Settings.ON in self._expect(b"PASSSTA", b"P", 2):
            raise Unsuitable(PASSWORD)
        self._expect(b"SYSINFO", _ACK)
        firmware = self._query(_FIRMWARE)
        self._expect(b"V\0\0\0%c" % _FIRMWARE, b"V%c%c" % (_FIRMWARE, len(firmware)) + firmware)
        if self._query(_CODEPLUG_RANGE) != _RANGE:
            raise Unsuitable(
                f"Its firmware, {_text(firmware)}, keeps the codeplug elsewhere than Fleetplug "
                "knows. Use the maker's software."
            )
        self._expect(b"\xff\xff\xff\xff\x0cPROGRAM", _ACK)
        self._expect(b"\x02", b"", 8)
        self._expect(_ACK, _ACK)
        self._say("")
        return _text(firmware)

    def read(self, address: int, count: int) -> bytes:
        """One reading."""
        for _ in range(ATTEMPTS):
            reply = self._ask(b"R" + _head(address, count), count + 6)
            if len(reply) == count + 6 and reply.startswith(b"W" + _head(address, count)):
                return reply[6:]
            self.errors += 1
            if len(reply) == count + 6:  # More may follow. A short one has ended in silence.
                self._drain()
        raise LineFailure("The radio has stopped answering. Check its battery and the cable.")

    def read_surely(self, address: int, count: int, known: bytes | None = None) -> bytes:
        """By two readings that agree. `known` stands for one, and so does being empty."""
        readings = [known]
        while (data := self.read(address, count)) not in readings:
            if count == SIZE and len(set(data[:-1])) == 1 and known and known[-1] == data[-1]:
                break
            readings.append(data)
            if len(readings) > ATTEMPTS + 1:
                raise LineFailure("No two readings of the radio agree. Check the cable.")
        self.errors += any(each != data for each in readings[1:])
        return data

    def write(self, page: int, data: bytes) -> None:
        """Only reading it back tells whether it arrived."""
        outside = page not in where.PAGES or len(data) != SIZE
        if outside or self.tuning_at in (None, page) or data[-1] == where.TUNING:
            raise Unsuitable(f"Fleetplug never writes that to ${page:06X} of this radio.")
        if self._ask(b"W" + _head(page, SIZE) + data, 1) != _ACK:
            self._drain()
