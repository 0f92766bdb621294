"""Writing into an image the records in which two sets of tables differ."""

import struct
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from fleet.personality import Contact
from fleet.values import dmr
from programming.codeplugs.fields import Text, numbers
from programming.codeplugs.tables import NONE, Tables
from programming.families.anytone.driver import channels, pointers
from programming.families.anytone.driver import memory_map as where
from programming.families.anytone.driver.flash import BLANK, Flash
from programming.families.anytone.driver.memory_map import RadioId, ScanList, Settings, Table
from programming.families.anytone.driver.models import SCREENS


def write(image: bytes, old: Tables, new: Tables) -> Flash:
    """`old` is what the image holds."""
    held, flash = Flash(image), Flash(image)
    _channels(held, flash, old, new)
    _zones(held, flash, old, new)
    _scan_lists(held, flash, old, new)
    _contacts(held, flash, old, new)
    _receive_lists(flash, old, new)
    _settings(flash, old, new)
    pointers.follow(flash, old, new)
    return flash


def _changed(
    flash: Flash, old: Mapping[int, Any], new: Mapping[int, Any], *tables: Table
) -> Iterator[tuple[int, Any]]:
    """Those to be written. The records that are no longer used are blanked, and marked so."""
    for table in tables:
        for number in old.keys() - new.keys():
            flash.write(table.at(number).start, BLANK[: table.size])
    flash.mark(tables[0], new)
    for number, record in new.items():
        if record != old.get(number) or getattr(record, "source", number) != number:
            yield number, record


def _taken(held: Flash, table: Table, source: int, blank: bytes = b"") -> bytearray:
    return bytearray(
        blank.ljust(table.size, b"\0") if source == NONE else held.read(table.at(source))
    )


def _listed(members: Sequence[int], kind: str, size: int) -> bytes:
    return struct.pack(f"<{len(members)}{kind}", *members).ljust(size, b"\xff")


def _channels(held: Flash, flash: Flash, old: Tables, new: Tables) -> None:
    for number, own in _changed(
        flash, old.channels, new.channels, where.CHANNELS, where.EXTENSIONS
    ):
        record = _taken(held, where.CHANNELS, own.source, where.Channel.blank)
        extension = _taken(held, where.EXTENSIONS, own.source)
        # Firmware that has no extensions leaves them erased. The maker's software writes zeros.
        extension = bytearray(64) if extension == BLANK[:64] else extension
        channels.write(record, extension, old.channels.get(own.source), own)
        flash.write(where.CHANNELS.at(number).start, record)
        flash.write(where.EXTENSIONS.at(number).start, extension)


def _zones(held: Flash, flash: Flash, old: Tables, new: Tables) -> None:
    for number, zone in _changed(flash, old.zones, new.zones, where.ZONES, where.ZONE_NAMES):
        name = _taken(held, where.ZONE_NAMES, zone.source)
        if zone.source == NONE or zone.name != old.zones[zone.source].name:
            Text(0).write(name, zone.name)
        flash.write(where.ZONE_NAMES.at(number).start, name)
        flash.write(where.ZONES.at(number).start, _listed(zone.members, "H", where.ZONES.size))


def _scan_lists(held: Flash, flash: Flash, old: Tables, new: Tables) -> None:
    table = where.SCAN_LISTS
    gone = {x for x in old.channels if x not in new.channels or new.channels[x].source != x}
    for number, own in _changed(flash, old.scan_lists, new.scan_lists, table):
        record = _taken(held, table, own.source, ScanList.blank)
        if own.source == NONE or own.name != old.scan_lists[own.source].name:
            ScanList.name.write(record, own.name)
        record[ScanList.members] = _listed(own.members, "H", 100)
        flash.write(table.at(number).start, record)
    for number, own in new.scan_lists.items():
        left = gone | set(old.scan_lists.get(own.source, own).members) - set(own.members)
        if not left:
            continue
        record = bytearray(flash.read(table.at(number)))
        for at, channel in enumerate(ScanList.priorities):
            if channel.read(record) - 1 in left:
                channel.write(record, NONE)
                ScanList.priority_used[at].write(record, 0)
                if (revert := ScanList.revert.read(record)) in (2 + at, 6 + at):
                    ScanList.revert.write(record, revert >= 6)  # The channel that it is on.
        flash.write(table.at(number).start, record)


