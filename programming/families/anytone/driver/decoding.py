"""The radio's tables, from its flash."""

from fleet.personality import Contact
from fleet.values import dmr
from programming.codeplugs.fields import UNKNOWN_LAYOUT, Text, numbers
from programming.codeplugs.tables import ChannelList, ReceiveList, Tables, main_unit
from programming.families.anytone.driver import channels
from programming.families.anytone.driver import memory_map as where
from programming.families.anytone.driver.flash import Flash
from programming.families.anytone.driver.memory_map import RadioId, Settings, Table
from programming.families.anytone.driver.models import SCREENS
from programming.writing.driver import Unsuitable


def read(flash: Flash) -> Tables:
    """Raises Unsuitable."""
    try:
        return _read(flash)
    except ValueError:
        raise Unsuitable(UNKNOWN_LAYOUT) from None


def _records(flash: Flash, table: Table) -> dict[int, bytes]:
    return {number: flash.read(table.at(number)) for number in flash.used(table)}


def _read(flash: Flash) -> Tables:
    held = {
        number: channels.read(record, flash.read(where.EXTENSIONS.at(number)), number)
        for number, record in _records(flash, where.CHANNELS).items()
    }
    contacts = {n: _contact(x) for n, x in _records(flash, where.CONTACTS).items()}

    def members(data: bytes) -> tuple[int, ...]:
        return tuple(each for each in numbers(data, "H") if each in held)

    zones = {
        n: ChannelList(Text(0).read(flash.read(where.ZONE_NAMES.at(n))), members(record), n)
        for n, record in _records(flash, where.ZONES).items()
    }
    scan_lists, fields = {}, where.ScanList
    for number, record in _records(flash, where.SCAN_LISTS).items():
        favored = tuple(each.read(record) - 1 for each in fields.priorities)
        scanned = members(record[fields.members])
        scan_lists[number] = ChannelList(fields.name.read(record), scanned, number, favored)
    receive_lists = {}
    for number, record in _records(flash, where.RECEIVE_LISTS).items():
        listed = map(contacts.get, numbers(record[where.ReceiveList.members], "I"))
        addresses = tuple((each.number, each.private) for each in listed if each)
        receive_lists[number] = ReceiveList(where.ReceiveList.name.read(record), addresses, number)
    unit = main_unit(held, zones, flash.used(where.RADIO_IDS))
    settings = _settings(flash.read(where.SETTINGS)) | _own_id(flash, unit)
    alarms = frozenset(each.read(flash.read(where.ALARMS)) for each in where.ALARM_CHANNELS)
    return Tables(held, zones, contacts, receive_lists, scan_lists, settings, unit, alarms)


def _contact(record: bytes) -> Contact:
    kind, name = where.Contact.kind.read(record), where.Contact.name.read(record)
    if kind > where.Contact.ALL:
        raise ValueError
    number = dmr.ALL_CALL if kind == where.Contact.ALL else where.Contact.number.read(record)
    return Contact(number, kind == where.Contact.PRIVATE, name)


def _own_id(flash: Flash, unit: int) -> dict[str, str]:
    record = flash.read(where.MASTER_ID)
    if RadioId.overrides.read(record) != 1:
        listed = unit in flash.used(where.RADIO_IDS)
        record = flash.read(where.RADIO_IDS.at(unit)) if listed else bytes(32)
    return {dmr.UNIT_ID: str(RadioId.number.read(record)), dmr.UNIT_NAME: RadioId.name.read(record)}


def _settings(block: bytes) -> dict[str, str]:
    screen = Settings.screen.read(block)
    return {key: line.read(block) for key, line in Settings.lines.items()} | {
        "startup_screen": SCREENS[screen] if screen < len(SCREENS) else str(screen),
        "time_out_s": str(30 * Settings.time_out.read(block)),
        "squelch": " and ".join(dict.fromkeys(str(x.read(block)) for x in Settings.squelches)),
        "lock_menus": str(bool(Settings.lock_menus.read(block))),
    }
