"""Taking on a radio that someone else programmed: its channels become the customer's records."""

from collections import defaultdict
from collections.abc import Callable, Container, Iterable
from dataclasses import dataclass, replace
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
    Life,
    Mode,
    Radio,
    SentPersonality,
)
from fleet.models.channels import save_channels, with_groups
from fleet.models.configurations import ZoneNamesField
from fleet.models.dmr_groups import GroupNames
from fleet.personality import AnalogMode, DmrMode, Personality, display_name, printable
from fleet.plans import plan_of
from fleet.values import dmr, positions, power
from programming import equipment, held_settings
from programming.equipment import family_of
from programming.models import Blob, Image, Job, Kind, Memory, Port, Task
from programming.running import jobs
from programming.running.states import Action
from programming.writing.driver import DriverError, ReadImage, Unsuitable
from records.changes import change
from records.files import within_limit
from records.findings import ERROR, Refused, counted, error, refuse_errors
from records.frequencies import megahertz
from records.names import ByName


@dataclass
class Adopted:
    configuration: Configuration
    radio: Radio | None
    words: str
    notes: list[str]  # On the channels that get no record, and stay as they are.


def from_file(
    customer: Customer, file: bytes, file_name: str, name: str = "", serial: str = ""
) -> Adopted:
    equipment.refresh()
    try:
        opened = _open(within_limit(file, file_name), file_name)
    except DriverError as failure:
        raise Refused(error("unreadable", file_name, str(failure), "file")) from None
    return adopt(customer, opened, name, serial)


def _open(file: bytes, name: str) -> ReadImage:
    for family in equipment.every_family():
        if opened := family.open_file(file, name):
            return opened
    raise Unsuitable("It is no image of a radio that Fleetplug can take on.")


def from_port(
    customer: Customer,
    model: str,
    port: Port,
    name: str,
    serial: str,
    holder: str = "",
    by: str = "",
) -> Job:
    known = catalog.find(model)
    if not (known and family_of(known).can_be_taken_on):
        message = "Fleetplug cannot take this model on. Choose one from the catalog that it reads."
        raise Refused(error("unknown-model", f'Model "{model}"', message, "model"))
    _check_new(serial)
    refuse_errors(Radio(serial=serial, state=Life.SPARE).own_faults() if serial else ())
    options = {"customer": customer.pk, "model": known.name, "name": name, "serial": serial}
    task = Task(port=port, options=options, holder=holder)
    with change():
        for each in (port, customer):
            each.reread()
        return jobs.start(
            Action.ADOPT, [task], title=f"Take on {serial or known.name}", created_by=by
        )


def _check_new(serial: str) -> None:
    if serial and (radio := Radio.objects.by_serial(serial)):
        where = radio.configuration or "the records"
        message = f"It is already in {where}. Check the serial, or leave it out."
        raise Refused(error("duplicate", radio, message, "serial"))


def adopt(
    customer: Customer, opened: ReadImage, name: str, serial: str, task: Task | None = None
) -> Adopted:
    with change() as current:
        current.as_found = True
        _check_new(serial)
        customer = customer.reread()
        before = customer.channels.count()
        configuration, notes = _configuration(customer, opened.personality, name)
        made = customer.channels.count() - before
        radio = Radio(configuration=configuration, serial=serial) if serial else None
        if radio:
            SentPersonality.keep(held := resolve.personality(plan_of(configuration)))
            own = _save_with_its_id(radio, opened.personality, notes)
            radio.written_digest = held.digest
            Radio.objects.filter(pk=radio.pk).update(
                written_digest=held.digest, written_for=customer, written_settings=own
            )
            image = Image.objects.create(
                radio=radio,
                task=task,
                blob=Blob.of(opened.image),
                kind=Kind.BACKUP if task else Kind.UPLOADED,
                model=configuration.model,
                header=opened.header,
                family=families.of_name(configuration.model).name,
                digest=held.digest,
                own_values=own,
                lineage=0 if task else None,
            )
            Memory.objects.create(radio=radio, seen=image if task else None)
    if opened.settings:
        held_settings.keep(configuration.model, radio, opened.settings)
    modes, new = (
        counted(configuration.modes.count(), "channel"),
        counted(made, "new channel"),
    )
    return Adopted(configuration, radio, f'It holds "{configuration.name}": {modes}, {new}.', notes)


