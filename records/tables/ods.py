"""An OpenDocument spreadsheet's sheets, as lines of text.

It is read as a stream, because a few bytes of it can repeat a cell a billion times. The libraries
for it either unfold those, or tell nothing of merged cells and hidden rows.
"""

import io
import re
import zipfile
from collections.abc import Iterator
from typing import Any

from defusedxml.ElementTree import iterparse

from records.findings import Refused
from records.tables import cells
from records.tables.cells import Block, Page


def is_ods(data: bytes) -> bool:
    return b"opendocument.spreadsheet" in data[:200] or b"META-INF/manifest.xml" in data[-4000:]


def pages(data: bytes, name: str) -> Iterator[Page]:
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            cells.check_unpacked(archive, name)
            yield from _pages(archive.open("content.xml"), name)
    except Refused:
        raise
    except Exception:  # From the zip, the XML, or a count that is no number.
        raise cells.damaged(name) from None


def _bare(name: str) -> str:
    return name.rpartition("}")[2]


def _attributes(element: Any) -> dict[str, str]:
    return {_bare(key): value for key, value in element.items()}


def _pages(content: Any, name: str) -> Iterator[Page]:
    hiding, total = set(), 0
    sheet = _Sheet()
    for _, element in iterparse(content):
        tag = _bare(element.tag)
        if tag == "style" and any(_attributes(x).get("display") == "false" for x in element):
            hiding.add(_attributes(element)["name"])
        elif tag == "table-row":
            sheet.add(element, cells.MOST_ROWS + 100 - total, name)
            element.clear()
        elif tag == "table":
            own, lines = _attributes(element), cells.with_merges(iter(sheet.rows), sheet.blocks)
            yield Page(lines, own.get("name", ""), own.get("style-name") in hiding, sheet.hidden)
            total, sheet = total + len(sheet.rows), _Sheet()
            element.clear()


class _Sheet:
    def __init__(self) -> None:
        self.rows: list[tuple[int, list[str]]] = []
        self.blocks: list[Block] = []
        self.hidden: set[int] = set()
        self._line = 1

    def add(self, row: Any, most_rows: int, name: str) -> None:
        texts: list[str] = []
        for cell in row:
            if (at := len(texts)) >= cells.MOST_COLUMNS:
                break
            own = _attributes(cell)
            down, across = (int(own.get(f"number-{x}-spanned", 1)) for x in ("rows", "columns"))
            if down * across > 1:
                self.blocks.append((self._line, self._line + down - 1, at, at + across - 1))
            times = min(int(own.get("number-columns-repeated", 1)), cells.MOST_COLUMNS - at)
            texts += [_text(cell, own)] * times
        while texts and not texts[-1]:
            texts.pop()
        own = _attributes(row)
        lines = range(self._line, self._line + int(own.get("number-rows-repeated", 1)))
        self._line = lines.stop
        if texts:
            if len(self.rows) + len(lines) > most_rows:
                raise cells.too_many_rows(name)
            self.rows += ((line, texts) for line in lines)
            self.hidden.update(lines if own.get("visibility", "visible") != "visible" else ())


def _text(cell: Any, own: dict[str, str]) -> str:
    shown = "\n".join("".join(_words(each)) for each in cell if _bare(each.tag) == "p")
    kind = own.get("value-type")
    if kind == "error":
        return cells.error_cell(shown)
    if kind in ("date", "time"):
        return cells.date_cell(shown)
    if kind in ("float", "currency", "percentage"):
        zeros = "0" * len(shown) if re.fullmatch("0[0-9]+", shown) else ""
        return cells.number_cell(float(own["value"]), zeros)
    return own.get("boolean-value", shown or own.get("string-value", ""))


def _words(element: Any) -> Iterator[str]:
    spaces = " " * min(int(_attributes(element).get("c", 1)), 100)
    yield {"s": spaces, "tab": "\t", "line-break": "\n"}.get(_bare(element.tag), element.text or "")
    for inner in element:
        yield from _words(inner)
        yield inner.tail or ""
