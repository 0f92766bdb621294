"""A configuration that follows a plan has modes like any other, which are kept in step here."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from django.db.models import Q, QuerySet

from fleet import catalog, systems
from fleet.catalog import RadioModel
from fleet.models import Channel, ChannelPlan, Configuration, Mode, PlanEntry
from records.changes import MOST_KEYS, Change, Review
from records.findings import Finding, Refused, error, listing, refuse_errors, warning
from records.models import StoredFinding, save_together

RULE = "plan-fit"


class Fit(NamedTuple):
    taken: list[tuple[int, PlanEntry]]  # With their numbers in the radio.
    left_out: list[tuple[PlanEntry, str]]  # With the reason.


def takes_plans(model: RadioModel) -> bool:
    return not systems.of(model).trunked and bool(model.modes)


def fit(configuration: Configuration, model: RadioModel, entries: Sequence[PlanEntry]) -> Fit:
    able, left_out = [], []
    for entry in entries:
        if why := _obstacle(configuration, model, entry.channel):
            left_out.append((entry, why))
        else:
            able.append(entry)
    first = model.first_of(len(able))
    room = model.modes[-1] + 1 - first
    left_out += [(entry, "no room") for entry in able[room:]]
    return Fit(list(enumerate(able[:room], first)), left_out)


def _faults(configuration: Configuration, model: RadioModel, channel: Channel) -> list[Finding]:
    mode = Mode(configuration=configuration, number=1, channel=channel)
    return list(systems.of(model).fits(mode, channel, model))


def _obstacle(configuration: Configuration, model: RadioModel, channel: Channel) -> str:
    rules = [each.rule for each in _faults(configuration, model, channel)]
    return "out of band" if "out-of-band" in rules else "cannot store it" if rules else ""


def taken_by_none(plan: ChannelPlan, entries: Sequence[PlanEntry]) -> Iterator[Finding]:
    """A channel that no model of its plan can hold is most likely mistyped."""
    found = {each.model: (each, catalog.find(each.model)) for each in plan.configurations.all()}
    models = [(each, model) for each, model in found.values() if model and takes_plans(model)]
    for entry in entries if models else ():
        if all(faults := [_faults(*each, entry.channel) for each in models]):
            yield warning(RULE, entry, f"No radio gets it. {faults[0][0].message}", "channel")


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


def derive(change: Change) -> None:
    _refuse_strangers(change)
    starting = change.changed(Configuration, "channel_plan_id", "model")
    by_hand = change.touched(Mode, "configuration_id") - starting
    if change.everything or any(map(change.touched, (ChannelPlan, PlanEntry, Channel))):
        by_hand = set()
    for configuration, fitted in _fits(_followers(change)):
        if fitted is None:
            continue
        left, modes = {each.place: each for each in configuration.modes.all()}, []
        for number, entry in fitted.taken:
            mode = left.pop(("", number), None) or Mode(number=number)
            mode.configuration, mode.channel, mode.scan = configuration, entry.channel, entry.scan
            mode.name, mode.unnamed, mode.settings = "", False, {}
            modes.append(mode)
        if configuration.pk in by_hand and (left or any(each.edited for each in modes)):
            message = (
                f'It follows the plan "{configuration.channel_plan}". Change that plan, or stop '
                "following it."
            )
            raise Refused(error("conflict", configuration, message, "modes"))
        for mode in left.values():
            mode.delete()
        save_together(modes)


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
            by_reason[why].append(f'"{entry.channel}"')
        names = "; ".join(f"{listing(each, 5)} ({why})" for why, each in by_reason.items())
        first = min(entry.number for entry, _ in fitted.left_out)
        moves = any(entry.number > first for _, entry in fitted.taken)
        message = f"The {configuration.model} leaves out {names}. " + (
            "The later channels move up. To keep the numbers alike, put those last in the plan."
            if moves
            else "If it needs them, change the plan or use another model."
        )
        yield warning(RULE, configuration, message, "channel_plan")
