"""A configuration that holds a file's channels, in the file's order."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from fleet import catalog
from fleet.models import Channel, ChannelPlan, Configuration, Customer, Mode
from fleet.sheets.mapping import Choices
from records.findings import Refused, counted, error, listing
from records.models import save_together
from records.names import ByName


class Place(NamedTuple):
    """What a row says besides its channel."""

    channel: Channel
    name: str
    scan: bool | None
    number: str
    zone: str


def make_plan(name: str, places: Sequence[Place], notes: list[str]) -> ChannelPlan:
    customer = _customer(places, f'Channel plan "{name}"')
    known = ByName((each.name, each) for each in customer.channel_plans.all())
    plan = known.get(name) or ChannelPlan(customer=customer, name=name)
    verb = "Replaced the channels of" if plan.pk else "Made"
    plan.save()
    notes += _dropped(
        [each.channel for each in plan.entries.select_related("channel")], places, plan
    )
    scanned = {each.channel_id for each in plan.entries.filter(scan=True)}
    plan.set_channels(
        [(x.channel, x.channel.pk in scanned if x.scan is None else x.scan) for x in places]
    )
    notes.append(f'{verb} the channel plan "{plan}": {counted(len(places), "channel")}.')
    notes += _unused(places, range(1, len(places) + 1), zoned=False)
    return plan


def _customer(places: Sequence[Place], about: str) -> Customer:
    if not places:
        message = "It has no analog FM channel. AM, digital and empty rows are skipped."
        raise Refused(error("invalid", about, message, "configuration"))
    if len(customers := {each.channel.customer for each in places}) != 1:
        message = f"It needs channels of one customer, and the file has those of {len(customers)}."
        raise Refused(error("invalid", about, message, "configuration"))
    return customers.pop()


def configure(
    choices: Choices, places: Sequence[Place], notes: list[str], plan: ChannelPlan | None = None
) -> Configuration:
    """An existing one of that name has its modes replaced."""
    configuration = _configuration(choices, places)
    model = catalog.find(configuration.model)
    verb = "Replaced the modes of" if configuration.pk else "Made"
    if configuration.channel_plan and not plan:
        notes.append(f'"{configuration.name}" no longer follows "{configuration.channel_plan}".')
    if configuration.pk:
        before = configuration.modes.exclude(channel=None).select_related("channel")
        notes += _dropped([each.channel for each in before], places, configuration)
    configuration.channel_plan = plan
    configuration.save()
    if plan:
        return configuration
    zones = list(dict.fromkeys(each.zone for each in places))
    zoned = len(zones) > 1 and bool(
        model and model.driver and catalog.Feature.ZONES in model.features
    )
    first = model.first_of(len(places)) if model else 1
    left, filled, modes = {x.place: x for x in configuration.modes.all()}, Counter[str](), []
    held = {x.channel_id: (x.scan, x.settings) for x in left.values()}  # They move with it.
    for each in places:
        zone = str(zones.index(each.zone) + 1) if zoned else ""
        number = (1 if zoned else first) + filled[zone]
        filled[zone] += 1
        mode = left.pop((zone, number), None) or Mode(zone=zone, number=number)
        mode.configuration, mode.channel, mode.unnamed = configuration, each.channel, not each.name
        mode.name = "" if each.name == each.channel.name else each.name
        if mode.stored.get("channel_id") != each.channel.pk:
            mode.scan, mode.settings = held.get(each.channel.pk, (False, {}))
        mode.scan = mode.scan if each.scan is None else each.scan
        modes.append(mode)
    for mode in left.values():
        mode.delete()
    save_together(modes)
    size = counted(len(modes), "channel") + f" in {len(zones)} zones" * zoned
    notes.append(
        f'{verb} the configuration "{configuration.name}" ({configuration.model}): {size}.'
    )
    notes += _unused(places, [each.number for each in modes], zoned=zoned)
    return configuration


def _dropped(
    held: Sequence[Channel | None], places: Sequence[Place], owner: ChannelPlan | Configuration
) -> Iterator[str]:
    kept = {each.channel for each in places}
    if gone := [f'"{each}"' for each in dict.fromkeys(held) if each not in kept]:
        yield f'The file does not have {listing(gone, len(gone))}, which "{owner.name}" then loses.'


def _unused(places: Sequence[Place], numbers: Iterable[int], *, zoned: bool) -> Iterator[str]:
    given = (each.number.removesuffix(".0") for each in places)
    if any(text not in ("", str(number)) for text, number in zip(given, numbers, strict=True)):
        yield "Its channels are numbered in the file's order, not by the file's numbers."
    if len({each.zone for each in places}) > 1 and not zoned:
        yield "It has no zones, so the file's zones follow one another."


def _configuration(choices: Choices, places: Sequence[Place]) -> Configuration:
    about = f'Configuration "{choices.configuration}"'
    if not choices.configuration:
        message = "A model is for making a configuration. Name that too."
        raise Refused(error("required", "The import", message, "configuration"))
    customer = _customer(places, about)
    known = ByName((each.name, each) for each in customer.configurations.all())
    configuration = known.get(choices.configuration)
    model = catalog.find(choices.model) if choices.model else None
    if not configuration and not choices.model:
        message = "It is new, so it needs a model. Choose one, as with --model."
        raise Refused(error("required", about, message, "model"))
    if configuration and choices.model and (model.name if model else "") != configuration.model:
        message = f"It exists, and is for the {configuration.model}. Use another name."
        raise Refused(error("duplicate", about, message, "model"))
    return configuration or Configuration(
        customer=customer, name=choices.configuration, model=choices.model
    )
