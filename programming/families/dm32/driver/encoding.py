"""Writing into an image the records in which two sets of tables differ."""

import struct
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from fleet.personality import Contact, DmrMode
from fleet.values import dmr
from programming.codeplugs.fields import Bits
from programming.codeplugs.settings import SCREEN
from programming.codeplugs.tables import NONE, Tables
from programming.families.dm32.driver import channels, decoding
from programming.families.dm32.driver import memory_map as where
from programming.families.dm32.driver.blocks import SIZE, Blocks, Table
from programming.families.dm32.driver.memory_map import Index, RadioId, ScanList, Settings, Zone
from programming.families.dm32.driver.models import SCREENS


def write(held: Blocks, old: Tables, new: Tables) -> Blocks:
    """`old` is what `held` has."""
    blocks = Blocks(held)
    for part in (_channels, _zones, _scan_lists, _contacts, _receive_lists, _settings):
        part(held, blocks, old, new)
    if blocks == held:
        return blocks
    _pointers(blocks, old, new)
    # A channel may point past the radio's last ID. What it then sends is not known.
    for number in new.zoned:
        if isinstance(new.channels[number].signal, DmrMode):
            at = where.CHANNELS.at(number).start + where.Channel.radio_id.at
            blocks.write(at, bytes([new.channels[number].unit]))
    return blocks


def _set(blocks: Blocks, block: int, field: Bits, value: int) -> None:
    field.write(data := bytearray(blocks[block]), value)
    blocks[block] = bytes(data)


def _changed(
    blocks: Blocks, table: Table, old: Mapping[int, Any], new: Mapping[int, Any]
) -> Iterator[tuple[int, Any]]:
    """Those to be written. The records that are no longer used are cleared, and not counted."""
    for number in old.keys() - new.keys():
        blocks.write(table.at(number).start, bytes(table.size))
    if table in where.COUNTS:
        _set(blocks, table.blocks[0], where.COUNTS[table], len(new))
    for number, record in new.items():
        if record != old.get(number) or getattr(record, "source", number) != number:
            yield number, record


def _taken(held: Blocks, table: Table, source: int, blank: bytes = b"") -> bytearray:
    if source == NONE:
        return bytearray(blank.ljust(table.size, b"\0"))
    return held.read(table.at(source))


def _listed(members: Sequence[int], span: slice, filler: bytes = b"\0") -> bytes:
    """They count from 1."""
    packed = struct.pack(f"<{len(members)}H", *(each + 1 for each in members))
    return packed.ljust(span.stop - span.start, filler)


def _channels(held: Blocks, blocks: Blocks, old: Tables, new: Tables) -> None:
    for number in old.channels.keys() - new.channels.keys():
        blocks.write(where.CALLS.at(number).start, bytes(2))
    for number, own in _changed(blocks, where.CHANNELS, old.channels, new.channels):
        record = _taken(held, where.CHANNELS, own.source, where.Channel.blank)
        call = _taken(held, where.CALLS, own.source)
        channels.write(record, call, old.channels.get(own.source), own)
        blocks.write(where.CHANNELS.at(number).start, record)
        blocks.write(where.CALLS.at(number).start, call)


def _zones(held: Blocks, blocks: Blocks, old: Tables, new: Tables) -> None:
    for number, zone in _changed(blocks, where.ZONES, old.zones, new.zones):
        record = _taken(held, where.ZONES, zone.source)
        if zone.source == NONE or zone.name != old.zones[zone.source].name:
            Zone.name.write(record, zone.name)
        Zone.count.write(record, len(zone.members))
        record[Zone.members] = _listed(zone.members, Zone.members)
        blocks.write(where.ZONES.at(number).start, record)


def _now_at(new: Tables) -> dict[int, int]:
    """The number that each of the radio's earlier channels has now."""
    found = {own.source: number for number, own in new.channels.items()}
    return found | {number: number for number, own in new.channels.items() if own.source == number}


def _scan_lists(held: Blocks, blocks: Blocks, old: Tables, new: Tables) -> None:
    table, now_at = where.SCAN_LISTS, _now_at(new)
    changed = dict(_changed(blocks, table, old.scan_lists, new.scan_lists))
    for number, own in new.scan_lists.items():
        record = _taken(held, table, own.source, ScanList.blank)
        first = own.members[0] if own.members else 0
        if own.source == NONE:
            ScanList.designated.write(record, 1 + first)
        for field in (ScanList.designated, ScanList.first) if own.source != NONE else ():
            if (was := field.read(record) - 1) in old.channels:
                field.write(record, 1 + now_at.get(was, first))
        if number in changed:
            if own.source == NONE or own.name != old.scan_lists[own.source].name:
                ScanList.name.write(record, own.name)
            ScanList.count.write(record, 1 + len(own.members))
            record[ScanList.members] = _listed(own.members, ScanList.members)
        blocks.write(table.at(number).start, record)


