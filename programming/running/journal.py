"""A running task's record in the database: what it found, what it wrote, and how it ended."""

import logging
import threading
import time
from collections.abc import Callable
from contextlib import AbstractContextManager, nullcontext
from functools import wraps
from typing import Any, Concatenate, ParamSpec, TypeVar

from django.db import Error, connection, transaction
from django.db.models import Subquery

from fleet import families
from fleet.models import Customer, Radio
from fleet.models.radio_queries import UNKNOWN_DIGEST
from programming.models import Blob, Image, Job, Kind, Memory, Task
from programming.running.states import Action, Question, State
from programming.writing.driver import PLACES, Driver, LineFailure
from programming.writing.procedure import Outcome
from records.changes import is_disk_full, is_outage

log = logging.getLogger(__name__)
P = ParamSpec("P")
T = TypeVar("T")

# Enough for the database to be restarted.
PATIENCE_S = 60
LONGEST_WAIT_S = 15 * 60  # For the technician.
_turn = threading.RLock()


class Cancelled(Exception):
    pass


class Lost(Exception):
    """The task is no longer ours: this worker was taken for dead."""


def writers_turn() -> AbstractContextManager[object]:
    """SQLite makes a second writer sleep and try again, so one worker's threads queue here."""
    return _turn if connection.vendor == "sqlite" else nullcontext()


def committed(step: Callable[Concatenate[Any, P], T]) -> Callable[Concatenate[Any, P], T]:
    """One transaction, made only while the task is ours, and repeated if the database is away."""

    @wraps(step)
    def run(journal: "TaskJournal", *args: P.args, **keys: P.kwargs) -> T:
        deadline = time.monotonic() + PATIENCE_S
        while True:
            try:
                with writers_turn(), transaction.atomic():
                    ours = journal.row.filter(state=State.RUNNING, holder=journal.holder)
                    if not (task := next(iter(ours.select_for_update().order_by()), None)):
                        raise Lost
                    journal.job = task.job = journal.job or task.job
                    journal.task = task
                    return step(journal, *args, **keys)
            except Error as failure:
                if not is_outage(failure):
                    raise
                connection.close()
                # A write that has begun is worth waiting for someone to make room.
                hopeless = is_disk_full(failure) and not journal.is_writing
                if hopeless or time.monotonic() > deadline:
                    journal.gave_up = failure
                    log.error("Task %s gave up on the database: %s", journal.pk, failure)
                    raise Lost from None
                time.sleep(0.5)

    return run


