"""Channels on a shared repeater keep its frequencies and its color code."""

from collections import defaultdict
from collections.abc import Collection

from django.db.models import Q

from fleet.models import Channel, Radio, SharedRepeater
from fleet.shared_repeaters import strays
from records.changes import MOST_KEYS, Change
from records.findings import Finding, Refused, counted, error, listing
from records.frequencies import megahertz
from records.models import Revision, save_together

_ARCHIVED = "archived, so its radios keep what they hold"


def derive(change: Change) -> None:
    repeaters = change.touched(SharedRepeater)
    if not (repeaters or change.any_with(Channel, "repeater_id")):
        return
    edited = change.touched(Channel)
    near = Q(pk__in=edited) | Q(repeater__in=repeaters) if len(edited) <= MOST_KEYS else Q()
    channels = list(Channel.objects.filter(near).exclude(repeater=None).select_related("repeater"))
    edits = {now["id"]: was for was, now in reversed(list(change.edits(Channel)))}
    for channel in channels:
        given = {"rx_hz": channel.rx_hz, "tx_hz": channel.tx_hz, "color_code": channel.color_code}
        channel.follow_repeater()
        was = edits.get(channel.pk, given)
        joining = was.get("repeater_id") != channel.repeater_id
        for column, value in given.items():
            typed = value != was.get(column) and not (joining and value is None)
            if typed and value not in (getattr(channel, column), getattr(channel.repeater, column)):
                raise Refused(_other_value(channel, column))
    save_together([each for each in channels if each.edited])


def _other_value(channel: Channel, column: str) -> Finding:
    value = getattr(channel.repeater, column)
    given = f"the color code {value}" if column == "color_code" else f"{megahertz(value)} MHz"
    given = "no color code" if value is None else given
    message = (
        f'Its repeater "{channel.repeater}" gives it {given}. '
        "Change the repeater, or take the channel off it."
    )
    return error("conflict", channel, message, column)


def in_words(repeaters: Collection[int]) -> dict[int, str]:
    """For each, the customers and the radios that a change to it reaches."""
    return {pk: _reach(pk) + _missed(pk) for pk in repeaters}


def _missed(pk: int) -> str:
    """Its last revision is of the change that is being shown, and has what it had before."""
    last = Revision.objects.filter(kind="fleet.sharedrepeater", record_id=pk).first()
    before = last.undo.get("before", {}) if last else {}
    now = SharedRepeater.objects.filter(pk=pk).values("rx_hz", "tx_hz", "color_code").first()
    if not (now and before.keys() & now.keys()):
        return ""
    left = strays.on(**{name: before.get(name, value) for name, value in now.items()})
    if not (names := [f'"{each}" of {each.customer}' for each in left]):
        return ""
    return (
        f" It misses {listing(names, 50)}, which had its frequencies but do not follow it. To "
        "change those too, first have them follow it, on the repeater's page."
    )


def _reach(pk: int) -> str:
    channels = Channel.objects.filter(repeater=pk).order_by("customer__name")
    serials = defaultdict(list)
    carrying = Radio.objects.in_service().filter(configuration__modes__channel__repeater=pk)
    for name, serial in carrying.values_list("configuration__customer__name", "serial").distinct():
        serials[name].append(serial)
    parts = [
        f"{name} ({counted(len(own), 'radio')}: {listing(own, 200)})"
        if (own := serials[name])
        else f"{name} ({_ARCHIVED if archived else 'no radio in service'})"
        for name, archived in dict(
            channels.values_list("customer__name", "customer__archived")
        ).items()
    ]
    return f"It is used by {listing(parts, len(parts))}." if parts else "No channel is on it."
