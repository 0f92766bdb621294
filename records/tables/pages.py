"""Each way in which a file can be read: by sheet, or by delimiter."""

import csv
import io
import re
from collections.abc import Iterator

from records import files
from records.findings import Refused, error
from records.tables import ods, workbooks
from records.tables.cells import Lines, Page


def pages(data: bytes, name: str) -> Iterator[Page]:
    if files.within_limit(data, name).startswith(b"PK\3\4"):
        return (ods if ods.is_ods(data) else workbooks).pages(data, name)
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        from records.tables import xls  # Seldom needed.

        return xls.pages(data, name)
    text = files.decode(data, name)
    return (Page(_delimited(text, delimiter, name)) for delimiter in ",;\t|")


def _delimited(text: str, delimiter: str, name: str) -> Lines:
    # Strict, or an unclosed quote would swallow the rows after it. But padding does no harm.
    cell = rf'(^|{re.escape(delimiter)})( *"(?:[^"]|"")*+") +(?={re.escape(delimiter)}|\r?$)'
    if '" ' in text:
        text = re.sub(cell, r"\1\2", text, flags=re.MULTILINE)
    csv.field_size_limit(files.MOST_BYTES)  # A cell that is too long is told in its column.
    reader = csv.reader(
        io.StringIO(text, newline=""), delimiter=delimiter, skipinitialspace=True, strict=True
    )
    line = 1
    try:
        for cells in reader:
            yield line, cells
            line = reader.line_num + 1
    except csv.Error as failure:
        message = (
            'A quote (") is not closed. Close it.'
            if "end of data" in str(failure) or reader.line_num > line
            else 'A quote (") stands inside a quoted cell. Double it, or remove it.'
        )
        raise Refused(error("syntax", f"{name}, line {line}", message)) from None
