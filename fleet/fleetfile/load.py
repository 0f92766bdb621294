"""A fleet file into the database: all of it or nothing, with every error that can be told."""

import dataclasses
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any, TypeVar

from django.db import transaction

from fleet.fleetfile import document, shapes
from fleet.fleetfile.entry import Entry
from fleet.fleetfile.modes import Usable, read_mode
from fleet.fleetfile.radios import read_radios
from fleet.models import Channel, Configuration, Customer, Mode, TalkGroup
from fleet.models.radios import save_radios
from records import files, values
from records.changes import Change, change
from records.findings import Finding, Refused, listing, refuse_errors
from records.models import Record, faults, save_together, withdraw
from records.names import ByName
from sites.models import CoverageArea, Repeater, Site

R = TypeVar("R", bound=Record)
# Records by name. None marks one that the file has, but with a fault.
Named = ByName[R | None]


@dataclasses.dataclass
class Report:
    new: Counter[str]  # By kind of record, as are the next two.
    changed: Counter[str]
    removed: Counter[str]
    outdated: Counter[str]
    warnings: list[Finding]


def load(data: bytes, name: str, dry_run: bool = False) -> Report:
    top = Entry(document.parse(files.decode(data, name), name), shapes.TOP, name)
    if top.has("format") and top.text("format") != shapes.FORMAT:
        message = f"This release reads format {shapes.FORMAT}. Upgrade, or correct the number."
        raise Refused(top.fault("invalid", "format", message))
    refuse_errors(top.shape_faults())
    with change() as current:
        current.via = f"fleet file {name}"
        report = _Loader(current).run(top)
        transaction.set_rollback(dry_run)
    return report


def _named(records: Iterable[Any]) -> Any:
    return ByName((each.name, each) for each in records)


