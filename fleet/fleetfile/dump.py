"""The database as a fleet file. The text depends on the records alone, not on their history."""

from collections import defaultdict
from collections.abc import Iterable
from decimal import Decimal
from itertools import groupby
from typing import Any, TypeVar

import yaml
from django.db.models import Prefetch

from fleet.fleetfile import shapes
from fleet.fleetfile.modes import write_mode
from fleet.models import (
    Channel,
    ChannelPlan,
    Configuration,
    Customer,
    DmrGroup,
    License,
    ListedModel,
    PlanEntry,
    Radio,
    SharedRepeater,
    TalkGroup,
)
from fleet.models.channels import with_groups
from fleet.plans import Plan, plans
from fleet.settings.guarding import concealed
from fleet.values.zones import order
from records.changes import change
from records.findings import ERROR
from records.models import Record, StoredFinding
from sites.models import CoverageArea, Site

R = TypeVar("R", bound=Record)


class _Line(dict[str, Any]):
    """A mapping that is written on one line."""


class _Dumper(getattr(yaml, "CSafeDumper", yaml.SafeDumper)):  # type: ignore[misc]
    pass


_Dumper.add_representer(
    _Line,
    lambda dumper, line: dumper.represent_mapping("tag:yaml.org,2002:map", line, flow_style=True),
)


_Dumper.add_representer(
    Decimal,
    lambda dumper, number: dumper.represent_scalar(
        f"tag:yaml.org,2002:{'int' if str(number).isdigit() else 'float'}", str(number)
    ),
)


def dump(*, secrets: bool = True) -> str:
    with change():  # Holds other changes off, so that the file is of one moment.
        top = {"format": int(shapes.FORMAT)} | _lists(
            models=(_Line(shapes.MODEL.values(x)) for x in _by_name(ListedModel.objects.all())),
            sites=map(_site, _by_name(Site.objects.prefetch_related("repeaters__reservations"))),
            coverage_areas=(
                _Line(name=area.name, sites=sorted(site.name for site in area.sites.all()))
                for area in _by_name(CoverageArea.objects.prefetch_related("sites"))
            ),
            licenses=map(_license, _by_name(License.objects.prefetch_related("frequencies"))),
            shared_repeaters=map(_repeater, _by_name(SharedRepeater.objects.all())),
            customers=_customers(),
            radios=(
                _Line(shapes.RADIO.values(radio) | {"state": radio.state})
                for radio in _by_name(Radio.objects.filter(configuration=None))
            ),
        )
        faulty = StoredFinding.objects.filter(severity=ERROR).values_list("subject", "rule")
        notes = sorted({f"# Has an error on record: {name} [{rule}]\n" for name, rule in faulty})
    if not secrets:
        _conceal(top)
    text = yaml.dump(top, Dumper=_Dumper, sort_keys=False, allow_unicode=True, width=10**6)
    return text + "".join(notes)


def _conceal(part: Any) -> None:
    if isinstance(part, dict) and isinstance(part.get("settings"), dict):
        part["settings"] = concealed(part["settings"])
    for inner in part.values() if isinstance(part, dict) else part:
        if isinstance(inner, dict | list):
            _conceal(inner)


def _by_name(records: Iterable[R]) -> list[R]:
    # Sorted here, because each database orders text its own way.
    return sorted(records, key=str)


def _lists(**lists: Iterable[Any]) -> dict[str, Any]:
    return {key: items for key, each in lists.items() if (items := list(each))}


def _site(site: Site) -> dict[str, Any]:
    repeaters = [_Line(shapes.REPEATER.values(each)) for each in site.repeaters.all()]
    reservations = (
        _Line({"home": home.number} | shapes.RESERVATION.values(each))
        for home in site.repeaters.all()
        for each in home.reservations.all()
    )
    return shapes.SITE.values(site) | {"repeaters": repeaters} | _lists(reservations=reservations)


def _license(held: License) -> dict[str, Any]:
    rows = (
        _Line(shapes.LICENSED_FREQUENCY.values(each) | _lists(emissions=each.emissions.split()))
        for each in sorted(held.frequencies.all(), key=lambda each: (each.place, each.to_hz or 0))
    )
    return shapes.LICENSE.values(held) | _lists(frequencies=rows)


def _repeater(repeater: SharedRepeater) -> _Line:
    held = {"license": repeater.license.call_sign} if repeater.license else {}
    return _Line(shapes.SHARED_REPEATER.values(repeater) | held)


