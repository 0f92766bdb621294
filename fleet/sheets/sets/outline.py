"""A personality as the tables that a maker's software wants, each record with a name of its own."""

import csv
import io
import tomllib
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from itertools import count
from pathlib import Path

from fleet.pages.listing import in_order
from fleet.personality import AnalogMode, Contact, DmrMode, Personality, display_name
from fleet.values import dmr, zones
from records.findings import listing
from records.frequencies import megahertz
from records.tables.guard import is_guarded

_LONGEST = 16
COLUMNS = tomllib.loads(Path(__file__).with_name("columns.toml").read_text("utf-8"))


class _Names:
    """Lists refer to records by name, with a bar between them. No name starts a formula."""

    def __init__(self, changed: list[str], *, for_csv: bool) -> None:
        self._taken, self._changed, self._for_csv = {"none"}, changed, for_csv

    def unused(self, given: str) -> str:
        plain = display_name(given, _LONGEST).strip()
        if self._for_csv:
            plain = plain.replace("|", "/").replace('"', "'")
        guard = "'" * (self._for_csv and (plain[:1] in tuple("=+-@") or is_guarded(plain)))
        ends = ("" if n == 1 else f" {n}" for n in count(1))
        copies = ((guard + plain)[: _LONGEST - len(end)].rstrip() + end for end in ends)
        name = next(x.strip() for x in copies if x.strip().casefold() not in self._taken and x)
        self._taken.add(name.casefold())
        self._changed += [f'"{given}" is "{name}"'] * (name != given)
        return name


@dataclass
class Outline:
    channels: list[AnalogMode] = field(default_factory=list)
    zones: dict[str, list[AnalogMode]] = field(default_factory=dict)
    scan_lists: dict[str, list[AnalogMode]] = field(default_factory=dict)  # One for a zone.
    contacts: list[Contact] = field(default_factory=list)
    receive_lists: dict[tuple[int, ...], str] = field(default_factory=dict)  # Names by their IDs.
    unit: Contact | None = None
    notes: list[str] = field(default_factory=list)

    @property
    def groups(self) -> dict[int, Contact]:
        return {each.number: each for each in self.contacts if not each.private}

    def receive_list(self, mode: AnalogMode) -> str:
        return self.receive_lists.get(_heard(mode), "")

    def scan_list(self, mode: AnalogMode) -> str:
        own = (name for name, members in self.scan_lists.items() if mode in members)
        return next(own, "") if mode.scan else ""


def _heard(mode: AnalogMode) -> tuple[int, ...]:
    """With its own group, since some radios are deaf to it otherwise."""
    groups = (mode.group, *mode.hears) if isinstance(mode, DmrMode) else ()
    return tuple(each for each in groups if each != dmr.ALL_CALL)


def of(personality: Personality, title: str, *, for_csv: bool) -> Outline:
    """`title` names the zone of a model that has none."""
    found, changed = Outline(), list[str]()
    names, zone_names, contacts = (_Names(changed, for_csv=for_csv) for _ in range(3))
    own = dict(personality.settings)
    if number := int(own.get(dmr.UNIT_ID, 0)):
        name = _Names(changed, for_csv=for_csv).unused(own.get(dmr.UNIT_NAME) or f"Unit {number}")
        found.unit = Contact(number, private=True, name=name)
    others = (x for x in personality.contacts if not (x.private and x.number == number))
    found.contacts = [replace(each, name=contacts.unused(each.name)) for each in others]
    titles = [zone_names.unused(each) for each in personality.zones or [title]]
    made: dict[AnalogMode, AnalogMode] = {}
    for mode in (each for each in in_order(personality) if not each.other):
        if (plain := replace(mode, number=0, zone="", banks="")) not in made:
            name = mode.name or mode.channel or megahertz(mode.rx_hz)
            made[plain] = replace(plain, name=names.unused(name))
        zone = titles[min(zones.position(mode.zone) or 1, len(titles)) - 1]
        found.zones.setdefault(zone, []).append(made[plain])
    found.channels, groups = list(made.values()), found.groups
    lists = _Names([], for_csv=for_csv)
    for heard in dict.fromkeys(filter(None, map(_heard, found.channels))):
        found.receive_lists[heard] = lists.unused(groups[heard[0]].name.lstrip("'"))
    scanned = ((zone, [x for x in own if x.scan]) for zone, own in found.zones.items())
    found.scan_lists = {zone: members for zone, members in scanned if members}
    if changed:
        found.notes.append(f"Some names had to change: {listing(changed, 50)}.")
    if left := [f'"{each.name or each.channel}"' for each in personality.channels if each.other]:
        found.notes.append(f"Left out, as neither FM nor DMR: {listing(left, 50)}.")
    return found


def call_type(contact: Contact) -> str:
    return "Private" if contact.private else "All" if contact.number == dmr.ALL_CALL else "Group"


def as_csv(rows: Iterable[Sequence[object]], quoting: int = csv.QUOTE_ALL) -> bytes:
    csv.writer(text := io.StringIO(), quoting=quoting).writerows(rows)  # type: ignore[arg-type]
    return text.getvalue().encode("cp1252", "replace")
