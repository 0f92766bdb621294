"""A folder is read, and later taken on, by a thread of its own. The page only looks on."""

import json
import logging
import threading
import time
from collections.abc import Callable, Collection
from dataclasses import asdict
from datetime import timedelta
from typing import Any

from django.db import connection
from django.utils import timezone

from fleet.personality import Personality
from programming.models import Batch, BatchFile
from programming.moving_in import opening, taking
from programming.moving_in.opening import Found
from programming.writing.driver import Progress, ReadImage
from records.changes import acting, actor
from records.findings import Refused
from records.folders import File

log = logging.getLogger(__name__)

Step = Batch.Step
SILENCE = timedelta(minutes=5)  # After this long with no word, the server was restarted.


def start(files: list[File], customer: str, name: str) -> Batch:
    Batch.objects.filter(beat_at__lt=timezone.now() - timedelta(days=1)).delete()
    batch = Batch.objects.create(name=name[:200])

    def read() -> None:
        found = opening.read(files, customer, _progress(batch, 0, 70))
        BatchFile.objects.bulk_create((_stored(batch, each) for each in found), batch_size=20)
        report = taking.take_on(found, (), dry_run=True, progress=_progress(batch, 70, 100))
        _note(batch, step=Step.PREVIEW, report=asdict(report))

    _in_a_thread(batch, read)
    return batch


def confirm(batch: Batch, follow: Collection[str]) -> None:
    """Only the first of two presses does it."""

    def save() -> None:
        found = [_found(each) for each in batch.files.order_by("pk")]
        # What the records have become meanwhile may skip more files, but never fewer.
        shown = {
            x for own in report_of(batch).sections for group in own.groups for x in group.paths
        }
        chosen = [each for each in found if each.path in shown or each.problem]
        report = taking.take_on(chosen, follow, dry_run=False, progress=_progress(batch, 0, 100))
        batch.files.all().delete()
        _note(batch, step=Step.DONE, report=asdict(report))

    waiting = Batch.objects.filter(pk=batch.pk, step=Step.PREVIEW)
    if waiting.update(step=Step.SAVING, percent=0, beat_at=timezone.now()):
        _in_a_thread(batch, save)


def is_abandoned(batch: Batch) -> bool:
    return batch.step in (Step.READING, Step.SAVING) and timezone.now() - batch.beat_at > SILENCE


def report_of(batch: Batch) -> taking.Report:
    sections = [
        taking.Section(**own | {"groups": [taking.Group(**each) for each in own["groups"]]})
        for own in batch.report.get("sections", ())
    ]
    return taking.Report(sections, batch.report.get("skipped", []))


def _in_a_thread(batch: Batch, work: Callable[[], None]) -> None:
    who = actor()

    def run() -> None:
        try:
            with acting(lambda: who):
                work()
        except Exception as failure:  # Nobody else would tell.
            if not isinstance(failure, Refused):
                log.exception("Taking on %s hit a fault in Fleetplug.", batch)
            _note(batch, step=Step.FAILED, report={"problem": str(failure)[:500].replace("\0", "")})
        finally:
            connection.close()

    threading.Thread(target=run, name="moving in", daemon=True).start()


def _note(batch: Batch, **columns: Any) -> None:
    Batch.objects.filter(pk=batch.pk).update(beat_at=timezone.now(), **columns)


def _progress(batch: Batch, first: int, last: int) -> Progress:
    due = [0.0]

    def tell(done: int, total: int) -> None:
        if time.monotonic() > due[0]:
            due[0] = time.monotonic() + 0.5
            _note(batch, percent=first + (last - first) * done // total)

    return tell


def _stored(batch: Batch, found: Found) -> BatchFile:
    about = {name: value for name, value in vars(found).items() if name != "opened"}
    if opened := found.opened:
        held = {"header": opened.header, "personality": opened.personality.to_json()}
        # As text, since PostgreSQL would reorder the keys, and holds no NUL.
        about["opened"] = json.dumps(held | {"settings": opened.settings})
    return BatchFile(batch=batch, about=about, image=opened.image if opened else b"")


def _found(file: BatchFile) -> Found:
    found = Found(**file.about)
    if "opened" in file.about:
        held = json.loads(file.about["opened"])
        personality = Personality.from_json(held["personality"])
        found.opened = ReadImage(bytes(file.image), held["header"], personality, held["settings"])
    return found
