"""A worker: Celery threads that run tasks, and a keeper thread that reports for them."""

import logging
import math
import sys
import threading
import time
import uuid
from collections import defaultdict
from contextlib import suppress
from pathlib import Path
from typing import Self

from django.conf import settings
from django.db import DatabaseError, InterfaceError, connection, transaction
from django.db.models.functions import Now

from fleet.held import holding
from programming.cables import following
from programming.cables.port import detect
from programming.models import Bench, Task
from programming.models.benches import LEASE
from programming.models.jobs import Tasks
from programming.running import broker, reaper, runner
from programming.running.awake import awake
from programming.running.journal import TaskJournal, writers_turn
from programming.running.states import LIVE, State
from records.changes import is_disk_full

log = logging.getLogger(__name__)

PROGRESS_S = 0.25
BEAT_S = 2.0


class Keeper:
    """Reaps dead workers' tasks. A server with no worker of its own runs just this."""

    def __init__(self) -> None:
        self._stopped = threading.Event()
        self._thread = threading.Thread(target=self._keep, name="keeper", daemon=True)
        self._troubled_at = -math.inf

    def __enter__(self) -> Self:
        self.beat()
        self._thread.start()
        return self

    def __exit__(self, *exception: object) -> None:
        self._stopped.set()
        self._thread.join()

    def beat(self) -> None:
        getattr(connection, "evict_the_silent", lambda: None)()
        # After an outage every lease has run out, until its worker has had time to report again.
        reaper.reap(by_lease=time.monotonic() - self._troubled_at > LEASE.total_seconds())
        holding.apply_due()

    def tick(self) -> None:
        pass

    def _keep(self) -> None:
        due, troubled = time.monotonic() + BEAT_S, False
        while not self._stopped.wait(PROGRESS_S):
            try:
                self.tick()
                if time.monotonic() >= due:
                    self.beat()
                    due, troubled = time.monotonic() + BEAT_S, False
            except Exception as failure:  # Without this thread, the worker is taken for dead.
                if not troubled:
                    log.warning("Cannot report to the database, and will keep trying: %r", failure)
                troubled, self._troubled_at = True, time.monotonic()
                connection.close()
        connection.close()


class Worker(Keeper):
    """Serves a bench; or, given none, only the tasks that name it as their holder."""

    def __init__(self, bench: Bench | None = None, *, has_devices: bool = True) -> None:
        """The ports of a bench with no devices are not this machine's own."""
        super().__init__()
        self._has_devices = has_devices
        self.id = uuid.uuid4().hex
        self._bench = bench
        self._url = broker.shared() if bench else broker.IN_MEMORY
        self._queue = broker.queue_of(bench.pk) if bench else "fleetplug.private"
        self._sign = reaper.life_sign(self.id)
        self._lock = threading.Lock()
        self._active: dict[int, TaskJournal] = {}
        self._stored: dict[int, tuple[str, int, int]] = {}
        self._closing = False
        self._gave_up: Exception | None = None

    def __enter__(self) -> Self:
        self._sign.acquire()
        broker.listen(self._url, self._queue, self._run)
        return super().__enter__()

    def __exit__(self, *exception: object) -> None:
        """Stops the tasks that are reading, and waits for those that are writing."""
        broker.stop_listening(self._queue)
        with self._lock:
            self._closing = True
            for journal in self._active.values():
                journal.cancelling = True
        while self._active:
            with suppress(KeyboardInterrupt):  # A second one must not cut a write either.
                time.sleep(0.02)
        super().__exit__()
        try:
            reaper.abandon(Task.objects.filter(holder=self.id, state__in=LIVE))
            if self._bench:
                Bench.objects.filter(pk=self._bench.pk).update(seen_at=None)
        finally:
            self._sign.release()  # If its file stays, the next command ends its tasks at once.
        Path(self._sign.lock_file).unlink(missing_ok=True)

    def check(self) -> None:
        """Raises the database's error, once that has ended all that this worker was running."""
        if self._gave_up and not self._active:
            raise self._gave_up

    def _queued(self) -> Tasks:
        queued = Task.objects.filter(state=State.QUEUED)
        if self._bench:
            return queued.filter(port__in=self._bench.ports.all(), holder="")
        return queued.filter(holder=self.id)

    def sweep(self) -> None:
        """Nudge again for all that is queued, in case a message was lost."""
        if len(self._active) < broker.MOST_AT_ONCE:
            waiting = self._queued().values_list("pk", flat=True)
            broker.nudge(self._url, [(self._queue, pk) for pk in waiting])

    def _run(self, pk: int) -> None:
        journal = TaskJournal(pk, self.id)
        with self._lock:
            if self._closing or self._active.setdefault(pk, journal) is not journal:
                return
        try:
            claim = {"holder": self.id, "started_at": Now(), "beat_at": Now()}
            connection.ensure_connection()  # Before its turn, so that no other task waits for it.
            with writers_turn(), transaction.atomic():
                if not self._queued().filter(pk=pk).move(State.RUNNING, **claim):
                    return
                journal.task = journal.row.select_related("job", "port").get()
                journal.job = journal.task.job
            with awake():
                runner.run(journal)
        except (DatabaseError, InterfaceError) as failure:
            log.warning("Cannot take task %s, and will try again: %s", pk, failure)
            journal.gave_up = failure if is_disk_full(failure) else None
        finally:
            self._gave_up = journal.gave_up or self._gave_up
            connection.close()
            with self._lock:
                del self._active[pk]

    def tick(self) -> None:
        with self._lock:
            active = dict(self._active)
        if not active:
            return
        running = Task.objects.filter(state=State.RUNNING, holder=self.id)
        for pk in running.filter(cancelling=True, pk__in=active).values_list("pk", flat=True):
            active[pk].cancelling = True
        positions = {pk: (*each.position, each.bytes_written) for pk, each in active.items()}
        moved = defaultdict(list)
        for pk, position in positions.items() - self._stored.items():
            moved[position].append(pk)
        if moved:
            with writers_turn(), transaction.atomic():
                for (phase, percent, written), pks in moved.items():
                    running.filter(pk__in=pks).update(
                        phase=phase, percent=percent, bytes_written=written
                    )
        self._stored = positions

    def beat(self) -> None:
        ours = Task.objects.filter(holder=self.id, state__in=LIVE)
        ours.update(beat_at=Now())
        if self._bench and not broker.trouble(self._url):
            detected = detect() if self._has_devices else []
            seen = {"seen_at": Now(), "detected": detected, "system": sys.platform}
            Bench.objects.filter(pk=self._bench.pk).update(**seen)
        if self._has_devices:
            following.follow(self._bench.name if self._bench else settings.BENCH)
        # A thread that gave up on the database has left its task running.
        running = set(ours.filter(state=State.RUNNING).values_list("pk", flat=True))
        with self._lock:
            running -= self._active.keys()
        reaper.abandon(ours.filter(pk__in=running))
        super().beat()
        self.sweep()
