"""CHIRP's wheel or source archive, unpacked inside one folder and within limits."""

import bz2
import gzip
import lzma
import re
import shutil
import stat
import tarfile
import tempfile
import zipfile
import zlib
from collections.abc import Callable, Iterator
from contextlib import ExitStack
from functools import partial
from itertools import islice
from pathlib import Path
from typing import IO, Any, NamedTuple

MOST_MB, MOST_UNPACKED_MB, MOST_ENTRIES = 100, 300, 10_000
_MARK = "chirp/chirp_common.py"
_SQUEEZED: dict[bytes, Callable[..., Any]] = {
    b"\x1f\x8b": gzip.open,
    b"BZ": bz2.open,
    b"\xfd7": lzma.open,
}
# What leads out of a folder, or names a device, on any system.
_UNSAFE = re.compile(
    r"(?i)^/|[\\:\0]|(^|/)(\.\.[. ]*|(con|prn|aux|nul|com\d|lpt\d)(\.[^/]*)?)(/|$)"
)
_DAMAGE = (
    zipfile.BadZipFile,
    tarfile.TarError,
    zlib.error,
    lzma.LZMAError,
    EOFError,
    RuntimeError,  # Encrypted, or packed in a way that Python cannot read.
    ValueError,
)
_TOO_LARGE = f"It unpacks to more than {MOST_UNPACKED_MB} MB."


class WrongFile(Exception):
    """Its text says what the file is."""


class _Entry(NamedTuple):
    name: str
    size: int
    open: Callable[[], Any] | None  # None for a folder or a link.


def unpack(file: IO[bytes], folder: Path) -> None:
    """Afterwards `folder` has the package `chirp`. Raises WrongFile."""
    if file.seek(0, 2) > MOST_MB * 2**20:
        raise WrongFile(f"It is larger than {MOST_MB} MB.")
    try:
        with ExitStack() as stack:
            entries = list(islice(_entries(file, stack), MOST_ENTRIES + 1))
            top = _top_folder(entries)
            for name, _, opened in entries:
                if opened and name.startswith(top) and not name.startswith(f"{top}tests/"):
                    (target := folder / name.removeprefix(top)).parent.mkdir(
                        parents=True, exist_ok=True
                    )
                    with opened() as source, target.open("wb") as copy:
                        shutil.copyfileobj(source, copy)
    except (*_DAMAGE, FileExistsError, IsADirectoryError, NotADirectoryError):
        raise WrongFile("It is damaged, or it is no archive.") from None


def _entries(file: IO[bytes], stack: ExitStack) -> Iterator[_Entry]:
    file.seek(0)
    start = file.read(2)
    file.seek(0)
    if start == b"MZ":
        raise WrongFile("It is CHIRP's installer or program for Windows.")
    if start == b"PK":
        wheel = stack.enter_context(zipfile.ZipFile(file))
        for info in wheel.infolist():
            plain = not (info.filename.endswith("/") or stat.S_ISLNK(info.external_attr >> 16))
            yield _Entry(
                info.filename, info.file_size, partial(wheel.open, info) if plain else None
            )
        return
    if start in _SQUEEZED:
        scratch = tempfile.TemporaryFile()  # noqa: SIM115
        file = _expanded(_SQUEEZED[start](file), stack.enter_context(scratch))
    source = stack.enter_context(tarfile.TarFile(fileobj=file))
    for member in source:
        opened = partial(source.extractfile, member) if member.isfile() else None
        yield _Entry(member.name.removeprefix("./"), member.size, opened)


def _expanded(squeezed: IO[bytes], target: IO[bytes]) -> IO[bytes]:
    while True:
        try:
            chunk = squeezed.read(2**20)
        except OSError as failure:  # That is how gzip and bz2 report damage.
            raise ValueError from failure
        if not chunk:
            target.seek(0)
            return target
        if target.tell() > MOST_UNPACKED_MB * 2**20:
            raise WrongFile(_TOO_LARGE)
        target.write(chunk)


def _top_folder(entries: list[_Entry]) -> str:
    """The part of the names that is in front of `chirp/`."""
    if len(entries) > MOST_ENTRIES:
        raise WrongFile(f"It holds more than {MOST_ENTRIES:,} files.")
    if sum(each.size for each in entries) > MOST_UNPACKED_MB * 2**20:
        raise WrongFile(_TOO_LARGE)
    for each in entries:
        if _UNSAFE.search(each.name) or len(each.name) > 200:
            raise WrongFile(f"It has a file named {each.name[:80]!a}, which CHIRP does not.")
    marks = [each.name for each in entries if f"/{each.name}".endswith(f"/{_MARK}")]
    if marks:
        return min(marks, key=len).removesuffix(_MARK)
    if any(re.search(r"(?i)\.exe$|\.app/", each.name) for each in entries):
        raise WrongFile("It is CHIRP's program for Windows or macOS.")
    raise WrongFile("It does not hold CHIRP.")
