"""Serial ports: which names are accepted, and opening one."""

import errno
import os
import re
import sys
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple, Protocol, runtime_checkable
from urllib.parse import urlsplit

import serial
from serial.tools.list_ports import comports

from programming.writing.driver import LineFailure

_OPTION = (
    r"((ign_set_control|poll_modem)(=\w*)?|logging=(debug|info|warning|error)"
    r"|timeout=(?!0*\.?0*(&|$))[0-9]{0,2}\.?[0-9]{1,3})"
)
# File and path not found. Then access denied, sharing violation and busy, for a port that is held.
_WINDOWS_ERRORS = {2: errno.ENOENT, 3: errno.ENOENT} | dict.fromkeys((5, 32, 170), errno.EBUSY)


@dataclass(frozen=True)
class PortSettings:
    url: str
    baud: int = 9600
    fast: bool = False
    timeout_s: float = 1.5
    # For a port that pyserial cannot open by its name. `url` then only names it in messages.
    opener: Callable[["PortSettings"], serial.Serial] | None = None

    def open(self) -> serial.Serial:
        """Raises LineFailure."""
        return open_port(self)


class Exchange(NamedTuple):
    request: bytes
    length: int  # Of its reply.
    start: bytes  # What that has to begin with.


@runtime_checkable
class RunsBatches(Protocol):
    """A port that is far away. Its other end can send each request as the last one is answered."""

    def exchange(self, batch: Sequence[Exchange]) -> list[bytes]:
        """The replies, up to and with the first that is short or begins otherwise."""


# Other kinds of port, by the scheme in front of their names.
openers: dict[str, Callable[[PortSettings], serial.Serial]] = {}


def opener_for(url: str) -> Callable[[PortSettings], serial.Serial] | None:
    return openers.get(url.partition("://")[0]) if "://" in url else None


def check_url(url: str) -> None:
    """Raises ValueError. pyserial knows more schemes, and `spy://` would write any file."""
    if opener_for(url):
        return
    if "://" not in url:
        if re.fullmatch(r"(?i)(\\\\\.\\)?COM\d+", url) or os.path.isabs(url) or url[:5] == "/dev/":
            return
    elif re.fullmatch(rf"(socket|rfc2217)://[^/?#@\s]+(\?{_OPTION}(&{_OPTION})*)?", url):
        try:
            parts = urlsplit(url)
            if parts.hostname and parts.hostname.encode("idna") and parts.port:
                return
        except ValueError:
            pass
    raise ValueError(
        f'"{url}" is not a serial port. Use a device such as /dev/ttyUSB0 or COM3, '
        "socket://HOST:PORT or rfc2217://HOST:PORT. The last takes the options ign_set_control, "
        "poll_modem, timeout=SECONDS and logging=LEVEL, after a ? and with & between them."
    )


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
            import termios

            with suppress(OSError):
                fcntl.ioctl(self.fileno(), getattr(termios, request))


def open_port(settings: PortSettings) -> serial.Serial:
    try:
        if settings.opener:
            return settings.opener(settings)
        check_url(settings.url)
        opener = serial.serial_for_url if "://" in settings.url else _OwnPort
        return opener(
            settings.url, baudrate=settings.baud, timeout=settings.timeout_s, exclusive=True
        )
    except (OSError, ValueError) as failure:
        raise LineFailure(
            cannot_open(settings.url, str(failure), getattr(failure, "errno", None))
        ) from None


def cannot_open(url: str, reason: str, code: int | None) -> str:
    # On Windows, pyserial gives the error's number only inside its text. The words are localized.
    if windows := re.search(r"Error\(\d+, .*, None, (\d+)\)", reason):
        code = _WINDOWS_ERRORS.get(int(windows[1]))
    if code in (errno.EBUSY, errno.EAGAIN):
        return f"Port {url} is busy. Close the other program that has it open."
    if code == errno.ENOENT:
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


def usb_identities() -> dict[str, str]:
    """For each USB adapter's device, "VENDOR:PRODUCT", its serial number, and its socket."""
    with suppress(OSError, TypeError, ValueError):
        return {
            p.device: f"{p.vid:04X}:{p.pid:04X}|{p.serial_number or ''}|{p.location or ''}"[:250]
            for p in comports()
            if p.vid is not None
        }
    return {}


def went_away(url: str) -> LineFailure:
    return LineFailure(
        f"Port {url} went away, or is busy with another program. "
        "Check the cable, and that nothing else has the port open."
    )
