"""Lets a view take its request's connection over from the web server, as a WebSocket needs."""

import socket
from typing import Any

from waitress.channel import HTTPChannel
from waitress.server import BaseWSGIServer
from waitress.task import WSGITask

from programming.cables.lending import TAKE_OVER


class _Task(WSGITask):
    taken = False

    def get_environment(self) -> dict[str, Any]:
        environ: dict[str, Any] = super().get_environment()
        environ[TAKE_OVER] = self._take
        return environ

    def _take(self) -> socket.socket:
        """The server then closes only its own handle of it, and sends nothing."""
        self.taken = self.close_on_finish = self.wrote_header = True
        own: socket.socket = self.channel.socket.dup()
        return own

    def write(self, data: bytes) -> None:
        if not self.taken:
            super().write(data)


class _Channel(HTTPChannel):
    task_class = _Task


def allow(server: Any) -> None:
    """It may listen on several addresses."""
    for each in getattr(server, "map", {0: server}).values():
        if isinstance(each, BaseWSGIServer):
            each.channel_class = _Channel