class _Loader:
    def __init__(self, current: Change) -> None:
        self.change = current
        self.report = Report(Counter(), Counter(), Counter(), current.outdated, [])
        self.errors: list[Finding] = []
        self.entries: dict[str, Entry] = {}  # By subject.
        self.unfinished: set[Any] = set()  # Records that were only partly read.
        self.dropped: list[Repeater] = []
        self.sites: Named[Site] = _named(Site.objects.all())
        self.areas: Named[CoverageArea] = _named(CoverageArea.objects.all())
        self.homes: dict[int, dict[int, Repeater]] = defaultdict(dict)
        for repeater in Repeater.objects.select_related("site"):
            self.homes[repeater.site_id][repeater.number] = repeater

    def run(self, top: Entry) -> Report:
        for entry in self.each(top, "sites", shapes.SITE, self.sites):
            with self.attempt():
                self.site(entry)
        for entry in self.each(top, "coverage_areas", shapes.COVERAGE_AREA, self.areas):
            with self.attempt():
                self.coverage_area(entry)
        self.customers(top)
        # Until here, talk groups could still move away from the repeaters that the file drops.
        homeless = False
        for repeater in self.dropped:
            homeless |= bool(repeater.used_by())
            with self.attempt():
                self.remove(repeater)
        try:
            if not homeless:
                self.change.review()
        except Refused as refused:
            self.errors += (each for each in refused.findings if not self.follows_fault(each))
        if self.errors:
            raise Refused(*map(self.placed, self.errors))
        self.report.warnings = self.change.findings
        return self.report

    @contextmanager
    def attempt(self) -> Iterator[None]:
        """Note a refusal and go on, so that one run tells all that is wrong."""
        try:
            yield
        except Refused as refused:
            self.errors += refused.findings

    def follows_fault(self, finding: Finding) -> bool:
        record = finding.record
        return (record.configuration if isinstance(record, Mode) else record) in self.unfinished

    def placed(self, finding: Finding) -> Finding:
        if not (entry := self.entries.get(finding.subject)):
            return finding
        where = document.place(entry.file, entry.items.get(finding.field, entry.node).line)
        return dataclasses.replace(finding, subject=f"{where}: {finding.subject}")

    def each(self, parent: Entry, key: str, shape: shapes.Shape, known: Named[R]) -> list[Entry]:
        """The entries of a list of named records, each name once."""
        named: dict[object, Entry] = {}
        with self.attempt():
            for entry in parent.children(key, shape):
                with self.attempt():
                    first = named.setdefault(entry.text("name") or entry, entry)
                    if first is not entry:
                        where = document.place(first.file, first.node.line)
                        message = f"This name is already used at {where}. Merge or rename them."
                        raise Refused(entry.fault("duplicate", "name", message))
        known.expect(name for name in named if isinstance(name, str))
        return list(named.values())

    def claim(self, known: Named[R], entry: Entry, fresh: R) -> R:
        """The entry's record, filled in. Its name stays marked as faulty until it is saved."""
        name = known.claim(entry.text("name"))
        record, known[name] = known.exactly(name) or fresh, None
        entry.fill(record)
        vars(record)["name"] = name  # As it is stored, if the file spells it otherwise.
        return record

    def count(self, records: Iterable[Record]) -> None:
        for record in records:
            if record.edited:
                tally = self.report.changed if record.pk else self.report.new
                tally[str(record._meta.verbose_name)] += 1

    def save(self, *read: tuple[Entry, Record]) -> None:
        self.entries |= {record.subject: entry for entry, record in read}
        records = [record for _, record in read]
        self.count(records)
        save_together(records)

    def remove(self, record: Record) -> None:
        record.delete()
        self.report.removed[str(record._meta.verbose_name)] += 1

    def numbered(
        self, entries: Sequence[Entry], known: dict[tuple[Any, ...], R], fresh: R
    ) -> Iterator[tuple[Entry, R]]:
        """Pairs entries with repeaters or modes by place. What stays in `known` has no entry."""
        for entry in entries:
            try:
                number = values.whole_number(entry.text("number"))
                place = (number if key == "number" else entry.text(key) for key in fresh.position)
                record = known.pop(tuple(place), None)
            except ValueError:
                record = None
            yield entry, record or type(fresh)(**fresh.columns())

    def site(self, entry: Entry) -> None:
        site = self.claim(self.sites, entry, Site())
        self.save((entry, site))
        self.unfinished.add(site)
        left = {repeater.place: repeater for repeater in self.homes[site.pk].values()}
        before = len(self.errors)
        entries = entry.children("repeaters", shapes.REPEATER)
        read = list(self.numbered(entries, left, Repeater(site=site)))
        for child, repeater in read:
            repeater.site = site
            with self.attempt():
                child.fill(repeater)
        if len(self.errors) == before:
            with transaction.atomic():
                withdraw(list(left.values()))
                self.save(*read)
            self.dropped += left.values()
            self.homes[site.pk] = {repeater.number: repeater for _, repeater in read}
            self.sites[site.name] = site
            self.unfinished.remove(site)

    def coverage_area(self, entry: Entry) -> None:
        area = self.claim(self.areas, entry, CoverageArea())
        sites = {entry.lookup("sites", name, self.sites, "site") for name in entry.words("sites")}
        if area.pk and set(area.sites.all()) != sites:
            self.report.changed["coverage area"] += 1
        self.save((entry, area))
        area.sites.set(sites)
        self.areas[area.name] = area

    def customers(self, top: Entry) -> None:
        known: Named[Customer] = _named(Customer.objects.all())
        read = []
        for entry in self.each(top, "customers", shapes.CUSTOMER, known):
            with self.attempt():
                customer = self.claim(known, entry, Customer())
                self.save((entry, customer))
                read.append((entry, customer))
        groups = self.talk_groups(read)
        radios: list[tuple[Entry, Configuration | None]] = []
        for entry, customer in read:
            channels = self.channels(entry, customer)
            stored = customer.configurations.prefetch_related("modes")
            configurations: Named[Configuration] = _named(stored)
            for child in self.each(entry, "configurations", shapes.CONFIGURATION, configurations):
                with self.attempt():
                    if existing := configurations.get(child.text("name")):
                        self.unfinished.add(existing)
                    each = self.claim(configurations, child, Configuration(customer=customer))
                    self.configuration(child, each, Usable(groups[customer.pk], channels))
                    radios += [(radio, each) for radio in child.children("radios", shapes.RADIO)]
        with self.attempt():
            radios += [(radio, None) for radio in top.children("radios", shapes.RADIO)]
        self.radios(radios)

    def talk_groups(self, customers: list[tuple[Entry, Customer]]) -> dict[int, Named[TalkGroup]]:
        known: dict[int, Named[TalkGroup]] = defaultdict(ByName)
        for group in TalkGroup.objects.select_related("customer"):
            known[group.customer_id][group.name] = group
        read = []
        for parent, customer in customers:
            for entry in self.each(parent, "talk_groups", shapes.TALK_GROUP, known[customer.pk]):
                with self.attempt():
                    group = self.claim(known[customer.pk], entry, TalkGroup(customer=customer))
                    group.home = self.home(entry)
                    self.entries[group.subject] = entry
                    read.append((entry, group))
        # All customers' at once, since an ID may pass from one to another.
        while found := faults([group for _, group in read]):
            self.errors += found
            faulty = {id(each.record) for each in found}
            read = [(entry, group) for entry, group in read if id(group) not in faulty]
        self.save(*read)
        for _, group in read:
            known[group.customer_id][group.name] = group
        return known

    def channels(self, parent: Entry, customer: Customer) -> Named[Channel]:
        known: Named[Channel] = _named(customer.channels.all())
        for entry in self.each(parent, "channels", shapes.CHANNEL, known):
            with self.attempt():
                channel = self.claim(known, entry, Channel(customer=customer))
                self.save((entry, channel))
                known[channel.name] = channel
        return known

    def home(self, entry: Entry) -> Repeater:
        site = entry.lookup("site", entry.text("site"), self.sites, "site")
        homes = self.homes[site.pk]
        try:
            return homes[values.whole_number(entry.text("home"))]
        except (ValueError, KeyError):
            way_out = f"Use {listing(sorted(homes), 20)}." if homes else "Add its repeaters first."
            message = f'"{site}" has no repeater {entry.text("home")}. {way_out}'
            raise Refused(entry.fault("home-repeater", "home", message)) from None

    def configuration(self, entry: Entry, record: Configuration, usable: Usable) -> None:
        record.coverage_area = None
        if entry.has("coverage_area"):
            name = entry.text("coverage_area")
            record.coverage_area = entry.lookup("coverage_area", name, self.areas, "coverage area")
        record.scan = entry.fill_part("scan", shapes.SCAN, record)
        if entry.fill_part("ignition", shapes.IGNITION, record):
            record.ignition_delay_min = record.ignition_delay_min or 0
        left = {mode.place: mode for mode in record.modes.all()} if record.pk else {}
        self.save((entry, record))
        self.unfinished.add(record)

        entries = entry.children("modes", shapes.MODE)
        read = list(self.numbered(entries, left, Mode(configuration=record)))
        whole = []
        for child, mode in read:
            mode.configuration = record
            with self.attempt():
                read_mode(child, mode, usable)
                whole.append((child, mode))
        if len(whole) < len(read):
            self.entries |= {mode.subject: child for child, mode in whole}
            raise Refused(*faults([mode for _, mode in whole]))
        for mode in left.values():
            self.remove(mode)
        self.save(*read)
        self.unfinished.remove(record)

    def radios(self, entries: Sequence[tuple[Entry, Configuration | None]]) -> None:
        read = read_radios(entries, self.errors)
        self.entries |= {radio.subject: entry for entry, radio in read if radio.settings}
        self.count(radio for _, radio in read)
        save_radios([radio for _, radio in read])
