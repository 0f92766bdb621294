"""Each slot of a shared repeater: who has which talk groups and unit IDs, and which are free."""

from collections import defaultdict
from typing import Any

from fleet.dmr.ids import Ids
from fleet.models import Customer, DmrGroup, Mode, SharedRepeater
from fleet.values import ranges


def of(repeater: SharedRepeater) -> dict[str, Any]:
    ids = Ids()
    uses = [each for each in ids.every_use if each.repeater == repeater.pk]
    customers = Customer.objects.in_bulk({each.customer for each in uses})
    groups = DmrGroup.objects.filter(group_id__in={each.number for each in uses})
    names = {(each.customer_id, each.group_id): each.name for each in groups}
    units = _units(ids, repeater)
    slots = []
    for slot in (1, 2):
        held: dict[int | None, dict[int, bool]] = defaultdict(dict)
        for use in (each for each in uses if each.slot == slot):
            held[use.customer].setdefault(use.number, not use.channel)
        rows = [
            {
                "customer": customers[pk].name if pk in customers else "A deleted customer",
                "archived": pk in customers and customers[pk].archived,
                "groups": [
                    {"id": x, "name": names.get((pk or 0, x), ""), "only_in_radios": own[x]}
                    for x in sorted(own)
                ],
                "units": sorted(units[slot, pk]),
                "units_in_words": ranges.in_decimal(units[slot, pk]),
            }
            for pk, own in held.items()
        ]
        slots.append({"slot": slot, "customers": sorted(rows, key=lambda x: str(x["customer"]))})
    return {
        "slots": slots,
        "next_free_group": next(ids.free_groups(repeater.pk)),
        "next_free_unit": next(ids.free_units()),
    }


def _units(ids: Ids, repeater: SharedRepeater) -> dict[tuple[int, int | None], set[int]]:
    """By slot and customer."""
    slot_of = {each.channel: each.slot for each in ids.uses if each.repeater == repeater.pk}
    carried, found = defaultdict(set), defaultdict(set)
    modes = Mode.objects.filter(channel__rx_hz=repeater.rx_hz)
    for owner, channel in modes.values_list("configuration", "channel"):
        if channel in slot_of:
            carried[owner].add(slot_of[channel])
    for unit in ids.units:
        for slot in carried[ids.configurations[unit.radio] or 0]:
            found[slot, unit.customer].add(unit.number)
    for unit, uses in ids.in_radios:
        for use in (each for each in uses if each.repeater == repeater.pk):
            found[use.slot, unit.customer].add(unit.number)
    return found
