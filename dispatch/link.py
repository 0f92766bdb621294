"""Holds a modem's port: logs what comes, sends what is queued, and reconnects."""

import logging
import threading
import time
from collections import deque
from collections.abc import Callable, Iterable
from contextlib import closing
from datetime import datetime, timedelta

import serial
from django.db import DatabaseError, InterfaceError, connection
from django.utils import timezone

from dispatch import board as boards
from dispatch.codec import DECODERS, Event, Heard, Noise, Signaling
from dispatch.models import Board
from programming.cables.port import PortSettings, open_port
from programming.writing.driver import LineFailure
from records.changes import acting
from records.names import ByName

log = logging.getLogger(__name__)

BURST_S = 0.05  # A pause this long ends a burst.
QUIET_S = 1.0
RECONNECT_S = 1.0
BETWEEN_PAGES_S = 1.0  # The manual names no flow control, and a page takes air time.
STALE = timedelta(seconds=30)


class Link:
    def __init__(self, board: Board, url: str, on_call: Callable[[Heard], None]) -> None:
        self._board, self._on_call = board, on_call
        self._settings = PortSettings(url, timeout_s=BURST_S)
        self.stopped = threading.Event()
        # Calls wait here while the database is away: the modem has acknowledged them already.
        self._unsaved: deque[tuple[Heard, datetime]] = deque()
        self._renew_at = self._send_at = 0.0
        self._trouble = ""

    def run(self) -> None:
        try:
            while not self.stopped.is_set():
                try:
                    with (
                        closing(open_port(self._settings)) as port,
                        acting(lambda: ("", "dispatch")),
                    ):
                        self._serve(port)
                except (LineFailure, OSError) as failure:
                    self._warn(f"{failure} Trying again until it works.")
                self._with_database(None)
                self.stopped.wait(RECONNECT_S)
        finally:
            self._with_database(None)
            connection.close()

    def _warn(self, words: str) -> None:
        if words != self._trouble:
            log.warning("%s", words)
        self._trouble = words

    def _serve(self, port: serial.Serial) -> None:
        decoder, heard_at = DECODERS[Signaling(self._board.signaling)](), time.monotonic()
        self._renew_at, self._trouble = 0, ""
        while not self.stopped.is_set():
            burst = bytearray()
            try:
                while len(burst) < 4096 and (byte := port.read(1)):
                    burst += byte
            finally:
                self._take(decoder.feed(bytes(burst)))
            if burst:
                heard_at = time.monotonic()
            elif time.monotonic() - heard_at > QUIET_S:
                self._take(decoder.flush())
            self._with_database(port)

    def _take(self, events: Iterable[Event]) -> None:
        for event in events:
            if isinstance(event, Noise):
                log.warning("Skipped noise on the dispatch line: %r", event.data[:80])
            else:
                self._unsaved.append((event, timezone.now()))

    def _with_database(self, port: serial.Serial | None) -> None:
        try:
            while self._unsaved:
                fresh = boards.record(self._board, *self._unsaved[0])
                heard, _ = self._unsaved.popleft()
                if fresh:
                    self._on_call(heard)
            if not port or time.monotonic() > self._renew_at:
                Board.objects.filter(pk=self._board.pk).update(
                    connected_at=timezone.now() if port else None
                )
                self._renew_at = time.monotonic() + 3
            if port and time.monotonic() > self._send_at:
                self._send(port)
        except (DatabaseError, InterfaceError) as failure:
            self._warn(f"The database failed, and calls are held until it is back: {failure}")
            connection.close()

    def _send(self, port: serial.Serial) -> None:
        self._send_at = time.monotonic() + 0.2
        if not (call := self._board.calls.filter(state="queued").last()):
            return
        # Claimed first, so that it goes out at most once, and never long after the click.
        row = self._board.calls.filter(pk=call.pk)
        if (
            row.filter(state="queued").update(state="not sent")
            and timezone.now() - call.logged_at < STALE
        ):
            self._board.refresh_from_db(fields=["console"])
            try:
                message = boards.wire_form(call)
            except ValueError as problem:  # The vehicle or the signaling changed since the click.
                self._warn(f"A call was not sent: {problem}")
                return
            port.write(message)
            row.update(state="sent")
            self._send_at = time.monotonic() + BETWEEN_PAGES_S


def board_for(name: str, signaling: Signaling) -> Board:
    known = ByName((each.name, each) for each in Board.objects.all())
    board = known.get(name) or Board.objects.create(name=name)
    if board.signaling != signaling:
        board.calls.filter(state="queued").update(state="not sent")
        Board.objects.filter(pk=board.pk).update(signaling=signaling)
        board.refresh_from_db()
    return board
