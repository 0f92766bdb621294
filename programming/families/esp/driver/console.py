"""A remote control session. Its thread touches no database, so nothing can keep PTT pressed."""

import queue
import time
from collections import deque
from contextlib import closing
from typing import Any

from programming.cables.port import PortSettings, open_port
from programming.families.esp.driver import reports
from programming.families.esp.driver.line import Line
from programming.families.esp.driver.remote import CONTROLS, Remote
from programming.writing.driver import LineFailure

PTT_S = 5.0
UNWATCHED_PTT_S = 2.0
UNWATCHED_S = 90.0  # Browsers slow a hidden page's timers down to one a minute.


class Console:
    def __init__(self, settings: PortSettings) -> None:
        self._settings = settings
        self.commands: queue.Queue[tuple[str, int]] = queue.Queue()
        self.watched_at = time.monotonic()
        self.closing = False
        self._values: dict[str, int] = {}
        self._reports: deque[dict[str, Any]] = deque(maxlen=20)
        self._keyed_at: float | None = None
        self._first: dict[str, Any] = {}  # The status report from before any command.
        self._sent: set[str] = set()
        self._testing: bool | None = None  # As of our last reset.

    @property
    def view(self) -> dict[str, Any]:
        return {"controls": self._values, "reports": list(self._reports.copy())}

    def _heard(self, report: bytes) -> None:
        try:
            self._reports.appendleft(reports.decode(report))
            self._first = self._first or ({} if self._sent else self._reports[0])
        except reports.Damaged as problem:
            self._reports.appendleft({"context": "damaged", "message": str(problem)})

    def run(self) -> None:
        """Until it is closed or nobody watches. Raises LineFailure."""
        with closing(open_port(self._settings)) as port:
            line = Line(port, self._settings)
            line.on_report = self._heard
            line.greet()
            remote = Remote(line)
            found = remote.values() | {"ptt": 0}
            try:
                for name, value in (("ptt", 0), ("reports", 1), ("report_now", 1)):
                    remote.set(name, value)
                self._values = remote.values()
                while not self.closing and time.monotonic() - self.watched_at < UNWATCHED_S:
                    self._step(line, remote)
            finally:
                self._release(remote, found)

    def _step(self, line: Line, remote: Remote) -> None:
        line.listen()
        now, errors = time.monotonic(), line.errors
        if self._keyed_at and (
            now - self._keyed_at > PTT_S or now - self.watched_at > UNWATCHED_PTT_S
        ):
            name, value = "ptt", 0
        else:
            try:
                name, value = self.commands.get(timeout=0.05)
            except queue.Empty:
                return
        if name == "ptt":
            self._keyed_at = (self._keyed_at or now) if value else None
        self._sent.add(name)
        if name == "reset" and value:
            self._testing = bool(self._values["test"])
        remote.set(name, value)
        if name == "reset":
            remote.set("reports", 1)
        self._values = remote.values()
        if self._values["ptt"] and (line.errors != errors or not self._keyed_at):
            self._keyed_at = -PTT_S  # Long ago, so that the next step releases it.

    def _release(self, remote: Remote, found: dict[str, int]) -> None:
        """An ID override that stayed would leave the radio on someone else's talk group."""
        try:
            remote.set("ptt", 0)
            was_testing = "test_mode" in self._first.get("flags", ())
            if self._testing not in (None, was_testing):  # Only a reset enters or leaves it.
                remote.set("test", int(was_testing))
                remote.set("reset", 1)
            if self._sent & {"mode", "reset"} and self._first.get("mode"):
                remote.set("mode", self._first["mode"])
            for name, value in remote.values().items():
                control = CONTROLS[name]
                wanted = 0 if control.momentary or control.self_clearing else found[name]
                if value != wanted and name not in ("reset", "report_now"):
                    remote.set(name, wanted)
        except LineFailure as failure:
            remote.unkey_unheard()
            raise LineFailure(
                f"{failure} The radio could not be released: switch it off, as it may be "
                "transmitting, in test mode, or have an override on."
            ) from None