def _kind(contact: Contact) -> int:
    if contact.private:
        return where.Contact.PRIVATE
    return where.Contact.ALL if contact.number == dmr.ALL_CALL else where.Contact.GROUP


def _contacts(held: Flash, flash: Flash, old: Tables, new: Tables) -> None:
    for number, contact in _changed(flash, old.contacts, new.contacts, where.CONTACTS):
        was = old.contacts.get(number)
        same = was and (was.name == contact.name or was.number == contact.number)
        record = _taken(held, where.CONTACTS, number if same else NONE)
        if not (was and was.name == contact.name):
            where.Contact.name.write(record, contact.name)
        where.Contact.kind.write(record, _kind(contact))
        where.Contact.number.write(record, contact.number)
        flash.write(where.CONTACTS.at(number).start, record)
    if old.contacts.keys() != new.contacts.keys():
        earlier = (x for x in numbers(held.read(where.CONTACT_ORDER), "I") if x in new.contacts)
        order = list(dict.fromkeys([*earlier, *sorted(new.contacts)]))
        flash.write(where.CONTACT_ORDER.start, _listed(order, "I", len(where.CONTACT_ORDER)))


def write_index(flash: Flash, address: int, old: Tables, new: Tables) -> None:
    """By this the radio finds the name for an ID that it hears."""
    entries = sorted(
        (int(str(each.number), 16) << 1 | (_kind(each) == where.Contact.GROUP), number)
        for number, each in new.contacts.items()
    )
    size = 8 * max(len(old.contacts), len(new.contacts)) + 8
    flash.write(address, _listed([x for entry in entries for x in entry], "I", size + -size % 16))


def _receive_lists(flash: Flash, old: Tables, new: Tables) -> None:
    table, contacts = where.RECEIVE_LISTS, sorted(new.contacts.items(), reverse=True)
    found = {(each.number, each.private): number for number, each in contacts}
    for number, own in _changed(flash, old.receive_lists, new.receive_lists, table):
        record = bytearray(table.size)
        record[where.ReceiveList.members] = _listed([found[x] for x in own.members], "I", 0x100)
        where.ReceiveList.name.write(record, own.name)
        flash.write(table.at(number).start, record)


def _settings(flash: Flash, old: Tables, new: Tables) -> None:
    due = dict(new.settings.items() - old.settings.items())
    block = bytearray(flash.read(where.SETTINGS))
    for key, value in due.items():
        if key in Settings.lines:
            Settings.lines[key].write(block, value)
        elif key == "startup_screen":
            Settings.screen.write(block, SCREENS.index(value))
        elif key == "time_out_s":
            Settings.time_out.write(block, int(value) // 30)
        elif key == "lock_menus":
            Settings.lock_menus.write(block, value == "True")
        elif key == "squelch":
            for side in Settings.squelches:
                side.write(block, int(value))
    flash.write(where.SETTINGS.start, block)
    if due.keys() & {dmr.UNIT_ID, dmr.UNIT_NAME}:
        _own_id(flash, new)


def _own_id(flash: Flash, new: Tables) -> None:
    """Newer firmware has a master ID, which presumably wins if it is on. So both get it."""
    own, listed = where.RADIO_IDS.at(new.unit), flash.used(where.RADIO_IDS)
    if new.unit not in listed:
        flash.write(own.start, bytes(len(own)))
        flash.mark(where.RADIO_IDS, [*listed, new.unit])
    for span in (own, where.MASTER_ID):
        if (record := bytearray(flash.read(span))) != BLANK[: len(span)]:
            RadioId.number.write(record, int(new.settings[dmr.UNIT_ID]))
            RadioId.name.write(record, new.settings[dmr.UNIT_NAME])
            flash.write(span.start, record)
