"""Learning on a thread of its own, which tells its progress through the layout's report."""

import logging
import threading
import time
from concurrent.futures import Future, ThreadPoolExecutor, wait

from django.db import connection

from programming.families.esp import layouts
from programming.families.esp.driver import drafting
from programming.families.esp.driver.learning import Contradiction
from programming.models import Layout, Sample
from records.changes import acting, actor
from records.findings import Refused

log = logging.getLogger(__name__)

PATIENCE_S = 3  # What is done by then needs no progress bar.
SILENCE_S = 30  # After this long with no word, the server was restarted.


def is_learning(layout: Layout) -> bool:
    return bool(time.time() - layout.report.get("at", 0) < SILENCE_S)


def learn(layout: Layout) -> None:
    samples, position, who = layouts.samples_of(layout), [0], actor()

    def progress(done: int, total: int) -> None:
        position[0] = 100 * done // total

    pool = ThreadPoolExecutor(1)
    future = pool.submit(drafting.draft, [each.plain for each in samples], progress)
    pool.shutdown(wait=False)
    if wait([future], PATIENCE_S).done:
        _finish(layout, samples, future)
        return

    def watch() -> None:
        try:
            while not wait([future], 1).done:
                _report(layout, percent=position[0], at=time.time())
            with acting(lambda: who):
                _finish(layout, samples, future)
        finally:
            connection.close()

    _report(layout, percent=position[0], at=time.time())
    threading.Thread(target=watch, name="learning", daemon=True).start()


def _report(layout: Layout, **report: object) -> None:
    Layout.objects.filter(pk=layout.pk).update(report=report)


def _finish(layout: Layout, samples: list[Sample], future: Future[drafting.Draft]) -> None:
    try:
        layouts.store(layout, samples, future.result())
    except (Contradiction, Refused) as problem:
        _report(layout, problem=str(problem))
    except Exception as failure:  # On a thread of its own, nobody else would tell.
        log.exception("Learning %s hit a fault in Fleetplug.", layout)
        _report(layout, problem=f"A fault in Fleetplug stopped the learning: {failure!r}.")
