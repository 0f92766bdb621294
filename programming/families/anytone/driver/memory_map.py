"""Where things are in the radio's flash, and what of it may be written."""

from typing import NamedTuple

from programming.codeplugs.fields import Bits, Digits, Text

UNIT = 0x40000  # A write may erase this much, aligned.
DATA = 0x1F800  # Of a unit. Above that are the radio's own markers, and a second block.
ROW = 16  # Of a write.


def span(start: int, length: int) -> range:
    return range(start, start + length)


def unit_of(address: int) -> int:
    return address - address % UNIT


class Table(NamedTuple):
    start: int
    size: int  # Of a record.
    most: int
    bitmap: int = 0  # Its address.
    step: int = 0  # From one record to the next, if that is more than the size.
    bank: int = 0  # The records in one unit, if they are in several.

    def at(self, number: int) -> range:
        bank, place = divmod(number, self.bank or self.most)
        return span(self.start + bank * UNIT + place * (self.step or self.size), self.size)

    @property
    def bits(self) -> range:
        return span(self.bitmap, (self.most + 7) // 8)

    @property
    def units(self) -> range:
        return range(unit_of(self.start), self.at(self.most - 1).stop, UNIT)


CHANNELS = Table(0x00800000, 64, 4000, 0x024C1500, bank=128)
EXTENSIONS = CHANNELS._replace(start=0x00802000)
ZONES = Table(0x01000000, 500, 250, 0x024C1300, step=0x200)
ZONE_NAMES = Table(0x02540000, 32, 250, ZONES.bitmap)
HIDDEN_ZONES = span(0x024C1360, 32)
SCAN_LISTS = Table(0x01080000, 144, 250, 0x024C1340, step=0x200, bank=16)
RADIO_IDS = Table(0x02580000, 32, 250, 0x024C1320)
MASTER_ID = span(0x02582000, 32)
CONTACTS = Table(0x02680000, 100, 10_000, 0x02640000, bank=1000)  # In its bitmap, 0 is in use.
CONTACT_ORDER = span(0x02600000, 4 * CONTACTS.most)
INDEX_SIZE = 8 * CONTACTS.most + ROW
RECEIVE_LISTS = Table(0x02980000, 288, 250, 0x025C0B10, step=0x200)
SETTINGS = span(0x02500000, 0x630)
VFOS = (span(0x00FC0800, 0x80), span(0x00FC2800, 0x80))
ALARMS = span(0x024C1400, 0x10)
ALARM_CHANNELS = (Bits(0x06, 16), Bits(0x0E, 16))  # Analog and digital.
IDENTITY = span(0x02FA0000, 0x40)  # It is read, and never written.
TABLES = (CHANNELS, EXTENSIONS, ZONES, ZONE_NAMES, SCAN_LISTS, RADIO_IDS, CONTACTS, RECEIVE_LISTS)

_SINGLE = (SETTINGS, CONTACT_ORDER, VFOS[0], *(each.bits for each in TABLES))
# The units that every image has, apart from the contact index. Others are read once they are used.
ALWAYS = sorted({*(unit_of(x.start) for x in _SINGLE), *(unit_of(x.start) for x in TABLES)})
_WRITABLE = {*ALWAYS, *(unit for table in TABLES for unit in table.units)}


def may_write(address: int, index: int) -> bool:
    """For a row. `index` is the address of this model's contact index."""
    unit = unit_of(address)
    return (unit in _WRITABLE or unit == index) and address - unit < DATA and not address % ROW


class Identity:
    band_mode = Bits(0x03)
    model = Text(0x10, 8)
    password = slice(0x28, 0x2C)
    serial = slice(0x30, 0x40)


class Channel:
    rx, offset = Digits(0x00), Digits(0x04)  # In tens of hertz.
    direction, wide, power, kind = Bits(8, 2, 6), Bits(8, 1, 4), Bits(8, 2, 2), Bits(8, 2)
    talkaround, receive_only, reverse = Bits(9, 1, 7), Bits(9, 1, 5), Bits(9, 1, 4)
    # For each direction: the kind of tone, the CTCSS tone's number, and the DCS code.
    tx_tone = (Bits(9, 2, 2), Bits(0x0A), Bits(0x0C, 16))
    rx_tone = (Bits(9, 2), Bits(0x0B), Bits(0x0E, 16))
    custom_ctcss = Bits(0x10, 16)
    contact, radio_id = Bits(0x14, 32), Bits(0x18)
    squelch, admit = Bits(0x19, 3, 4), Bits(0x1A, 2)
    scan_list, receive_list = Bits(0x1B), Bits(0x1C)
    color_code, second_slot = Bits(0x20), Bits(0x21, 1)
    without_repeater = (Bits(0x34, 1, 1), Bits(0x21, 2, 2))  # Simplex, and both slots at once.
    name = Text(0x23)
    keys = (Bits(0x22), Bits(0x3A), Bits(0x3D))  # AES, basic and ARC4.
    sent_color_code = Bits(0x03)  # In its extension.
    blank = bytes(0x10) + b"\xcf\x09" + bytes(9) + b"\xff\xff" + bytes(0x23)


class Contact:
    kind, name, number = Bits(0x00), Text(0x01), Digits(0x23)
    PRIVATE, GROUP, ALL = range(3)


class ScanList:
    priorities = (Bits(0x02, 16), Bits(0x04, 16))  # 0 is the current channel, and FFFF none.
    priority_used = (Bits(0x01, 1), Bits(0x01, 1, 1))
    revert = Bits(0x0E)  # 2 and 3 name a priority channel, and with talkback 6 and 7.
    name, members = Text(0x0F), slice(0x20, 0x84)
    # With no priority, and the times that the maker's software wrote in the one capture there is.
    blank = bytes.fromhex("0000 ffff ffff 0f00 1900 1d00 1d00").ljust(SCAN_LISTS.size, b"\0")


class ReceiveList:
    members, name = slice(0, 0x100), Text(0x100)


class RadioId:
    number, name = Digits(0x00), Text(0x05, room=26)
    overrides = Bits(0x04)  # Of the master ID.


class Settings:
    time_out, screen, lock_menus = Bits(0x04), Bits(0x06), Bits(0x34)
    squelches = (Bits(0x09), Bits(0x0A))
    lines = {"startup_line1": Text(0x600, 14, 16), "startup_line2": Text(0x610, 14, 16)}
    # Each of these is there for the upper and the lower line of the display.
    zones, positions = (Bits(0x1F), Bits(0x20)), (0x100, 0x300)
    start_zones, start_positions = (Bits(0xD8), Bits(0xD9)), (Bits(0xDA), Bits(0xDB))
    priority_zones = (Bits(0x6F), Bits(0x70))


# What turning its knobs changes: VFO or channels, the zones, each zone's channel, and the VFOs.
POINTERS = (span(0x02500015, 2), span(0x0250001F, 2), span(0x02500100, 0x400))
# And its keys: the broadcast receiver's station, the active line, and whether the other shows.
KNOBS = (*POINTERS, span(0x0250001D, 2), span(0x0250002C, 2), *VFOS)
