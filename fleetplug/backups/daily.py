"""The backup that `serve` makes each day, and which of them are kept."""

import logging
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from datetime import UTC, date, datetime
from functools import partial
from pathlib import Path

from django.conf import settings
from django.db import connection
from django.utils import timezone

from fleetplug.backups import archive
from programming.models import Task
from records.models import Revision

log = logging.getLogger(__name__)

DAYS, MONTHS = 14, 12
_LOOK_S = 600
_NAME = "fleetplug-{}.zip"


def make(today: date) -> None:
    folder: Path = settings.BACKUP_DIR
    folder.mkdir(mode=0o700, parents=True, exist_ok=True)
    if _is_due(target := folder / _NAME.format(today)):
        archive.write(target)
        _prune(folder)


def _is_due(target: Path) -> bool:
    """An empty installation has none made.

    It may wait to be recovered from those that are there.
    """
    if not target.exists():
        return not archive.is_empty()
    # On the first day there is no other to fall back on, so that one keeps up with the work.
    if any(each != target for each in target.parent.glob(_NAME.format("????-??-??"))):
        return False
    made_at = datetime.fromtimestamp(target.stat().st_mtime, UTC)
    news = Revision.objects.filter(at__gt=made_at), Task.objects.filter(finished_at__gt=made_at)
    return any(each.exists() for each in news)


def _prune(folder: Path) -> None:
    """The last days' stay, and the first of each month. Files of other names are not ours."""
    days = []
    for path in folder.glob(_NAME.format("????-??-??")):
        with suppress(ValueError):
            days.append(date.fromisoformat(path.stem[-10:]))
    days.sort(reverse=True)
    monthly = {(day.year, day.month): day for day in days}
    for day in set(days[DAYS:]) - set(list(monthly.values())[:MONTHS]):
        (folder / _NAME.format(day)).unlink()


def _tried(what: str, work: Callable[[], object]) -> bool:
    try:
        work()
    except Exception as failure:
        log.error("The daily %s failed, and will be tried again: %s", what, failure)
        return False
    return True


@contextmanager
def running(*also: Callable[[], object]) -> Iterator[None]:
    """`also` are run once a day too."""
    stopped = threading.Event()

    def keep() -> None:
        done = None
        while not stopped.is_set():
            today = timezone.localdate()
            _tried("backup", partial(make, today))  # The dashboard shows how old the last one is.
            if today != done and all(_tried("review", chore) for chore in also):
                done = today
            connection.close()
            stopped.wait(_LOOK_S)
        _tried("backup", partial(make, timezone.localdate()))
        connection.close()

    (thread := threading.Thread(target=keep, name="backups")).start()
    try:
        yield
    finally:
        stopped.set()
        thread.join()
