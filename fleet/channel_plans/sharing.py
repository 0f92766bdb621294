"""Configurations that have the same channels come to follow one plan. No radio notices."""

from collections import defaultdict
from copy import copy
from dataclasses import replace

from django.db.models import Count

from fleet import families, resolve
from fleet.channel_plans import fitting, following
from fleet.models import Channel, ChannelPlan, Customer, PlanEntry
from fleet.models.channels import with_groups
from fleet.models.configurations import ZoneNamesField
from fleet.plans import Plan, plans
from fleet.values import zones
from records.findings import counted, listing
from records.names import ByName

Rows = tuple[tuple[str, Channel, bool], ...]  # Each with its zone, and whether it is scanned.
_UNFOLLOWED = (
    ", for radios that you add later. The radios that you have do not follow it, because that "
    "would change their channels."
)


def share_plans(customer: Customer) -> list[str]:
    """Call it inside a change. It says what it did.

    A customer with no plan gets one in any case, from its largest configuration, for later models.
    """
    sizes = dict(customer.configurations.annotate(n=Count("radios")).values_list("pk", "n"))
    own = plans(customer.configurations.filter(channel_plan=None), for_rules=False)
    own = sorted(filter(_could_follow, own), key=lambda each: -sizes[each.configuration.pk])
    followers: dict[ChannelPlan, list[str]] = defaultdict(list)
    for plan in customer.channel_plans.all():
        entries = list(plan.entries.select_related("channel"))
        with_groups(each.channel for each in entries)
        own = _follow(plan, [x for x in own if _would_hold(x, entries)], own, followers)
    for rows in dict.fromkeys(filter(None, map(_rows, own))):
        entries = [
            PlanEntry(number=n, zone=z, channel=c, scan=s) for n, (z, c, s) in enumerate(rows, 1)
        ]
        able = [each for each in own if _would_hold(each, entries)]
        if able[1:] or not customer.channel_plans.exists():
            own = _follow(_new_plan(customer, rows), able, own, followers)
    return [
        f'The plan "{plan}" has {counted(plan.entries.count(), "channel")}'
        + (f", and is now followed by {listing(names, 20)}." if names else _UNFOLLOWED)
        for plan, names in followers.items()
    ]


def _could_follow(own: Plan) -> bool:
    whole = own.model and own.modes and all(each.channel_id for each in own.modes)
    return bool(whole and not families.has_form(own.configuration.model))


def _rows(own: Plan) -> Rows:
    """None, if no plan can have its zones."""
    names = own.configuration.zone_names.splitlines()
    scanned = {each.channel for each in own.modes if each.scan}
    rows = []
    for mode in sorted(own.modes, key=lambda x: zones.order(x.zone, x.number, names)):
        position = min(zones.parse_banks(mode.banks), default=0) or zones.position(mode.zone, names)
        if not mode.channel or not position or position > max(len(names), 1):
            return ()
        name = (names[position - 1] or f"Zone {position}") if names else ""
        rows.append((name, mode.channel, mode.channel in scanned))
    used = {name for name, _, _ in rows}
    return tuple(rows) if len({each.casefold() for each in used}) == len(used) else ()


def _would_hold(own: Plan, entries: list[PlanEntry]) -> bool:
    """Whether following those would leave its personality as it is, with nothing left out."""
    assert own.model
    if {x.channel_id for x in own.modes} != {x.channel_id for x in entries}:
        return False
    configuration = copy(own.configuration)
    fitted = fitting.fit(configuration, own.model, entries)
    configuration.zone_names = ZoneNamesField.of(fitted.zones)
    modes = following.modes_of(configuration, fitted, {})
    after = replace(own, configuration=configuration, modes=modes)
    return resolve.personality(after).digest == resolve.personality(own).digest


def _new_plan(customer: Customer, rows: Rows) -> ChannelPlan:
    taken = ByName(customer.channel_plans.values_list("name", "pk"))
    names = ("Main" if n == 1 else f"Plan {n}" for n in range(1, len(taken) + 2))
    (plan := ChannelPlan(customer=customer, name=next(x for x in names if x not in taken))).save()
    plan.set_channels([(channel, scan) for _, channel, scan in rows], [name for name, _, _ in rows])
    return plan


def _follow(
    plan: ChannelPlan, able: list[Plan], own: list[Plan], followers: dict[ChannelPlan, list[str]]
) -> list[Plan]:
    """Returns those that follow none yet."""
    for each in able:
        each.configuration.channel_plan = plan
        each.configuration.save()
    if able or not plan.configurations.exists():
        followers[plan] += (f'"{each.configuration.name}"' for each in able)
    return [each for each in own if not each.configuration.channel_plan_id]
