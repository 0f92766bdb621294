"""Where a channel is used, which is all that a change to it reaches."""

from collections import defaultdict
from collections.abc import Collection
from typing import NamedTuple

from django.db.models import Q

from fleet.models import ChannelPlan, Configuration, Customer, Mode, PlanEntry
from fleet.values import zones
from records.changes import MOST_KEYS
from records.findings import listing


class Holder(NamedTuple):
    kind: str  # "plan" or "configuration"
    pk: int
    name: str
    follows: int | None = None  # A configuration's plan.


def holders(channels: Collection[int]) -> dict[int, dict[Holder, list[str]]]:
    """For each channel, the plans and configurations that have it, with its positions in each."""
    found: dict[int, dict[Holder, list[str]]] = defaultdict(lambda: defaultdict(list))
    chosen = Q(channel__in=channels) if len(channels) <= MOST_KEYS else Q(channel__isnull=False)
    entries = PlanEntry.objects.filter(chosen).values_list(
        "channel", "number", "plan", "plan__name"
    )
    for channel, number, plan, name in entries:
        found[channel][Holder("plan", plan, name)].append(str(number))
    owner = ("configuration", "configuration__name", "configuration__channel_plan")
    modes = Mode.objects.filter(chosen).values_list("channel", "zone", "number", *owner)
    for channel, zone, number, *configuration in modes:
        place = f"{number} of zone {zone}" if zone else str(number)
        found[channel][Holder("configuration", *configuration)].append(place)
    return found


def in_words(channels: Collection[int]) -> dict[int, str]:
    found = holders(channels)
    return {pk: _sentence(found[pk]) for pk in channels}


def _sentence(own: dict[Holder, list[str]]) -> str:
    parts = []
    for holder, places in own.items():
        noun = "position" if holder.kind == "plan" else "channel"
        if places[1:] and all(map(str.isdecimal, places)):
            numbers = f"{noun}s {listing(places, len(places))}"
        else:
            numbers = listing((f"{noun} {each}" for each in places), len(places))
        parts.append(f'{numbers} in the {holder.kind} "{holder.name}"')
    if not parts:
        return "No plan or configuration has it."
    return f"That reaches {listing(parts, len(parts))}."


def zoned_channels(customer: Customer | None) -> dict[int, list[tuple[int, str]]]:
    """For each customer, the channels of its first plan with zones, each with its zone's name.

    A customer with no such plan has those of its first configuration with zones or banks.
    """
    found: dict[int, list[tuple[int, str]]] = {}
    own = Q(customer=customer) if customer else Q()
    zoned = ChannelPlan.objects.filter(
        own, pk__in=PlanEntry.objects.exclude(zone="").values("plan")
    )
    for plan in zoned.order_by("pk").prefetch_related("entries"):
        found.setdefault(plan.customer_id, [(x.channel_id, x.zone) for x in plan.entries.all()])
    others = Configuration.objects.filter(own, channel_plan=None).exclude(zone_names="")
    for each in others.order_by("pk").prefetch_related("modes"):
        names, modes = each.zone_names.splitlines(), each.modes.all()
        banked = any(mode.banks for mode in modes)
        rows = sorted(
            (n, x.number, x.channel_id or 0)
            for x in modes
            for n in (
                zones.parse_banks(x.banks) if banked else [zones.position(x.zone, names) or 1]
            )
        )
        found.setdefault(each.customer_id, [(pk, names[n - 1] or str(n)) for n, _, pk in rows])
    return found
