"""From a DMR configuration's records to what its radios hold."""

from collections.abc import Iterator
from dataclasses import replace

from fleet.analog import resolve as analog
from fleet.catalog import RadioModel
from fleet.models import Mode, Radio
from fleet.personality import AnalogMode, Contact, DmrMode, Personality, display_name
from fleet.plans import Plan
from fleet.settings import stored
from fleet.values import dmr, zones


def personality(plan: Plan) -> Personality:
    assert plan.model is not None
    own, names = plan.configuration, zone_names(plan)
    placed = [(zones.position(mode.zone, names) or 1, mode) for mode in plan.modes]
    channels = (
        replace(held(mode, plan.model), zone="" if zone == 1 else str(zone))
        for zone, mode in sorted(placed, key=lambda each: (each[0], each[1].number))
    )
    length = plan.model.zoning.name_length if plan.model.zoning else 0
    return Personality(
        own.model,
        channels=tuple(channels),
        settings=stored.shared(own.settings),
        keep=own.keep,
        zones=tuple(display_name(each, length or len(each)) for each in names),
        contacts=tuple(sorted(contacts(plan))),
    )


def zone_names(plan: Plan) -> list[str]:
    """A DMR radio reaches its channels only through zones, so there is always one."""
    if names := plan.configuration.zone_names.splitlines():
        return names
    given = sorted({each.zone for each in plan.modes}, key=lambda each: zones.order(each, 0))
    last = max((zones.position(each) or 0 for each in given), default=1)
    named = {each.casefold(): each for each in given if zones.position(each) is None}
    return [*(f"Zone {n}" for n in range(1, last + 1)), *named.values()]


def held(mode: Mode, model: RadioModel) -> AnalogMode:
    channel = mode.channel
    assert channel is not None
    plain = replace(analog.analog_mode(mode, model), record=channel.pk or 0)
    if not channel.slot:
        return plain
    # One that only listens may have no group of its own, but a radio's channel always has one.
    group, *others = [each.group_id for each in channel.groups] or [dmr.ALL_CALL]
    return DmrMode(
        **vars(plain),
        slot=channel.slot,
        color_code=channel.color_code or 0,
        group=group,
        hears=tuple(sorted(set(others) - {group, dmr.ALL_CALL})),  # A radio always hears that.
        admit=channel.admit,
    )


def contacts(plan: Plan) -> Iterator[Contact]:
    """One for each ID. The units include a radio's own, which its driver leaves out."""
    assert plan.model is not None
    length, groups = plan.model.name_length, dict[int, str]()
    for channel in (mode.channel for mode in plan.modes if mode.channel and mode.channel.slot):
        for group in channel.groups:
            groups[group.group_id] = min(group.name, groups.get(group.group_id, group.name))
        if not channel.groups:
            groups.setdefault(dmr.ALL_CALL, "All call")
    yield from (Contact(x, name=display_name(name, length)) for x, name in groups.items())
    if plan.configuration.unit_contacts:
        own = Radio.objects.in_service().filter(
            configuration__customer=plan.configuration.customer_id, unit_id__isnull=False
        )
        for number, label in own.values_list("unit_id", "label"):
            name = unit_name(label or f"Unit {number}", length)
            yield Contact(number or 0, private=True, name=name)


def unit_name(label: str, length: int) -> str:
    return dmr.shortened(display_name(label, len(label)), length) if length else ""
