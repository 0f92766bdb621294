"""When to start each of CHIRP's transfers: after a radio's restart, or on the technician's word.

An upload sends one radio's tuning, so it must reach the radio that was just read. Many radios are
deaf for a while after a transfer, and in that silence another could be put on the cable. So each
reading notes when the radio came back, and an upload goes on only if it comes back at that time.
"""

import math
import re
import time
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

from programming.cables.port import went_away
from programming.families.chirp.process import Child, Failed
from programming.writing.driver import LineFailure, Progress, Unsuitable

ATTEMPTS = 3  # Of a transfer that the radio answers, or that its buttons start.
RESTART_S = 1.0  # After a transfer that broke off, for the radio to give it up too.
LONGEST_RESTART_S = 15.0
FRESH_S = 1.5  # For this long after a radio is due back, it is taken to be the same one.
BUTTONS_S = 30  # For the technician to put a radio into clone mode by hand.
_SILENCE_S = 20  # Ends a driver that would wait for ever.
_LONGEST_GREETING = 256
_PLAIN_LINE = "9600 baud 8N1"
_ONLY_IF_SILENT = "While the bar moves, leave the radio alone. If it does not start, CHIRP advises:"
DOWN, UP = "pre_download", "pre_upload"  # CHIRP's names for its instructions.


@dataclass(frozen=True)
class Transfer:
    """How one run of CHIRP's driver went. child/link.py gathers this."""

    error: str
    stopped: str
    calls: list[tuple[float, str]]
    answered: bool
    sent: int
    lines: list[str]
    greeting: dict[str, str]
    image: str = ""
    header: dict[str, Any] = field(default_factory=dict)
    garbled: list[str] = field(default_factory=list)

    @property
    def began(self) -> bool:
        """Whether an upload can have changed the radio."""
        return not self.error or self.sent > (2 if self.answered else _LONGEST_GREETING)


@dataclass(frozen=True)
class Return:
    """How the radio comes back, in seconds from the end of a transfer."""

    deaf_s: float = 0  # It ignored a call this late.
    awake_s: float = 0  # It answered this one.
    lead_s: float = 0  # What the driver spends on calls that are meant for other variants.


