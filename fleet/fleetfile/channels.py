"""Shared repeaters, channels and channel plans, from a fleet file."""

from collections.abc import Mapping

from fleet.fleetfile import licenses, shapes
from fleet.fleetfile.entry import Entry
from fleet.fleetfile.loader import Loader, Named, named
from fleet.models import Channel, ChannelPlan, Customer, DmrGroup, PlanEntry, SharedRepeater
from fleet.models.channels import save_channels
from fleet.models.licenses import call_sign
from records import values
from records.findings import Refused, refuse_errors
from records.frequencies import megahertz

Channels = Mapping[str, Channel | None]


def read_repeaters(loader: Loader, top: Entry, held: licenses.Known) -> Named[SharedRepeater]:
    known: Named[SharedRepeater] = named(SharedRepeater.objects.all())
    for entry in loader.each(top, "shared_repeaters", shapes.SHARED_REPEATER, known):
        with loader.attempt():
            repeater = loader.claim(known, entry, SharedRepeater())
            sign = call_sign(entry.text("license")) if entry.has("license") else ""
            repeater.license = entry.lookup("license", sign, held, "license") if sign else None
            loader.save((entry, repeater))
            known[repeater.name] = repeater
    return known


def read_channel(
    loader: Loader,
    entry: Entry,
    known: Named[Channel],
    customer: Customer,
    repeaters: Named[SharedRepeater],
    groups: Named[DmrGroup],
) -> None:
    if entry.has("repeater"):
        entry.shape = shapes.REPEATER_CHANNEL
    channel = loader.claim(known, entry, Channel(customer=customer))
    channel.repeater = None
    if entry.has("repeater"):
        channel.repeater = entry.lookup(
            "repeater", entry.text("repeater"), repeaters, "shared repeater"
        )
        given = {"rx_mhz": channel.rx_hz, "tx_mhz": channel.tx_hz}
        color_code = channel.color_code
        channel.follow_repeater()
        if color_code not in (None, channel.color_code):
            message = "Its repeater does not have that color code. Remove one of the two keys."
            raise Refused(entry.fault("conflict", "color_code", message))
        for key, hertz in (("rx_mhz", channel.rx_hz), ("tx_mhz", channel.sent_hz)):
            if given[key] not in (None, hertz):
                message = (
                    f"Its repeater gives it {megahertz(hertz)} MHz. Remove one of the two keys."
                )
                raise Refused(entry.fault("conflict", key, message))
    what = "DMR talk group of this customer called"
    channel.group = None
    if entry.has("group"):
        channel.group = entry.lookup("group", entry.text("group"), groups, what)
    was, was_whole = channel.digital_part, channel.pk and not channel.edited
    channel.hearing = [entry.lookup("hears", x, groups, what) for x in entry.words("hears")]
    if was_whole and was != channel.digital_part:
        loader.report.changed["channel"] += 1
    loader.save((entry, channel), store=save_channels)
    known[channel.name] = channel


def read_plan(
    loader: Loader, entry: Entry, known: Named[ChannelPlan], customer: Customer, channels: Channels
) -> None:
    if entry.has("zones"):
        entry.shape = shapes.ZONED_PLAN
    plan = loader.claim(known, entry, ChannelPlan(customer=customer))
    rows = [
        (x, name)
        for name, part in _zones(entry).items()
        for x in _named(part, "channels", channels)
    ]
    scanned = _named(entry, "scanned", channels)
    was_whole = plan.pk and not plan.edited
    loader.save((entry, plan))
    held, zones = [(each, each in scanned) for each, _ in rows], [name for _, name in rows]
    if plan.set_channels(held, zones) and was_whole:
        loader.report.changed["channel plan"] += 1
    known[plan.name] = plan


def _named(entry: Entry, key: str, channels: Channels) -> list[Channel]:
    return [entry.lookup(key, each, channels, "channel called") for each in entry.words(key)]


def _zones(entry: Entry) -> dict[str, Entry]:
    """Each by its name. A plan with no zones is itself one with no name."""
    if not entry.has("zones"):
        return {"": entry}
    if entry.has("channels"):
        message = 'A plan has either "channels" or "zones". Put those channels into a zone.'
        raise Refused(entry.fault("invalid", "channels", message))
    found: dict[str, Entry] = {}
    for zone in entry.children("zones", shapes.ZONE):
        refuse_errors(zone.shape_faults())
        try:
            values.parse(PlanEntry._meta.get_field("zone"), zone.text("name"))
        except ValueError as problem:
            raise Refused(zone.fault("invalid", "name", f"name: {problem}")) from None
        if found.setdefault(zone.text("name"), zone) is not zone:
            raise Refused(zone.fault("duplicate", "name", "Another zone has this name. Rename it."))
        if not zone.words("channels"):
            raise Refused(
                zone.fault("required", "channels", "It has no channel. Add one, or remove it.")
            )
    return found
