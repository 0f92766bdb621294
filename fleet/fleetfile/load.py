"""A fleet file into the database: all of it or nothing, with every error that can be told."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from typing import Any

from django.db import transaction

from fleet.fleetfile import document, licenses, shapes
from fleet.fleetfile.channels import read_channel, read_plan, read_repeaters
from fleet.fleetfile.dump import dump
from fleet.fleetfile.entry import Entry
from fleet.fleetfile.groups import read_groups, read_shares
from fleet.fleetfile.loader import Named, Report, named
from fleet.fleetfile.modes import Usable, read_mode
from fleet.fleetfile.radios import read_radios
from fleet.fleetfile.sites import SiteLoader
from fleet.models import (
    Channel,
    ChannelPlan,
    Configuration,
    Customer,
    DmrGroup,
    License,
    ListedModel,
    Mode,
    SharedRepeater,
    TalkGroup,
)
from fleet.models.configurations import ZoneNamesField
from fleet.models.radios import save_radios
from records import files
from records.changes import change
from records.editing.impact import replaced_values
from records.findings import Refused, refuse_errors
from records.models import faults
from sites.models import Site

STEPS = ["Reading", "Sites", "Customers", "Configurations", "Modes", "Radios", "Checking"]


def load(
    data: bytes, name: str, dry_run: bool = False, tell: Callable[[str], object] = str
) -> Report:
    """`tell` hears each of STEPS as it starts."""
    tell("Reading")
    text = files.decode(data, name)
    top = Entry(document.parse(text, name), shapes.TOP, name)
    if top.has("format") and top.text("format") != shapes.FORMAT:
        message = f"This release reads format {shapes.FORMAT}. Upgrade, or correct the number."
        raise Refused(top.fault("invalid", "format", message))
    refuse_errors(top.shape_faults())
    try:
        return _load(top, dry_run, tell)
    except Refused:
        # What was stored before its license, or has an error on record, is refused as new input.
        # A dump only brings it back, and is known by giving the very same dump again.
        if text.startswith(f"format: {shapes.FORMAT}") and _is_empty():
            with suppress(Refused):
                return _load(top, dry_run, tell, dumped=text)
        raise


def _is_empty() -> bool:
    return not any(each.objects.exists() for each in (Customer, Site, License, SharedRepeater))


def _load(top: Entry, dry_run: bool, tell: Callable[[str], object], dumped: str = "") -> Report:
    with change() as current:
        current.via = f"fleet file {top.file}"
        current.as_found = current.keeps_errors = bool(dumped)
        report = _Loader(current, tell).run(top)
        if dumped and dump().splitlines() != dumped.strip().splitlines():
            raise Refused
        report.replaced = replaced_values(current)
        transaction.set_rollback(dry_run)
    return report


class _Loader(SiteLoader):
    def run(self, top: Entry) -> Report:
        self.tell("Sites")
        models: Named[ListedModel] = named(ListedModel.objects.all())
        for entry in self.each(top, "models", shapes.MODEL, models):
            with self.attempt():
                self.save((entry, self.claim(models, entry, ListedModel())))
        for entry in self.each(top, "sites", shapes.SITE, self.sites):
            with self.attempt():
                self.site(entry)
        for entry in self.each(top, "coverage_areas", shapes.COVERAGE_AREA, self.areas):
            with self.attempt():
                self.coverage_area(entry)
        self.tell("Customers")
        self.customers(top)
        self.tell("Checking")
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

    def customers(self, top: Entry) -> None:
        known: Named[Customer] = named(Customer.objects.all())
        before = {each.pk for each in known.values() if each}
        read, held = [], licenses.read_licenses(self, top)
        self.shared_repeaters = read_repeaters(self, top, held)
        for entry in self.each(top, "customers", shapes.CUSTOMER, known):
            with self.attempt():
                customer = self.claim(known, entry, Customer())
                self.save((entry, customer))
                known[customer.name] = customer
                read.append((entry, customer))
                licenses.link(self, entry, customer, held)
        self.new_customers = {customer.pk for _, customer in read} - before
        groups = read_groups(self, read, "talk_groups", shapes.TALK_GROUP, TalkGroup, self._home)
        read_shares(self, TalkGroup, groups, known)
        self.dmr_groups = read_groups(self, read, "dmr_groups", shapes.DMR_GROUP, DmrGroup)
        read_shares(self, DmrGroup, self.dmr_groups, known)
        self.tell("Configurations")
        usable, heads = {}, list[tuple[Entry, Configuration]]()
        for entry, customer in read:
            usable[customer.pk] = Usable(groups[customer.pk], self.channels(entry, customer))
            plans = self.channel_plans(entry, customer, usable[customer.pk].channels)
            heads += self.configurations(entry, customer, plans)
        heads = self.modes(heads, usable)
        self.tell("Radios")
        radios: list[tuple[Entry, Configuration | None]] = []
        for entry, configuration in [*heads, (top, None)]:
            with self.attempt():
                radios += [(each, configuration) for each in entry.children("radios", shapes.RADIO)]
        self.radios(radios)

    def stored(self, customer: Customer, kind: str, *prefetch: str) -> Any:
        if customer.pk in self.new_customers:
            return named(())
        return named(getattr(customer, kind).prefetch_related(*prefetch))

    def _home(self, entry: Entry, group: TalkGroup) -> None:
        group.home = self.home(entry)

    def channels(self, parent: Entry, customer: Customer) -> Named[Channel]:
        known: Named[Channel] = self.stored(customer, "channels")
        for entry in self.each(parent, "channels", shapes.CHANNEL, known):
            with self.attempt():
                groups = self.dmr_groups[customer.pk]
                read_channel(self, entry, known, customer, self.shared_repeaters, groups)
        return known

    def channel_plans(
        self, parent: Entry, customer: Customer, channels: Mapping[str, Channel | None]
    ) -> Named[ChannelPlan]:
        known: Named[ChannelPlan] = self.stored(customer, "channel_plans")
        for entry in self.each(parent, "channel_plans", shapes.CHANNEL_PLAN, known):
            with self.attempt():
                read_plan(self, entry, known, customer, channels)
        return known

    def configurations(
        self, parent: Entry, customer: Customer, plans: Named[ChannelPlan]
    ) -> Iterator[tuple[Entry, Configuration]]:
        """Not saved yet, and without their modes."""
        known: Named[Configuration] = self.stored(customer, "configurations", "modes")
        for entry in self.each(parent, "configurations", shapes.CONFIGURATION, known):
            with self.attempt():
                if existing := known.get(entry.text("name")):
                    self.unfinished.add(existing)
                each = self.claim(known, entry, Configuration(customer=customer))
                each.channel_plan = each.coverage_area = None
                if name := entry.text("channel_plan") * entry.has("channel_plan"):
                    what = "channel plan of this customer called"
                    each.channel_plan = entry.lookup("channel_plan", name, plans, what)
                if entry.has("coverage_area"):
                    name, what = entry.text("coverage_area"), "coverage area"
                    each.coverage_area = entry.lookup("coverage_area", name, self.areas, what)
                each.unique_settings = "\n".join(sorted(set(entry.words("unique_settings"))))
                each.zones = ZoneNamesField.of(entry.words("zones"))
                if not each.channel_plan:
                    each.zone_names = ZoneNamesField.of(entry.words("zone_names"))
                elif entry.has("zone_names"):
                    message = 'Its plan names its zones. To pick some of those, use "zones".'
                    raise Refused(entry.fault("invalid", "zone_names", message))
                each.scan = entry.fill_part("scan", shapes.SCAN, each)
                if entry.fill_part("ignition", shapes.IGNITION, each):
                    each.ignition_delay_min = each.ignition_delay_min or 0
                yield entry, each

    def modes(
        self, heads: list[tuple[Entry, Configuration]], usable: dict[int, Usable]
    ) -> list[tuple[Entry, Configuration]]:
        """Saves the configurations, and then all their modes. Returns those that are whole."""
        stored = {each.pk: list(each.modes.all()) for _, each in heads if each.pk}
        whole, modes = [], []
        for entry, each in self.save_sound(heads):
            self.unfinished.add(each)
            with self.attempt():
                modes += self._modes(entry, each, stored.get(each.pk, ()), usable[each.customer_id])
                whole.append((entry, each))
        self.tell("Modes")
        saved = self.save_sound(modes, unit=lambda mode: mode.configuration)
        faulty = {x.configuration for _, x in modes} - {x.configuration for _, x in saved}
        whole = [(entry, each) for entry, each in whole if each not in faulty]
        self.unfinished.difference_update(each for _, each in whole)
        return whole

    def _modes(
        self, entry: Entry, record: Configuration, stored: Iterable[Mode], usable: Usable
    ) -> list[tuple[Entry, Mode]]:
        if record.channel_plan:
            if entry.has("modes"):
                message = "It follows a channel plan, which gives it its modes. Remove one of them."
                raise Refused(entry.fault("invalid", "modes", message))
            return []
        left, entries = {mode.place: mode for mode in stored}, entry.children("modes", shapes.MODE)
        read, whole = list(self.numbered(entries, left, Mode(configuration=record))), []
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
        return read

    def radios(self, entries: Sequence[tuple[Entry, Configuration | None]]) -> None:
        read = read_radios(entries, self.errors)
        self.entries |= {
            radio.subject: entry
            for entry, radio in read
            if radio.unit_id or radio.settings or (radio.configuration and radio.assigned.settings)
        }
        self.count(radio for _, radio in read)
        save_radios([radio for _, radio in read])
