"""The serial port, opened and wrapped as a driver class expects it."""

from __future__ import annotations

import socket
from collections.abc import Callable
from typing import Any

import serial


def open_port(url: str, kind: Any) -> Any:
    port = serial.serial_for_url(url, do_not_open=True, exclusive=True)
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


class Pipe:
    """Adds `log`, shows that the radio is alive, and speaks in text for drivers from Python 2."""

    def __init__(self, port: Any, as_text: bool, alive: Callable[[], None]) -> None:
        vars(self).update(_port=port, _as_text=as_text, _alive=alive)

    def __getattr__(self, name: str) -> Any:
        return getattr(self._port, name)

    def __setattr__(self, name: str, value: Any) -> None:
        setattr(self._port, name, value)

    def log(self, text: str) -> None:
        pass

    def read(self, size: int = 1) -> Any:
        if data := self._port.read(size):
            self._alive()
        return data.decode("latin-1") if self._as_text else data

    def write(self, data: Any) -> Any:
        return self._port.write(data.encode("latin-1") if isinstance(data, str) else data)
