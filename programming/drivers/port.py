"""Serial ports: which names are accepted, and opening one."""

import errno
import os
import re
from dataclasses import dataclass
from pathlib import Path
from urllib.parse import urlsplit

import serial
from serial.tools.list_ports import comports

from programming.drivers import LineFailure


@dataclass(frozen=True)
class PortSettings:
    url: str
    baud: int = 9600
    fast: bool = False
    timeout_s: float = 1.5


def check_url(url: str) -> None:
    """Raises ValueError. pyserial knows more schemes, and `spy://` would write any file."""
    if "://" not in url:
        if re.fullmatch(r"(?i)(\\\\\.\\)?COM\d+", url) or os.path.isabs(url) or url[:5] == "/dev/":
            return
    elif re.fullmatch(r"(socket|rfc2217)://[^/?#@\s]+(\?(ign_set_control|poll_modem))?", url):
        try:
            parts = urlsplit(url)
            if parts.hostname and parts.hostname.encode("idna") and parts.port:
                return
        except ValueError:
            pass
    raise ValueError(
        f'"{url}" is not a serial port. Use a device such as /dev/ttyUSB0 or COM3, '
        "socket://HOST:PORT or rfc2217://HOST:PORT."
    )


def open_port(settings: PortSettings) -> serial.Serial:
    try:
        check_url(settings.url)
        return serial.serial_for_url(
            settings.url, baudrate=settings.baud, timeout=settings.timeout_s, exclusive=True
        )
    except (OSError, ValueError) as failure:
        raise LineFailure(
            cannot_open(settings.url, str(failure), getattr(failure, "errno", None))
        ) from None


def cannot_open(url: str, reason: str, code: int | None) -> str:
    # Windows says "access is denied" for a port that another program holds.
    if code in (errno.EBUSY, errno.EAGAIN) or "Access is denied" in reason:
        return f"Port {url} is busy. Close the other program that has it open."
    if code == errno.ENOENT or "FileNotFoundError" in reason:
        return f"Port {url} does not exist. Plug the cable in, or check the name."
    if code == errno.EACCES:
        return f"No permission to open port {url}. On Linux, join the group dialout."
    if "configure port" in reason:
        return f"Port {url} is not a serial device, or refuses these settings. Check the name."
    return f"Cannot open port {url}: {reason.rpartition(': ')[2].rstrip('.')}. Check the address."


def detect(by_path: Path = Path("/dev/serial/by-path")) -> list[tuple[str, str]]:
    """This machine's ports and their descriptions, by the name of the socket where there is one.

    ttyUSB numbers swap on replugging, and adapters with no serial number share one by-id name.
    """
    stable = {os.path.realpath(link): str(link) for link in sorted(by_path.glob("*"), reverse=True)}
    try:
        described = {
            p.device: p.name if p.description == "n/a" else p.description for p in comports()
        }
    except (OSError, TypeError, ValueError):  # pyserial trips over a cable that is being unplugged.
        described = {}
    return sorted(
        (stable.get(device, device), described.get(device, device))
        for device in described.keys() | stable.keys()
    )
