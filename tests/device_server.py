"""A serial device server that speaks RFC 2217, in front of a simulated radio."""

import socket
from types import SimpleNamespace

import serial
from serial.rfc2217 import PortManager

from programming.simulators.wire import TcpWire


class Rfc2217Wire(TcpWire):
    """`line` has the settings that the host asked for."""

    def __init__(self, *args):
        super().__init__(*args)
        self.url = self.url.replace("socket", "rfc2217")
        self.line = serial.serial_for_url("loop://")

    def _converse(self, host):
        host.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        telnet = PortManager(self.line, SimpleNamespace(write=host.sendall))
        self.device.connect()
        while data := host.recv(4096):
            reply = []
            self._answer(b"".join(telnet.filter(data)), reply.append)
            host.sendall(b"".join(telnet.escape(b"".join(reply))))
