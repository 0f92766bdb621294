"""Lending a port of this computer to a server. programming/static/programming/cable.js does the
same in a browser."""

import json
import socket
import threading
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from typing import Any
from urllib.parse import urlencode

import serial
from websockets.exceptions import ConnectionClosed, InvalidStatus, WebSocketException
from websockets.sync.client import connect
from websockets.sync.connection import Connection

from programming.cables.near_end import LONGEST_MESSAGE, SILENCE_S
from programming.cables.port import PortSettings
from programming.writing.driver import LineFailure

_POLL_S = 0.05
_GATHER_S = 0.004  # A slow line's bytes go in one message for this long.
_PAUSES_S = (0.2, 0.5, 1, 2, 5)


class TurnedAway(Exception):
    """By the server. Trying again would not help."""


class _Device:
    """For one connection."""

    def __init__(self, url: str, link: Connection) -> None:
        self._url, self._link = url, link
        self.port: Any = None
        self.is_over = False
        self._pump: threading.Thread | None = None
        self._news = threading.Condition()
        self._held: bytearray | None = None  # In a batch, what the radio sends stays here.
        self._quiet_until = 0.0

    def obey(self, order: Any) -> None:
        if self.is_over:
            return
        answer: dict[str, Any] = {"done": True}
        try:
            if isinstance(order, bytes):
                self._quiet_until = 0
                self._opened().write(order)
            elif step := getattr(self, f"_do_{order['do']}", None):
                answer |= step(order) or {}
        except Exception as failure:  # Each system's ports fail in ways of their own.
            answer["error"] = str(failure) or "The port failed."
        with suppress(ConnectionClosed):
            self._link.send(json.dumps(answer))

    def _opened(self) -> Any:
        if not self.port or self.is_over:
            raise serial.SerialException("The port is closed.")
        return self.port

    def _do_open(self, order: Any) -> None:
        self.close()
        self.port = port = PortSettings(
            self._url, order["line"]["baudrate"], timeout_s=_POLL_S
        ).open()
        if hasattr(port, "_socket"):  # Or TCP holds each second small write back.
            port._socket.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        self._do_set(order)
        self._pump = threading.Thread(target=self._pass_on, args=[port], daemon=True)
        self._pump.start()

    def _do_set(self, order: Any) -> None:
        self._opened().flush()
        self._opened().apply_settings(order["line"])

    def _do_signals(self, order: Any) -> None:
        with suppress(OSError):  # Not every port has them.
            self._opened().rts, self._opened().dtr = order["rts"], order["dtr"]

    def close(self, order: Any = None) -> None:
        port, self.port = self.port, None
        if self._pump:
            self._pump.join()
        with suppress(Exception):
            port.close()

    _do_close = close

    def _do_run(self, order: Any) -> dict[str, Any]:
        """It stops at the first reply that is not as expected."""
        held, replies = bytearray(), []
        self._held = held
        try:
            for request, length, start in order["steps"]:
                self._opened().write(bytes.fromhex(request))
                with self._news:
                    self._news.wait_for(lambda n=length: len(held) >= n, order["timeout"])  # type: ignore[misc]
                    replies.append(held[:length].hex())
                    del held[:length]
                if len(replies[-1]) < 2 * length or not replies[-1].startswith(start):
                    break
        finally:
            with self._news:
                self._held = None
                if held:
                    self._link.send(bytes(held))
        return {"replies": replies}

    def _read(self, port: Any) -> bytes:
        if not (first := port.read(1)):
            return b""
        if self._held is None and (early_s := self._quiet_until - time.monotonic()) > 0:
            time.sleep(early_s)
        if not self._url.startswith("socket://"):
            return bytes(first + port.read(port.in_waiting))
        port.timeout = 0  # It does not tell how much is waiting.
        try:
            return bytes(first + port.read(4096))
        except OSError:
            return bytes(first)  # The next reading fails too.
        finally:
            port.timeout = _POLL_S

    def _pass_on(self, port: Any) -> None:
        with suppress(ConnectionClosed):
            try:
                while self.port is port:
                    if data := self._read(port):
                        self._deliver(data)
            except OSError:
                self._link.send(json.dumps({"error": "Its device is gone."}))

    def _deliver(self, data: bytes) -> None:
        with self._news:
            if self._held is None:
                self._quiet_until = time.monotonic() + _GATHER_S
                self._link.send(data)
            else:
                self._held += data
                self._news.notify()


class Lender:
    def __init__(self, server: str, token: str, device: str, say: Callable[[str], None]) -> None:
        """`server` starts with http:// or https://."""
        query = urlencode({"name": device[-100:], "computer": socket.gethostname()})
        self._address = f"ws{server.removeprefix('http').rstrip('/')}/cable/?{query}"
        self._server = server
        self._token, self._url, self._say = token, device, say
        self._device: _Device | None = None
        self.stopped = threading.Event()

    @property
    def is_busy(self) -> bool:
        return bool(self._device and self._device.port)

    def run(self) -> None:
        """Until it is stopped, connecting again whenever it has to. Raises TurnedAway."""
        failures = 0
        while not self.stopped.is_set():
            try:
                with self._connect() as link:
                    failures = 0
                    self._say(f"{self._url} is lent to the server.")
                    self._serve(link)
                    return
            except (OSError, WebSocketException, LineFailure) as failure:
                if not failures:
                    cause = str(getattr(failure, "strerror", None) or failure) or "It is silent"
                    self._say(
                        f"There is no link to {self._server} for {self._url}: {cause.rstrip('.')}. "
                        "Trying again. If this stays, check the address."
                    )
            self.stopped.wait(_PAUSES_S[min(failures, len(_PAUSES_S) - 1)])
            failures += 1

    def _connect(self) -> Any:
        try:
            return connect(
                self._address,
                additional_headers={"Authorization": f"Token {self._token}"},
                compression=None,
                ping_interval=None,
                close_timeout=1,
                max_size=LONGEST_MESSAGE,
            )
        except InvalidStatus as refusal:
            status, ours = (
                refusal.response.status_code,
                "Fleetplug-Cable" in refusal.response.headers,
            )
            words = bytes(refusal.response.body or b"")[:300].decode(errors="replace")
            if status in (409, 429) or status >= 500:
                raise LineFailure(words if ours else "The server does not answer") from None
            other = (
                f"It answers with {status}, and is no Fleetplug that takes cables. Check the URL."
            )
            raise TurnedAway(words if ours else other) from None

    def _serve(self, link: Connection) -> None:
        """Orders that were held up for long are not carried out: the radio may be another."""
        self._device = device = _Device(self._url, link)
        heard_at = time.time()  # This clock also runs while the computer sleeps.
        with ThreadPoolExecutor(1) as hands:
            try:
                while not self.stopped.is_set():
                    message = link.recv(0.8 * SILENCE_S)
                    if time.time() - heard_at > 0.8 * SILENCE_S:
                        raise TimeoutError
                    heard_at = time.time()
                    order = message if isinstance(message, bytes) else json.loads(message)
                    if isinstance(order, dict) and "beat" in order:
                        link.send(message)
                    else:
                        hands.submit(device.obey, order)
            finally:
                device.is_over = True
                hands.submit(device.close)
