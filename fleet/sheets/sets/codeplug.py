"""What a set's readers are given, and what they make of it."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from itertools import count
from typing import Any

from fleet.models import PlanEntry
from fleet.personality import Contact, printable
from fleet.sheets.configuring import Place
from fleet.sheets.lists.cells import Linked
from records.files import unreadable
from records.findings import listing
from records.folders import File
from records.tables.cells import Page
from records.tables.headers import Header, heading_key

_NAMED = 50  # Of the things of one kind that are left out.
# A file's name changes from version to version, so it is known by its headings: those that it has
# to have, and those that only its look-alikes have.
_KINDS = [
    ("channels", "channelname channeltype receivefrequency", ""),
    ("channels", "channelname channeltype rxfrequencymhz", ""),
    ("zones", "zonename zonechannelmember", "scanchannel"),
    ("zones", "zonename channelmembers", ""),
    ("contacts", "radioid name calltype", "callsign city"),
    ("contacts", "id name type", "city"),
    ("receive lists", "groupname contact", ""),
    ("receive lists", "rxgroupname contactmembers", ""),
    ("scan lists", "scanlistname scanchannelmember", ""),
    ("scan lists", "scanname channelmembers", ""),
    ("own IDs", "no radioid name", "calltype"),
    ("cps2 contacts", "contactname digitalcallsducalllstid", ""),
]


def _kind(file: File) -> str:
    name, suffix = file.path.name.casefold(), file.path.suffix.casefold()
    if "roam" in name or name.startswith("nx"):  # They have the headings of zones, and of lists.
        return ""
    with suppress(ValueError):
        start = file.read()[:4000].replace(b"\0", b"") if suffix else b""
        if suffix in (".yaml", ".yml") or (suffix == ".xml" and b"ZoneItems" in start):
            return "cps2 zone" if suffix == ".xml" else "qdmr"
        line = start.decode("ascii", "ignore").lstrip().partition("\n")[0]
        has = (
            {heading_key(x) for x in line.replace(";", ",").split(",")} if suffix == ".csv" else ()
        )
        for kind, needed, barred in _KINDS if has else ():
            if {*needed.split()} <= {*has} and not {*barred.split()} & {*has}:
                return kind
    return ""


class Files:
    def __init__(self, files: Sequence[File], name: str) -> None:
        self.name, self._unread = name, list(files)
        self.kinds = {each: kind for each in files if (kind := _kind(each))}

    def of(self, kind: str) -> list[File]:
        return [each for each, own in self.kinds.items() if own == kind]

    def place(self, file: File) -> str:
        return f"{self.name}/{file.path}"

    def take(self, file: File) -> bytes:
        self._unread = [each for each in self._unread if each is not file]
        try:
            return file.read()
        except ValueError as problem:
            raise unreadable(self.place(file), str(problem)) from None

    @property
    def unread(self) -> list[str]:
        return [each.path.name for each in self._unread]


@dataclass
class Codeplug:
    channels: Header
    place: str  # Of that list.
    notes: list[str]
    linked: dict[int, Linked] = field(default_factory=dict)  # By the line of each channel.
    zones: list[tuple[str, list[int]]] = field(default_factory=list)  # With their channels' lines.
    layout: dict[str, Any] = field(default_factory=dict)  # As in layouts.py.

    def left_out(self, what: str, names: Iterable[str]) -> None:
        if quoted := [f'"{each[:60]}"' for each in dict.fromkeys(names)]:
            self.notes.append(f"Left out {what}: {listing(quoted, _NAMED)}.")

    def encrypted(self, names: Iterable[str]) -> None:
        if quoted := [f'"{each[:60]}"' for each in names]:
            self.notes.append(
                f"Guess: {listing(quoted, _NAMED)} is encrypted in the file, and Fleetplug takes "
                "no keys. A radio that has no key for it yet will transmit in the clear."
            )

    def left_out_contacts(self, contacts: Iterable[Contact]) -> None:
        used = {x.number for own in self.linked.values() for x in own.heard or ()}
        used |= {own.contact.number for own in self.linked.values() if own.contact}
        every = list(contacts)
        unused = (x.name for x in every if not x.private and x.number not in used)
        self.left_out("the talk groups that no channel uses", unused)
        self.left_out("the contacts that call one unit", (x.name for x in every if x.private))

    def in_zones(self, places: Mapping[int, Place], notes: list[str]) -> list[Place]:
        """`places` has the rows that were taken, by their lines."""
        zones = [(name, [places[x] for x in own if x in places]) for name, own in self.zones]
        if not any(own for _, own in zones):
            return list(places.values())
        zoned = {line for _, own in self.zones for line in own}
        self.notes = notes
        self.left_out("the zones that have no channel to take", (x for x, own in zones if not own))
        if loose := [f'"{x.channel}"' for line, x in places.items() if line not in zoned]:
            notes.append(f"In no zone, and so on record but in no radio: {listing(loose, _NAMED)}.")
        zones = [(name, own) for name, own in zones if own]
        return [
            each._replace(zone=name, number="")
            for name, (_, own) in zip(_distinct(x for x, _ in zones), zones, strict=True)
            for each in {id(x): x for x in own}.values()
        ]


def _distinct(names: Iterable[str]) -> Iterator[str]:
    taken, longest = set[str](), PlanEntry._meta.get_field("zone").max_length or 0
    for given in names:
        name = printable(" ".join(given.split()))[: longest - 6].strip() or "Zone"
        copies = (name if n == 1 else f"{name} ({n})" for n in count(1))
        taken.add((name := next(x for x in copies if x.casefold() not in taken)).casefold())
        yield name


def as_list(rows: Mapping[int, Mapping[str, str]]) -> Header:
    """For channels that came in no table. Each is given by its line."""
    headings = list(dict.fromkeys(key for row in rows.values() for key in row))
    lines = ((line, [row.get(each, "") for each in headings]) for line, row in rows.items())
    return Header(Page(iter(())), len(headings), 0, headings, lines)
