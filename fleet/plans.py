"""Configurations with all that they refer to, fetched in a few queries for many at once."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass, field
from typing import TypeVar

from django.db.models import QuerySet

from fleet import catalog
from fleet.models import Configuration, Mode, Reservation, TalkGroup
from fleet.models.channels import with_groups
from fleet.models.modes import TALK_GROUP_ROLES
from records.findings import ERROR
from records.models import StoredFinding
from sites.models import CoverageArea, Repeater

T = TypeVar("T")
# With 20 modes of 5 talk groups each, still within the 32,766 values that SQLite takes.
_BATCH = 250


@dataclass
class Plan:
    configuration: Configuration
    modes: list[Mode]
    covered: set[int]  # The sites of its coverage area.
    repeaters: dict[int, list[Repeater]]  # By site.
    homed: dict[int, list[TalkGroup]]  # Every customer's talk groups, by home.
    model: catalog.RadioModel | None
    shares: Collection[tuple[int, int]] = ()  # A talk group, and a customer who may use it too.
    reserved: Mapping[int, list[Reservation]] = field(default_factory=dict)  # By home.

    def may_use(self, group: TalkGroup) -> bool:
        customer = self.configuration.customer_id
        return group.customer_id == customer or (group.pk, customer) in self.shares


def plans(configurations: QuerySet[Configuration], *, for_rules: bool = True) -> list[Plan]:
    """Only the rules need others' talk groups, shares and reservations. A personality does not."""
    found = list(configurations.select_related("customer", "coverage_area", "channel_plan"))
    batches = (found[at : at + _BATCH] for at in range(0, len(found), _BATCH))
    return [plan for each in batches for plan in _plans(each, for_rules=for_rules)]


def _plans(configurations: list[Configuration], *, for_rules: bool) -> list[Plan]:
    chosen = {each.pk: each for each in configurations}
    all_modes = Mode.objects.filter(configuration__in=list(chosen)).select_related("channel")
    modes = _grouped(all_modes, "configuration_id")
    with_groups(each.channel for each in all_modes)
    used = {getattr(mode, f"{role}_id") for mode in all_modes for role in TALK_GROUP_ROLES}
    needed = TalkGroup.objects.filter(pk__in=used)
    if for_rules:
        needed = TalkGroup.objects.filter(home__in=needed.values("home")).select_related("customer")
    groups = needed.in_bulk()
    sites = Repeater.objects.filter(pk__in={each.home_id for each in groups.values()}).values(
        "site"
    )
    repeaters = Repeater.objects.filter(site__in=sites).select_related("site").in_bulk()
    for group in groups.values():
        group.home = repeaters[group.home_id]
    for pk, own in modes.items():
        for mode in own:
            mode.configuration = chosen[pk]
            for role in TALK_GROUP_ROLES:
                if group_pk := getattr(mode, f"{role}_id"):
                    setattr(mode, role, groups[group_pk])

    covered = defaultdict(set)
    links = CoverageArea.objects.filter(pk__in={each.coverage_area_id for each in configurations})
    for area, site in links.values_list("pk", "sites"):
        covered[area].add(site)
    by_site, homed = _grouped(repeaters.values(), "site_id"), _grouped(groups.values(), "home_id")
    models = {name: catalog.find(name) for name in {each.model for each in chosen.values()}}
    shares, reserved = set[tuple[int, int]](), {}
    if groups and for_rules:
        agreed = TalkGroup.shared_with.through.objects.filter(talkgroup__home__in=list(homed))
        shares = set(agreed.values_list("talkgroup", "customer"))
        reserved = _grouped(Reservation.objects.filter(home__in=list(homed)), "home_id")
    return [
        Plan(
            each,
            modes[pk],
            covered[each.coverage_area_id or 0],
            by_site,
            homed,
            model=models[each.model],
            shares=shares,
            reserved=reserved,
        )
        for pk, each in chosen.items()
    ]


def sound_plans(configurations: QuerySet[Configuration]) -> dict[int, Plan]:
    """Of those that have no error on file, and so have a personality. By their keys."""
    errors = StoredFinding.objects.filter(kind=Configuration._meta.label_lower, severity=ERROR)
    sound = configurations.exclude(pk__in=errors.values("record_id"))
    return {plan.configuration.pk: plan for plan in plans(sound, for_rules=False) if plan.model}


def plan_of(configuration: Configuration) -> Plan:
    """As the database has it now."""
    return plans(Configuration.objects.filter(pk=configuration.pk))[0]


def _grouped(records: Iterable[T], column: str) -> dict[int, list[T]]:
    groups = defaultdict(list)
    for record in records:
        groups[getattr(record, column)].append(record)
    return groups
