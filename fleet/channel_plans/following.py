"""A configuration that follows a plan has modes like any other, which are kept in step here."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import Any

from django.db.models import Q, QuerySet

from fleet import catalog, systems
from fleet.channel_plans import fitting
from fleet.channel_plans.fitting import Fit, fit, takes_plans
from fleet.models import Channel, ChannelPlan, Configuration, Mode, PlanEntry
from fleet.models.configurations import ZoneNamesField
from records.changes import MOST_KEYS, Change, Review
from records.findings import (
    Finding,
    Refused,
    error,
    listing,
    refuse_errors,
    suggestion,
    warning,
)
from records.models import StoredFinding, save_together
from records.models.rows import update

RULE = "plan-fit"
_NAMED = 4


def taken_by_none(plan: ChannelPlan, entries: Sequence[PlanEntry]) -> Iterator[Finding]:
    """A channel that no model of its plan can hold is most likely mistyped."""
    found = {each.model: (each, catalog.find(each.model)) for each in plan.configurations.all()}
    models = [(each, model) for each, model in found.values() if model and takes_plans(model)]
    digital = any(systems.of(model).has_unit_ids for _, model in models)
    judges = [fitting.judge(*each) for each in models]
    for entry in (x for x in entries if models and not x.channel.other_mode):
        if entry.channel.slot and not digital:
            continue
        if all(judge(entry.channel) for judge in judges):
            why = judges[0](entry.channel)[0].message
            yield warning(RULE, entry, f"No radio gets it. {why}", "channel")


def preview(configuration: Configuration) -> str:
    """What its model makes of its plan, in words. It need not be saved."""
    if not (configuration.channel_plan and (model := catalog.find(configuration.model))):
        return ""
    entries = list(configuration.channel_plan.entries.select_related("channel"))
    return fitting.in_words(model, fit(configuration, model, entries)) if takes_plans(model) else ""


def previews(plan: ChannelPlan) -> list[str]:
    """For each configuration that follows a plan with zones."""
    zoned = plan.entries.exclude(zone="").exists()
    followers = plan.configurations.order_by("name") if zoned else ()
    return [f'For "{x.name}": {words}' for x in followers if (words := preview(x))]


def _followers(change: Change) -> QuerySet[Configuration]:
    followers = Configuration.objects.exclude(channel_plan=None)
    plans = change.touched(ChannelPlan) | change.touched(PlanEntry, "plan_id")
    own = change.touched(Configuration) | change.touched(Mode, "configuration_id")
    channels = change.touched(Channel)
    if change.everything or len(plans) + len(own) + len(channels) > MOST_KEYS:
        return followers
    if not (plans or own or channels):
        return followers.none()
    holding = PlanEntry.objects.filter(channel__in=channels).values("plan")
    return followers.filter(Q(channel_plan__in=plans) | Q(channel_plan__in=holding) | Q(pk__in=own))


def _fits(followers: QuerySet[Configuration]) -> Iterator[tuple[Configuration, Fit | None]]:
    if not (found := list(followers.select_related("customer", "channel_plan"))):
        return
    entries = defaultdict(list)
    chosen = PlanEntry.objects.filter(plan__in=followers.values("channel_plan"))
    for entry in chosen.select_related("channel"):
        entries[entry.plan_id].append(entry)
    for each in found:
        model = catalog.find(each.model)
        able = model and takes_plans(model)
        yield each, fit(each, model, entries[each.channel_plan_id or 0]) if model and able else None


def _refuse_strangers(change: Change) -> None:
    """A plan or a channel that goes to another customer must not leave the other behind."""
    for model, column in ((Channel, "channel"), (ChannelPlan, "plan")):
        if moved := change.changed(model, "customer_id", new=False):
            entries = PlanEntry.objects.filter(**{f"{column}__in": moved})
            refuse_errors(fault for each in entries for fault in each.own_faults())


def _refuse_unknown_zones(followers: QuerySet[Configuration]) -> None:
    for each in followers.exclude(zones=""):
        entries = PlanEntry.objects.filter(plan=each.channel_plan_id).exclude(zone="")
        known = set(entries.values_list("zone", flat=True))
        for name in filter(None, each.zones.splitlines()):
            if name.casefold() not in {zone.casefold() for zone in known}:
                message = (
                    f'It picks the zone "{name}", which would not be in the plan '
                    f'"{each.channel_plan}".{suggestion(name, known)} Keep that zone, or change '
                    "the zones that the configuration picks, under Options."
                )
                raise Refused(error("unknown-name", each, message, "zones"))


def derive(change: Change) -> None:
    _refuse_strangers(change)
    starting = change.changed(Configuration, "channel_plan_id", "model", "zones")
    by_hand = change.touched(Mode, "configuration_id") - starting
    if change.everything or any(map(change.touched, (ChannelPlan, PlanEntry, Channel))):
        by_hand = set()
    if not change.everything:
        _refuse_unknown_zones(_followers(change))
    for configuration, fitted in _fits(_followers(change)):
        if fitted is None:
            continue
        left = {each.place: each for each in configuration.modes.all()}
        modes = modes_of(configuration, fitted, left)
        if configuration.pk in by_hand and (left or any(each.edited for each in modes)):
            message = (
                f'It follows the plan "{configuration.channel_plan}". Change that plan, or stop '
                "following it."
            )
            raise Refused(error("conflict", configuration, message, "modes"))
        if configuration.pk not in starting:
            _shift(change, configuration, [x for x in modes if x.pk and x.edited])
            modes = [each for each in modes if not each.pk]
        for mode in left.values():
            mode.delete()
        save_together(modes)
        if configuration.zone_names != (names := ZoneNamesField.of(fitted.zones)):
            configuration.zone_names = names
            configuration.save()


def _shift(change: Change, configuration: Configuration, modes: list[Mode]) -> None:
    """Stores positions that got another channel, with one line of history for them all.

    The plan's own history has each value. Reverting that brings these back as well.
    """
    if modes:
        update(modes, ["channel_id", "scan", "banks", "name", "unnamed", "power", "settings"])
        first = modes[:_NAMED]
        earlier = Channel.objects.in_bulk([each.stored["channel_id"] for each in first])
        was = (_named(earlier.get(x.stored["channel_id"]), x.stored["scan"]) for x in first)
        now = (_named(each.channel, each.scan) for each in first)
        more = f" and {len(modes) - _NAMED:,} more" if modes[_NAMED:] else ""
        values = [", ".join(side) + more for side in (was, now)]
        where = f"as in its plan, from {str(modes[0]).lower()} on"
        configuration.revise(change, "changed", {where: values}).save()
        change.touch(configuration)


def _named(channel: Channel | None, scan: bool) -> str:
    return f"{channel} (scanned)" if scan else str(channel)


def modes_of(configuration: Configuration, fitted: Fit, left: dict[Any, Mode]) -> list[Mode]:
    """Unsaved. Those that it has are taken out of `left`, where they are by their places."""
    banked, modes = bool(fitted.zones and _has_banks(configuration)), []
    for number, entry in fitted.taken:
        group = str(fitted.zones.index(entry.zone) + 1) if fitted.zones else ""
        zone, banks = ("", group) if banked else (group, "")
        mode = left.pop((zone, number), None) or Mode(zone=zone, number=number)
        mode.configuration, mode.channel, mode.scan = configuration, entry.channel, entry.scan
        mode.banks, mode.name, mode.unnamed, mode.power, mode.settings = banks, "", False, "", {}
        modes.append(mode)
    return modes


def _has_banks(configuration: Configuration) -> bool:
    model = catalog.find(configuration.model)
    return bool(model and model.zoning and model.zoning.banks)


def review(change: Change) -> Review:
    for configuration, fitted in _fits(_followers(change)):
        yield configuration, list(_findings(configuration, fitted))
    if change.touched(Configuration):
        warned = StoredFinding.objects.filter(rule=RULE).values("record_id")
        for each in Configuration.objects.filter(pk__in=warned, channel_plan=None):
            yield each, []


def _findings(configuration: Configuration, fitted: Fit | None) -> Iterator[Finding]:
    if fitted and fitted.left_out:
        by_reason = defaultdict(list)
        for entry, why in fitted.left_out:
            where = f" in {entry.zone}" if fitted.zones else ""
            by_reason[why].append(f'"{entry.channel}"{where}')
        names = "; ".join(f"{listing(each, 5)} ({why})" for why, each in by_reason.items())
        first = min(entry.number for entry, _ in fitted.left_out)
        moves = any(x.number > first for _, x in fitted.taken if not fitted.zones)
        message = f"The {configuration.model} leaves out {names}. " + (
            "The later channels move up. To keep the numbers alike, put those last in the plan."
            if moves
            else "If it needs them, change the plan or use another model."
        )
        yield warning(RULE, configuration, message, "channel_plan")
