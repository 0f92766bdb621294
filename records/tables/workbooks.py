"""An XLSX file's sheets, as lines of text."""

import datetime
import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from typing import Any

from records.findings import Refused
from records.tables import cells as parts
from records.tables.cells import MOST_COLUMNS, Block, Lines, Page, Spoiled

_ROW = re.compile(rb"<(?:\w+:)?row\s[^<>]*>")
_STRICT = re.compile(rb"(=[\"'])http://purl\.oclc\.org/ooxml/(\w+)/")
_MERGED = re.compile(rb"<(?:\w+:)?mergeCell\s[^<>]*?ref=.([A-Z]+[0-9]+:[A-Z]+[0-9]+)")


def sheets(data: bytes, name: str) -> Iterator[Lines]:
    return (page.lines for page in pages(data, name) if not page.hidden)


def pages(data: bytes, name: str) -> Iterator[Page]:
    try:
        archive = zipfile.ZipFile(io.BytesIO(data))
        parts.check_unpacked(archive, name)
        if b"purl.oclc.org/ooxml" in archive.read("_rels/.rels"):
            archive = zipfile.ZipFile(io.BytesIO(data := _transitional(archive)))
        for sheet in _open(data, results=False).worksheets:
            # openpyxl tells of merged cells and hidden rows only if it may hold every cell at once.
            xml = archive.read(sheet._worksheet_path)
            lines = parts.with_merges(_lines(sheet, data, name), list(_blocks(xml)))
            yield Page(lines, sheet.title, sheet.sheet_state != "visible", set(_hidden(xml)))
    except Refused:
        raise
    except Exception:  # openpyxl raises all kinds on a damaged file.
        raise parts.damaged(name) from None


def _transitional(strict: zipfile.ZipFile) -> bytes:
    """openpyxl knows only the usual names of the namespaces, in which alone Strict differs here."""
    with zipfile.ZipFile(file := io.BytesIO(), "w") as usual:
        for name in dict.fromkeys(strict.namelist()):
            xml = _STRICT.sub(rb"\1http://schemas.openxmlformats.org/\2/2006/", strict.read(name))
            usual.writestr(name, xml.replace(b' conformance="strict"', b""))
    return file.getvalue()


def _blocks(xml: bytes) -> Iterator[Block]:
    from openpyxl.utils import range_boundaries

    for found in _MERGED.finditer(xml) if b"mergeCell" in xml else ():
        left, top, right, bottom = range_boundaries(found[1].decode())
        yield top, bottom, left - 1, right - 1


def _hidden(xml: bytes) -> Iterator[int]:
    line = 0
    for row in _ROW.finditer(xml) if b"hidden=" in xml else ():
        numbered = re.search(rb"\sr=.([0-9]+)", row[0])
        line = int(numbered[1]) if numbered else line + 1
        if re.search(rb"\shidden=.(1|true)", row[0]):
            yield line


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
        raise parts.damaged(name) from None


def _result(cell: Any) -> str:
    if cell.value is None and cell.data_type == "n":
        return Spoiled("It is a formula with no result. Open the file and save it again.")
    return _text(cell)


def _text(cell: Any) -> str:
    value = cell.value
    if cell.data_type == "e":
        return parts.error_cell(value)
    if isinstance(value, datetime.date | datetime.time | datetime.timedelta):
        return parts.date_cell(value)
    if isinstance(value, bool) or not isinstance(value, int | float):
        return "" if value is None else str(value)
    return parts.number_cell(value, cell.number_format or "")