def _kind(contact: Contact) -> int:
    if contact.private:
        return where.Contact.PRIVATE
    return where.Contact.ALL if contact.number == dmr.ALL_CALL else where.Contact.GROUP


def _contacts(held: Blocks, blocks: Blocks, old: Tables, new: Tables) -> None:
    earlier = {own: number for number, own in old.contacts.items()}
    for number, contact in _changed(blocks, where.CONTACTS, old.contacts, new.contacts):
        record = _taken(held, where.CONTACTS, earlier.get(contact, NONE))
        if contact not in earlier:
            where.Contact.name.write(record, contact.name)
            where.Contact.number.write(record, contact.number)
            where.Contact.kind.write(record, _kind(contact))
        blocks.write(where.CONTACTS.at(number).start, record)
    if old.contacts != new.contacts:
        blocks[where.INDEX] = index(blocks[where.INDEX], new.contacts)


def index(block: bytes, contacts: Mapping[int, Contact]) -> bytes:
    """By this the radio lists its contacts, and finds the name for an ID that it hears."""
    data, kinds = bytearray(block), [_kind(each) for each in contacts.values()]
    Index.contacts.write(data, len(contacts))
    Index.groups.write(data, kinds.count(where.Contact.GROUP))
    Index.all_calls.write(data, kinds.count(where.Contact.ALL))
    Index.unused.write(data, ~sum(1 << number for number in contacts))
    for span, key in ((Index.by_name, "name"), (Index.by_id, "number")):
        order = sorted((getattr(own, key), number) for number, own in contacts.items())
        data[span] = _listed([_kind(contacts[n]) << 12 | n for _, n in order], span, b"\xff")
    return bytes(data)


def _receive_lists(held: Blocks, blocks: Blocks, old: Tables, new: Tables) -> None:
    table, fields = where.RECEIVE_LISTS, where.ReceiveList
    for number, own in _changed(blocks, table, old.receive_lists, new.receive_lists):
        record = _taken(held, table, own.source)
        if own.source == NONE:
            fields.name.write(record, own.name)
            for field, (group, _) in zip(fields.members, own.members, strict=False):
                field.write(record, group)
        blocks.write(table.at(number).start, record)
    _set(blocks, table.blocks[0], fields.used, sum(1 << number for number in new.receive_lists))


def _settings(held: Blocks, blocks: Blocks, old: Tables, new: Tables) -> None:
    due, block = dict(new.settings.items() - old.settings.items()), bytearray(held[where.SETTINGS])
    for key in due.keys() & Settings.lines.keys():
        Settings.lines[key].write(block, due[key])
    if SCREEN in due:
        Settings.screen.write(block, SCREENS.index(due[SCREEN]))
    blocks[where.SETTINGS] = bytes(block)
    if due.keys() & {dmr.UNIT_ID, dmr.UNIT_NAME}:
        table, count = where.RADIO_IDS, len(decoding.used(held, where.RADIO_IDS))
        record = _taken(held, table, new.unit if count else NONE)
        RadioId.number.write(record, int(new.settings[dmr.UNIT_ID]))
        RadioId.name.write(record, new.settings[dmr.UNIT_NAME])
        blocks.write(table.at(new.unit).start, record)
        _set(blocks, table.blocks[0], where.COUNTS[table], count or 1)


def _pointers(blocks: Blocks, old: Tables, new: Tables) -> None:
    """Each side stays on its zone and channel, wherever those now are, or goes to the first."""
    block, now_at = where.POINTERS.start // SIZE, _now_at(new)
    filled = {zone.source: number for number, zone in new.zones.items() if zone.members}
    for zone_field, position_field in zip(Zone.zones, Zone.positions, strict=True):
        source, position = (each.read(blocks[block]) - 1 for each in (zone_field, position_field))
        known = source != NONE and source in filled
        zone = filled[source] if known else min(filled.values())
        earlier, members = old.zones[source].members if known else (), new.zones[zone].members
        channel = now_at.get(earlier[position]) if 0 <= position < len(earlier) else None
        if channel not in members:
            position = 0
        elif members[position : position + 1] != (channel,):
            position = members.index(channel)
        _set(blocks, block, zone_field, zone + 1)
        _set(blocks, block, position_field, position + 1)
