"""The backup that `serve` makes each day, and which of them are kept."""

import logging
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from datetime import date
from pathlib import Path

from django.conf import settings
from django.db import connection
from django.utils import timezone

from fleetplug.backups import archive

log = logging.getLogger(__name__)

DAYS, MONTHS = 14, 12
_LOOK_S = 600
_NAME = "fleetplug-{}.zip"


def make(today: date) -> None:
    folder: Path = settings.BACKUP_DIR
    folder.mkdir(mode=0o700, parents=True, exist_ok=True)
    if not (target := folder / _NAME.format(today)).exists():
        archive.write(target)
        _prune(folder)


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


@contextmanager
def running(*also: Callable[[], object]) -> Iterator[None]:
    """`also` are run once a day too."""
    stopped = threading.Event()

    def keep() -> None:
        done = None
        while not stopped.is_set():
            try:
                make(today := timezone.localdate())
                for chore in also if today != done else ():
                    chore()
                done = today
            except Exception as failure:  # The dashboard shows how old the last one is.
                log.error("The daily backup failed, and will be tried again: %s", failure)
            connection.close()
            stopped.wait(_LOOK_S)

    (thread := threading.Thread(target=keep, name="backups")).start()
    try:
        yield
    finally:
        stopped.set()
        thread.join()
