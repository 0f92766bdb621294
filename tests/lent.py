"""A real server in this process, and cables that are lent to it over a link that can go bad."""

import queue
import socket
import threading
import time
from contextlib import contextmanager, suppress

from django.db import connection

from fleetplug.cli import servers
from programming.cables import lending
from programming.cables.far_end import Lender
from programming.models import Port
from staff.models import Token, User
from tests.workshop import until


@contextmanager
def server():
    """Gives its port."""
    running = servers.listen("127.0.0.1", 0)

    def run():
        with suppress(OSError, ValueError):  # It is closed under its feet.
            running.run()

    with lending.taken_in():
        threading.Thread(target=run, daemon=True).start()
        yield int(running.effective_port)
    running.close()
    running.task_dispatcher.shutdown()
    until(lambda: not any(each.name == "cable" for each in threading.enumerate()))
    connection.close()


def token(role="technician", **columns):
    user = User.objects.get_or_create(username=role, role=role)[0]
    secret = (made := Token(user=user, **columns)).issue()
    made.save()
    return secret


class Link:
    """Passes TCP on to a port on loopback, each way after `delay_s`.

    `fault` is called once, in the way's own thread, when `after` more bytes have gone either way.
    """

    def __init__(self, port, delay_s=0.0):
        self._port, self.delay_s, self._ends = port, delay_s, []
        self.after, self.fault, self.passed, self.held_until = 0, None, 0, 0.0
        self._listener = socket.create_server(("127.0.0.1", 0))
        self.url = f"http://127.0.0.1:{self._listener.getsockname()[1]}"
        threading.Thread(target=self._accept, daemon=True).start()

    def _accept(self):
        with suppress(OSError):
            while True:
                ends = [
                    self._listener.accept()[0],
                    socket.create_connection(("127.0.0.1", self._port)),
                ]
                self._ends = ends
                for source, target in (ends, ends[::-1]):
                    target.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
                    passing = queue.SimpleQueue()
                    for work, end in ((self._take, source), (self._give, target)):
                        threading.Thread(target=work, args=[end, passing], daemon=True).start()

    def _take(self, source, passing):
        with suppress(OSError):
            while data := source.recv(65536):
                self.passed, self.after = self.passed + len(data), self.after - len(data)
                if self.after < 0 and (fault := self.fault):
                    self.fault = None
                    fault()
                passing.put((time.monotonic() + self.delay_s, data))
        passing.put((0, b""))

    def _give(self, target, passing):
        with suppress(OSError):
            while True:
                due, data = passing.get()
                while (early_s := max(due, self.held_until) - time.monotonic()) > 0:
                    time.sleep(min(early_s, 0.1))
                if not data:
                    break
                target.sendall(data)
            target.shutdown(socket.SHUT_RDWR)

    def cut(self):
        for end in self._ends:
            with suppress(OSError):
                end.shutdown(socket.SHUT_RDWR)

    def hold(self, seconds):
        self.held_until = time.monotonic() + seconds


def port_of(device):
    return until(
        lambda: Port.objects.filter(name=device, listed=True, url__startswith="lent").first()
    )


@contextmanager
def lent(url, secret, device):
    lender = Lender(url, secret, device, str)
    threading.Thread(target=lender.run, daemon=True).start()
    try:
        Port.objects.filter(pk=port_of(device).pk).update(fast=True)
        yield port_of(device)
    finally:
        lender.stopped.set()
