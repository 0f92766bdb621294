"""Getting Django and the database ready for a command."""

import gc
import os
import sqlite3
import tempfile
import time
from collections.abc import Iterator
from contextlib import ExitStack, closing, contextmanager, suppress
from importlib import import_module
from pathlib import Path

import django
from django.conf import settings
from django.core.exceptions import ImproperlyConfigured
from django.core.management import call_command
from django.db import DatabaseError, connection
from django.db.migrations.executor import MigrationExecutor

from fleetplug import datafolder, postgresql
from records.arguments import Needs
from records.terminal import complain

_MIGRATION_LOCK = 0x464C4D47


@contextmanager
def opened(needs: Needs) -> Iterator[None]:
    with ExitStack() as stack:
        if needs is Needs.SCRATCH_DATABASE:
            scratch = tempfile.TemporaryDirectory(prefix="fleetplug-", ignore_cleanup_errors=True)
            os.environ["FLEETPLUG_DATA"] = stack.enter_context(scratch)
            for name in ("DATABASE_URL", "REDIS_URL", "FLEETPLUG_URL", "FLEETPLUG_BENCH"):
                os.environ.pop(name, None)
        if needs is not Needs.NOTHING:
            os.environ["DJANGO_SETTINGS_MODULE"] = "fleetplug.settings"
            # What is imported stays for good, so the collector need not keep looking at it.
            gc.disable()
            django.setup()
            gc.freeze()
            gc.set_threshold(20_000)  # A large change makes millions of objects, and keeps them.
            gc.enable()
            stack.callback(_settle)
        if needs in (Needs.DATABASE, Needs.SCRATCH_DATABASE):
            migrate()
        yield


def _settle() -> None:
    """Move SQLite's log into its file, so that a copy of that file alone has every change."""
    if connection.vendor == "sqlite" and connection.connection and not connection.in_atomic_block:
        with suppress(DatabaseError), connection.cursor() as cursor:
            cursor.execute("PRAGMA busy_timeout = 2000")
            cursor.execute("PRAGMA wal_checkpoint(TRUNCATE)")
        connection.close()


def migrate(*, keep_copy: bool = True) -> None:
    if connection.vendor == "sqlite" and sqlite3.sqlite_version_info < (3, 35):
        raise ImproperlyConfigured(
            f"This Python has SQLite {sqlite3.sqlite_version}, and Fleetplug needs 3.35 or later. "
            "Use a newer Python, or PostgreSQL."
        )
    with datafolder.lock(settings.DATA_DIR):
        executor = MigrationExecutor(connection)
        loader = executor.loader
        if any(
            key[0] in loader.migrated_apps and key not in loader.graph
            for key in loader.applied_migrations
        ):
            raise ImproperlyConfigured("The database is of a newer Fleetplug. Upgrade this one.")
        # While this is there, an upgrade was cut short, and the copy from before it stands.
        unfinished = settings.DATA_DIR / "upgrading"
        if not (executor.migration_plan(loader.graph.leaf_nodes()) or unfinished.exists()):
            return
        worth_a_copy = connection.vendor == "sqlite" and loader.applied_migrations and keep_copy
        if worth_a_copy and not unfinished.exists():
            complain(f"Upgrading the database. A copy of it is in {_copy_database()}.")
        unfinished.touch()
        with postgresql.unhurried():
            if connection.vendor == "postgresql":
                # Held until the connection closes, as two machines may start together.
                connection.cursor().execute("SELECT pg_advisory_lock(%s)", [_MIGRATION_LOCK])
            call_command("migrate", interactive=False, verbosity=0, skip_checks=True)
            import_module("fleetplug.numbering").skip_used()  # Its models had to wait for Django.
        unfinished.unlink()
        connection.close()


def _copy_database() -> Path:
    copy: Path = settings.DATA_DIR / f"before-upgrade-{time.strftime('%Y%m%d-%H%M%S')}.sqlite3"
    with datafolder.whole_file(copy) as partial, closing(sqlite3.connect(partial)) as target:
        target.execute("PRAGMA journal_mode=OFF")  # Or a killed copy would leave a second file.
        connection.connection.backup(target)
    return copy
