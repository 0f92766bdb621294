"""Which of a customer's configurations has which channel, and what a model leaves out."""

from collections import defaultdict
from typing import Any

from fleet import catalog
from fleet.channel_plans.fitting import fit, takes_plans
from fleet.models import Channel, Customer, Mode, PlanEntry
from fleet.values import zones
from records.findings import listing


def matrix(customer: Customer) -> dict[str, Any]:
    cells: dict[tuple[int, int], list[str]] = defaultdict(list)
    modes = Mode.objects.filter(configuration__customer=customer).exclude(channel=None)
    columns = ("configuration", "channel", "configuration__zone_names", "zone", "banks", "number")
    for owner, channel, named, zone, banks, number in modes.values_list(*columns):
        names = named.splitlines()
        groups = [str(n) for n in zones.parse_banks(banks)]
        if where := listing(zones.label(x, names) for x in groups or [zone] * bool(zone)):
            cells[channel, owner].append(f"{number} in {where}" if names else f"{zone}:{number}")
        else:
            cells[channel, owner].append(str(number))
    entries = list(PlanEntry.objects.filter(plan__customer=customer).select_related("channel"))
    owners = {owner for _, owner in cells}
    configurations = [each for each in customer.configurations.all() if each.pk in owners]
    left_out: dict[tuple[int, int], str] = {}
    for each in configurations:
        if each.channel_plan_id and (model := catalog.find(each.model)) and takes_plans(model):
            own = [entry for entry in entries if entry.plan_id == each.channel_plan_id]
            left_out |= {(x.channel_id, each.pk): why for x, why in fit(each, model, own).left_out}
    # In the order of the plans, and then the others by name.
    channels: dict[Channel, None] = dict.fromkeys(
        [*(x.channel for x in entries), *customer.channels.all()]
    )
    rows = [
        (
            channel,
            [
                (", ".join(cells.get((channel.pk, x.pk), ())), left_out.get((channel.pk, x.pk)))
                for x in configurations
            ],
        )
        for channel in channels
    ]
    return {"configurations": configurations, "rows": rows}