class Cable:
    def __init__(
        self,
        child: Child,
        model: str,
        about: dict[str, Any],
        say: Callable[[str], None],
        wait: Callable[[str], None] | None = None,
    ) -> None:
        self._child, self._model, self._say, self._wait = child, model, say, wait
        self._prompts, self._url = about["prompts"], about.get("url", "")
        self.by_hand: bool = about.get("by_hand", False)
        self.comes_back = Return()
        self._ended_at: float | None = None
        self._asked = 0
        self._lines: list[str] = []

    @property
    def warning(self) -> str:
        if not self._url.startswith("socket://") or set(self._lines) <= {_PLAIN_LINE}:
            return ""
        return (
            f"This model sets the line to {', then '.join(self._lines)}, and a socket:// port "
            "does not pass baud rate or parity on. Use rfc2217://"
            + ("." if len(self._lines) > 1 else ", or set the device server to that.")
        )

    @property
    def _age_s(self) -> float:
        return math.inf if self._ended_at is None else time.monotonic() - self._ended_at

    @property
    def is_stale(self) -> bool:
        return not self.by_hand and self._age_s > self.comes_back.awake_s + FRESH_S

    def announce(self, purpose: str, prompt: str) -> None:
        """Shows CHIRP's instructions. For a radio that is cloned by hand, waits for an OK."""
        steps = " ".join(filter(None, [self._prompts[prompt], self._prompts["experimental"]]))
        if not (self.by_hand and self._wait):
            steps = without_ok(steps)
        if steps and not self.by_hand:
            steps = f"{_ONLY_IF_SILENT} {steps}"
        # Some drivers give only their model's name there.
        if len((info := self._prompts.get("info", "")).split()) > 3:
            steps = f"{steps} CHIRP notes about this model: {info}".strip()
        if not self.by_hand:
            self._say(steps)
            return
        self._asked += 1
        title = f"Transfer {self._asked}, {purpose}."
        steps = steps or "Put the radio into clone mode."
        if self._wait:
            self._wait(f"{title} {steps}")
            try:
                self._child.ask("listen")
            except Failed:
                raise went_away(self._url) from None
            start = "If the radio has not started to send, press its key now."
            self._say(f"{title} {start if prompt == DOWN else 'Leave it connected.'}")
        else:
            self._say(f"{title} Do this within {BUTTONS_S} s. {steps}")
            time.sleep(BUTTONS_S if prompt == UP else 0)

    def _run(
        self,
        what: str,
        progress: Progress,
        earliest_s: float = 0,
        latest_s: float = math.inf,
        **more: Any,
    ) -> Transfer:
        silence_s = max(_SILENCE_S, BUTTONS_S if self.by_hand else 0)
        limits = {"earliest_s": earliest_s, "latest_s": latest_s, "silence_s": silence_s}
        transfer = Transfer(**self._child.ask(what, progress, **limits, **more))
        self._lines = max(self._lines, transfer.lines, key=len)
        if transfer.answered or not transfer.error:
            self._ended_at = time.monotonic()
        return transfer

    def check_port(self, transfer: Transfer) -> None:
        if transfer.stopped == "gone":
            raise went_away(self._url)

    def download(self, purpose: str, progress: Progress, *, mid_write: bool = False) -> Transfer:
        """`mid_write`: a cut write may have left the checksums in its memory wrong."""
        failures: list[Transfer] = []
        for attempt in range(ATTEMPTS):
            time.sleep(RESTART_S * attempt)
            self.announce(f"{purpose}, since the last one failed" if attempt else purpose, DOWN)
            if not (transfer := self._download_once_back(progress, mid_write=mid_write)).error:
                return transfer
            failures.append(transfer)
            if not (transfer.answered or self.by_hand):
                break
        raise self._unreadable(failures)

    def _download_once_back(self, progress: Progress, *, mid_write: bool) -> Transfer:
        began, ended_at = time.monotonic(), self._ended_at
        calls: list[tuple[float, str]] = []
        while True:
            progress(0, 1)
            start = time.monotonic()
            transfer = self._run("download", progress, mid_write=mid_write)
            self.check_port(transfer)
            calls += [(start + at_s, call) for at_s, call in transfer.calls]
            if transfer.answered or not transfer.error:
                break
            # The last try starts when the wait is over, since a radio can wake up in mid-call.
            if (time.monotonic() if self.by_hand else start) - began > self._patience_s:
                return transfer
        if transfer.calls and not transfer.error:
            *earlier, (answered_at, call) = calls
            ignored = [at for at, each in earlier if each == call and at < start]
            zero = (ended_at or began) if ignored else began
            deaf_s = max(ignored, default=zero) - zero
            self.comes_back = Return(deaf_s, answered_at - zero, answered_at - start)
        return transfer

    @property
    def _patience_s(self) -> float:
        return BUTTONS_S if self.by_hand else LONGEST_RESTART_S

    def _unreadable(self, failures: list[Transfer]) -> Exception:
        last = failures[-1]
        said = f"CHIRP says: {last.error.rstrip('!')}. {without_ok(self._prompts[DOWN])}".strip()
        alike = all(each.answered and each.error == last.error for each in failures)
        if alike and re.search(r"(?i)model|ident|wrong radio", last.error) and not _mute(last):
            return Unsuitable(
                f"The radio on the cable is no {self._model}. CHIRP says: {last.error}. "
                "Connect the right radio, or give this one another configuration."
            )
        if not last.answered:
            return LineFailure(
                f"The radio does not answer: nothing came for {self._patience_s:g} s. Check its "
                f"power, the cable, the port, and that it is a {self._model}. {said}"
            )
        return LineFailure(
            f"The radio does not answer as a {self._model} should. "
            f"Check its model, its power and the cable. {said}"
        )

    def upload(self, progress: Progress) -> Transfer:
        """Of the image that the child has loaded. It is tried again only while nobody answers."""
        began, due = time.monotonic(), self.comes_back
        while True:
            if self.by_hand:
                transfer = self._run("upload", progress)
            else:
                earliest_s = due.deaf_s - FRESH_S - self._age_s
                latest_s = due.awake_s + due.lead_s + FRESH_S - self._age_s
                transfer = self._run("upload", progress, earliest_s, latest_s)
            if transfer.error and transfer.began:
                time.sleep(RESTART_S)  # Or the radio stores the next call as the rest of a block.
            unheard = transfer.calls and not (transfer.answered or transfer.began)
            if not unheard or transfer.stopped or time.monotonic() - began > 2 * self._patience_s:
                return transfer


def _mute(transfer: Transfer) -> bool:
    """Some drivers say "did not identify" of a radio that fell silent."""
    return bool(re.search(r"(?i)no response|not respond|time[d ]*out", transfer.error))


def without_ok(steps: str) -> str:
    """CHIRP's instructions, for where there is no OK to click, as there is in its own window."""
    steps = re.sub(r"(?i)after clicking ok[^,]*, (\w)", lambda x: x[1].upper(), steps)
    lead = r"(\b\d+\s*[.-]\s*|,\s*)?((then|finally),?\s+)?"
    step = r"(click|press) ok\b((?!\s\d+\s*[.-]\s)[^.])*\.?"
    return " ".join(re.sub(f"(?i){lead}{step}", "", steps).split())
