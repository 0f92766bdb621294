"""Records for what a radio holds, such that programming it back changes nothing."""

from collections import defaultdict
from collections.abc import Callable, Container, Iterable
from dataclasses import replace
from functools import cache
from itertools import count
from typing import Any

from fleet import catalog, families, resolve, systems
from fleet.differences import summary
from fleet.models import (
    Channel,
    Configuration,
    Customer,
    DmrGroup,
    Mode,
    Radio,
    SentPersonality,
)
from fleet.models.channels import save_channels, with_groups
from fleet.models.configurations import ZoneNamesField
from fleet.models.dmr_groups import GroupNames
from fleet.personality import AnalogMode, DmrMode, Personality, display_name, printable
from fleet.plans import Plan
from fleet.values import dmr, positions, power
from programming.models import Blob, Image, Kind, Memory, Task
from programming.writing.driver import ReadImage
from records.findings import ERROR, Refused, error
from records.frequencies import megahertz
from records.models import save_together
from records.names import ByName


def add_radio(
    radio: Radio, opened: ReadImage, held: Personality, notes: list[str], task: Task | None = None
) -> None:
    """Saves it as one that holds that personality, with its image."""
    own, configuration = _save_with_its_id(radio, opened.personality, notes), radio.assigned
    SentPersonality.keep(held)
    radio.written_digest = held.digest
    Radio.objects.filter(pk=radio.pk).update(
        written_digest=radio.written_digest,
        written_for=configuration.customer_id,
        written_settings=own,
    )
    image = Image.objects.create(
        radio=radio,
        task=task,
        blob=Blob.of(opened.image),
        kind=Kind.BACKUP if task else Kind.UPLOADED,
        model=configuration.model,
        header=opened.header,
        family=families.of_name(configuration.model).name,
        digest=radio.written_digest,
        own_values=own,
        lineage=0 if task else None,
    )
    Memory.objects.update_or_create({"seen": image if task else None}, radio=radio)


def _save_with_its_id(radio: Radio, found: Personality, notes: list[str]) -> dict[str, Any]:
    """A DMR radio brings its unit ID, and its name as its label. Returns what it holds of those."""
    given, system = dict(found.settings), systems.of_name(radio.model)
    held = Radio(label=given.get(dmr.UNIT_NAME, ""), unit_id=int(given.get(dmr.UNIT_ID, 0)) or None)
    own, numbered = system.own_values(held), radio.unit_id
    radio.label, radio.unit_id = radio.label or held.label, numbered or held.unit_id
    if why := radio.unit_id and not numbered and system.id_obstacle(radio):
        notes.append(f"Its unit ID {radio.unit_id} is not taken over. {why} Give {radio} another.")
        radio.unit_id = None
    radio.save()
    return own


_Memory = tuple[tuple[object, ...], str]  # Its signal and its name.


def _matches(customer: Customer, memories: Iterable[_Memory]) -> dict[_Memory, Channel]:
    """The stored channels that a radio's memories are. Two names never get the same one."""
    free, shown = defaultdict(list), defaultdict(set)
    with_groups(stored := list(customer.channels.order_by("pk")))
    for channel in stored:
        free[channel.signal].append(channel)
        shown[channel.pk].add(channel.name)
    for pk, name in Mode.objects.filter(channel__customer=customer).values_list("channel", "name"):
        shown[pk] |= {name} if name else set()
    found, wanted = {}, dict.fromkeys(memories)
    for by_name in (True, False):
        for signal, name in (each for each in wanted if each not in found):
            if fitting := [each for each in free[signal] if not by_name or name in shown[each.pk]]:
                found[signal, name] = min(fitting, key=lambda each: each.name != name)
                free[signal].remove(found[signal, name])
    return found


