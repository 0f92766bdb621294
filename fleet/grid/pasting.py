"""Pasted rows whose first line says which column is which."""

from collections.abc import Sequence
from functools import cache
from typing import Any

from fleet.grid import group_cells
from fleet.grid.columns import Column
from fleet.grid.rows import of_channel
from fleet.models import Channel, Customer
from fleet.models.dmr_groups import GroupNames
from fleet.sheets.channels import Channels
from fleet.sheets.lists import formats, reading
from fleet.sheets.lists.cells import Cells
from fleet.sheets.result import Skipped
from records.findings import Refused, error, listing
from records.tables.headers import heading_key

NAME = "The pasted text"
_CELLS = {"name": "channel_name", "power": "power", "bandwidth": "bandwidth", "mode": "bandwidth"}


def read(text: str, columns: Sequence[Column], customer: Customer) -> dict[str, Any]:
    """`rows`, with only the cells that the text gives, and `notes` on it. Raises Refused."""
    header, *lines = (line.split("\t") for line in text.splitlines() or [""])
    labels = {heading_key(each["label"]): each["key"] for each in reversed(columns)}
    labels |= {heading_key(f"{x.get('group', '')} {x['label']}"): x["key"] for x in columns}
    labels |= {heading_key(x["group"]): x["key"] for x in columns if x["label"] in ("ID", "IDs")}
    keys = [labels.get(heading_key(each)) for each in header]
    if all(keys) and len(set(keys)) == len(keys):
        rows = [dict(zip(keys, map(str.strip, line), strict=False)) for line in lines]
        return {"rows": rows, "notes": []}
    if any(each["key"] == "rx" for each in columns):
        return _as_imported(text, columns, customer)
    unknown = listing(f'"{x}"' for x, key in zip(header, keys, strict=True) if not key)
    message = f"The grid has no single column {unknown}. Use the grid's own headings, each once."
    raise Refused(error("unmapped", NAME, message))


def _as_imported(text: str, columns: Sequence[Column], customer: Customer) -> dict[str, Any]:
    sheet = Channels(customer)
    try:
        sheet.survey.open(text.encode(errors="replace"), NAME)
    except Refused as refused:
        if unmapped := [x.heading for x in sheet.survey.columns.values() if x.looks_like]:
            message = (
                f"The column {listing(unmapped)} is not understood. Paste the rows without it, or "
                "import the file, where you can say what it means."
            )
            raise Refused(error("unmapped", NAME, message)) from None
        raise refused
    ((table, lines),) = sheet.survey.tables
    table.require("rx_mhz")
    kind, rows = formats.format_of(table.header), []
    notes = [f"The column {listing(table.ignored, 20)} was left out."] if table.ignored else []
    takes_zones = any(each["key"] == "zone" and not each.get("place") for each in columns)
    unused = ("number",) if takes_zones else ("number", "zone")
    if placed := [table.labels[at] for x, at in table.positions.items() if x in unused]:
        notes.append(f"The column {listing(placed)} was left out, so check the rows' positions.")
    takes_dmr = any(each["key"] == "slot" for each in columns)
    groups = cache(lambda: GroupNames(customer)) if takes_dmr else None
    for line in lines:
        cells = Cells(line, kind)
        try:
            if not reading.received(cells):
                raise Skipped("It has no frequency.")
            reading.read(cells, channel := Channel(name=line["name"], customer=customer), groups)
        except Skipped as why:
            notes.append(f"Line {line.line} was left out. {why}")
            continue
        whole = of_channel(channel)
        given = ["rx", "tx", "rx_tone", "tx_tone", *(_CELLS[x] for x in _CELLS if x in cells)]
        given += ["bandwidth"] if channel.bandwidth == "wide" else []
        given += group_cells.KEYS if channel.slot else ()
        scan = reading.scanned(cells)
        rows.append({key: whole[key] for key in given} | ({} if scan is None else {"scan": scan}))
        if takes_zones and (zone := line["zone"] or rows[-2:][0].get("zone")):
            rows[-1]["zone"] = zone
        notes += cells.guesses
    return {"rows": rows, "notes": list(dict.fromkeys(notes))[:20]}
