"""Two images side by side: by field where a driver can read them, and always by byte."""

from dataclasses import dataclass, replace
from typing import Any

from fleet.master import spans
from programming import equipment
from programming.drivers import DriverError, differing
from programming.models import Image

MOST_ROWS = 500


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
    addresses = differing(old.data, new.data)
    rows = [
        Row(
            span.start, *(each.data[span.start : span.stop].hex(" ").upper() for each in (old, new))
        )
        for span in spans(addresses, 16)[:MOST_ROWS]
    ]
    return Comparison(changes, undecoded, len(addresses), rows)


def compare_for(user: Any, old: Image, new: Image) -> Comparison:
    whole = compare(old, new)
    is_open = old.is_open_to(user) and new.is_open_to(user)
    return whole if is_open else replace(whole, rows=[], hidden=True)
