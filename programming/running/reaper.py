"""Ends the tasks of workers that have died, which frees their ports and radios."""

from pathlib import Path

from django.conf import settings
from django.db import transaction
from django.db.models import QuerySet
from django.db.models.functions import Now
from filelock import FileLock, Timeout

from fleet.models import Radio
from programming.models import Task
from programming.models.benches import LEASE
from programming.running.runner import CUT_SHORT
from programming.running.states import LIVE, State


def life_sign(holder: str) -> FileLock:
    """A worker holds this for life. On its own machine, that tells at once if it has died."""
    folder = settings.DATA_DIR / "workers"
    folder.mkdir(exist_ok=True)
    return FileLock(folder / f"{holder}.lock", timeout=0, thread_local=False)


def reap(by_lease: bool = True) -> None:
    held = Task.objects.filter(state__in=LIVE).exclude(holder="")
    for holder in set(held.values_list("holder", flat=True)):
        sign = life_sign(holder)
        path, tasks = Path(sign.lock_file), held.filter(holder=holder)
        if not path.exists():
            if by_lease:
                abandon(tasks.filter(beat_at__lt=Now() - LEASE))
            continue
        try:
            with sign:
                abandon(tasks)
        except Timeout:
            continue
        path.unlink(missing_ok=True)


def abandon(tasks: QuerySet[Task]) -> None:
    if not tasks.exists():
        return
    with transaction.atomic():
        for task in tasks.select_for_update():
            row = Task.objects.filter(pk=task.pk)
            if task.writing:
                Radio.objects.filter(pk=task.radio_id or 0).update(interrupted=True)
                row.move(State.INTERRUPTED, message=f"Its worker stopped. {CUT_SHORT}")
            else:
                state = State.FAILED if task.state == State.RUNNING else State.CANCELLED
                row.move(state, message="Its worker stopped. Nothing was written; run it again.")
