"""A loopback proxy that can go silent, as a tunnel does: it closes nothing, and passes nothing."""

import socket
import threading
from contextlib import suppress


class SilentProxy:
    def __init__(self, port):
        self._target = ("127.0.0.1", port)
        self._listener = socket.create_server(("127.0.0.1", 0))
        self.port = self._listener.getsockname()[1]
        self._sockets = [self._listener]
        self.trigger = None  # It goes silent just after these bytes have passed to the server.
        self.cut = 0  # With this many bytes of that message held back.
        self.silent = threading.Event()

    def __enter__(self):
        threading.Thread(target=self._accept, daemon=True).start()
        return self

    def __exit__(self, *exception):
        for each in self._sockets:
            with suppress(OSError):
                each.shutdown(socket.SHUT_RDWR)
            each.close()

    def _accept(self):
        with suppress(OSError):
            while True:
                pair = self._listener.accept()[0], socket.create_connection(self._target)
                self._sockets += pair
                for ends in (pair, pair[::-1]):
                    threading.Thread(target=self._carry, args=ends, daemon=True).start()

    def _carry(self, source, sink):
        with suppress(OSError):
            while (data := source.recv(65536)) and not self.silent.is_set():
                if self.trigger and self.trigger in data:
                    self.silent.set()
                    data = data[: len(data) - self.cut]
                sink.sendall(data)
            if not self.silent.is_set():
                sink.shutdown(socket.SHUT_WR)
