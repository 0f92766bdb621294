"""Starting, connecting, cancelling and retrying. Each holds the write lock, so checks stay true."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from functools import partial
from typing import Any

from django.contrib.auth import get_user_model
from django.db import transaction
from django.db.models import Exists, F, OuterRef, Q, QuerySet
from django.db.models.functions import Now

from fleet import catalog
from fleet.models import Radio, Status
from programming.cables import near_end
from programming.models import Job, Port, Task
from programming.running import broker
from programming.running.states import FAILURES, LIVE, OPEN, RADIO_ACTIONS, Action, State
from records.changes import actor, change
from records.findings import Refused, counted, error

MOST_RADIOS = 10_000
_HOLDING = (State.PROGRAMMED, State.RESTORED, State.UNCHANGED, State.VERIFIED)


def select(
    customer: int = 0, configuration: int = 0, site: int = 0, outdated: bool = False
) -> QuerySet[Radio]:
    radios = Radio.objects.in_service().with_status()
    if customer:
        radios = radios.filter(configuration__customer=customer)
    if configuration:
        radios = radios.filter(configuration=configuration)
    if site:
        radios = radios.at_site(site)
    return radios.in_status(Status.OUT_OF_DATE, Status.INTERRUPTED) if outdated else radios


def reference_in(text: str) -> str:
    """Raises Refused."""
    if len(text := " ".join(text.split())) > 100 or not text.isprintable():
        message = "Give one line of up to 100 characters."
        raise Refused(error("invalid", "The reference", message, "reference"))
    return text


def start(action: Action, tasks: Sequence[Task], **columns: Any) -> Job:
    """Save a job of unsaved tasks. Those with a port are queued, and the others wait."""
    _check(tasks)
    with change():
        if action == Action.PROGRAM and not columns.get("dry_run"):
            refuse_waiting_restore([task.radio for task in tasks if task.radio and task.port])
        job = Job.objects.create(action=action, **{"title": _title(action, tasks)} | columns)
        live = _live()
        busy = [task.port and _busy(task, task.port, live) for task in tasks]
        for task in tasks:
            task.job = job
        Task.objects.bulk_create(tasks)
        job.tasks.stamp()
        for task, why in zip(tasks, busy, strict=True):
            if why:
                Task.objects.filter(pk=task.pk).move(State.FAILED, message=why)
        _queue(job.tasks.filter(state=State.WAITING).exclude(port=None))
    return job


def start_test(port: Port, model: str, by: str) -> Job:
    """With no model, only the port is tried."""
    if not (known := catalog.find(model)) and model:
        message = f"There is no such model.{catalog.suggest(model)}"
        raise Refused(error("unknown-model", f'"{model[:100]}"', message, "model"))
    task = Task(port=port, options={"model": known.name} if known else {})
    return start(Action.TEST, [task], created_by=by)


def check_size(count: int) -> None:
    if not 1 <= count <= MOST_RADIOS:
        chosen = f"more than {MOST_RADIOS:,} are" if count else "none is"
        message = f"A job takes 1 to {MOST_RADIOS:,} radios, and {chosen} chosen."
        raise Refused(error("invalid", "The job", message, "tasks"))


def _check(tasks: Sequence[Task]) -> None:
    check_size(len(tasks))
    for field in ("radio", "port"):
        for record, times in Counter(getattr(task, field) for task in tasks).items():
            if record and times > 1:
                message = f"It is in the job {times} times. Name each {field} once."
                raise Refused(error("duplicate", record, message, field))
    for port in {task.port for task in tasks if task.port}:
        _check_listed(port)
    for task in tasks:
        if task.radio and not task.radio.configuration_id:
            raise Refused(task.radio.unassigned())
        if task.image and (task.image.radio_id != task.radio_id or task.image.is_anothers):
            message = f"{task.image} is another radio's, and holds its tuning. Use one of its own."
            raise Refused(error("invalid", task.radio, message, "image"))


def _waiting_restores() -> QuerySet[Task]:
    return Task.objects.filter(state=State.WAITING, job__action=Action.RESTORE, job__dry_run=False)


def refuse_waiting_restore(radios: Sequence[Radio]) -> None:
    """A restore undoes the last write, so another write before it would change what it means."""
    for task in _waiting_restores().filter(radio__in=radios)[:1]:
        message = f"Job {task.job_id} waits to restore it. Scan it in that job, or cancel the job."
        raise Refused(error("conflict", task.radio, message))


def _check_listed(port: Port) -> None:
    if port.is_lent and not port.listed:
        raise Refused(error("invalid", port, str(near_end.CableLost()), "port"))
    if not _may_open(port):
        message = "It is not listed. Use another, or have an administrator list it."
        raise Refused(error("invalid", port, message, "port"))


def _may_open(port: Port) -> bool:
    """Whoever has the command line can open any port; over the web, only administrators can."""
    name, via = actor()
    if port.listed or via not in ("admin", "REST"):
        return True
    user = get_user_model().objects.filter(username=name).first()
    return bool(user and user.has_perm("programming.change_port"))


def _title(action: Action, tasks: Sequence[Task]) -> str:
    if action not in RADIO_ACTIONS:
        return f"{action.capitalize()} on {tasks[0].port}"
    what = tasks[0].radio if len(tasks) == 1 else counted(len(tasks), "radio")
    return f"{RADIO_ACTIONS[action]} {what}"


def _live() -> list[Task]:
    return list(Task.objects.filter(state__in=LIVE))


def _busy(task: Task, port: Port, live: list[Task]) -> str:
    for other in live:
        if other.port_id == port.pk:
            return f"Port {port} is busy with job {other.job_id}. Wait for it, or use another port."
    for other in live:
        if task.radio_id and other.radio_id == task.radio_id:
            return (
                f"This radio is busy on {other.port}, in job {other.job_id}. Wait for that to end."
            )
    return ""


def _queue(tasks: QuerySet[Task], **columns: Any) -> None:
    pks = list(tasks.values_list("pk", flat=True))
    chosen = Task.objects.filter(pk__in=pks)
    chosen.move(State.QUEUED, beat_at=Now(), attended=actor()[1] == "admin", **columns)
    unheld = chosen.filter(holder="").values_list("port__bench", "pk")
    messages = [(broker.queue_of(bench), pk) for bench, pk in unheld]
    transaction.on_commit(partial(broker.nudge, broker.shared(), messages))


def connect(job: Job, radio: Radio, port: Port, accept_changes: bool = False) -> Task:
    """The radio is on this port now: run its task, or run it again."""
    with change():
        task = job.tasks.filter(radio=radio, retried=False).first()
        if task is None:
            message = "It is not in this job. Check the serial, or start a job for it."
            raise Refused(error("unknown-name", radio, message, "serial"))
        _check_listed(port)
        if job.action == Action.PROGRAM and not job.dry_run:
            refuse_waiting_restore([radio])
        if busy := _busy(task, port, _live()):
            raise Refused(error("busy", radio, busy, "port"))
        if accept_changes and not task.question:
            message = "Nothing was found that needs confirming. Run it without."
            raise Refused(error("conflict", radio, message, "accept_changes"))
        if task.state not in OPEN:
            (task,) = _again([task])
        task.accept_changes |= accept_changes
        _queue(job.tasks.filter(pk=task.pk), port=port, accept_changes=task.accept_changes)
    return task


def proceed(task: Task, transfer: int) -> None:
    """The technician has prepared the radio for this transfer, and for no later one."""
    waiting = Task.objects.filter(pk=task.pk, state=State.RUNNING, awaiting__gt=0)
    if not waiting.filter(awaiting=transfer).update(awaiting=0):
        message = "That transfer does not wait for an OK now. Look at what the task says."
        raise Refused(error("conflict", task.radio or task, message, "transfer"))


def _again(tasks: Iterable[Task]) -> list[Task]:
    ended = list(tasks)
    Task.objects.filter(pk__in=[task.pk for task in ended]).update(retried=True)
    fresh = Task.objects.bulk_create(
        Task(
            job_id=task.job_id, radio_id=task.radio_id, image_id=task.image_id, options=task.options
        )
        for task in ended
    )
    Task.objects.filter(pk__in=[task.pk for task in fresh]).stamp()
    return fresh


def retry(job: Job) -> int:
    """Run the failed again: on the same port if no other radio has been on it since."""
    with change():
        failed = list(job.tasks.standing().filter(state__in=FAILURES, radio__deleted_at=None))
        writes = job.action == Action.PROGRAM and not job.dry_run
        for old, new in zip(failed, _again(failed), strict=True):
            if writes and _waiting_restores().filter(radio=old.radio_id):
                continue
            port = old.port
            later = port and port.tasks.filter(started_at__gt=old.started_at or old.finished_at)
            if (
                port
                and not (later and old.radio_id)
                and _may_open(port)
                and not _busy(new, port, _live())
            ):
                _queue(job.tasks.filter(pk=new.pk), port=port)
    return len(failed)


def cancel(job: Job) -> None:
    """A task that is reading stops. One that is writing goes on to its end."""
    with change():
        job.tasks.exclude(state=State.RUNNING).move(State.CANCELLED, message="Cancelled.")
        job.tasks.filter(state=State.RUNNING).update(cancelling=True)


def stop_waiting_for(radio: Radio) -> None:
    radio.tasks.filter(state=State.WAITING).move(State.CANCELLED, message="The radio was deleted.")


def holding(radio: Radio) -> list[Task]:
    """A radio cannot be deleted while a task runs, or while a cut write waits to be mended."""
    tasks = list(radio.tasks.filter(state__in=LIVE))
    cut = radio.tasks.filter(writing=True).order_by("-id")[:1] if radio.interrupted else []
    return tasks or list(cut)


def unverified_writes() -> Iterator[tuple[str, int | None, str]]:
    """As fleet.life.held_ids takes them. A cut write counts until a later one is verified."""
    mended = Task.objects.filter(radio=OuterRef("radio"), pk__gt=OuterRef("pk"), state__in=_HOLDING)
    cut = Q(radio__interrupted=True, radio__ids_released=False) & ~Exists(mended)
    begun = Task.objects.filter(state__in=(State.RUNNING, State.INTERRUPTED, State.FAILED))
    begun = begun.filter(Q(state=State.RUNNING) | cut, writing=True)
    begun = begun.exclude(digest=F("radio__configuration__digest"))
    for digest, options, serial in begun.values_list("digest", "options", "radio__serial"):
        yield digest, options.get("customer"), serial
