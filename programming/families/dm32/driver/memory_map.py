"""Where things are, by block. Numbers are little-endian, and references count from 1."""

from programming.codeplugs.fields import Bits, Digits, Text
from programming.codeplugs.settings import LINES
from programming.families.dm32.driver.blocks import SIZE, Table

PAGES = range(0x001000, 0x0C9000, SIZE)
NO_BLOCK = (0x00, 0xFF)
TUNING, SETTINGS, INDEX = 0x02, 0x04, 0x0B

CHANNELS = Table(range(0x12, 0x42), 48, head=0x10)
CALLS = Table(range(0x42, 0x44), 2)  # Each channel's contact.
CONTACTS = Table(range(0x44, 0x49), 24)
ZONES = Table(range(0x5C, 0x65), 145, head=0x10)
RECEIVE_LISTS = Table(range(0x0F, 0x10), 109, head=0x11)
SCAN_LISTS = Table(range(0x11, 0x12), 57, head=1)
RADIO_IDS = Table(range(0x67, 0x68), 16, head=0x10)
TABLES = (CHANNELS, CALLS, CONTACTS, ZONES, RECEIVE_LISTS, SCAN_LISTS, RADIO_IDS)
# Each of these starts with its number of records. The receive lists start with a bitmap.
COUNTS = {CHANNELS: Bits(0, 16), ZONES: Bits(0), SCAN_LISTS: Bits(0), RADIO_IDS: Bits(0)}

# Those that the maker's software writes. The others, apart from the tuning, are the radio's own.
CODEPLUG = {0x03, SETTINGS, 0x06, 0x0A, INDEX, 0x10, 0x65, 0x66}
CODEPLUG |= {block for table in TABLES for block in table.blocks}
# What its user changes: the display's mode, the VFOs, and the zones and channels that it is on.
KNOBS = [DISPLAY := range(0x04080, 0x04081), range(0x41120, 0x41FFF), range(0x43FFA, 0x43FFE)]
KNOBS += [POINTERS := range(0x5C001, 0x5C009)]
VFO_LOCK = Bits(0, 1)  # It shares the display's byte, but is set by the dealer.


class Channel:
    blank = bytes(0x1C) + b"\x30" + bytes(4) + b"\xff" * 4 + bytes(11)  # Squelch 3, and no tones.
    name = Text(0)
    rx, tx = Digits(0x10, -1), Digits(0x14, -1)
    digital, receive_only, power = Bits(0x18, 1, 4), Bits(0x18, 1, 3), Bits(0x18, 2, 1)
    wide, scan_list = Bits(0x19, 1, 7), Bits(0x19, 4, 2)
    admit = Bits(0x1A, 2, 4)
    second_slot, color_code = Bits(0x1D, 1, 4), Bits(0x1D, 4)
    without_repeater = Bits(0x1D, 1, 5)  # Both slots at once, which it calls direct dual mode.
    encrypted, receive_list = Bits(0x1F, 1, 6), Bits(0x1F, 6)
    rx_tone, tx_tone = Bits(0x21, 16), Bits(0x23, 16)
    radio_id = Bits(0x2B)  # From 0.


class Call:
    high, digital, low = Bits(0, 4, 4), Bits(0, 1), Bits(1)


class Contact:
    name, number, kind = Text(2), Bits(0x13, 24), Bits(0x16)
    PRIVATE, GROUP, ALL = 3, 4, 5


class Index:
    contacts, groups, all_calls = Bits(0, 16), Bits(2, 16), Bits(4)
    unused = Bits(0x10, 800)
    by_name, by_id = slice(0x100, 0x740), slice(0x740, 0xD80)


class Zone:
    name, count, members = Text(0), Bits(0x10), slice(0x11, 0x91)
    # In the table's head, for the sides A and B.
    positions, zones = (Bits(1), Bits(3)), (Bits(5), Bits(7))


class ReceiveList:
    used = Bits(0, 32)  # In the table's head.
    name, members = Text(0, 11), [Bits(11 + 3 * n, 24) for n in range(32)]


class ScanList:
    """The sources disagree on $0C to $17. All take $0F for a channel, so that one is followed."""

    blank = bytes(12) + b"\x03\x06" + bytes(8) + b"\xfe\xff"  # As the maker's software has it.
    name, count, designated = Text(0, 11), Bits(0x0B), Bits(0x0F, 16)
    first, members = Bits(0x18, 16), slice(0x1A, 0x38)  # The maker's software lists no `first`.


class RadioId:
    number, name = Bits(0, 24), Text(3, 12)


class Settings:
    screen, lines = Bits(0), dict(zip(LINES, (Text(0x01, 14), Text(0x0F, 14)), strict=True))
    passwords, ON = slice(0x439, 0x43B), 0xA5  # For writing, and for reading.
