"""Output. Users' text is never read as markup, and cannot steer the terminal."""

import json
import re
import sys
from collections.abc import Iterable, Sequence
from typing import Any

from rich.console import Console
from rich.table import Table
from rich.text import Text

_COLORS = {
    "green": "current programmed unchanged verified read restored",
    "yellow": "out-of-date refused differs warning",
    "red": "interrupted failed error",
}
_COLOR_OF = {word: color for color, words in _COLORS.items() for word in words.split()}
# Laying out more rows than this takes longer than anyone wants to wait.
_MOST_IN_TABLE = 1_000


def plain(text: object) -> str:
    return re.sub(r"[\x00-\x09\x0b-\x1f\x7f-\x9f]", "?", str(text))


def say(*lines: object) -> None:
    for line in lines:
        print(plain(line), flush=True)


def complain(*lines: object) -> None:
    for line in lines:
        print(plain(line), file=sys.stderr, flush=True)


def show_json(data: Any, indent: int | None = 2) -> None:
    print(json.dumps(data, indent=indent), flush=True)


def show_table(headings: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    cells = [[plain(cell) for cell in row] for row in rows]
    if not sys.stdout.isatty() or len(cells) > _MOST_IN_TABLE:
        widths = [max(map(len, column)) for column in zip(headings, *cells, strict=True)]
        for row in (headings, *cells):
            print("  ".join(map(str.ljust, row, widths)).rstrip())
        sys.stdout.flush()
        return
    table = Table(*headings, box=None)
    for row in cells:
        table.add_row(*(Text(cell, _COLOR_OF.get(cell, "")) for cell in row))
    Console().print(table)
