"""Rules for a DMR model's lists, and for the talk groups that a channel names."""

from collections import Counter
from collections.abc import Collection, Iterator

from django.db.models import F, Q

from fleet import families
from fleet.catalog import RadioModel
from fleet.dmr import resolve
from fleet.models import Channel, Configuration, DmrGroup, Radio
from fleet.plans import Plan
from fleet.values import dmr, positions, zones
from records.changes import MOST_KEYS, Change
from records.findings import Finding, Refused, error, listing, warning


def check(plan: Plan, model: RadioModel) -> Iterator[Finding]:
    own, lists, names = plan.configuration, model.lists, resolve.zone_names(plan)
    for mode in plan.modes:
        if mode.channel and 0 < lists.heard < len(mode.channel.groups):
            message = (
                f'"{mode.channel}" hears {len(mode.channel.groups)} talk groups, and the '
                f"{model.name} has room for {lists.heard} on a channel. Remove some."
            )
            yield error("cannot-store", mode, message, "channel")
    heard = {
        frozenset(x.group_id for x in mode.channel.groups) - {dmr.ALL_CALL}
        for mode in plan.modes
        if mode.channel
    }
    if 0 < lists.receive < (size := len(heard - {frozenset()})):
        message = (
            f"Its channels hear {size:,} different talk groups or sets of them, and the "
            f"{model.name} has room for {lists.receive} receive lists, one for each. A radio that "
            "does not hold these channels already will be refused. Give it fewer zones or channels."
        )
        yield warning("mode-count", own, message, "modes")
    scanned = Counter(zones.position(each.zone, names) or 1 for each in plan.modes if each.scan)
    for zone, size in scanned.items():
        if 0 < lists.scanned < size and zone <= len(names):
            message = (
                f'The zone "{names[zone - 1]}" has {size} scanned channels, and the {model.name} '
                f"scans up to {lists.scanned} in a zone. Take some out of the scan."
            )
            yield error("mode-count", own, message, "modes")
    places = {(zones.position(x.zone, names) or 1, x.number) for x in plan.modes} | positions.parse(
        own.keep
    )
    gaps = sorted(x for x in places if x[1] > 1 and (x[0], x[1] - 1) not in places)
    if gaps and gaps[0][0] <= len(names) and not families.of(model).by_maker:
        message = (
            f'The zone "{names[gaps[0][0] - 1]}" has no channel {gaps[0][1] - 1}. The radio leaves '
            'no gaps, so its numbers differ from those here. Press "Close gaps" in the grid.'
        )
        if own.keep:
            message += " Renumber the channels that are left alone under the options."
        yield warning("number-gap", own, message, "modes")
    if model.zoning and not own.zone_names and 0 < model.zoning.most < len(names):
        message = f"The {model.name} has room for {model.zoning.most} zones. Use fewer."
        yield error("mode-count", own, message, "modes")
    if 0 < lists.contacts < (size := len(list(resolve.contacts(plan)))):
        message = (
            f"It needs {size:,} contacts, and the {model.name} has room for {lists.contacts:,}. "
            "Use fewer talk groups, or leave the other units out."
        )
        yield error("mode-count", own, message, "unit_contacts")


def spread(change: Change) -> None:
    """A change to a talk group reaches its channels, and one to a unit those that can call it."""
    if groups := change.touched(DmrGroup):
        named = Q(group__in=groups) | Q(hears__in=groups)
        using = Channel.objects.filter(named if len(groups) <= MOST_KEYS else ~Q(slot=None))
        for channel in using.distinct():
            change.touch(channel)
    if change.any_with(Radio, "unit_id") or change.changed(Configuration, "customer_id", new=False):
        owners = change.touched(Configuration, "customer_id")
        homes = change.touched(Radio, "configuration_id")
        near = Q(customer__configurations__in=homes) | Q(customer__in=owners)
        calling = Configuration.objects.filter(unit_contacts=True)
        for each in calling.filter(near if len(homes) <= MOST_KEYS else Q()).distinct():
            change.touch(each)


def refuse_strangers(change: Change) -> None:
    """A channel's list of groups is stored after the channel, so its own check cannot see that."""
    if not change.touched(Channel):
        return
    links = Channel.hears.through.objects
    for link in links.filter(channel__slot=None)[:1]:
        message = "It hears talk groups, but has no slot. Give it slot 1 or 2, or remove those."
        raise Refused(error("slot", link.channel, message, "hears"))
    sending = Channel.objects.exclude(group=None).exclude(group__customer=F("customer"))
    hearing = links.exclude(dmrgroup__customer=F("channel__customer"))
    for field, rows in (
        ("group", sending.values_list("pk", "customer", "group")),
        ("hears", hearing.values_list("channel", "channel__customer", "dmrgroup")),
    ):
        for channel, customer, pk in rows:
            if not DmrGroup.objects.usable_by(customer).filter(pk=pk).exists():
                group = DmrGroup.objects.get(pk=pk)
                message = (
                    f'The talk group "{group}" belongs to {group.customer}. Use one of this '
                    "customer's, or share that one."
                )
                raise Refused(
                    error("wrong-customer", Channel.objects.get(pk=channel), message, field)
                )


def in_words(groups: Collection[int]) -> dict[int, str]:
    """For each, the channels that a change to it reaches."""
    found = {}
    for pk in groups:
        using = Channel.objects.filter(Q(group=pk) | Q(hears=pk)).distinct()
        names = [f'"{each}" of {each.customer}' for each in using.select_related("customer")]
        found[pk] = f"It is on {listing(names, 200)}." if names else "No channel has it."
    return found
