import time
from datetime import timedelta

import psycopg
from django.db import InternalError, OperationalError, connection
from django.utils import timezone

from programming.models import Job, Task
from programming.running import worker
from programming.running.journal import TaskJournal, committed
from programming.running.states import State
from programming.writing.procedure import Outcome
from tests.workshop import until


def running(cables, **columns):
    job = Job.objects.create(action="test")
    port = cables.port(cables.cable())
    return Task.objects.create(job=job, port=port, state="running", holder="far", **columns)


def test_the_keeper_outlasts_faults_and_gives_other_workers_time_to_report(
    transactional_db, cables, monkeypatch
):
    monkeypatch.setattr(worker, "BEAT_S", 0)
    monkeypatch.setattr(worker, "PROGRESS_S", 0.01)
    faults, ticks = [OperationalError("away"), TypeError("a fault")], []

    class Troubled(worker.Keeper):
        def tick(self):
            ticks.append(1)
            if faults:
                raise faults.pop()

    with Troubled():
        until(lambda: not faults)
        task = running(cables, beat_at=timezone.now() - timedelta(minutes=1))
        ticks.clear()
        until(lambda: len(ticks) > 3)
        assert Task.objects.get(pk=task.pk).state == "running"
        monkeypatch.setattr(worker, "LEASE", timedelta(0))
        until(lambda: Task.objects.get(pk=task.pk).state == "failed")


def test_a_message_that_quotes_a_radios_nul_bytes_is_stored(db, cables):
    TaskJournal(running(cables).pk, "far").finish(Outcome(State.FAILED, "It said P\0."))
    assert Task.objects.get().message == "It said P\ufffd."


def test_a_step_is_repeated_when_postgresql_has_ended_its_stalled_transaction(
    transactional_db, cables
):
    journal, tries = TaskJournal(running(cables).pk, "far"), []

    @committed
    def step(journal):
        tries.append(1)
        if len(tries) == 1 and connection.vendor == "postgresql":
            connection.cursor().execute("SET LOCAL idle_in_transaction_session_timeout = 10")
            time.sleep(0.3)
        elif len(tries) == 1:
            raise InternalError from psycopg.errors.IdleInTransactionSessionTimeout()
        journal.row.update(message="done")

    step(journal)
    assert (len(tries), Task.objects.get().message) == (2, "done")