class TaskJournal:
    task: Task  # As of the current transaction.

    def __init__(self, pk: int, holder: str) -> None:
        self.pk, self.holder = pk, holder
        self.row = Task.objects.filter(pk=pk)
        # The worker's keeper thread stores these now and then, so the line never waits for it.
        self.position = ("", 0)
        self.driver: Driver | None = None
        self.job: Job | None = None
        self.seen: bytes | None = None  # What the database has as the radio's memory, if known.
        self.seen_header: dict[str, Any] = {}
        self._said = self._caution = ""
        self._changes: list[str] = []
        self.cancelling = False
        self.is_writing = False
        self.gave_up: Exception | None = None  # Why the database took no more of it.
        self._waits = 0
        self._before_write: dict[str, Any] = {}

    @property
    def bytes_written(self) -> int:
        return self.driver.bytes_written if self.driver else 0

    @property
    def _particulars(self) -> dict[str, Any]:
        """Stored with the start of the write and with the result, to spare a commit."""
        known = {"changes": self._changes, "driver": self.driver and self.driver.version}
        return {column: value for column, value in known.items() if value}

    def say(self, words: str) -> None:
        """For the technician, while the task runs."""
        if words != self._said:
            self._said = words
            self.note(message=_storable(words))

    def wait(self, words: str) -> None:
        """Until the technician has done what the words ask, and said OK."""
        self._said, self._waits = words, self._waits + 1
        self.note(message=_storable(words), awaiting=self._waits)
        deadline = time.monotonic() + LONGEST_WAIT_S
        while self._is_awaiting():
            if self.cancelling:
                raise Cancelled
            if time.monotonic() > deadline:
                raise LineFailure(f"Nobody said OK within {LONGEST_WAIT_S // 60} minutes.")
            time.sleep(0.1)

    def caution(self, words: str) -> None:
        """Someone at a page has to agree before the write. Others read it in the result."""
        if self.task.attended:
            self.wait(f"{words} Press OK to write it, or cancel the job.")
            self.say("")
        else:
            self._caution = words

    @committed
    def _is_awaiting(self) -> bool:
        return bool(self.task.awaiting)

    def plan(self, changes: list[str]) -> None:
        self._changes = list(map(_storable, changes))

    def progress(self, phase: str, done: int, total: int) -> None:
        if self.cancelling and not self.is_writing:
            raise Cancelled
        self.position = (phase, 100 * done // max(total, 1))

    @committed
    def note(self, **columns: Any) -> None:
        self.row.update(**columns)

    def found(self, image: bytes, foreign: bool) -> None:
        header = self.driver.header if self.driver else {}
        news = foreign or image != self.seen or header.keys() - self.seen_header.keys()
        moved = header.get(PLACES) != self.seen_header.get(PLACES)
        if news or moved or self.task.job.action == Action.READ:
            self._found(image, foreign)
            self.seen, self.seen_header = image, header

    @committed
    def _found(self, image: bytes, foreign: bool) -> None:
        task, memory = self.task, self.memory()
        blob = Blob.of(image)
        same = memory.seen and memory.seen.blob_id == blob.pk and not foreign
        if same and memory.seen and task.job.action != Action.READ:
            # An image of format 1 lacks what the radio says of its firmware.
            fresh = self.driver.header if self.driver else {}
            header = fresh | memory.seen.header | {x: fresh[x] for x in fresh.keys() & {PLACES}}
            Image.objects.filter(pk=memory.seen.pk).update(header=header)
            return
        known = memory.seen and not (foreign or memory.unfinished_id)
        if foreign:
            memory.lineage += 1
            memory.unfinished = None
            _outdate(task)
        # The same bytes hold the same, as in the file from which a radio was taken on.
        twins = memory.radio.images.filter(blob=blob).exclude(digest="")
        source = memory.seen if known else twins.first()
        held = _personality(source) if source else {}
        memory.seen = self._image(blob, Kind.BACKUP, memory.lineage, **held)
        memory.save()

    @committed
    def keep(self, image: bytes) -> None:
        self._image(Blob.of(image), Kind.UNCONFIRMED, None)

    def writing(self, wanted: bytes, read_whole: bool) -> None:
        self._writing(wanted, read_whole)
        self.is_writing = True

    @committed
    def _writing(self, wanted: bytes, read_whole: bool) -> None:
        task, memory = self.task, self.memory()
        if task.cancelling or self.cancelling:
            raise Cancelled
        self._before_write = self._before_write or {
            name: getattr(memory, name)
            for name in ("restore_point_id", "unfinished_id", "read_whole")
        }
        # While a restore of the restore point can still fail, it has to stay the restore point.
        undoing = task.image_id is not None and task.image_id == memory.restore_point_id
        if not (memory.radio.interrupted or undoing):
            memory.restore_point = memory.seen
        memory.unfinished, memory.read_whole = Blob.of(wanted), read_whole
        memory.save()
        options = task.options | {"before": memory.seen_id}
        self.row.update(writing=True, options=options, **self._particulars)

    @committed
    def finish(self, outcome: Outcome) -> None:
        task = self.task
        if outcome.holds is not None:
            self._holds(outcome.holds, "" if outcome.incomplete else task.digest)
        elif outcome.untouched:
            Memory.objects.filter(radio=task.radio).update(**self._before_write)
            self.row.update(writing=False)
        elif task.writing:
            Radio.objects.filter(pk=task.radio_id or 0).update(interrupted=True)
        elif outcome.state is State.DIFFERS and outcome.question is not Question.STILL_CONNECTED:
            _outdate(task, only_if_current=True)
        remarks = [self.driver and self.driver.remark, self.is_writing and self._caution]
        self.row.move(
            outcome.state,
            message=_storable(" ".join([outcome.message, *(str(x) for x in remarks if x)])),
            question=outcome.question or "",
            bytes_written=self.bytes_written,
            **self._particulars,
        )

    def _holds(self, image: bytes, digest: str) -> None:
        task, memory = self.task, self.memory()
        held = {"digest": digest, "own_values": task.options.get("settings", {})}
        if task.writing:
            if task.image_id == memory.restore_point_id and not memory.radio.interrupted:
                memory.restore_point_id = task.options["before"]
            memory.seen = self._image(Blob.of(image), Kind.WRITTEN, memory.lineage, **held)
        else:
            Image.objects.filter(pk=memory.seen_id or 0).update(**held)
        memory.unfinished = None
        memory.save()
        if task.writing or digest or memory.radio.written_digest or memory.radio.interrupted:
            Radio.objects.filter(pk=memory.radio_id).update(
                written_digest=digest or UNKNOWN_DIGEST,
                written_settings=held["own_values"],
                # As of the order: the radio may have gone to another customer since.
                written_for=Subquery(
                    Customer.objects.filter(pk=task.options.get("customer")).values("pk")
                ),
                interrupted=False,
                ids_released=False,
            )

    def memory(self, *related: str) -> Memory:
        known = Memory.objects.select_related("seen", "radio", *related)
        memory = known.get_or_create(radio_id=self.task.radio_id or 0)[0]
        self.task.radio = memory.radio
        return memory

    def _image(self, blob: Blob, kind: Kind, lineage: int | None, **held: Any) -> Image:
        radio = self.task.radio
        assert radio is not None
        return Image.objects.create(
            radio=radio,
            task=self.task,
            blob=blob,
            kind=kind,
            model=self.task.model,
            family=families.of_name(self.task.model).name,
            header=self.driver.header if self.driver else {},
            lineage=lineage,
            **held,
        )


def _personality(image: Image) -> dict[str, Any]:
    return {"digest": image.digest, "own_values": image.own_values}


def _storable(words: str) -> str:
    """They may quote a radio's bytes, and PostgreSQL holds no NUL."""
    return words.replace("\0", "\ufffd").strip()


def _outdate(task: Task, only_if_current: bool = False) -> None:
    """The radio does not hold what Fleetplug thought. One that was never programmed stays so."""
    radio = Radio.objects.filter(pk=task.radio_id or 0).exclude(written_digest="")
    if only_if_current:
        radio = radio.filter(written_digest=task.digest)
    radio.update(written_digest=UNKNOWN_DIGEST)
