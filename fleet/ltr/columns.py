"""The grid's columns for a trunked model."""

from collections.abc import Iterator

from fleet.catalog import Feature, RadioModel
from fleet.grid.columns import Column, check, choice, text
from fleet.models import Configuration, TalkGroup
from fleet.models.customers import usable_by

_ALERTS = {"call_light": "Light", "horn": "Horn", "transpond": "Trans."}


def columns(configuration: Configuration, model: RadioModel) -> Iterator[Column]:
    groups = TalkGroup.objects.filter(
        usable_by(configuration.customer_id),
        home__site__coverage_areas=configuration.coverage_area_id or 0,
    ).select_related("home__site", "customer")
    owner = configuration.customer_id
    whole = [("", ""), *((each.pk, f"{each.name_for(owner)} ({each.address})") for each in groups)]
    short = [
        ("", ""),
        *((x.pk, f"{x.name_for(owner)} ({x.home.number}-{x.group_id})") for x in groups),
    ]

    def alerts(prefix: str, group: str, most: int = 3) -> Iterator[Column]:
        for alert, label in list(_ALERTS.items())[:most]:
            yield check(prefix + alert, label, group=group)

    yield text("number", "Mode", 3, place=True)
    yield text("name", "Name", 12, most=model.name_length)
    yield choice("talk_group", "ID", whole, group="Talk group")
    yield from alerts("", "Talk group")
    yield check("scan", "Scan")
    for role, label, feature in (
        ("priority_1", "Priority 1", None),
        ("priority_2", "Priority 2", Feature.PRIORITY_2),
        ("data", "Data", Feature.DATA),
    ):
        if feature is None or feature in model.features:
            yield choice(role, "ID", short, group=label)
            yield from alerts(f"{role}_", label, 2 if role == "data" else 3)
    yield text("block", "IDs", 7, group="Receive block")
    yield from alerts("block_", "Receive block", 2)
    yield choice("transmit_group", "ID", short, group="Transmit")
    yield check("receive_only", "Never", group="Transmit")
    yield text("transmit_inhibit", "Inhibit IDs", 7, group="Transmit")
    yield check("trunked", "Trunked", blank=True)
    yield check("home_only", "Home alone")
    yield check("talkaround", "Talkaround")
    yield check("busy_lockout", "Busy lockout", blank=True)
