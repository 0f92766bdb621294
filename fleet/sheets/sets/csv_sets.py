"""Reading AnyTone's and the DM-32's sets, whose files refer to each other by name."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

from fleet.personality import Contact
from fleet.sheets.lists import formats
from fleet.sheets.lists.cells import Linked
from fleet.sheets.sets import layouts
from fleet.sheets.sets.codeplug import Codeplug, Files
from fleet.values import dmr
from records.findings import Refused, listing
from records.frequencies import hertz
from records.numbers import whole_number
from records.tables.guard import is_guarded
from records.tables.headers import Headings
from records.tables.reading import Row, Table, headers_in

_MEMBERS = {"members": ("zone channel member", "scan channel member", "channel members")} | {
    side: (f"zone channel member {side} frequency", f"scan channel member {side} frequency")
    for side in ("rx", "tx")
}
_COLUMNS: dict[str, dict[str, Sequence[str]]] = {
    "channels": {
        "name": ["channel name"],
        "rx": ["receive frequency", "rx frequency mhz"],
        "tx": ["transmit frequency", "tx frequency mhz"],
        "kind": ["channel type"],
        "power": ["transmit power"],
        "contact": ["tx contact", "contact talk group"],
        "type": ["contact call type", "contact talk group call type"],
        "id": ["contact tg dmr id", "contact talk group tg dmr id"],
        "hears": ["receive group list", "rx group list"],
        "scan": ["scan list"],
        "key": ["digital encryption", "encryption"],
        "cc": ["color code", "rx color code"],
        "txcc": [],
    },
    "zones": {"name": ["zone name"], **_MEMBERS},
    "scan lists": {"name": ["scan list name", "scan name"], **_MEMBERS},
    "contacts": {"name": [], "id": ["radio id"], "type": ["call type"]},
    "receive lists": {
        "name": ["group name", "rx group name"],
        "members": ["contact", "contact members"],
        "ids": ["contact tg dmr id"],
    },
}
_NOTHING = ("", "none", "off", "0")
# The levels between a radio's lowest and its highest, in nominal watts.
LEVELS = {"AnyTone": {"Mid": "2.5", "High": "5"}, "Baofeng DM-32": {"Middle": "4", "Mid": "4"}}


def _rows(files: Files, kind: str) -> list[Row]:
    tables = (Table(files.take(x), files.place(x), _COLUMNS[kind]) for x in files.of(kind))
    return [row for table in tables for row in table.rows()]


def _members(row: Row, column: str) -> list[str]:
    names = (each.strip() for each in row.raw(column).removesuffix("|").split("|"))
    return [each[1:] if is_guarded(each) else each for each in names] if row[column] else []


def contact_in(row: Row, name: str, number: str, kind: str) -> Contact:
    """Raises Refused."""
    if "all" in kind.casefold().split():
        return Contact(dmr.ALL_CALL, name=name)
    try:
        return Contact(whole_number(number), "private" in kind.casefold(), name)
    except ValueError as problem:
        raise Refused(row.fault("invalid", "id", str(problem))) from None


def _frequency(text: str) -> int:
    try:
        return hertz(text)
    except ValueError:
        return 0  # The import says so, at the channel's own line.


class _Reader:
    def __init__(self, files: Files) -> None:
        self._files, self.rows = files, _rows(files, "channels")
        self.contacts = [
            contact_in(x, x["name"], x["id"], x["type"]) for x in _rows(files, "contacts")
        ]
        self.missing: list[str] = []  # What a list names, and the set does not have.
        self.twins: list[str] = []
        self._named: dict[str, list[Row]] = defaultdict(list)
        self._called: dict[str, list[Contact]] = defaultdict(list)
        for row in self.rows:
            self._named[row["name"]].append(row)
        for contact in self.contacts:
            self._called[contact.name].append(contact)
        self.heard = {x["name"]: list(self._heard(x)) for x in _rows(files, "receive lists")}

    def lists(self, kind: str) -> list[tuple[str, list[int]]]:
        return [(row["name"], list(self._lines(row))) for row in _rows(self._files, kind)]

    def _lines(self, row: Row) -> Iterator[int]:
        """Channels of one name are told apart by their frequencies, where the list has those."""
        sides = {side: _members(row, side) for side in ("rx", "tx")}
        for at, name in enumerate(_members(row, "members")):
            if len(found := self._named.get(name, [])) > 1:
                for side, texts in (each for each in sides.items() if at < len(each[1])):
                    wanted = _frequency(texts[at])
                    found = [x for x in found if _frequency(x[side]) == wanted] or found
            self.twins += [name] * (len(found) > 1)
            self.missing += [name] * (not found)
            yield from (each.line for each in found[:1])

    def _named_contact(self, name: str, *, private: bool = False) -> Contact | None:
        """None also where two IDs have that name, as a wrong one must not be guessed."""
        found = self._called.get(name, [])
        found = [each for each in found if each.private == private] or found
        return found[0] if len({each.number for each in found}) == 1 else None

    def _heard(self, row: Row) -> Iterator[Contact]:
        names, numbers = _members(row, "members"), _members(row, "ids")
        for at, name in enumerate(names):
            contact = self._named_contact(name)
            if len(numbers) == len(names) and not (contact and contact.private):
                contact = contact_in(row, name, numbers[at], "")
            self.missing += [name] * (not contact)
            if contact and not contact.private and contact.number != dmr.ALL_CALL:
                yield contact

    def contact(self, row: Row) -> Contact | None:
        if row["id"].isascii() and row["id"].isdigit():
            return contact_in(row, row["contact"], row["id"], row["type"])
        return self._named_contact(row["contact"], private="private" in row["type"].casefold())


def read(files: Files, headings: Headings) -> Codeplug:
    """Raises Refused."""
    reader, (file,) = _Reader(files), files.of("channels")
    (header, *_) = headers_in(files.take(file), files.place(file), headings)
    maker = formats.format_of(header.cells).name
    found = Codeplug(header, files.place(file), [f"Read it as a set of {maker} files."])
    found.zones, scan_lists = reader.lists("zones"), reader.lists("scan lists")
    named = {row["scan"] for row in reader.rows}
    scanned = {line for name, own in scan_lists if name in named for line in own}
    levels = LEVELS.get(maker, {})
    for row in reader.rows:
        heard = [] if row["hears"].casefold() in _NOTHING else reader.heard.get(row["hears"])
        is_dmr = formats.value("mode", row["kind"]) == "dmr"
        found.linked[row.line] = Linked(
            reader.contact(row) if is_dmr else None,
            heard if is_dmr else None,
            row.line in scanned,
            levels.get(row["power"], ""),
        )
    if used := sorted(levels.keys() & {row["power"] for row in reader.rows}):
        taken = listing(f'"{word}" for {levels[word]} W' for word in used)
        found.notes.append(f"Guess: of the levels of power, it took {taken}.")
    _name_the_rest(found, reader)
    found.left_out("the scan lists, whose channels are now scanned by zone", dict(scan_lists))
    found.layout = layouts.in_files(list(files.kinds)) if maker == "AnyTone" else {}
    return found


def _name_the_rest(found: Codeplug, reader: _Reader) -> None:
    digital = [row for row in reader.rows if found.linked[row.line].contact]
    if twins := [f'"{each}"' for each in dict.fromkeys(reader.twins)]:
        found.notes.append(f"Guess: where a list names {listing(twins)}, the first one is meant.")
    if split := [f'"{x["name"]}"' for x in digital if x["txcc"] not in ("", x["cc"])]:
        found.notes.append(
            f"Guess: {listing(split)} will transmit with the color code that it receives with, "
            "although the file has another."
        )
    found.left_out("what a list names, but the files do not have", reader.missing)
    locked = (row["name"] for row in digital if row["key"].casefold() not in _NOTHING)
    found.encrypted(locked)
    found.left_out_contacts(reader.contacts)
