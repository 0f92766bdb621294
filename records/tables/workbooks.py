"""An XLSX file's sheets, as lines of text."""

import datetime
import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from typing import Any

from records.files import unreadable
from records.findings import Refused, error

MOST_UNPACKED = 200_000_000
MOST_COLUMNS = 200
_EXACT_DIGITS = 15  # What a spreadsheet keeps of a number.

Lines = Iterator[tuple[int, list[str]]]


class Spoiled(str):
    """A cell whose value cannot be trusted. Its text says why."""


def sheets(data: bytes, name: str) -> Iterator[Lines]:
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            unpacked = sum(each.file_size for each in archive.infolist())
        if unpacked > MOST_UNPACKED:
            message = f"It unpacks to more than the limit of {MOST_UNPACKED // 10**6} MB. Split it."
            raise Refused(error("too-large", name, message))
        book = _open(data, results=False)
    except Refused:
        raise
    except Exception:  # openpyxl raises all kinds on a damaged file.
        raise _damaged(name) from None
    for sheet in book.worksheets:
        if sheet.sheet_state == "visible":
            yield _lines(sheet, data, name)


def _damaged(name: str) -> Refused:
    return unreadable(name, "This is no XLSX workbook, or it is damaged. Save it as XLSX or CSV.")


def _open(data: bytes, results: bool) -> Any:
    from openpyxl import load_workbook  # Slow to import, and seldom needed.

    with warnings.catch_warnings(action="ignore"):
        return load_workbook(io.BytesIO(data), read_only=True, data_only=results)


def _rows(sheet: Any) -> Iterator[tuple[int, Any]]:
    sheet.reset_dimensions()  # Some programs state them wrongly.
    return enumerate(sheet.iter_rows(), 1)


def _lines(sheet: Any, data: bytes, name: str) -> Lines:
    results = None  # The same sheet with its formulas' results, opened at the first formula.
    try:
        for line, row in _rows(sheet):
            cells = [_text(each) for each in row[:MOST_COLUMNS]]
            if formulas := [
                at for at, each in enumerate(row[:MOST_COLUMNS]) if each.data_type == "f"
            ]:
                results = results or _rows(_open(data, results=True)[sheet.title])
                worked_out = next(each for number, each in results if number == line)
                for at in formulas:
                    cells[at] = _result(worked_out[at])
            yield line, cells
    except Exception:
        raise _damaged(name) from None


def _result(cell: Any) -> str:
    if cell.value is None and cell.data_type == "n":
        return Spoiled("It is a formula with no result. Open the file and save it again.")
    return _text(cell)


def _text(cell: Any) -> str:
    value = cell.value
    if cell.data_type == "e":
        return Spoiled(f"It shows the error {value}. Correct the cell.")
    if isinstance(value, datetime.date | datetime.time | datetime.timedelta):
        return Spoiled(f"A spreadsheet has made a date or time of it ({value}). Type it as text.")
    if isinstance(value, bool) or not isinstance(value, int | float):
        return "" if value is None else str(value)
    if abs(value) >= 10**_EXACT_DIGITS:
        return Spoiled(f"A spreadsheet has rounded it to {value:.5E}. Type it again, as text.")
    zeros = re.fullmatch("0+", cell.number_format or "")  # As in a serial shown as 000417.
    return f"{value:.{_EXACT_DIGITS}g}".zfill(len(zeros[0]) if zeros else 0)