def configuration_for(
    customer: Customer, found: Personality, known: dict[str, Configuration], name: str = ""
) -> tuple[Configuration, Personality, list[str]]:
    """With its personality, and notes on the channels that get no record.

    Radios that were programmed alike share one. `known` has those to choose from, by their digests.
    """
    if not found.channels:
        message = "It holds no channel, so there is nothing to take on. Add the radio instead."
        raise Refused(error("mode-count", f"The {found.model}", message))
    configuration = Configuration(customer=customer, model=found.model)
    taken = ByName(customer.configurations.values_list("name", "pk"))
    configuration.name = name or _unused(found.model, taken)
    if not (model := catalog.find(found.model)):
        message = "The program that read it does not list it as a model. Upgrade that program."
        raise Refused(error("unknown-model", f"The {found.model}", message))
    configuration.zone_names = ZoneNamesField.of(found.zones if model.zoning else ())
    notes, kept, modes, fresh = [], [], [], []
    names = ByName(customer.channels.values_list("name", "pk"))
    group = _groups(customer, found)
    memories = [
        (_channel(customer, x, (), group).signal, printable(x.name)) for x in found.channels
    ]
    stored = _matches(customer, memories)
    for held, memory in zip(found.channels, memories, strict=True):
        channel = _channel(customer, held, names, group)
        mode = Mode(configuration=configuration, number=held.number, zone=held.zone, scan=held.scan)
        mode.channel, mode.name = stored.get(memory, channel), printable(held.name)
        mode.power = "" if channel.power == mode.channel.power else channel.power
        mode.banks = held.banks if model.zoning else ""
        mode.unnamed = bool(model.name_length) and not mode.name
        if why := _obstacle(held, mode, model):
            place = f"Channel {held.number}" + (f" of zone {held.zone}" if held.zone else "")
            place += f" ({summary(held)})" if held.rx_hz else ""
            notes.append(f"{place} gets no record, and stays as it is. {why}")
            kept.append((int(held.zone or 1), held.number))
            continue
        if mode.channel is channel:
            stored[memory], names[channel.name] = channel, 0
            fresh.append(channel)
        mode.name = "" if mode.name == mode.channel.name else mode.name
        modes.append(mode)
    configuration.keep = positions.write(kept)
    save_channels(fresh)
    for mode in modes:
        mode.channel = mode.channel  # A new one has its key only now.
    own = resolve.personality(Plan(configuration, modes, set(), {}, {}, model))
    if own.digest not in known:
        known[own.digest] = configuration
        configuration.save()
        for mode in modes:
            mode.configuration = configuration
        save_together(modes)
    return known[own.digest], own, notes


def _obstacle(held: AnalogMode, mode: Mode, model: catalog.RadioModel) -> str:
    """Why programming this mode would not leave the radio's channel as it is."""
    assert mode.channel is not None
    if held.other:
        return f"Fleetplug does not program {held.other}."
    groups = (fault for each in mode.channel.groups if not each.pk for fault in each.own_faults())
    for fault in (
        *mode.channel.own_faults(),
        *groups,
        *systems.of(model).fits(mode, mode.channel, model),
    ):
        if fault.severity == ERROR:
            # No such record is made, so its name and the way to mend it would only puzzle.
            return fault.message.replace(f'"{mode.channel}"', "It").partition(" Use another")[0]
    if held.number not in model.modes or (
        held.zone and catalog.Feature.ZONES not in model.features
    ):
        return f"Its driver lists no such place for the {model.name}."
    name = display_name(printable(held.name), len(held.name))
    if systems.of(model).channel_held(mode, model) != replace(held, name=name, banks=mode.banks):
        return "A record cannot hold it exactly."
    return ""


def _groups(customer: Customer, found: Personality) -> Callable[[int], DmrGroup]:
    """The talk group for an ID: the customer's own, or a new one with the radio's name for it."""
    names = {each.number: each.name for each in reversed(found.contacts) if not each.private}
    known = cache(lambda: GroupNames(customer))
    return lambda number: known().of(names.get(number, ""), number)


def _channel(
    customer: Customer, held: AnalogMode, taken: Container[str], group: Callable[[int], DmrGroup]
) -> Channel:
    channel = Channel(
        customer=customer,
        name=_unused(printable(held.name) or megahertz(held.rx_hz), taken),
        rx_hz=held.rx_hz,
        tx_hz=held.tx_hz if held.tx_hz not in (0, held.rx_hz) else None,
        receive_only=not held.tx_hz,
        rx_tone=held.rx_tone,
        tx_tone=held.tx_tone,
        bandwidth="wide" if held.wide else "narrow",
        power=power.HIGH if held.high_power else f"{held.power_w:g}" if held.power_w else power.LOW,
    )
    if isinstance(held, DmrMode) and not held.other:
        channel.slot, channel.color_code, channel.admit = held.slot, held.color_code, held.admit
        channel.group, channel.hearing = group(held.group), list(map(group, held.hears))
    return channel


def _unused(name: str, taken: Container[str]) -> str:
    names = (name[:90] + (f" ({n})" if n > 1 else "") for n in count(1))
    return next(each for each in names if each not in taken)
