"""Scan lists: a zone's scanned channels are one list, and a channel starts that of its first zone.

A radio that was taken on may have other lists. They stay until they lack a zone's new channel.
"""

from collections import defaultdict
from collections.abc import Collection
from dataclasses import replace

from programming.codeplugs.lists import Edited, no_room, unused, unused_name
from programming.codeplugs.tables import NONE, ChannelList, Room, Tables

Members = tuple[int, ...]


def give_scan_lists(held: Tables, new: Tables, edited: Edited, room: Room, longest: int) -> None:
    was = {number for number in held.channels if held.is_scanned(number)}
    scanned = {x for x in new.channels if (edited[x].scan if x in edited else x in was)}
    gone = _take_out(held, new, was, edited.keys() - scanned)
    earlier, wanted = _by_channel(held, was), _by_channel(new, scanned)
    due: dict[ChannelList, list[int]] = defaultdict(list)
    for number, own in wanted.items():
        then = earlier[number].members if number in earlier else ()
        if _is_due(new, number, tuple(x for x in then if x not in gone), own.members):
            due[own].append(number)
    # These channels go on starting the lists that they do, which so cannot be another zone's.
    staying = scanned - {number for starters in due.values() for number in starters}
    owners = defaultdict(set)
    for number in staying:
        owners[new.channels[number].scan_list].add(wanted.get(number))
    homeless = []
    for own, starters in due.items():
        if 0 < longest < len(own.members):
            raise no_room(longest, "scanned channels in a zone")
        named = [new.channels[x].scan_list for x in own.members if wanted[x] == own]
        free = (x for x in (*named, *_namesakes(new, own, room)) if owners[x] <= {own})
        if (found := next((x for x in free if x in new.scan_lists), NONE)) == NONE:
            homeless.append(own)
        else:
            owners[found].add(own)
            _fill(new, found, own, room)
        _start(new, starters, found)
    _drop_unused(held, new)
    for own in homeless:
        found = next(unused(new.scan_lists, (), room.scan_lists, "scan lists", gaps=False))
        _fill(new, found, own, room)
        _start(new, due[own], found)


def _take_out(held: Tables, new: Tables, was: set[int], unscanned: set[int]) -> set[int]:
    """Of all lists: the records that are removed, are other channels now, or have left the scan."""
    gone = {x for x in held.channels if x not in new.channels or new.channels[x].source != x}
    leaving = [number for number in unscanned if new.channels[number].source in was]
    _start(new, leaving, NONE)
    gone.update(leaving)
    for number, own in held.scan_lists.items():
        members = tuple(x for x in own.members if x not in gone)
        new.scan_lists[number] = replace(own, members=members)
    return gone


def _by_channel(tables: Tables, scanned: set[int]) -> dict[int, ChannelList]:
    """For each scanned channel, the name and the scanned channels of its first zone."""
    found: dict[int, ChannelList] = {}
    for zone in tables.zones_in_order:
        own = ChannelList(zone.name, tuple(dict.fromkeys(x for x in zone.members if x in scanned)))
        for number in own.members:
            found.setdefault(number, own)
    return found


def _is_due(new: Tables, number: int, then: Members, now: Members) -> bool:
    """Whether a channel needs another list, as its zone's scanned channels go from then to now."""
    if not new.is_scanned(number):
        return True
    if new.mode(number).other:  # Its record stays as it is.
        return False
    listed = new.scan_lists[new.channels[number].scan_list].members
    if set(listed) == set(then):
        return now not in (then, listed)
    return not set(now) <= {*then, *listed}


def _namesakes(new: Tables, wanted: ChannelList, room: Room) -> list[int]:
    """The lists that have a zone's name, and no channel from elsewhere."""
    name, members = wanted.name[: room.list_name].rstrip(), set(wanted.members)
    return [n for n, x in new.scan_lists.items() if x.name == name and members >= {*x.members}]


def _fill(new: Tables, number: int, wanted: ChannelList, room: Room) -> None:
    old = new.scan_lists.pop(number, wanted)
    name = unused_name(wanted.name, {x.name for x in new.scan_lists.values()}, room.list_name)
    new.scan_lists[number] = ChannelList(name, wanted.members, old.source)


def _start(new: Tables, channels: Collection[int], scan_list: int) -> None:
    for number in channels:
        new.channels[number] = replace(new.channels[number], scan_list=scan_list)


def _drop_unused(held: Tables, new: Tables) -> None:
    """Those that no channel names, and that have just lost their last channel or starter."""
    before, now = ({x.scan_list for x in side.channels.values()} for side in (held, new))
    for number, own in held.scan_lists.items():
        emptied = own.members and not new.scan_lists[number].members
        if number not in now and (number in before or emptied):
            del new.scan_lists[number]
