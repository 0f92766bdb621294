"""The tables that a personality needs, made from those that a radio has by changing the least."""

from collections.abc import Callable, Collection, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace

from fleet.catalog import RadioModel
from fleet.personality import AnalogMode, DmrMode, Personality
from programming.codeplugs import gaps, lists, scanning
from programming.codeplugs.matching import Matcher, Zone
from programming.codeplugs.tables import NONE, Channel, ChannelList, Room, Tables
from programming.writing.driver import LastSeen, Unsuitable

NOT_EXACT = (
    "The new image does not hold exactly what was asked for, so it is not sent. The radio has "
    "something that Fleetplug does not understand. Use the maker's software."
)


def build(
    held: Tables,
    wanted: Personality,
    before: Personality | None,
    model: RadioModel,
    room: Room,
    mend: Collection[int] = (),
) -> Tables:
    """Raises Unsuitable.

    `before` is what the radio was last given, if that is known. The channels in `mend` are written
    anew even if they are as wanted.
    """
    matcher, new = Matcher(held, before, model.watts), held.copy()
    zones = matcher.zones(wanted)
    if not any(zone.places for zone in zones):
        raise Unsuitable("It would have no zone with a channel, and then not start. Add a channel.")
    members, edited = _place_channels(held, new, zones, matcher.modes, room, mend)
    new.zones = {
        number: ChannelList(zone.name or _unnamed(zone, number), own, zone.source)
        for number, zone, own in zip(_zone_numbers(zones, room), zones, members, strict=True)
    }
    lists.give_receive_lists(held, new, edited, wanted, room)
    lists.give_contacts(held, new, edited, wanted, before, room)
    scanning.give_scan_lists(held, new, edited, room, model.lists.scanned)
    for zone, own in zip(zones, members, strict=True):
        for place, number in zip(zone.places, own, strict=True):
            if place.mode and place.mode != new.mode(number):
                raise Unsuitable(
                    f'This radio cannot hold "{place.mode.name}" exactly. Change the channel, or '
                    "use another model. [cannot-store]"
                )
    return new if room.gaps else gaps.closed(held, new)


def still_given(
    past: LastSeen, image: bytes, decode: Callable[[bytes], Personality]
) -> Personality | None:
    """What it was last given, less the contacts that have been changed elsewhere since.

    A radio that was taken on keeps its own names for its contacts, but not one that it got later.
    """
    if not (given := past.personality) or not (past.has_drifted or past.seen not in (None, image)):
        return given
    now = set(decode(image).contacts)
    changed = set(given.contacts) - now
    if past.seen and not past.has_drifted:
        with suppress(Unsuitable):
            changed = set(decode(past.seen).contacts) - now
    addresses = {(each.number, each.private) for each in changed}
    kept = (each for each in given.contacts if (each.number, each.private) not in addresses)
    return replace(given, contacts=tuple(kept))


def _unnamed(zone: Zone, number: int) -> str:
    return f"Zone {number + 1}" if zone.source == NONE else ""


def _zone_numbers(zones: Sequence[Zone], room: Room) -> Iterator[int]:
    """A radio shows its zones in the order of their numbers. Each keeps its own where it can."""
    if len(zones) > room.zones:
        raise lists.no_room(room.zones, "zones")
    last = -1
    for after, zone in zip(range(len(zones), 0, -1), zones, strict=True):
        own = zone.source if room.gaps else NONE
        last = own if last < own <= room.zones - after else last + 1
        yield last


def _place_channels(
    held: Tables,
    new: Tables,
    zones: list[Zone],
    modes: dict[int, AnalogMode],
    room: Room,
    mend: Collection[int],
) -> tuple[list[tuple[int, ...]], dict[int, AnalogMode]]:
    """Each zone's members, and the modes of the records that are new or changed."""
    places = [place for zone in zones for place in zone.places]
    given: dict[tuple[int, AnalogMode | None], int] = {}
    owners: dict[int, AnalogMode] = {}
    # A record that can stay as it is does so. Others that were made of it become copies.
    for place in sorted(places, key=lambda x: x.mode not in (None, modes.get(x.source))):
        if place.source != NONE:
            mode = place.mode or modes[place.source]
            if owners.setdefault(place.source, mode) == mode:
                given[place.source, place.mode] = place.source
    for number in held.zoned - owners.keys():
        del new.channels[number]
    spoken_for = new.channels.keys() | held.alarms
    numbers = lists.unused(spoken_for, held.channels, room.channels, "channels", gaps=room.gaps)
    alike = {(place.record, place.mode): place.source for place in places if place.source != NONE}
    edited = {}
    for place in (each for each in places if each.mode):
        assert place.mode
        place.source = (
            alike.get((place.record, place.mode), NONE) if place.source == NONE else place.source
        )
        if (number := given.get((place.source, place.mode), NONE)) == NONE:
            number = given[place.source, place.mode] = next(numbers)
        stays = number == place.source and place.mode == modes[number] and number not in mend
        if number not in edited and not stays:
            edited[number] = place.mode
            new.channels[number] = _edited(held.channels.get(place.source), place.mode, held.unit)
    return [tuple(given[x.source, x.mode] for x in zone.places) for zone in zones], edited


def _edited(old: Channel | None, mode: AnalogMode, unit: int) -> Channel:
    """Its contact and its lists are still to be given."""
    if not old or type(old.signal) is not type(mode) or not old.reusable:
        old = Channel(mode, unit=unit)
    old = replace(old, flaw="")
    if not isinstance(mode, DmrMode):
        return replace(old, signal=replace(mode, scan=False))
    signal = replace(mode, scan=False, group=0, hears=())
    return replace(old, signal=signal, unit=unit, sent_color_code=mode.color_code)
