"""AnyTone's software takes only files with its own version's columns.

So those of a dealer's export are kept. A layout has, for each kind of file, its `name`, its
`header`, and the `usual` value of each column.
"""

from collections import Counter
from collections.abc import Sequence
from typing import Any

from fleet.models import Customer
from fleet.sheets.sets.codeplug import Files
from records.folders import File
from records.models import ColumnChoice
from records.tables.cells import MOST_COLUMNS
from records.tables.headers import Headings
from records.tables.reading import Table, headers_in

_KIND = "anytone set"
Layout = dict[str, Any]


def in_files(listed: Sequence[File]) -> Layout:
    """Empty, unless AnyTone's list of channels is among them. Raises Refused."""
    files, found = Files(listed, "The folder"), {}
    for file, kind in (each for each in files.kinds.items() if each[0].path.suffix != ".xml"):
        if kind != "qdmr" and kind not in found:
            (header, *_) = headers_in(files.take(file), files.place(file), Headings({"no": ()}))
            rows = [row.cells for row in Table(b"", files.place(file), {}, header).rows()]
            cells = [each[:100] for each in header.cells[:MOST_COLUMNS]]
            tallies = (Counter(x[at] for x in rows if x[at:]) for at in range(len(cells)))
            usual = [max(each, key=each.__getitem__, default="")[:100] for each in tallies]
            found[kind] = {"name": file.path.name, "header": cells, "usual": usual}
    return found if "Receive Frequency" in found.get("channels", {}).get("header", ()) else {}


def remember(customer: Customer, layout: Layout) -> None:
    if layout:
        ColumnChoice.objects.filter(kind=_KIND, headings=str(customer.pk)).delete()
        ColumnChoice.objects.create(kind=_KIND, headings=str(customer.pk), fields=layout)


def kept_for(customer: Customer) -> Layout:
    """That of its own last set, or else of the shop's."""
    kept = ColumnChoice.objects.filter(kind=_KIND).order_by("pk")
    last = kept.filter(headings=str(customer.pk)).last() or kept.last()
    return dict(last.fields) if last else {}
