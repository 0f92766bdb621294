"""The folder that holds an installation's database, secret key and caches."""

import os
import secrets
from pathlib import Path

from django.core.exceptions import ImproperlyConfigured
from filelock import FileLock
from platformdirs import user_data_path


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


def lock(folder: Path) -> FileLock:
    """Held while the folder is being set up, as two first commands may start together."""
    return FileLock(folder / "setup.lock")


def secret_key(folder: Path) -> str:
    path = folder / "secret-key"
    with lock(folder):
        if not (path.exists() and path.stat().st_size):
            path.touch(mode=0o600)
            path.write_text(secrets.token_urlsafe(50))
        return path.read_text()
