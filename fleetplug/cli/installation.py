"""Getting Django and the database ready for a command."""

import os
import tempfile
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from enum import Enum, auto

import django
from django.conf import settings
from django.core.management import call_command
from django.db import connection
from django.db.migrations.executor import MigrationExecutor

from fleetplug import datafolder


class Needs(Enum):
    NOTHING = auto()
    DATABASE = auto()
    SCRATCH_DATABASE = auto()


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
            django.setup()
            _migrate()
        yield


def _migrate() -> None:
    with datafolder.lock(settings.DATA_DIR):
        executor = MigrationExecutor(connection)
        if executor.migration_plan(executor.loader.graph.leaf_nodes()):
            call_command("migrate", interactive=False, verbosity=0, skip_checks=True)
