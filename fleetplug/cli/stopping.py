"""Every way of stopping a command becomes a Ctrl-C, which lets a write finish."""

import ctypes
import os
import signal
import stat
import sys
import time
from contextlib import suppress

_CONSOLE_CLOSED, _SHUTTING_DOWN = 2, 6
_handlers: list[object] = []  # Windows holds only their addresses.


def heed() -> None:
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    if sys.platform == "win32":
        signal.signal(signal.SIGBREAK, signal.default_int_handler)
        _handlers.append(ctypes.WINFUNCTYPE(ctypes.c_int, ctypes.c_uint)(_console_event))
        ctypes.windll.kernel32.SetConsoleCtrlHandler(_handlers[-1], 1)
    elif signal.getsignal(signal.SIGHUP) != signal.SIG_IGN:  # As under nohup.
        signal.signal(signal.SIGHUP, _hung_up)


def _console_event(event: int) -> bool:
    """Windows ends the process when this returns, and after about five seconds in any case."""
    if event not in (_CONSOLE_CLOSED, _SHUTTING_DOWN):
        return False
    signal.raise_signal(signal.SIGINT)
    time.sleep(3600)
    return True


def _hung_up(number: int, frame: object) -> None:
    """The terminal was closed. That comes twice, and nothing can be printed there any more."""
    signal.signal(number, signal.SIG_IGN)
    for stream in (sys.stdout, sys.stderr):
        with suppress(OSError):
            if stat.S_ISCHR(os.fstat(stream.fileno()).st_mode):
                os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())
    raise KeyboardInterrupt
