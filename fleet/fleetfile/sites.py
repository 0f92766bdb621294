"""Sites, their repeaters and coverage areas, from a fleet file."""

from collections import defaultdict
from collections.abc import Callable

from django.db import transaction

from fleet.fleetfile import shapes
from fleet.fleetfile.entry import Entry
from fleet.fleetfile.loader import Loader, Named, named
from fleet.models import Firmware, Reservation
from records import numbers
from records.changes import Change
from records.findings import Refused, listing
from records.models import withdraw
from sites.models import CoverageArea, Repeater, Site


class SiteLoader(Loader):
    def __init__(self, current: Change, tell: Callable[[str], object] = str) -> None:
        super().__init__(current, tell)
        self.dropped: list[Repeater] = []
        self.sites: Named[Site] = named(Site.objects.all())
        self.areas: Named[CoverageArea] = named(CoverageArea.objects.all())
        self.homes: dict[int, dict[int, Repeater]] = defaultdict(dict)
        for repeater in Repeater.objects.select_related("site"):
            self.homes[repeater.site_id][repeater.number] = repeater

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
                self._clear(entry, list(left.values()))
                withdraw(list(left.values()))
                self.save(*read)
            self.dropped += left.values()
            self.homes[site.pk] = {repeater.number: repeater for _, repeater in read}
            self.sites[site.name] = site
            self.unfinished.remove(site)
            if "reservations" in entry.items:
                self.reservations(entry, site)

    def _clear(self, entry: Entry, dropped: list[Repeater]) -> None:
        """What names a dropped repeater has to go while that is still there."""
        for kept in Reservation.objects.filter(home__in=dropped) if dropped else ():
            if "reservations" not in entry.items:
                message = f"{kept.subject} is in the way. List the site's reservations without it."
                raise Refused(entry.fault("in-use", "repeaters", message))
            self.remove(kept)
        for part in Firmware.objects.filter(repeater__in=dropped) if dropped else ():
            self.remove(part)

    def reservations(self, parent: Entry, site: Site) -> None:
        left = {(x.home_id, x.first_id): x for x in Reservation.objects.filter(home__site=site)}
        read = []
        for entry in parent.children("reservations", shapes.RESERVATION):
            entry.fill(typed := Reservation())
            home = self.home(entry, site)
            entry.fill(kept := left.pop((home.pk, typed.first_id), typed))
            kept.home = home
            read.append((entry, kept))
        for kept in left.values():  # First, as they may be in the way of the others.
            self.remove(kept)
        for each in read:
            self.save(each)

    def coverage_area(self, entry: Entry) -> None:
        area = self.claim(self.areas, entry, CoverageArea())
        sites = {entry.lookup("sites", name, self.sites, "site") for name in entry.words("sites")}
        if area.pk and set(area.sites.all()) != sites:
            self.report.changed["coverage area"] += 1
        self.save((entry, area))
        area.sites.set(sites)
        self.areas[area.name] = area

    def home(self, entry: Entry, site: Site | None = None) -> Repeater:
        site = site or entry.lookup("site", entry.text("site"), self.sites, "site")
        homes = self.homes[site.pk]
        try:
            return homes[numbers.whole_number(entry.text("home"))]
        except (ValueError, KeyError):
            way_out = f"Use {listing(sorted(homes), 20)}." if homes else "Add its repeaters first."
            message = f'"{site}" has no repeater {entry.text("home")}. {way_out}'
            raise Refused(entry.fault("home-repeater", "home", message)) from None
