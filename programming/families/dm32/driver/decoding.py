"""The radio's tables, from its blocks."""

from fleet.personality import Contact
from fleet.values import dmr
from programming.codeplugs.fields import UNKNOWN_LAYOUT, numbers
from programming.codeplugs.settings import SCREEN
from programming.codeplugs.tables import ChannelList, ReceiveList, Tables, main_unit
from programming.families.dm32.driver import channels
from programming.families.dm32.driver import memory_map as where
from programming.families.dm32.driver.blocks import SIZE, Blocks, Table
from programming.families.dm32.driver.memory_map import RadioId, ScanList, Settings, Zone
from programming.families.dm32.driver.models import ROOM, SCREENS
from programming.writing.driver import Unsuitable

_MOST = {where.CHANNELS: ROOM.channels, where.ZONES: ROOM.zones, where.SCAN_LISTS: 32}


def read(blocks: Blocks) -> Tables:
    """Raises Unsuitable."""
    try:
        return _read(blocks)
    except (ValueError, KeyError):
        raise Unsuitable(UNKNOWN_LAYOUT) from None


def used(blocks: Blocks, table: Table) -> list[int]:
    """Raises ValueError or KeyError."""
    head = blocks[table.blocks[0]]
    if table is where.CONTACTS:
        unused = where.Index.unused.read(blocks[where.INDEX])
        return [number for number in range(ROOM.contacts) if not unused >> number & 1]
    if table is where.RECEIVE_LISTS:
        return [number for number in range(32) if where.ReceiveList.used.read(head) >> number & 1]
    if table is where.CALLS:
        return used(blocks, where.CHANNELS)
    if (count := where.COUNTS[table].read(head)) > _MOST.get(table, 250):
        raise ValueError
    return list(range(count))


def blocks_in_use(blocks: Blocks) -> set[int]:
    """Those that are decoded, and the tuning, by which a radio is known."""
    found = {where.TUNING, where.SETTINGS, where.INDEX, *(x.blocks[0] for x in where.TABLES)}
    try:
        return found | {x.at(n).start // SIZE for x in where.TABLES for n in used(blocks, x)}
    except (ValueError, KeyError):
        return set(blocks)


def _read(blocks: Blocks) -> Tables:
    def records(table: Table) -> dict[int, bytearray]:
        return {number: blocks.read(table.at(number)) for number in used(blocks, table)}

    ids, calls = records(where.RADIO_IDS), records(where.CALLS)
    held = {n: channels.read(x, calls[n], n, len(ids)) for n, x in records(where.CHANNELS).items()}

    def members(data: bytearray, count: int) -> tuple[int, ...]:
        return tuple(each - 1 for each in numbers(data, "H")[: max(count, 0)] if each - 1 in held)

    zones = {
        n: ChannelList(Zone.name.read(x), members(x[Zone.members], Zone.count.read(x)), n)
        for n, x in records(where.ZONES).items()
    }
    scan_lists = {}
    for number, record in records(where.SCAN_LISTS).items():
        listed = members(record[ScanList.members], ScanList.count.read(record) - 1)
        favored = (ScanList.designated.read(record) - 1,)
        scan_lists[number] = ChannelList(ScanList.name.read(record), listed, number, favored)
    contacts = {n: _contact(x) for n, x in records(where.CONTACTS).items()}
    receive_lists = {n: _receive_list(x, n) for n, x in records(where.RECEIVE_LISTS).items()}
    unit = main_unit(held, zones, list(ids))
    settings = _settings(blocks[where.SETTINGS], ids.get(unit, bytearray(16)))
    return Tables(held, zones, contacts, receive_lists, scan_lists, settings, unit)


def _contact(record: bytearray) -> Contact:
    kind, name = where.Contact.kind.read(record), where.Contact.name.read(record)
    if kind not in (where.Contact.PRIVATE, where.Contact.GROUP, where.Contact.ALL):
        raise ValueError
    number = dmr.ALL_CALL if kind == where.Contact.ALL else where.Contact.number.read(record)
    return Contact(number, kind == where.Contact.PRIVATE, name)


def _receive_list(record: bytearray, number: int) -> ReceiveList:
    listed = (each.read(record) for each in where.ReceiveList.members)
    members = tuple((each, False) for each in listed if each not in (0, dmr.ALL_CALL))
    return ReceiveList(where.ReceiveList.name.read(record), members, number)


def _settings(block: bytes, own: bytearray) -> dict[str, str]:
    screen = Settings.screen.read(block)
    return {key: line.read(block) for key, line in Settings.lines.items()} | {
        SCREEN: SCREENS[screen] if screen < len(SCREENS) else str(screen),
        dmr.UNIT_ID: str(RadioId.number.read(own)),
        dmr.UNIT_NAME: RadioId.name.read(own),
    }
