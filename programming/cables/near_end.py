"""The server's end of a cable that another computer lends. docs/cables.md has the protocol."""

import errno
import json
import threading
import time
from collections import deque
from collections.abc import Sequence
from contextlib import suppress
from statistics import median
from typing import Any

import serial
from websockets.exceptions import ConnectionClosed
from websockets.sync.connection import Connection

from programming.cables.port import Exchange, PortSettings
from programming.writing.driver import DriverError

SCHEME = "lent"
MOST_CABLES, LONGEST_MESSAGE = 64, 2**18
BEAT_S, SILENCE_S = 1.0, 10.0
_ANSWER_S = 20.0  # For an order, while the link is alive.
# What a far end may send unasked: bytes a second, at once, and what a message counts for at least.
_RATE, _BURST, _LEAST = 500_000, 2_000_000, 500
_MOST_UNREAD = 2**20

lent: dict[str, "Cable"] = {}  # By the URLs of their ports.


class CableLost(DriverError):
    """No driver waits for it to come back, as one does for a radio that restarts."""

    def __init__(self) -> None:
        super().__init__(
            "The computer that lends this cable is not connected. Open the bench page there "
            'again, or start "fleetplug cable".'
        )


class Cable:
    """One connection. Each order is answered in turn, and so the link's delays can be told."""

    def __init__(self, socket: Connection) -> None:
        self._socket, self.news = socket, threading.Condition()
        self._sending = threading.Lock()
        self._waiting: deque[dict[str, Any]] = deque()  # For the answer to each order.
        self._round_trips: deque[float] = deque(maxlen=5)
        self._allowed, self._heard_at = float(_BURST), time.monotonic()
        self.answered_at = 0.0
        self.unread = bytearray()
        self.in_use = threading.Lock()
        self.is_alive, self.trouble = True, ""  # That is with its device.

    def serve(self, seconds: float) -> bool:
        """Takes in what it sends for that long, and says whether it is still there."""
        end, beat_at = time.monotonic() + seconds, 0.0
        try:
            while (now := time.monotonic()) < end and now - self._heard_at < SILENCE_S:
                if now >= beat_at:
                    self._socket.send(json.dumps({"beat": now}))
                    beat_at = now + BEAT_S
                with suppress(TimeoutError):
                    self._take(self._socket.recv(beat_at - now))
            return now >= end
        except (ValueError, TypeError, LookupError, RecursionError):
            self.end(1008, "It broke the protocol, or sent too much.")
        except ConnectionClosed:
            pass
        return False

    def end(self, code: int = 1001, reason: str = "") -> None:
        with self.news:
            self.is_alive = False
            self.news.notify_all()
        self._socket.close(code, reason)

    def _take(self, message: str | bytes) -> None:
        now = time.monotonic()
        with self.news:
            self._allowed = min(_BURST, self._allowed + (now - self._heard_at) * _RATE)
            self._heard_at = now
            given = {} if isinstance(message, bytes) else dict(json.loads(message))
            if "done" in given:
                self._waiting.popleft().update(given)
                self.answered_at = now
            else:
                self._allowed -= max(len(message), _LEAST)
            if self._allowed < 0:
                raise ValueError
            if isinstance(message, bytes) and self.in_use.locked():
                self.unread += message[: _MOST_UNREAD - len(self.unread)]
            if "beat" in given:
                self._round_trips.append(max(0.0, now - float(given["beat"])))
            self.trouble = str(given.get("error") or self.trouble)[:200]
            self.news.notify_all()

    def order(self, message: bytes | dict[str, Any]) -> dict[str, Any]:
        """Does not wait. What it returns is filled with the answer, once that has come."""
        with self._sending:
            with self.news:
                self._waiting.append(answer := dict[str, Any]())
                self._allowed += 2 * _LEAST
            try:
                self._socket.send(message if isinstance(message, bytes) else json.dumps(message))
            except ConnectionClosed:
                raise serial.SerialException("The link is lost.") from None
        return answer

    @property
    def is_behind(self) -> bool:
        return bool(self._waiting)

    def ask(self, message: dict[str, Any], seconds: float = _ANSWER_S) -> dict[str, Any]:
        answer = self.order(message)
        with self.news:
            if self.news.wait_for(lambda: answer or not self.is_alive, seconds) and answer:
                return answer
        self.end()
        raise serial.SerialException("The link is lost.")

    def round_trip_s(self) -> float:
        """The median of a new measurement and those of the last seconds. Raises OSError."""
        for _ in range(max(1, 3 - len(self._round_trips))):
            start = time.monotonic()
            self.ask({"do": "nothing"})
            with self.news:
                self._round_trips.append(time.monotonic() - start)
        with self.news:
            return median(self._round_trips)


