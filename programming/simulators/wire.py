"""The cable to a simulated radio: a TCP port or a pseudo-terminal, paced like a serial line."""

import os
import select
import socket
import threading
import time
from abc import ABC, abstractmethod
from collections.abc import Callable
from contextlib import suppress
from typing import Protocol, Self, runtime_checkable

_POLL_S = 0.2
_BURST_S = 0.02  # A long reply goes out in pieces of about this much line time.


class Device(ABC):
    baud = 9600  # What the real device runs at just now. 0: it is on USB, and has no pace.
    bits = 10  # For each character: start, data, parity if any, and stop.
    delay_s = 0.0  # Thinking time before the reply that `receive` just gave.
    between_commands = True
    restart_s = 0.0  # How long it is deaf after a transfer.

    def __init__(self, memory: bytes = b"") -> None:
        self.memory = bytearray(memory)
        self.writes = 0
        self.stuck: set[int] = set()  # Cells that will not take a value.

    def store(self, start: int, data: bytes) -> None:
        self.writes += 1
        for offset, value in enumerate(data):
            # The chip has no address lines past its size, so addresses wrap.
            if (cell := (start + offset) % len(self.memory)) not in self.stuck:
                self.memory[cell] = value

    @property
    def is_away(self) -> bool:
        """Its port is gone, as a USB device's is while that restarts."""
        return False

    def connect(self) -> bytes:
        """The cable was plugged in. Returns what the device sends by itself."""
        return b""

    @abstractmethod
    def receive(self, byte: int) -> bytes:
        """One character in; whatever it brings out."""

    def idle(self) -> bytes:
        """What the device sends unasked while the line is quiet."""
        return b""


@runtime_checkable
class HasKeys(Protocol):
    """A device whose transfers are started by hand."""

    def press(self, key: str) -> None: ...


class Wire(ABC):
    """Serves one device in a thread. `baud` None is the device's own rate, and 0 is unpaced."""

    url: str

    def __init__(self, device: Device, baud: int | None = None, latency_s: float = 0) -> None:
        self.device, self._baud, self._latency_s = device, baud, latency_s
        self._stopped = threading.Event()
        self._thread = threading.Thread(target=self._serve, daemon=True)

    def __enter__(self) -> Self:
        self._thread.start()
        return self

    def __exit__(self, *exception: object) -> None:
        self._stopped.set()

    @abstractmethod
    def _serve(self) -> None: ...

    def _answer(self, data: bytes, send: Callable[[bytes], object]) -> None:
        baud = self.device.baud if self._baud is None or not self.device.baud else self._baud
        character_s = self.device.bits / baud if baud else 0.0
        burst = max(1, int(_BURST_S / character_s)) if baud else 4096
        # The two directions run side by side, each on its own clock.
        arrived = sent = time.monotonic()
        pending = bytearray()

        def flush() -> None:
            if (wait_s := sent + self._latency_s - time.monotonic()) > 0:
                time.sleep(wait_s)
            send(bytes(pending))
            pending.clear()

        for byte in data:
            arrived += character_s
            reply = self.device.receive(byte)
            if reply:
                sent = max(sent, arrived) + self.device.delay_s
            while reply:
                part, reply = reply[: burst - len(pending)], reply[burst - len(pending) :]
                sent += character_s * len(part)
                pending += part
                if len(pending) >= burst:
                    flush()
        if pending:
            flush()


class TcpWire(Wire):
    def __init__(self, device: Device, baud: int | None = None, latency_s: float = 0) -> None:
        super().__init__(device, baud, latency_s)
        self._listener = socket.create_server(("127.0.0.1", 0))
        self.url = f"socket://127.0.0.1:{self._listener.getsockname()[1]}"

    def _serve(self) -> None:
        with self._listener:
            while not self._stopped.is_set():
                if select.select([self._listener], [], [], _POLL_S)[0]:
                    with suppress(OSError), self._listener.accept()[0] as host:
                        self._converse(host)

    def _converse(self, host: socket.socket) -> None:
        host.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        host.sendall(self.device.connect())
        while not (self._stopped.is_set() or self.device.is_away):
            ready = select.select([host, self._listener], [], [], _POLL_S)[0]
            if host in ready:
                if not (data := host.recv(4096)):
                    return
                self._answer(data, host.sendall)
            elif ready:
                self._listener.accept()[0].close()  # A radio has one cable.
            elif not self._stopped.is_set():
                host.sendall(self.device.idle())


class PtyWire(Wire):
    """POSIX only."""

    def __init__(self, device: Device, baud: int | None = None, latency_s: float = 0) -> None:
        import tty

        super().__init__(device, baud, latency_s)
        # Holding the host's end open too keeps reads from failing between two hosts.
        self._radio, self._host = os.openpty()
        tty.setraw(self._host)
        os.set_blocking(self._radio, False)
        self.url = os.ttyname(self._host)

    def _serve(self) -> None:
        self._send(self.device.connect())
        while not self._stopped.is_set():
            if select.select([self._radio], [], [], _POLL_S)[0]:
                self._answer(os.read(self._radio, 4096), self._send)
            elif not self._stopped.is_set():  # The device may be on another wire by now.
                self._send(self.device.idle())
        os.close(self._radio)
        os.close(self._host)

    def _send(self, data: bytes) -> None:
        with suppress(BlockingIOError):  # Nobody is listening, and so the bytes are lost.
            os.write(self._radio, data)