def _channel(channel: Channel) -> _Line:
    values, owner = shapes.CHANNEL.values(channel), channel.customer_id
    values |= {"group": channel.group.name_for(owner)} if channel.group else {}
    values |= _lists(hears=(each.name_for(owner) for each in channel.heard))
    if not channel.repeater:
        return _Line(values)
    own = {k: v for k, v in values.items() if k not in ("rx_mhz", "tx_mhz", "color_code")}
    return _Line({"name": channel.name, "repeater": channel.repeater.name} | own)


def _channel_plan(plan: ChannelPlan) -> dict[str, Any]:
    held = plan.entries.all()
    scanned = [each.channel.name for each in held if each.scan]
    if not any(each.zone for each in held):
        channels = [each.channel.name for each in held]
        return _Line({"name": plan.name, "channels": channels} | _lists(scanned=scanned))
    zones = [
        _Line(name=name, channels=[each.channel.name for each in own])
        for name, own in groupby(held, lambda each: each.zone)
    ]
    return {"name": plan.name, "zones": zones} | _lists(scanned=dict.fromkeys(scanned))


def _customers() -> Iterable[dict[str, Any]]:
    groups, configurations, radios = defaultdict(list), defaultdict(list), defaultdict(list)
    for group in _by_name(
        TalkGroup.objects.select_related("home__site").prefetch_related("shared_with")
    ):
        entry = _Line(name=group.name, site=group.site.name, home=group.home.number)
        entry.update(shapes.TALK_GROUP.values(group))
        entry.update(_lists(shared_with=sorted(map(str, group.shared_with.all()))))
        groups[group.customer_id].append(entry)
    dmr_groups = defaultdict(list)
    for own in _by_name(DmrGroup.objects.prefetch_related("shared_with")):
        others = _lists(shared_with=sorted(map(str, own.shared_with.all())))
        dmr_groups[own.customer_id].append(_Line(shapes.DMR_GROUP.values(own) | others))
    channels = defaultdict(list)
    with_groups(every := _by_name(Channel.objects.select_related("repeater")))
    for channel in every:
        channels[channel.customer_id].append(_channel(channel))
    channel_plans = defaultdict(list)
    entries = Prefetch("entries", PlanEntry.objects.select_related("channel"))
    for ordered in _by_name(ChannelPlan.objects.prefetch_related(entries)):
        channel_plans[ordered.customer_id].append(_channel_plan(ordered))
    for radio in _by_name(Radio.objects.all()):
        radios[radio.configuration_id].append(_Line(shapes.RADIO.values(radio)))
    for plan in sorted(plans(Configuration.objects.all()), key=lambda p: p.configuration.name):
        whole = _configuration(plan) | _lists(radios=radios[plan.configuration.pk])
        configurations[plan.configuration.customer_id].append(whole)
    for customer in _by_name(Customer.objects.prefetch_related("licenses")):
        yield shapes.CUSTOMER.values(customer) | _lists(
            licenses=sorted(map(str, customer.licenses.all())),
            talk_groups=groups[customer.pk],
            dmr_groups=dmr_groups[customer.pk],
            channels=channels[customer.pk],
            channel_plans=channel_plans[customer.pk],
            configurations=configurations[customer.pk],
        )


def _configuration(plan: Plan) -> dict[str, Any]:
    record = plan.configuration
    entry = shapes.CONFIGURATION.values(record)
    if record.coverage_area:
        entry["coverage_area"] = record.coverage_area.name
    if record.scan:
        always = {"revert": record.scan_revert, "resume_delay_s": record.scan_resume_delay_s}
        entry["scan"] = _Line(always | shapes.SCAN.values(record))
    if record.ignition_delay_min is not None:
        entry["ignition"] = _Line(shapes.IGNITION.values(record))
    entry |= _lists(unique_settings=record.unique_settings.splitlines())
    if record.channel_plan:
        return (
            entry
            | {"channel_plan": record.channel_plan.name}
            | _lists(zones=record.zones.splitlines())
        )
    names = record.zone_names.splitlines()
    # With no names, in the order that a dump has always had.
    modes = (
        sorted(plan.modes, key=lambda x: order(x.zone, x.number, names)) if names else plan.modes
    )
    return entry | _lists(zone_names=names, modes=(_Line(write_mode(mode)) for mode in modes))
