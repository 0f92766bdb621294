"""The folder that holds an installation's database, secret key and caches."""

import hashlib
import os
import secrets
import stat
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from django.conf import settings
from django.core.exceptions import ImproperlyConfigured
from filelock import FileLock
from platformdirs import user_data_path

from records.findings import Refused, error

DATABASE, _KEY = "fleetplug.sqlite3", "secret-key"


def create() -> Path:
    folder = Path(os.environ.get("FLEETPLUG_DATA") or user_data_path("fleetplug", appauthor=False))
    try:
        folder.expanduser().mkdir(mode=0o700, parents=True, exist_ok=True)
    except OSError as failure:
        raise ImproperlyConfigured(
            f"Cannot make the data folder {folder}: {failure.strerror}. "
            "Set FLEETPLUG_DATA to a folder that you can write to."
        ) from None
    return folder.expanduser().resolve()


def private_database(folder: Path) -> Path:
    """SQLite gives its side files the database's permissions. It holds password hashes."""
    path = folder / DATABASE
    with suppress(OSError):  # Opening it says what is wrong.
        os.close(os.open(path, os.O_CREAT | os.O_RDONLY, 0o600))
        for each in folder.glob("*.sqlite3*"):
            if (mode := each.stat().st_mode) & 0o007:
                each.chmod(mode & 0o700)
    return path


def refuse_own_file(target: Path) -> None:
    """For a file that a command is about to write."""
    names = [DATABASE, *(DATABASE + end for end in ("-wal", "-shm", "-journal")), _KEY]
    for own in (settings.DATA_DIR / name for name in names):
        if target.resolve() == own or (target.exists() and own.exists() and target.samefile(own)):
            message = "That is this installation's own database or key. Name another file."
            raise Refused(error("invalid", str(target), message))


@contextmanager
def whole_file(target: Path, mode: int = 0o600) -> Iterator[Path]:
    """A file to fill, which gets the target's name only once it is whole and on the disk.

    An installation has one such file in a folder, so the next replaces what a killed one left.
    """
    own = hashlib.sha256(os.fsencode(settings.DATA_DIR)).hexdigest()[:8]
    partial = target.with_name(f".fleetplug-{own}.partial")
    with FileLock(settings.DATA_DIR / "partial.lock"):
        try:
            partial.unlink(missing_ok=True)
            partial.touch(mode, exist_ok=False)
            yield partial
            with partial.open("rb+") as file:
                os.fsync(file.fileno())
            partial.replace(target)
        except OSError as failure:
            raise OSError(failure.errno, failure.strerror, str(target)) from None
        finally:
            with suppress(OSError):
                partial.unlink()


def write_whole(target: Path, data: bytes) -> None:
    if target.exists() and not target.is_file():  # Such as a pipe.
        target.write_bytes(data)
        return
    mode = stat.S_IMODE(target.stat().st_mode) if target.exists() else 0o666
    with whole_file(target.resolve(), mode) as partial:
        partial.write_bytes(data)


def lock(folder: Path) -> FileLock:
    """Held while the folder is being set up, as two first commands may start together."""
    return FileLock(folder / "setup.lock")


def secret_key(folder: Path) -> str:
    path = folder / _KEY
    with lock(folder):
        if not (path.exists() and path.stat().st_size):
            path.touch(mode=0o600)
            path.write_text(secrets.token_urlsafe(50))
        return path.read_text()
