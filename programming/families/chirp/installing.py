"""Taking a CHIRP that the user has downloaded into the data folder."""

import os
import shutil
import sys
import tempfile
from pathlib import Path
from typing import IO, Any

from django.conf import settings
from filelock import FileLock

from programming.families.chirp import chirp_models, process
from programming.families.chirp.unpacking import WrongFile, unpack
from programming.writing.driver import DriverError
from records.findings import Refused, counted, error

WHICH_FILE = (
    f'Download the file whose name ends in ".whl" or ".tar.gz" from {process.DOWNLOADS}, on '
    "Windows too."
)


def install(file: IO[bytes], name: str) -> str:
    """Returns words for the result. A working copy stays unless the new one loads."""
    (home := chirp_models.home()).mkdir(exist_ok=True)
    with FileLock(home / "lock"):
        folder = Path(tempfile.mkdtemp(prefix="copy-", dir=home))
        # A task that is running goes on with the copy that it started with.
        kept = {chirp_models.own_copy()}
        try:
            unpack(file, folder)
            chirp = process.try_copy(sys.executable, str(folder), settings.CHIRP_TIMEOUT_S)
            with process.Child(chirp) as child:
                child.ask("check_drivers")
                entries, release = child.ask("catalog"), child.ask("release")
            if not entries:
                raise WrongFile("It has no driver for any radio.")
            if not settings.CHIRP_PYTHON:
                chirp_models.take_in(chirp.signature, entries)
            _point_at(folder)
        except (WrongFile, DriverError, KeyboardInterrupt, OSError) as problem:
            shutil.rmtree(folder, ignore_errors=True)
            if not isinstance(problem, WrongFile | DriverError):
                raise
            message = f"{problem} Nothing was changed. {WHICH_FILE}"
            raise Refused(error("unreadable", name, message)) from None
        for old in home.glob("copy-*"):
            if str(old) not in {*kept, str(folder)}:
                shutil.rmtree(old, ignore_errors=True)
    chirp_models.refresh()
    done = f"CHIRP is installed, with {counted(len(entries), 'model')}.{_age(release)}"
    if settings.CHIRP_PYTHON:
        return f"{done} It is not used while FLEETPLUG_CHIRP_PYTHON is set."
    return done


def _age(release: dict[str, Any]) -> str:
    words = " It is years old, and some of its drivers fail or store wrong values. Get a newer one."
    return words if release["old"] else ""


def _point_at(folder: Path) -> None:
    with (partial := folder.with_name("next")).open("w") as pointer:
        pointer.write(folder.name)
        pointer.flush()
        os.fsync(pointer.fileno())
    partial.replace(folder.with_name(chirp_models.POINTER))


def in_use() -> str:
    """Words for the CHIRP that this machine runs. Raises DriverError if there is none."""
    with process.Child(chirp := chirp_models.required()) as child:
        version = (release := child.ask("release"))["version"]
    if chirp.folder:
        return f"Fleetplug uses its own CHIRP {version}, in {chirp.folder}.{_age(release)}"
    why = ", as FLEETPLUG_CHIRP_PYTHON says" if settings.CHIRP_PYTHON else ""
    return f"Fleetplug uses CHIRP {version}, under {chirp.python}{why}.{_age(release)}"
