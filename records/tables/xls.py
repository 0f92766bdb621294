"""An old Excel file's sheets, as lines of text."""

import io
from collections.abc import Iterator
from contextlib import suppress
from typing import Any

import xlrd

from records.tables import cells
from records.tables.cells import Page


def pages(data: bytes, name: str) -> Iterator[Page]:
    try:
        book = xlrd.open_workbook(
            file_contents=data, logfile=io.StringIO(), formatting_info=True, ragged_rows=True
        )
        for sheet in book.sheets():
            rows = [
                (at + 1, [_text(book, each) for each in sheet.row(at)[: cells.MOST_COLUMNS]])
                for at in range(sheet.nrows)
            ]
            blocks = [(top + 1, end, left, stop - 1) for top, end, left, stop in sheet.merged_cells]
            hidden = {at + 1 for at, row in sheet.rowinfo_map.items() if row.hidden}
            lines = cells.with_merges(iter(rows), blocks)
            yield Page(lines, sheet.name, bool(sheet.visibility), hidden)
    except Exception:  # xlrd raises all kinds on a damaged file.
        raise cells.damaged(name) from None


def _text(book: Any, cell: Any) -> str:
    if cell.ctype == xlrd.XL_CELL_ERROR:
        return cells.error_cell(xlrd.error_text_from_code.get(cell.value))
    if cell.ctype == xlrd.XL_CELL_DATE:
        with suppress(OverflowError, ValueError):
            return cells.date_cell(xlrd.xldate_as_datetime(cell.value, book.datemode))
        return cells.date_cell(f"day {cell.value:g}")
    if cell.ctype == xlrd.XL_CELL_NUMBER:
        shown = book.format_map.get(book.xf_list[cell.xf_index].format_key)
        return cells.number_cell(cell.value, (shown and shown.format_str) or "")
    return str(bool(cell.value) if cell.ctype == xlrd.XL_CELL_BOOLEAN else cell.value)
