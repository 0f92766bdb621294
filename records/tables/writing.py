import csv
import io
from collections.abc import Iterable, Sequence
from typing import Any

from records.tables.guard import guarded, is_guarded

Rows = Iterable[Sequence[Any]]
XLSX = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"


class Figure(str):
    """A number that has to keep its spelling, and so is written as it is."""


def _plain(value: Any) -> Any:
    return ("yes" if value else "no") if isinstance(value, bool) else value


def as_csv(rows: Rows) -> str:
    text = io.StringIO()
    cells = ((guarded(each) if type(each) is str else _plain(each) for each in row) for row in rows)
    csv.writer(text).writerows(cells)
    return text.getvalue()


def as_xlsx(rows: Rows) -> bytes:
    from openpyxl import Workbook  # Slow to import, and seldom needed.
    from openpyxl.cell import WriteOnlyCell

    book = Workbook(write_only=True)
    sheet = book.create_sheet("Fleetplug")
    sheet.freeze_panes = "A2"
    for letter in "ABCDEFGHI":
        sheet.column_dimensions[letter].width = 22

    def cell(value: Any) -> Any:
        if not isinstance(value, str):
            return _plain(value)
        text = WriteOnlyCell(sheet, guarded(value) if is_guarded(value) else str(value))
        text.data_type, text.number_format = "s", "@"
        return text

    for row in rows:
        sheet.append([cell(each) for each in row])
    file = io.BytesIO()
    book.save(file)
    return file.getvalue()
