"""Contacts and receive lists, built from the channels that need them.

`edited` has the modes of the records that are new or changed. The others keep what they have.
"""

from collections.abc import Collection, Iterator
from dataclasses import replace

from fleet.personality import AnalogMode, Contact, DmrMode, Personality
from fleet.values import dmr
from programming.codeplugs.tables import NONE, Address, ReceiveList, Room, Tables
from programming.writing.driver import Unsuitable

Edited = dict[int, AnalogMode]


def no_room(most: int, what: str) -> Unsuitable:
    return Unsuitable(
        f"This radio has room for {most:,} {what}, and would need more with those that it holds "
        "besides. Use fewer, or remove its unused ones with the maker's software. [mode-count]"
    )


def unused(
    now: Collection[int], earlier: Collection[int], most: int, what: str, *, gaps: bool
) -> Iterator[int]:
    """Those that were in use just now come last, as something unknown may still point at them."""
    order = sorted(range(most), key=earlier.__contains__) if gaps else range(most)
    yield from (x for x in order if x not in now)
    raise no_room(most, what)


def _digital(edited: Edited) -> dict[int, DmrMode]:
    return {number: mode for number, mode in edited.items() if isinstance(mode, DmrMode)}


def give_receive_lists(
    held: Tables, new: Tables, edited: Edited, wanted: Personality, room: Room
) -> None:
    """Each has the channel's own group too, since some radios are deaf to it otherwise."""
    needs = {
        number: tuple(x for x in (mode.group, *mode.hears) if x != dmr.ALL_CALL)
        for number, mode in _digital(edited).items()
    }
    found = {own.groups: number for number, own in sorted(held.receive_lists.items(), reverse=True)}
    for number, groups in needs.items():
        channel = new.channels[number]
        own = held.receive_lists.get(channel.receive_list)
        if not (own and own.groups == set(groups)):
            new.channels[number] = replace(channel, receive_list=found.get(frozenset(groups), NONE))
    orphans = {x.receive_list for x in held.channels.values()}
    orphans -= {x.receive_list for x in new.channels.values()}
    new.receive_lists = {n: x for n, x in held.receive_lists.items() if n not in orphans}
    what = "receive lists (one for each talk group, or set of groups, that a channel hears)"
    free = unused(new.receive_lists, (), room.receive_lists, what, gaps=False)
    names = {each.number: each.name for each in wanted.contacts if not each.private}
    taken = {each.name for each in new.receive_lists.values()}
    for number, groups in needs.items():
        if groups and new.channels[number].receive_list == NONE:
            if frozenset(groups) not in found:
                made = found[frozenset(groups)] = next(free)
                name = unused_name(names.get(groups[0], ""), taken, room.list_name)
                new.receive_lists[made] = ReceiveList(name, tuple((x, False) for x in groups))
            own_list = found[frozenset(groups)]
            new.channels[number] = replace(new.channels[number], receive_list=own_list)


def unused_name(name: str, taken: set[str], length: int) -> str:
    """The makers' software finds a list by its name."""
    chosen, copy = name[:length].rstrip() or "List", 1
    while chosen in taken:
        copy += 1
        chosen = f"{name[: length - len(str(copy)) - 1].rstrip()} {copy}".strip()
    taken.add(chosen)
    return chosen


def _address(contact: Contact) -> Address:
    return contact.number, contact.private


def give_contacts(
    held: Tables,
    new: Tables,
    edited: Edited,
    wanted: Personality,
    before: Personality | None,
    room: Room,
) -> None:
    """A contact that nothing uses stays, unless it is a unit that Fleetplug put there."""
    itself = (int(dict(wanted.settings).get(dmr.UNIT_ID, 0)), True)
    needed = {_address(x): x for x in wanted.contacts if _address(x) != itself}
    given = {x for x in (before.contacts if before else ()) if _address(x) != itself}
    asked = set(wanted.contacts)  # A restored image may have two names for one ID.
    listed = {x for own in new.receive_lists.values() for x in own.members}
    called = {x.contact for n, x in new.channels.items() if n not in edited}
    numbers: dict[Address, int] = {}
    idle: dict[tuple[str, bool], int] = {}
    for number, contact in sorted(held.contacts.items()):
        if _address(contact) in needed:
            numbers.setdefault(_address(contact), number)
        elif number not in called and _address(contact) not in listed:
            idle[contact.name, contact.private] = number
            if contact.private and contact in given:
                del new.contacts[number]
    for address, contact in needed.items():
        # The same name with another ID is the same contact, renumbered.
        if address not in numbers and (contact.name, contact.private) in idle:
            numbers[address] = idle.pop((contact.name, contact.private))
            new.contacts[numbers[address]] = contact
        elif (
            address in numbers
            and contact not in given
            and new.contacts[numbers[address]] not in asked
        ):
            new.contacts[numbers[address]] = contact
    free = unused(new.contacts, held.contacts, room.contacts, "contacts", gaps=room.gaps)
    for address in (each for each in needed if each not in numbers):
        numbers[address] = next(free)
        new.contacts[numbers[address]] = needed[address]
    for number, mode in _digital(edited).items():
        channel = new.channels[number]
        own = new.contacts.get(channel.contact)
        if not own or _address(own) != (mode.group, False):
            new.channels[number] = replace(channel, contact=numbers[mode.group, False])
