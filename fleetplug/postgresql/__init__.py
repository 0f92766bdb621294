"""PostgreSQL with a bound on every wait, at both ends of a link that may go silent.

TCP's own timers are not enough, since a proxy or a tunnel keeps answering them. With S for
FLEETPLUG_DATABASE_SILENCE_S:

- The server ends a transaction that it has not heard from for S, which frees its locks. One that
  is busy in Python says a word now and then.
- The server ends a statement after 3 S, and so a wait for a lock too.
- A client gives up on an answer after 4 S.
"""

import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import Any

from django.conf import settings
from django.db import DatabaseError, connection

APPLICATION = "fleetplug"


def timeouts() -> dict[str, int]:
    silence_ms = int(settings.DATABASE_SILENCE_S * 1000)
    return {
        "idle_in_transaction_session_timeout": silence_ms,
        "statement_timeout": 3 * silence_ms,
        "tcp_user_timeout": silence_ms,
        "tcp_keepalives_idle": 60,
    }


@contextmanager
def unhurried() -> Iterator[None]:
    """For migrations and recovery, where one statement can take minutes."""
    if connection.vendor != "postgresql":
        yield
        return
    connection.cursor().execute("SET statement_timeout = 0")
    link: Any = connection.connection
    link.patient = True
    try:
        with kept_alive():
            yield
    finally:
        link.patient = False
        with suppress(Exception):
            link.execute(f"SET statement_timeout = {timeouts()['statement_timeout']}")


@contextmanager
def kept_alive() -> Iterator[None]:
    if connection.vendor != "postgresql":
        yield
        return
    connection.ensure_connection()
    link, ended = connection.connection, threading.Event()

    def speak() -> None:
        while not ended.wait(settings.DATABASE_SILENCE_S / 3):
            with suppress(Exception):  # The thread that owns the link finds out for itself.
                link.say_a_word()

    threading.Thread(target=speak, daemon=True).start()
    try:
        yield
    finally:
        ended.set()


def evict_the_silent() -> None:
    """A link that went silent in mid-message is not idle, so no timer of the server ends it."""
    if connection.vendor == "postgresql":
        with suppress(DatabaseError), connection.cursor() as cursor:
            cursor.execute(
                "SELECT pg_terminate_backend(pid) FROM pg_stat_activity "
                "WHERE datname = current_database() AND usename = current_user "
                "AND application_name = %s AND xact_start IS NOT NULL "
                "AND wait_event_type = 'Client' AND state_change < now() - make_interval("
                # A large answer may take as long as any statement to send.
                "secs => %s * CASE wait_event WHEN 'ClientRead' THEN 1 ELSE 3 END)",
                [APPLICATION, settings.DATABASE_SILENCE_S * 1.2],
            )
