"""The command line. Exit status: 0 done, 1 refused or failed, 2 wrong usage."""

import os
import sqlite3
import sys
from collections.abc import Sequence
from importlib import import_module

from django.core.exceptions import ImproperlyConfigured
from django.db import DatabaseError, InterfaceError

from fleetplug.cli import installation, stopping
from fleetplug.cli.parser import parser
from programming.writing.driver import DriverError
from records.changes import acting, is_disk_full
from records.findings import Refused
from records.terminal import complain


def _user() -> str:
    return os.environ.get("USER") or os.environ.get("USERNAME", "")


def main(argv: Sequence[str] | None = None) -> int:
    args = parser().parse_args(argv)
    for stream in (sys.stdout, sys.stderr):
        stream.reconfigure(encoding="utf-8", errors="replace")  # type: ignore[union-attr]
    stopping.heed()
    module, function = args.run.split(":")
    module = module if "." in module else f"fleetplug.cli.{module}"
    try:
        # The commands import models, and so have to wait for Django.
        with installation.opened(args.needs), acting(lambda: (_user(), "command line")):
            return int(getattr(import_module(module), function)(args) or 0)
    except Refused as refused:
        complain(*refused.findings)
    except (ImproperlyConfigured, DriverError) as problem:
        complain(problem)
    except (DatabaseError, InterfaceError, sqlite3.Error) as failure:
        cause = str(failure).strip().splitlines()[0]
        way_out = "Check DATABASE_URL, or the data folder."
        if is_disk_full(failure):
            way_out = "Its disk is full or failing. Free some space, and run this again."
        complain(f"The database failed: {cause}. {way_out}")
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    except OSError as failure:
        complain(f"{failure.filename or 'The system'}: {failure.strerror}. Check it and try again.")
    except KeyboardInterrupt:
        complain("Stopped.")
    return 1