def _save_with_its_id(radio: Radio, found: Personality, notes: list[str]) -> dict[str, Any]:
    """A DMR radio brings its unit ID, and its name as its label. Returns what it holds of those."""
    given, system = dict(found.settings), systems.of_name(radio.model)
    radio.label = given.get(dmr.UNIT_NAME, "")
    radio.unit_id = int(given.get(dmr.UNIT_ID, 0)) or None
    own = system.own_values(radio)
    if why := radio.unit_id and system.id_obstacle(radio):
        notes.append(
            f"Its unit ID {radio.unit_id} is not taken over. {why} Give it one on its page."
        )
        radio.unit_id = None
    radio.save()
    return own


def _signal(channel: Channel) -> tuple[object, ...]:
    sent = (channel.sent_hz, channel.sent_tone, channel.power)
    return channel.rx_hz, channel.rx_tone, channel.bandwidth, *sent, *channel.digital_part


_Memory = tuple[tuple[object, ...], str]  # Its signal and its name.


def _matches(customer: Customer, memories: Iterable[_Memory]) -> dict[_Memory, Channel]:
    """The stored channels that a radio's memories are. Two names never get the same one."""
    free, shown = defaultdict(list), defaultdict(set)
    with_groups(stored := list(customer.channels.order_by("pk")))
    for channel in stored:
        free[_signal(channel)].append(channel)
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


def _configuration(
    customer: Customer, found: Personality, name: str
) -> tuple[Configuration, list[str]]:
    others = list(customer.configurations.all())
    configuration = Configuration(customer=customer, model=found.model)
    configuration.name = name or _unused(found.model, ByName((each.name, each) for each in others))
    if not (model := catalog.find(found.model)):
        message = "The program that read it does not list it as a model. Upgrade that program."
        raise Refused(error("unknown-model", f"The {found.model}", message))
    configuration.zone_names = ZoneNamesField.of(found.zones if model.zoning else ())
    configuration.save()
    notes, kept = [], []
    names = ByName(customer.channels.values_list("name", "pk"))
    group = _groups(customer, found)
    memories = [
        (_signal(_channel(customer, x, (), group)), printable(x.name)) for x in found.channels
    ]
    known = _matches(customer, memories)
    for held, memory in zip(found.channels, memories, strict=True):
        channel = _channel(customer, held, names, group)
        mode = Mode(configuration=configuration, number=held.number, zone=held.zone, scan=held.scan)
        mode.channel, mode.name = known.get(memory, channel), printable(held.name)
        mode.banks = held.banks if model.zoning else ""
        mode.unnamed = bool(model.name_length) and not mode.name
        if why := _obstacle(held, mode, model):
            notes.append(f"{mode} ({summary(held)}) gets no record, and stays as it is. {why}")
            kept.append((int(held.zone or 1), held.number))
            continue
        if mode.channel is channel:
            save_channels([channel])
            mode.channel = channel  # It has a key only now.
            known[memory] = channel
            names[channel.name] = channel.pk
        mode.name = "" if mode.name == mode.channel.name else mode.name
        mode.save()
    if kept:
        configuration.keep = positions.write(kept)
        configuration.save()
    if not found.channels:
        message = "It holds no channel, so there is nothing to take on. Add the radio instead."
        raise Refused(error("mode-count", f"The {found.model}", message))
    # Radios that were programmed alike share one configuration.
    digest = resolve.personality(plan_of(configuration)).digest
    if not name and (same := next((each for each in others if each.digest == digest), None)):
        configuration.delete()
        return same, notes
    return configuration, notes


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
            return fault.message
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