class LentPort(serial.SerialBase):
    def __init__(self, cable: Cable, settings: PortSettings) -> None:
        self._cable, self._sent, self._applying = cable, dict[str, Any](), False
        super().__init__(settings.url, settings.baud, timeout=settings.timeout_s)

    def _line(self) -> dict[str, Any]:
        return {
            x: getattr(self, x) for x in ("baudrate", "bytesize", "parity", "stopbits", "rtscts")
        }

    def open(self) -> None:
        cable = self._cable
        if not cable.in_use.acquire(blocking=False):
            raise OSError(errno.EBUSY, "busy")
        try:
            self._sent = self._line()
            answer = cable.ask({"do": "open", "line": self._sent})
            if answer.get("error"):
                raise serial.SerialException(str(answer["error"])[:200])
        except OSError:
            cable.in_use.release()
            raise
        self.is_open = True

    def close(self) -> None:
        if self.is_open:
            self.is_open = False
            with suppress(OSError):
                self._cable.ask({"do": "close"})
            with self._cable.news:
                self._cable.unread.clear()
            self._cable.in_use.release()

    def _check(self) -> None:
        if not (self.is_open and self._cable.is_alive) or self._cable.trouble:
            raise serial.SerialException(self._cable.trouble or "The link is lost.")

    def _order(self, message: bytes | dict[str, Any]) -> None:
        self._check()
        self._cable.order(message)

    def apply_settings(self, d: dict[str, Any]) -> None:
        """As one change, since a browser has to reopen its port for each."""
        self._applying = True
        try:
            super().apply_settings(d)
        finally:
            self._applying = False
        self._reconfigure_port()

    def _reconfigure_port(self) -> None:
        if not self._applying and self._sent != self._line():
            self._sent = self._line()
            self._order({"do": "set", "line": self._sent})

    def _update_rts_state(self) -> None:
        self._order({"do": "signals", "rts": bool(self.rts), "dtr": bool(self.dtr)})

    _update_dtr_state = _update_rts_state

    def write(self, data: Any) -> int:
        self._check()
        for at in range(0, len(data), LONGEST_MESSAGE // 2):
            self._order(bytes(data[at : at + LONGEST_MESSAGE // 2]))
        return len(data)

    def read(self, size: int = 1) -> bytes:
        """Its time-out runs from when the far end has done all that it was told."""
        cable, start = self._cable, time.monotonic()
        with cable.news:
            while len(cable.unread) < size:
                self._check()
                due = max(start, cable.answered_at) + (self.timeout or 0)
                due += _ANSWER_S * cable.is_behind
                if (left := due - time.monotonic()) <= 0:
                    break
                cable.news.wait(left)
        if len(cable.unread) < size and self.timeout:
            cable.ask({"do": "nothing"})  # All that the radio sent in time comes before its answer.
        with cable.news:
            data = bytes(cable.unread[:size])
            del cable.unread[:size]
        return data

    @property
    def in_waiting(self) -> int:
        self._check()
        return len(self._cable.unread)

    def reset_input_buffer(self) -> None:
        self._check()
        self._cable.ask({"do": "nothing"})
        with self._cable.news:
            self._cable.unread.clear()

    def reset_output_buffer(self) -> None:
        """Nothing waits on this side."""

    def exchange(self, batch: Sequence[Exchange]) -> list[bytes]:
        self._check()
        steps = [[each.request.hex(), each.length, each.start.hex()] for each in batch]
        answer = self._cable.ask({"do": "run", "steps": steps, "timeout": self.timeout})
        self._check()
        try:
            return [bytes.fromhex(each) for each in answer["replies"][: len(batch)]]
        except (ValueError, TypeError, LookupError):
            raise serial.SerialException("The far end broke the protocol.") from None


def _cable(url: str) -> Cable:
    if not ((cable := lent.get(url)) and cable.is_alive):
        raise CableLost
    return cable


def open_port(url: str, settings: PortSettings) -> Any:
    """Raises CableLost or OSError."""
    if not (cable := _cable(url)).in_use.locked():
        cable.trouble = ""
    return LentPort(cable, settings)


def round_trip_s(url: str) -> float:
    """0 for a port that is not lent. Raises CableLost."""
    try:
        return _cable(url).round_trip_s() if url.startswith(f"{SCHEME}://") else 0
    except OSError:
        raise CableLost from None
