"""The serial port, opened and wrapped as a driver class expects it."""

from __future__ import annotations

import re
import socket
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import Any, NoReturn

import serial

from .errors import Stop

# Asked on their own and early, these bring the radio's model or version in most protocols.
# The last is the call of BTECH's and QYT's mobiles.
_QUESTION = re.compile(rb"\x02\x0f?|F|P|\x55.{6}\x02", re.DOTALL)
_GREETING_WRITES = 24
GONE = "gone"
# What a port raises once it has vanished. termios has an error of its own.
PORT_ERRORS: tuple[type[Exception], ...] = (OSError,)
if sys.platform != "win32":
    import termios

    PORT_ERRORS += (termios.error,)
opened: list[Any] = []  # Devices, which have to be closed before this process ends.
_LINE = ("baudrate", "bytesize", "parity", "stopbits")


# As in programming/cables/port.py, which this Python cannot import.
class _OwnPort(serial.Serial):
    """pyserial's lock is only advice, which CHIRP's window does not ask for. This one holds."""

    def open(self) -> None:
        super().open()
        self._control("TIOCEXCL")

    def close(self) -> None:
        if self.is_open:
            self._control("TIOCNXCL")  # Or it would stay while anything else has the port open.
        super().close()

    def _control(self, request: str) -> None:
        if sys.platform != "win32":  # Windows lets one program have a port in any case.
            import fcntl

            with suppress(OSError):
                fcntl.ioctl(self.fileno(), getattr(termios, request))


def _port(url: str) -> Any:
    if "://" in url:
        return serial.serial_for_url(url, do_not_open=True, exclusive=True)
    opened.append(port := _OwnPort(exclusive=True))
    port.port = url
    return port


def open_port(url: str, kind: Any) -> Any:
    return start(_port(url), kind)


def start(port: Any, kind: Any) -> Any:
    prepare(port, kind)
    port.open()
    if hasattr(port, "_socket"):  # Or TCP holds each second small write back for 40 ms.
        port._socket.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    return port


def prepare(port: Any, kind: Any) -> None:
    """Drivers change the settings as they go, and each transfer has to start from the same ones."""
    defaults = {"parity": "N", "stopbits": 1, "bytesize": 8, "timeout": 0.25}
    port.apply_settings({**defaults, "baudrate": kind.BAUD_RATE, "rtscts": kind.HARDWARE_FLOW})
    for line, wanted in (("rts", "WANTS_RTS"), ("dtr", "WANTS_DTR")):
        if getattr(port, line) != getattr(kind, wanted, True):
            setattr(port, line, getattr(kind, wanted, True))


class Watch:
    """What passes in one transfer. Times are in seconds from its start.

    The transfer is stopped if the radio first answers a call made before `earliest_s`, if it
    ignores one made after `latest_s`, or if it is silent for `silence_s`.
    """

    def __init__(self, earliest_s: float, latest_s: float, silence_s: float) -> None:
        self._earliest_s, self._latest_s, self._silence_s = earliest_s, latest_s, silence_s
        self._start = self._heard_at = time.monotonic()
        self._echo = self._call = b""
        self._writes = 0
        self._replied = False
        self.stopped = ""
        self.reading = False
        self.replies: list[bytes] = []
        self.calls: list[tuple[float, str]] = []  # Up to the one that was answered.
        self.answered = False
        self.sent = 0  # Bytes since the radio first answered, or in all if it has not.
        self.lines: list[str] = []
        self.greeting: dict[str, str] = {}
        self.garbled: list[str] = []  # In an echo: the four bytes up to it, and the four from it.

    def _stop(self, why: str) -> NoReturn:
        self.stopped = why
        raise Stop

    @contextmanager
    def minding(self) -> Iterator[None]:
        """Drivers put a vanished port into words of their own, or try again on it."""
        self.check()
        try:
            yield
        except PORT_ERRORS:
            self._stop(GONE)

    def check(self) -> None:
        if self.stopped:  # Some drivers catch everything.
            raise Stop

    def wrote(self, data: bytes, line: str) -> None:
        self._call = (b"" if self._replied else self._call[-8:]) + data
        self._echo = (self._echo[-4096:] if not self._replied else b"") + data
        self._writes, self._replied = self._writes + 1, False
        self.sent += len(data)
        if line not in self.lines:
            self.lines.append(line)
        if not self.answered:
            self.calls.append((time.monotonic() - self._start, data[:32].hex()))

    def read(self, data: bytes) -> None:
        self.replies.append(data)
        if len(data) >= len(self._echo) >= 8:
            wrong = [at for at, sent in enumerate(self._echo) if sent != data[at]]
            if len(wrong) == 1:
                self.garbled = [data[: wrong[0] + 1][-4:].hex(), data[wrong[0] :][:4].hex()]
        called_s = self.calls[-1][0] if self.calls else time.monotonic() - self._start
        # Many cables send back all that they are sent, with or without a radio.
        if data and (self._echo.startswith(data) or data.startswith(self._echo)):
            data, self._echo = data[len(self._echo) :], self._echo[len(data) :]
        if not data:
            if not (self.replies[-1] or self.answered):
                # Calls that went unheard must not use up the writes in which a greeting counts.
                self._echo, self._writes = b"", 0
                if called_s > self._latest_s:
                    self._stop("late")
            if time.monotonic() - self._heard_at > self._silence_s:
                self._stop("silent")
            return
        self._heard_at, self._replied, self._echo = time.monotonic(), True, b""
        if not self.answered:
            self.answered, self.sent = True, 0
            if called_s < self._earliest_s:
                self._stop("early")
        # An ACK that the radio answered with an ACK looks like an echo, and so is still in front.
        question = self._call.lstrip(b"\x06")
        if _QUESTION.fullmatch(question) and self._writes <= _GREETING_WRITES:
            key = question.hex()
            self.greeting[key] = self.greeting.get(key, "") + data.hex()

    def report(self) -> dict[str, Any]:
        names = ("stopped", "calls", "answered", "sent", "lines", "greeting", "garbled")
        return {name: getattr(self, name) for name in names}


class Pipe:
    """Adds `log`, reports to a watch, and speaks in text for drivers from Python 2."""

    def __init__(self, port: Any, watch: Watch, *, as_text: bool) -> None:
        vars(self).update(_port=port, _as_text=as_text, _watch=watch)

    def __getattr__(self, name: str) -> Any:
        return getattr(self._port, name)

    def __setattr__(self, name: str, value: Any) -> None:
        if name == "timeout" and value is None:
            value = 60  # Or a silent port would block for ever.
        setattr(self._port, name, value)

    def log(self, text: str) -> None:
        pass

    def read(self, size: int = 1) -> Any:
        self._watch.reading = True
        try:
            with self._watch.minding():
                data = self._port.read(size)
        finally:
            self._watch.reading = False
        self._watch.read(data)
        return data.decode("latin-1") if self._as_text else data

    def write(self, data: Any) -> Any:
        self._watch.check()
        data = data.encode("latin-1") if isinstance(data, str) else bytes(data)
        baud, *frame = (getattr(self._port, name) for name in _LINE)
        self._watch.wrote(data, f"{baud} baud {''.join(map(str, frame))}")
        with self._watch.minding():
            return self._port.write(data)
