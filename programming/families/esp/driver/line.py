"""Commands over an open port: echo, prompt, and getting back in step after an error."""

import time
from collections.abc import Callable, Sequence
from contextlib import closing, suppress

import serial

from programming.cables.port import PortSettings, open_port, went_away
from programming.families.esp.driver import codec
from programming.families.esp.driver.codec import Memory
from programming.writing.driver import LineFailure

ATTEMPTS = 5
_QUIET_S = 0.03  # Longer than a USB adapter holds bytes back.


class Garbled(Exception):
    """One command went wrong. The line is in step again."""


class Line:
    def __init__(self, port: serial.Serial, settings: PortSettings) -> None:
        self._port, self._settings = port, settings
        self._splitter = codec.Splitter()
        self.errors = 0
        self.on_report: Callable[[bytes], None] = lambda report: None

    def greet(self) -> None:
        """End whatever half a line the radio may have, and get past power-up noise."""
        self._discard()
        self._send(codec.CR)
        self._await_prompt()
        # The manual does not say that an empty line gets a prompt, so only a command can tell.
        self.dump(Memory.EEPROM, 0, 1)
        self.errors = 0

    def dump(self, memory: Memory, address: int, count: int) -> bytes:
        for _ in range(ATTEMPTS):
            with suppress(Garbled):
                return self._command([codec.dump(memory, address, count)], count)
        raise self.too_noisy()

    def agreed(
        self, memory: Memory, address: int, count: int, expected: bytes | None = None
    ) -> bytes:
        """With no checksum, two readings must agree. `expected` may stand for one of them."""
        readings: list[bytes] = []
        while (data := self.dump(memory, address, count)) != expected and data not in readings:
            readings.append(data)
            if len(readings) > ATTEMPTS:
                raise self.too_noisy()
        # A reading that no other bore out was garbled, which is a line error too.
        self.errors += any(reading != data for reading in readings)
        return data

    def listen(self) -> None:
        """Take in the status reports that have come."""
        self._text(self._waiting())

    def program(self, memory: Memory, address: int, data: bytes) -> None:
        """Raises Garbled, and leaves it to the caller whether sending it again is safe."""
        self._command(codec.program(memory, address, data), 0)

    def program_unheard(self, memory: Memory, address: int, data: bytes) -> None:
        """A last resort when no echo comes: the wire to the radio may still be whole."""
        command = b"".join(codec.program(memory, address, data))
        for character in codec.CR + command + codec.CR:
            self._send(bytes([character]))
            time.sleep(_QUIET_S)

    def too_noisy(self) -> LineFailure:
        return LineFailure(
            f"What comes from port {self._settings.url} is garbled. Check the cable, and that the "
            f"radio is an ESP and runs at {self._settings.baud} baud."
        )

    def _command(self, parts: Sequence[bytes], count: int) -> bytes:
        # The manual's way waits for each character's echo; the fast way, for each part's. In both,
        # no data follows an address until its echo has come back right.
        if not self._settings.fast:
            parts = [bytes([character]) for part in parts for character in part]
        for part in parts:
            self._send(part)
            if (echo := self._receive(len(part))) != part:
                raise self._recover(heard=bool(echo), line_open=True)
        self._send(codec.CR)
        reply = self._receive(len(codec.PROMPT))
        if reply and reply != codec.PROMPT:
            reply += self._receive(codec.reply_length(count) - len(reply))
        if (data := codec.parse_reply(reply, count)) is None:
            raise self._recover(heard=True, line_open=not reply.endswith(codec.PROMPT))
        return data

    def _recover(self, heard: bool, line_open: bool) -> Garbled:
        self.errors += 1
        # No way to abandon a line is documented, and only a CR brings the prompt back.
        if not self._discard().endswith(codec.PROMPT) and line_open:
            for _ in range(2):
                self._send(codec.CR)
                if self._await_prompt():
                    break
                if not heard:
                    raise LineFailure(
                        f"The radio on port {self._settings.url} does not answer. Check its "
                        f"power, the cable, and the baud rate ({self._settings.baud})."
                    )
        return Garbled()

    def _await_prompt(self) -> bool:
        text = b""
        while not text.endswith(codec.PROMPT):
            if len(text) > 2 * codec.reply_length(codec.MOST_DUMPED):
                raise self.too_noisy()
            if not (more := self._receive(1)):
                return False
            text += more
        self._discard()
        return True

    def _discard(self) -> bytes:
        """Read until the line is quiet. Some other device may never be, so time is limited."""
        quiet_s = max(_QUIET_S, 50 / self._settings.baud)
        deadline = (
            time.monotonic() + 10 * codec.reply_length(codec.MOST_DUMPED) / self._settings.baud
        )
        text = b""
        while time.monotonic() < deadline + quiet_s:
            time.sleep(quiet_s)
            if not (data := self._waiting()):
                self._splitter = codec.Splitter()
                break
            text += self._text(data)
        return text

    def _receive(self, count: int) -> bytes:
        """`count` characters of text, or fewer if none came for the port's time-out."""
        text, deadline = b"", time.monotonic() + self._settings.timeout_s
        while len(text) < count and time.monotonic() < deadline:
            if more := self._text(self._read(count - len(text))):
                text, deadline = text + more, time.monotonic() + self._settings.timeout_s
        return text

    def _text(self, data: bytes) -> bytes:
        text, reports = self._splitter.feed(data)
        for report in reports:
            self.on_report(report)
        return text

    def _waiting(self) -> bytes:
        data = b""
        try:
            while len(data) < 4096 and (count := self._port.in_waiting):
                data += self._port.read(count)
        except OSError:
            self._text(data)
            raise went_away(self._settings.url) from None
        return data

    def _read(self, count: int) -> bytes:
        try:
            return self._port.read(count)
        except OSError:
            raise went_away(self._settings.url) from None

    def _send(self, data: bytes) -> None:
        try:
            self._port.write(data)
        except OSError:
            raise went_away(self._settings.url) from None


def probe(settings: PortSettings) -> str:
    """Words for what is on a port. Raises LineFailure if the port itself does not open."""
    with closing(open_port(settings)) as port:
        try:
            Line(port, settings).greet()
        except LineFailure:
            return (
                "The port opens, and no ESP radio answers on it. That is normal with no radio, "
                "or with one of another make."
            )
    return f"The port opens, and an ESP radio answers at {settings.baud} baud."
