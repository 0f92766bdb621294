"""Django's backend, with the bounds that this package describes."""

import time
from typing import Any

import psycopg
from django.conf import settings
from django.db.backends.postgresql import base
from psycopg import generators
from psycopg.pq import TransactionStatus

from fleetplug import postgresql


class _Link(psycopg.Connection[Any]):
    patient = False

    def wait(self, gen: Any, *args: Any, **options: Any) -> Any:
        return super().wait(gen if self.patient else self._bounded(gen), *args, **options)

    def say_a_word(self) -> None:
        """From another thread. `execute` would begin a transaction, if one had just ended."""
        with self.lock:
            if self.pgconn.transaction_status == TransactionStatus.INTRANS:
                self.pgconn.send_query(b"SELECT 1")
                self.wait(generators.execute(self.pgconn))

    def _bounded(self, steps: Any) -> Any:
        """psycopg resumes these steps ten times a second, whether or not anything has come."""
        limit_s = 4 * settings.DATABASE_SILENCE_S
        heard_at, ready = time.monotonic(), None
        try:
            while True:
                if ready := (yield steps.send(ready)):
                    heard_at = time.monotonic()
                elif time.monotonic() - heard_at > limit_s:
                    self.pgconn.finish()
                    raise psycopg.OperationalError(f"it has been silent for {limit_s:g} s")
        except StopIteration as end:
            return end.value


class DatabaseWrapper(base.DatabaseWrapper):
    def get_new_connection(self, conn_params: Any) -> Any:
        link = super().get_new_connection(
            {"application_name": postgresql.APPLICATION} | conn_params
        )
        link.__class__ = _Link  # Django has no setting for the connection's class.
        link.autocommit = True
        link.execute("; ".join(f"SET {name} = {ms}" for name, ms in postgresql.timeouts().items()))
        link.execute("SET jit = off")  # Compiling a page's query takes longer than it saves.
        return link

    def kept_alive(self) -> Any:
        return postgresql.kept_alive()

    def evict_the_silent(self) -> None:
        postgresql.evict_the_silent()
