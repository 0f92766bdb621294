"""What each ESP1000 and its trunking controller should hold, and what each was signed off with.

No protocol is published for either. Section numbers are those of SEA's system planning manual.
"""

import hashlib
import json
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from django.db.models import Max

from fleet.models import Reservation, SignOff, Status, TalkGroup
from records.changes import change
from records.findings import Refused, error, listing
from records.frequencies import megahertz
from records.tables.writing import as_csv
from sites.models import Repeater, Site

Ids = dict[str, str]  # By "home-ID": whose it is, in words.
_LISTS = {"valid": "the validator", "interconnect": "the interconnect IDs"}


def key_of(home: int, number: int) -> str:
    return f"{home}-{number}"


def in_order(ids: Ids) -> list[tuple[int, int, str]]:
    pairs = ((key.partition("-"), whose) for key, whose in ids.items())
    return sorted((int(home), int(number), whose) for (home, _, number), whose in pairs)


@dataclass(frozen=True)
class Worksheet:
    repeater: Repeater
    wanted: dict[str, Any]  # `settings` by their labels, and the Ids of _LISTS.
    last: SignOff | None

    @property
    def code(self) -> str:
        """Printed on the sheet, so that an outdated one cannot be signed off."""
        said = [self.wanted["settings"], *(sorted(self.wanted[name]) for name in _LISTS)]
        return hashlib.sha256(json.dumps(said).encode()).hexdigest()[:8].upper()

    @property
    def status(self) -> Status:
        if not self.last:
            return Status.NEVER_PROGRAMMED
        return Status.OUT_OF_DATE if self.reasons else Status.CURRENT

    @property
    def reasons(self) -> list[str]:
        return list(self._reasons(self.last.held)) if self.last else []

    def _reasons(self, held: dict[str, Any]) -> Iterator[str]:
        for label, value in self.wanted["settings"].items():
            if (was := held["settings"].get(label, value)) != value:
                yield f"{label} changed from {was} to {value}"
        for name, words in _LISTS.items():
            new, old = self.wanted[name], held[name]
            for verb, side, other in (("Add {} to", new, old), ("Remove {} from", old, new)):
                for home, number, whose in in_order(
                    {x: side[x] for x in side.keys() - other.keys()}
                ):
                    yield f"{verb.format(f'home {home}, ID {number}')} {words} ({whose})"

    @property
    def interconnect(self) -> list[tuple[int, int, str]]:
        return in_order(self.wanted["interconnect"])


def valid_ids(site: Site) -> tuple[Ids, Ids]:
    """All that may use the site, and those of them that place telephone calls (3.3.1.1, 3.5.1)."""
    valid, telephone = Ids(), Ids()
    for kept in Reservation.objects.filter(home__site=site).select_related("home"):
        valid |= {key_of(kept.home.number, each): kept.holder for each in kept.ids}
    groups = TalkGroup.objects.filter(home__site=site)
    lent = groups.filter(shared_with__archived=False).values("pk")
    present = groups.filter(customer__archived=False) | groups.filter(pk__in=lent)
    names = ("home__number", "group_id", "customer__name", "name", "interconnect")
    for home, number, customer, name, interconnect in present.values_list(*names):
        valid[key := key_of(home, number)] = f"{customer}: {name}"
        if interconnect:
            telephone[key] = valid[key]
    return valid, telephone


def worksheets(site: Site) -> list[Worksheet]:
    repeaters, (valid, telephone) = list(site.repeaters.all()), valid_ids(site)
    newest = SignOff.objects.filter(repeater__site=site).order_by().values("repeater")
    signed = SignOff.objects.filter(pk__in=newest.annotate(last=Max("pk")).values("last"))
    last = {each.repeater_id: each for each in signed}
    # The lowest on the air identifies. A planned one will, if it is the lowest of all.
    lowest = {
        min((each.channel for each in some), default=0)
        for some in (repeaters, [each for each in repeaters if each.installed])
    }
    return [
        Worksheet(
            each,
            {
                "settings": _settings(site, each, identifies=each.channel in lowest),
                "interconnect": telephone if each.interconnect else {},
                "valid": valid if site.call_validator else {},
            },
            last.get(each.pk),
        )
        for each in repeaters
    ]


def _settings(site: Site, repeater: Repeater, identifies: bool) -> dict[str, str]:
    station_id = f"{site.call_sign or 'the call sign'}, every 30 minutes"  # 3.7.5
    hang = repeater.hang_time_ms  # 3.6.2, 4.12
    return {
        "Transmit frequency": f"{megahertz(repeater.base_hz)} MHz",  # 3.7.6
        "Receive frequency": f"{megahertz(repeater.mobile_hz)} MHz",
        "Repeater number": str(repeater.number),
        "Area bit": str(site.area_bit),
        "Sync master": "yes" if repeater.sync_master else "no",
        "Station ID": station_id if identifies else "off",
        "Hang time": "as it is" if hang is None else f"{hang} ms",
        "Controller": repeater.controller or "not recorded",
        "Call validator": "on" if site.call_validator else "off",
    }


def sign_off(repeater: Repeater, code: str, by: str) -> None:
    with change() as current:
        site = Site.objects.get(pk=repeater.site_id)
        sheet = next(each for each in worksheets(site) if each.repeater == repeater)
        if code.strip().upper() != sheet.code:
            message = "Its settings have changed since that worksheet. Print it again."
            raise Refused(error("conflict", repeater, message, "code"))
        SignOff.objects.create(repeater=repeater, held=sheet.wanted, by=by[:150])
        note = repeater.revise(current, "changed", {"signed off": [listing(sheet.reasons), code]})
        note.undo = {}
        note.save()
        current.touch(site)


def valid_list(site: Site) -> tuple[bytes, str, str]:
    """The file's content, name and type. What is to be removed comes last."""
    (valid, telephone), gone = valid_ids(site), Ids()
    for sheet in worksheets(site):
        gone |= sheet.last.held["valid"] if sheet.last else {}
    rows = [
        [home, number, whose, "yes" if key_of(home, number) in telephone else "no", action]
        for action, ids in (("valid", valid), ("remove", {k: gone[k] for k in gone.keys() - valid}))
        for home, number, whose in in_order(ids)
    ]
    text = as_csv([["home", "id", "holder", "interconnect", "state"], *rows])
    return text.encode("utf-8-sig"), f"valid-ids-{site}.csv", "text/csv"
