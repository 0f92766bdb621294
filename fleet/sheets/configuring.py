"""A configuration that holds a file's channels, in the file's order."""

from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from fleet import catalog
from fleet.models import Channel, ChannelPlan, Configuration, Customer, Mode
from fleet.models.configurations import ZoneNamesField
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


def _by_zone(places: Sequence[Place], notes: list[str]) -> dict[str, list[Place]]:
    """A file with no zones has one with no name."""
    zoned = any(each.zone for each in places)
    found: dict[str, list[Place]] = {}
    for each in places:
        found.setdefault(each.zone or ("Other" if zoned else ""), []).append(each)
    if zoned and (loose := [f'"{each.channel}"' for each in places if not each.zone]):
        notes.append(
            f'The file gives no zone for {listing(loose)}, so that is in the zone "Other".'
        )
    return found


def make_plan(name: str, places: Sequence[Place], notes: list[str]) -> ChannelPlan:
    customer = _customer(places, f'Channel plan "{name}"')
    known = ByName((each.name, each) for each in customer.channel_plans.all())
    plan = known.get(name) or ChannelPlan(customer=customer, name=name)
    verb = "is replaced" if plan.pk else "is new"
    plan.save()
    notes += _dropped(
        [each.channel for each in plan.entries.select_related("channel")], places, plan
    )
    scanned = {each.channel_id for each in plan.entries.filter(scan=True)}
    zones = _by_zone(places, notes)
    places = [each for own in zones.values() for each in own]
    plan.set_channels(
        [(x.channel, x.channel.pk in scanned if x.scan is None else x.scan) for x in places],
        [name for name, own in zones.items() for _ in own],
    )
    notes.append(f'The channel plan "{plan}" {verb}, with {_size(zones, "zone")}.')
    notes += _renumbered(places, range(1, len(places) + 1)) if not any(zones) else []
    return plan


def _customer(places: Sequence[Place], about: str) -> Customer:
    if not places:
        message = "It has no channel that can be taken. The notes say why rows were skipped."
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
    verb = "has its channels replaced" if configuration.pk else "is new"
    if configuration.channel_plan and not plan:
        notes.append(f'"{configuration.name}" no longer follows "{configuration.channel_plan}".')
    if configuration.pk:
        before = configuration.modes.exclude(channel=None).select_related("channel")
        notes += _dropped([each.channel for each in before], places, configuration)
    zoning = model and model.zoning
    zones = _by_zone(places, notes) if zoning and not plan else {"": list(places)}
    configuration.channel_plan = plan
    if not plan:
        configuration.zones = ""
        configuration.zone_names = ZoneNamesField.of(filter(None, zones))
    configuration.save()
    if plan:
        return configuration
    if not zoning and len({each.zone for each in places}) > 1:
        notes.append("It has no zones, so the file's zones follow one another.")
        zones = {"": _once_each(places)}
    places = [each for own in zones.values() for each in own]
    left, modes = {x.place: x for x in configuration.modes.all()}, []
    held = {x.channel_id: (x.scan, x.settings) for x in left.values()}  # They move with it.
    for each, zone, banks, number in _positions(model, zones):
        mode = left.pop((zone, number), None) or Mode(zone=zone, number=number)
        mode.banks = banks
        mode.configuration, mode.channel, mode.unnamed = configuration, each.channel, not each.name
        mode.name = "" if each.name == each.channel.name else each.name
        if mode.stored.get("channel_id") != each.channel.pk:
            mode.scan, mode.settings = held.get(each.channel.pk, (False, {}))
        mode.power = ""
        mode.scan = mode.scan if each.scan is None else each.scan
        modes.append(mode)
    for mode in left.values():
        mode.delete()
    save_together(modes)
    size = _size(zones, zoning.noun if zoning else "")
    notes.append(
        f'The configuration "{configuration.name}" ({configuration.model}) {verb}, with {size}.'
    )
    notes += _renumbered(places, [each.number for each in modes])
    return configuration


def _once_each(places: Sequence[Place]) -> list[Place]:
    firsts = {id(each.channel): each for each in reversed(places)}
    return [each for each in places if firsts[id(each.channel)] is each]


def _positions(
    model: catalog.RadioModel | None, zones: dict[str, list[Place]]
) -> Iterator[tuple[Place, str, str, int]]:
    """Each with its zone, its bank and its number."""
    zoning = (model and model.zoning) if any(zones) else None
    first = model.first_of(sum(map(len, zones.values()))) if model else 1
    for position, own in enumerate(zones.values(), 1):
        if model and zoning and zoning.size:
            first = model.modes[0] + (position - 1) * zoning.size if zoning.banks else 1
        group = str(position) if zoning else ""
        zone, banks = ("", group) if zoning and zoning.banks else (group, "")
        yield from ((each, zone, banks, number) for number, each in enumerate(own, first))
        first += len(own)


def _size(zones: dict[str, list[Place]], noun: str) -> str:
    channels = counted(sum(map(len, zones.values())), "channel")
    return f"{channels} in {counted(len(zones), noun)}" if any(zones) else channels


def _dropped(
    held: Sequence[Channel | None], places: Sequence[Place], owner: ChannelPlan | Configuration
) -> Iterator[str]:
    kept = {each.channel for each in places}
    if gone := [f'"{each}"' for each in dict.fromkeys(held) if each not in kept]:
        yield f'The file does not have {listing(gone, len(gone))}, which "{owner.name}" then loses.'


def _renumbered(places: Sequence[Place], numbers: Iterable[int]) -> Iterator[str]:
    given = (each.number.removesuffix(".0") for each in places)
    if any(text not in ("", str(number)) for text, number in zip(given, numbers, strict=True)):
        yield "Its channels are numbered in the file's order, not by the file's numbers."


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
