"""For Motorola's CPS 2.0: contacts to import as CSV, and each zone as XML to paste.

Only the fields of a DMR channel that transmits are publicly known.
"""

import csv
from collections.abc import Iterator
from xml.etree.ElementTree import Element, ParseError, SubElement, indent, tostring

from defusedxml import ElementTree
from django.utils.text import slugify

from fleet.personality import Contact, DmrMode
from fleet.sheets.lists.cells import Linked
from fleet.sheets.sets.codeplug import Codeplug, Files, as_list
from fleet.sheets.sets.csv_sets import contact_in
from fleet.sheets.sets.layouts import Layout
from fleet.sheets.sets.outline import COLUMNS, Outline, as_csv, call_type
from fleet.values import dmr
from records.files import unreadable
from records.findings import listing
from records.tables.guard import is_guarded
from records.tables.reading import Table

_DIGITAL, _COLOR_CODE_FREE = "DGTLCONV6PT25", "MTCHCLRCD"
_NAME, _ID, _TYPE = "ContactName", "DigitalCalls-DU_CALLLSTID", "DigitalCalls-DU_CALLTYPE"


def _headings() -> dict[str, str]:
    """Each with its caption, which is the second line."""
    found = {_NAME: "Contact Name"} | {
        x: x for x in ("Delete_Contact", "Rename_Contact", "Comments")
    }
    for each in COLUMNS["cps2"]:
        key, caption = each["call"]
        found[f"Delete_{key}"] = f"Delete_{key}"
        found |= {f"{key}-{x}": f"{caption} - {words}" for x, words in each["fields"].items()}
    return found


def write(outline: Outline, layout: Layout) -> dict[str, bytes]:
    headings, groups = _headings(), outline.groups
    rows = ({_NAME: x.name, _ID: x.number, _TYPE: f"{call_type(x)} Call"} for x in outline.contacts)
    lines: list[list[object]] = [
        [*headings],
        [*headings.values()],
        *([x.get(at, "") for at in headings] for x in rows),
    ]
    files = {"contacts.csv": as_csv(lines, csv.QUOTE_MINIMAL)}
    taken = [each for each in outline.channels if isinstance(each, DmrMode) and each.tx_hz]
    for number, (name, modes) in enumerate(outline.zones.items(), 1):
        if own := [each for each in modes if isinstance(each, DmrMode) and each.tx_hz]:
            files[f"zone-{number:03}-{slugify(name)}.xml"] = _zone(name, own, groups)
    outline.notes.append(
        "Import contacts.csv first. Then copy the text of each zone's file, and paste it on the "
        "Zone node. Set the unit ID, the power and the scan lists by hand, from the worksheet."
    )
    for words, left in (
        (
            "Add these analog or receive-only channels",
            [x for x in outline.channels if x not in taken],
        ),
        ("Give these a receive list", [x for x in taken if x.hears]),
        ("Set the admit criteria of these", [x for x in taken if x.admit != dmr.COLOR_CODE]),
    ):
        names = listing((f'"{each.name}"' for each in left), 50)
        outline.notes += [f"{words} by hand: {names}."] * bool(left)
    return files


def _field(owner: Element, name: str, value: object, shown: str = "") -> None:
    SubElement(owner, "field", {"name": name} | ({"Name": shown} if shown else {})).text = str(
        value
    )


def _zone(name: str, modes: list[DmrMode], groups: dict[int, Contact]) -> bytes:
    category = SubElement(top := Element("config"), "category", name="Zone")
    zone = SubElement(category, "set", name="Zone", alias=name, key="NORMAL")
    items = SubElement(zone, "collection", name="ZoneItems")
    for mode in modes:
        own = SubElement(
            items, "set", name="ConventionalPersonality", alias=mode.name, key=_DIGITAL
        )
        _field(own, "CP_PERSTYPE", _DIGITAL, "Digital")
        _field(own, "CP_CNVPERSALIAS", mode.name)
        _field(own, "CP_RXFREQ", f"{mode.rx_hz / 1e6:.6f}")
        _field(own, "CP_TXFREQ", f"{mode.tx_hz / 1e6:.6f}")
        _field(own, "CP_COLORCODE", mode.color_code)
        _field(own, "CP_SLTASSGMNT", f"SLOT{mode.slot}", str(mode.slot))
        _field(own, "CP_UKPPERS", groups[mode.group].name, groups[mode.group].name)
        if mode.admit == dmr.COLOR_CODE:
            _field(own, "CP_TXINHXPLEN", _COLOR_CODE_FREE, "Color Code Free")
    _field(zone, "ZP_ZONEALIAS", name)
    _field(zone, "ZP_ZONETYPE", "NORMAL", "Normal")
    indent(top)
    return bytes(tostring(top, "utf-8", xml_declaration=True))


def _fields(owner: Element) -> dict[str, str]:
    texts = ((x.get("name", ""), (x.text or "").strip()) for x in owner.findall("field"))
    return {name: text[1:] if is_guarded(text) else text for name, text in texts}


def _zones(files: Files) -> Iterator[Element]:
    for file in files.of("cps2 zone"):
        try:
            yield from ElementTree.fromstring(files.take(file)).iterfind(".//set[@name='Zone']")
        except (ParseError, ValueError, LookupError):
            message = "It is damaged, or is not plain XML. Copy the zone again."
            raise unreadable(files.place(file), message) from None


def read(files: Files) -> Codeplug:
    """A channel's line is its number among all that the zones have. Raises Refused."""
    columns = {"name": [_NAME], "id": [_ID], "type": [_TYPE]}
    tables = (Table(files.take(x), files.place(x), columns) for x in files.of("cps2 contacts"))
    listed = (row for table in tables for row in table.rows() if row["id"][:1].isdigit())
    contacts = {x["name"]: contact_in(x, x["name"], x["id"], x["type"]) for x in listed}
    lines: dict[tuple[tuple[str, str], ...], int] = {}
    zones = []
    for zone in _zones(files):
        own = (tuple(_fields(each).items()) for each in zone.iterfind("collection/set"))
        members = [lines.setdefault(each, len(lines) + 1) for each in own]
        zones.append((_fields(zone).get("ZP_ZONEALIAS", ""), members))
    channels = {line: dict(fields) for fields, line in lines.items()}
    rows = {line: _row(fields) for line, fields in channels.items()}
    found = Codeplug(as_list(rows), files.name, ["Read it as zones of CPS 2.0."], zones=zones)
    found.linked = {n: Linked(contacts.get(x.get("CP_UKPPERS", ""))) for n, x in channels.items()}
    found.notes.append("Its power, receive lists, scan lists and admit criteria are not read.")
    found.left_out_contacts(contacts.values())
    return found


def _row(fields: dict[str, str]) -> dict[str, str]:
    kind = fields.get("CP_PERSTYPE", "")
    return {
        "Name": fields.get("CP_CNVPERSALIAS", ""),
        "Receive frequency": fields.get("CP_RXFREQ", ""),
        "Transmit frequency": fields.get("CP_TXFREQ", ""),
        "Mode": "DMR" if kind == _DIGITAL else f"of the type {kind or '?'}",
        "Slot": fields.get("CP_SLTASSGMNT", ""),
        "Color code": fields.get("CP_COLORCODE", ""),
    }
