"""Two images side by side: by field where a driver can read them, and always by byte."""

from dataclasses import dataclass, replace
from itertools import islice
from typing import Any

from programming import equipment
from programming.images.segments import Segments, count_differing, differing_ranges
from programming.models import Image
from programming.writing.driver import DriverError

MOST_ROWS, ROW = 500, 16


@dataclass(frozen=True)
class Row:
    address: int
    old: str
    new: str


@dataclass(frozen=True)
class Comparison:
    changes: list[str]
    undecoded: str  # Why the fields cannot be compared, if so.
    bytes_differing: int
    rows: list[Row]  # The first of them.
    hidden: bool = False  # The bytes are not for this user.


def compare(old: Image, new: Image) -> Comparison:
    try:
        changes, undecoded = equipment.changes(old, new), ""
    except DriverError as failure:
        changes, undecoded = [], str(failure)
    sides = Segments.of(old.data), Segments.of(new.data)
    pieces = (
        (at, min(ROW, span.stop - at))
        for span in differing_ranges(old.data, new.data)
        for at in span[::ROW]
    )
    rows = [
        Row(at, *(side.read(at, count).hex(" ").upper() for side in sides))
        for at, count in islice(pieces, MOST_ROWS)
    ]
    return Comparison(changes, undecoded, count_differing(old.data, new.data), rows)


def compare_for(user: Any, old: Image, new: Image) -> Comparison:
    whole = compare(old, new)
    is_open = old.is_open_to(user) and new.is_open_to(user)
    return whole if is_open else replace(whole, rows=[], hidden=True)
