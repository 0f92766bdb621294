"""Running a driver's transfer with no radio, to learn what it would do."""

from __future__ import annotations

import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import Any

from .errors import Stop

_MOST_SILENT_READS = 400
_ACKS = b"\x06\x21"  # Yaesu's drivers send these even for a block that never came.


class _Script:
    """A port that gives recorded replies, and ends the transfer when they run out."""

    timeout, baudrate, in_waiting = 1.0, 9600, 0

    def __init__(self, replies: list[bytes], as_text: bool) -> None:
        self._replies, self._as_text = iter(replies), as_text
        self.sent = bytearray()

    def __getattr__(self, name: str) -> Any:
        return lambda *args, **keys: 0

    def read(self, size: int = 1) -> Any:
        if (reply := next(self._replies, None)) is None:
            raise Stop
        return reply.decode("latin-1") if self._as_text else reply

    def write(self, data: Any) -> int:
        self.sent += data.encode("latin-1") if isinstance(data, str) else data
        return len(data)


@contextmanager
def _hurried() -> Iterator[None]:
    sleep = time.sleep
    modules = [time, *(m for name, m in list(sys.modules.items()) if name.startswith("chirp."))]
    sleepers = [each for each in modules if getattr(each, "sleep", None) is sleep]
    try:
        for module in sleepers:
            vars(module)["sleep"] = lambda seconds: None
        with suppress(Stop):
            yield
    finally:
        for module in sleepers:
            vars(module)["sleep"] = sleep


def upload(rig: Any, replies: list[bytes]) -> bytes:
    """What the driver sends, given these replies."""
    rig.set_pipe(port := _Script(replies, rig.NEEDS_COMPAT_SERIAL))
    with _hurried(), suppress(Exception):
        rig.sync_out()
    return bytes(port.sent)


def waits_for_radio(kind: Any) -> bool:
    """Whether a download only acknowledges, and waits for the radio's buttons to start it."""
    port = _Script([b""] * _MOST_SILENT_READS, kind.NEEDS_COMPAT_SERIAL)
    with _hurried(), suppress(Exception):
        rig = kind(port)
        rig.status_fn = lambda status: None
        rig.sync_in()
    return not port.sent.strip(_ACKS) and len(list(port._replies)) < _MOST_SILENT_READS
