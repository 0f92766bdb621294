"""The files that DMR software trades in: a maker's set of CSV files, qdmr's YAML, or CPS 2.0's.

A set is read as one list of channels, with what its other files say of each row. So it goes
through the same import as any list.
"""

from collections.abc import Sequence

from fleet.sheets.sets import cps2, csv_sets, qdmr
from fleet.sheets.sets.codeplug import Codeplug, Files
from records import folders
from records.files import within_limit
from records.findings import Refused, error, listing
from records.tables.headers import Headings

__all__ = ["Codeplug", "as_zip", "read"]


def as_zip(files: Sequence[folders.File]) -> bytes:
    """Of those that are not read, such as a list of all callers, only the names stay."""
    found = Files(files, "")
    return folders.zipped({str(x.path): x.read() if x in found.kinds else b"" for x in files})


def read(data: bytes, name: str, headings: Headings) -> Codeplug | None:
    """None: it is a single list. Raises Refused."""
    if not folders.is_zip(within_limit(data, name)):
        return qdmr.read(data, name) if qdmr.is_named_so(name) else None
    files = Files(folders.in_zip(data, name), name)
    if len(lists := files.of("channels") or files.of("qdmr")) > 1:
        names = listing(f'"{each.path}"' for each in lists)
        message = f"It has several codeplugs: {names}. Import one folder or file at a time."
        raise Refused(error("invalid", name, message, "file"))
    if files.of("channels"):
        found = csv_sets.read(files, headings)
    elif lists:
        found = qdmr.read(files.take(lists[0]), files.place(lists[0]))
    elif files.of("cps2 zone"):
        found = cps2.read(files)
    else:
        message = (
            "It has no list of channels from AnyTone's or the DM-32's software, from qdmr or from "
            "CPS 2.0. Export all files from there. Import any other list as a single file."
        )
        raise Refused(error("required", name, message, "file"))
    found.left_out("these files", files.unread)
    return found
