"""A user's folder or zip, as files by their paths. The limits are checked before any is read."""

import io
import os
import zipfile
from collections.abc import Callable, Iterable, Mapping
from functools import partial
from pathlib import Path, PurePosixPath
from typing import Any, NamedTuple

from records.files import MOST_BYTES
from records.findings import Refused, error

MOST_FILES, MOST_IN_ALL = 5_000, 500_000_000


class File(NamedTuple):
    path: PurePosixPath  # Within the folder.
    size: int
    fetch: Callable[[], bytes]

    def read(self) -> bytes:
        """Raises ValueError."""
        if self.size > MOST_BYTES:
            raise ValueError(f"It is over the limit of {MOST_BYTES // 10**6} MB.")
        try:
            return self.fetch()
        except Exception:  # A zip fails in many ways.
            raise ValueError("It cannot be read. It may be damaged, locked or encrypted.") from None


def is_zip(data: bytes) -> bool:
    """A workbook is one too, but is no folder."""
    try:
        names = zipfile.ZipFile(io.BytesIO(data)).namelist() if data.startswith(b"PK") else None
    except Exception:  # The reader of workbooks says that it is damaged.
        return False
    marks = ("[Content_Types].xml", "xl/", "content.xml")
    return names is not None and not any(each.startswith(marks) for each in names)


def is_folder(path: Path) -> bool:
    return path.is_dir() or (path.suffix.lower() == ".zip" and path.is_file())


def checked(files: Iterable[File], name: str) -> list[File]:
    """In order, and without those that an operating system hides. Raises Refused."""
    found, size = [], 0
    for each in files:
        if not any(x.startswith((".", "__MACOSX")) for x in each.path.parts):
            found.append(each)
            size += each.size if each.size <= MOST_BYTES else 0
        if len(found) > MOST_FILES or size > MOST_IN_ALL:
            limits = f"{MOST_FILES:,} files or {MOST_IN_ALL // 10**6} MB"
            raise Refused(error("too-large", name, f"It has more than {limits}. Split it.", "file"))
    if not found:
        raise Refused(error("required", name, "It has no files. Choose another.", "file"))
    return sorted(found, key=lambda each: each.path)


def path_of(text: str) -> PurePosixPath:
    """It is only ever shown, and never opened."""
    shown = "".join(c if c.isprintable() else "?" for c in text.replace("\\", "/"))
    return PurePosixPath(*(x[:200] for x in shown.split("/")[-8:] if x not in ("", ".", "..")))


def without_top(files: list[File]) -> list[File]:
    """A zip, or a dropped folder, has its folders in one of its own."""
    while len({x.path.parts[:1] for x in files}) == 1 and any(x.path.parts[2:] for x in files):
        files = [x._replace(path=PurePosixPath(*x.path.parts[1:])) for x in files]
    return files


def in_zip(data: bytes, name: str) -> list[File]:
    """Raises Refused."""
    try:
        archive = zipfile.ZipFile(io.BytesIO(data))
    except Exception:
        message = "It is no zip, or is damaged. Make it again, or give the folder itself."
        raise Refused(error("unreadable", name, message, "file")) from None
    listed = (each for each in archive.infolist() if not each.filename.endswith("/"))
    files = (File(path_of(x.filename), x.file_size, partial(archive.read, x)) for x in listed)
    return without_top(checked(files, name))


def on_disk(path: Path) -> list[File]:
    """Raises Refused."""
    if not path.is_dir():
        _check_size(path.stat().st_size, str(path))
        return in_zip(path.read_bytes(), str(path))
    every = (Path(top, name) for top, _, names in os.walk(path) for name in names)
    files = (
        File(path_of(each.relative_to(path).as_posix()), each.stat().st_size, each.read_bytes)
        for each in every
        if each.is_file()
    )
    return checked(files, str(path))


def uploaded(data: bytes, name: str, index: str) -> list[File]:
    """A page sends a folder as one file, and in `index` a line for each part: its size and path."""
    if not index:
        return in_zip(data, name)
    files, at = [], 0
    for size, _, path in (line.partition(" ") for line in index.splitlines()[: 2 * MOST_FILES]):
        if not (size.isascii() and size.isdigit() and len(size) < 12) or at + int(size) > len(data):
            raise Refused(error("unreadable", name, "It did not arrive whole. Try again.", "file"))
        part = slice(at, at := at + int(size))
        files.append(File(path_of(path), int(size), memoryview(data)[part].tobytes))
    return without_top(checked(files, name))


def read_upload(file: Any, name: str) -> bytes:
    """Raises Refused if it is too large for a folder, before any of it is read."""
    _check_size(file.size, name)
    return bytes(file.read())


def _check_size(size: int, name: str) -> None:
    if size > MOST_IN_ALL:
        raise Refused(error("too-large", name, f"It is over {MOST_IN_ALL // 10**6} MB. Split it."))


def listed(path: Path) -> list[File]:
    """Those right in a folder, which need not exist."""
    found = sorted(each for each in path.glob("*") if each.is_file())[:MOST_FILES]
    return [File(path_of(each.name), each.stat().st_size, each.read_bytes) for each in found]


def zipped(files: Mapping[str, bytes]) -> bytes:
    """The same files always give the same bytes."""
    with zipfile.ZipFile(whole := io.BytesIO(), "w") as archive:
        for name, data in files.items():
            archive.writestr(zipfile.ZipInfo(name), data, zipfile.ZIP_DEFLATED)
    return whole.getvalue()
