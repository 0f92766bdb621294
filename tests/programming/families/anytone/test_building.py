"""What a write does to the memory. The addresses and values here are from the public maps."""

import random
import struct
from dataclasses import replace

import pytest

from fleet.models import Channel
from programming.cables.port import PortSettings
from programming.families.anytone.driver import driver
from programming.families.anytone.driver.link import Link
from programming.simulators import models
from programming.simulators.faults import Faults, Faulty
from programming.writing.driver import LineFailure, Unsuitable
from tests.dmr import D878, D878II, Desk, Harbor, wanted


@pytest.fixture
def desk(harbor):
    """With a radio that has been programmed: Security, Direct and Shuttle are records 1 to 3."""
    harbor.load()
    desk = Desk(driver.connect, models.make(D878, 1), D878)
    assert desk.run(wanted()).state == "programmed"
    desk.radio.erased.clear()
    return desk


def channel(radio, number, offset=0, count=64):
    return radio.peek(0x00800000 + number // 128 * 0x40000 + number % 128 * 64 + offset, count)


def listed(radio, address, kind="H", count=50):
    numbers = struct.unpack(f"<{count}{kind}", radio.peek(address, struct.calcsize(kind) * count))
    return [each for each in numbers if each not in (0xFFFF, 0xFFFFFFFF)]


def again(desk, harbor, state="programmed"):
    harbor.load()
    assert desk.run(wanted(), accept_changes=True).state == state


@pytest.mark.parametrize(("model", "index"), [(D878, 0x04340000), (D878II, 0x04800000)])
def test_the_bytes_that_no_outside_judge_notices(db, model, index):
    (harbor := Harbor(model)).configuration["unit_contacts"] = True
    harbor.load()
    radio = models.make(model, 1)
    radio.poke(0x02582000, bytes.fromhex("00000007 01").ljust(32, b"\0"))
    Desk(driver.connect, radio, model).run(wanted())
    colors = [channel(radio, n, 0x20, 1) + channel(radio, n, 0x2003, 1) for n in (1, 2)]
    assert colors == [b"\3\3", b"\1\1"]
    # Groups 1, 101 and 102, and the unit 1002, by their digits doubled, with 1 more for a group.
    assert listed(radio, index, "I", 12) == [3, 0, 0x203, 1, 0x205, 2, 0x2004, 3]
    assert listed(radio, 0x02600000, "I") == [0, 1, 2, 3]
    own = [radio.peek(at, 13) for at in (0x02580000, 0x02582000)]
    assert own == [b"\0\0\x10\x01\0Guard 1\0", b"\0\0\x10\x01\x01Guard 1\0"]
    assert channel(radio, 3, 0, 16).hex(" ", 4) == "45210000 00500000 40090014 13020000"
    assert (channel(radio, 3, 0x19, 1), radio.forbidden) == (b"\x10", [])


def test_a_channel_hears_its_own_group_and_a_zones_scanned_channels_are_a_list(desk):
    heard = [
        listed(desk.radio, 0x02980000 + 0x200 * channel(desk.radio, n)[0x1C], "I") for n in (1, 2)
    ]
    assert heard == [[1, 2], [1]]
    assert [channel(desk.radio, n)[0x1B] for n in (1, 2, 3)] == [0, 0, 0xFF]
    assert listed(desk.radio, 0x01080020) == [1, 2]


def test_one_changed_channel_rewrites_one_unit_and_keeps_all_other_bytes(desk, harbor):
    before, harbor.direct["rx_mhz"] = desk.radio.image, 464.55
    again(desk, harbor)
    desk.radio.poke(0x00800082, b"\0")
    assert (desk.radio.erased, desk.radio.image) == ([0x00800000], before)
    assert desk.changes[0] == '"Direct": receive frequency changed from 464.5000 to 464.5500'


def test_a_key_stays_with_its_channel_through_any_edit_and_goes_to_no_other(desk, harbor):
    desk.radio.poke(0x00800080 + 0x22, b"\x05")
    desk.radio.poke(0x024C4000, key := bytes(range(64)))
    again(desk, harbor, "unchanged")
    (direct := Channel.objects.get(name="Direct")).name = harbor.direct["name"] = "Car to car"
    direct.save()
    harbor.direct |= {"rx_mhz": 451.8, "slot": 1}
    harbor.zones[:] = [{"name": "All", "channels": ["Car to car", "Shuttle", "Security"]}]
    harbor.plan["scanned"] = []
    again(desk, harbor)
    assert listed(desk.radio, 0x01000000) == [2, 3, 1]
    assert [channel(desk.radio, n)[0x22] for n in (1, 2, 3)] == [0, 5, 0]
    harbor.channels.append(harbor.direct | {"name": "Open", "rx_mhz": 451.9})
    harbor.zones[0]["channels"][0] = "Open"
    again(desk, harbor)
    assert desk.changes[0].startswith('the encrypted channel "Car to car" is removed')
    first = listed(desk.radio, 0x01000000)[0]
    assert (channel(desk.radio, first)[0x22], desk.radio.peek(0x024C4000, 64)) == (0, key)


def test_pointers_follow_their_channel_or_are_pulled_into_range(desk, harbor):
    radio = desk.radio
    radio.poke(0x0250001F, b"\1\1")
    radio.poke(0x025000D7, b"\1\1\0\1\1")
    for at in (0x02500100, 0x02500300):
        radio.poke(at, b"\1\0\1\0")
    harbor.zones[:] = [{"name": "Guards", "channels": ["Direct"]}]
    again(desk, harbor)
    held = [radio.peek(*each) for each in ((0x0250001F, 2), (0x02500100, 2), (0x02500300, 2))]
    assert (held, radio.peek(0x025000D8, 4)) == ([bytes(2)] * 3, bytes(4))
    assert (radio.peek(0x024C1300, 1), listed(radio, 0x01080020)) == (b"\1", [2])


def test_turning_its_knobs_is_no_change_but_a_menu_setting_is(desk):
    for address, data in {
        0x02500015: b"\1",
        0x0250001F: b"\1",
        0x02500102: b"\1",
        0x0250002C: b"\1",
        0x00FC0801: b"Q",
    }.items():
        desk.radio.poke(address, data)
    assert (desk.run(wanted()).state, desk.run().question, desk.radio.erased) == (
        "unchanged",
        None,
        [],
    )
    desk.radio.poke(0x02500030, b"\1")
    assert desk.run(wanted()).question == "changed"


def test_a_change_from_elsewhere_is_found_in_a_unit_before_that_is_erased(desk, harbor):
    desk.radio.poke(0x00810000, b"new firmware's")
    harbor.direct["rx_mhz"] = 464.55
    harbor.load()
    assert (desk.run(wanted()).question, desk.radio.erased) == ("changed", [])
    again(desk, harbor)
    assert desk.radio.peek(0x00810000, 14) == b"new firmware's"


def test_tables_that_grow_into_new_units_keep_what_those_held(desk, harbor):
    desk.radio.poke(0x00850000, b"unknown")
    harbor.channels += [harbor.direct | {"name": f"C{n}", "color_code": n % 16} for n in range(130)]
    harbor.zones.append({"name": "Many", "channels": [f"C{n}" for n in range(130)]})
    again(desk, harbor)
    assert (channel(desk.radio, 132, 0x23, 4), desk.radio.peek(0x00850000, 7)) == (
        b"C129",
        b"unknown",
    )
    again(desk, harbor, "unchanged")


def test_a_unit_that_left_is_dropped_and_a_renumbered_group_keeps_its_record(desk, harbor):
    harbor.configuration["unit_contacts"] = True
    again(desk, harbor)
    harbor.radios[1]["state"], harbor.groups[1]["id"] = "lost", 555
    again(desk, harbor)
    assert (desk.radio.peek(0x02640000, 1), desk.radio.peek(0x026800EB, 4)) == (
        b"\xf8",
        b"\0\0\5\x55",
    )


@pytest.mark.parametrize(
    ("spoil", "words"),
    [
        (lambda x: setattr(x, "ident", b"D578UV"), 'calls itself "D578UV"'),
        (lambda x: setattr(x, "ident", b"D878UV2"), 'calls itself "D878UV2"'),
        (lambda x: x.poke(0x02FA0028, b"1234"), "programming password"),
        (lambda x: x.poke(0x02FA0003, b"\7"), "only on 144-148 and 420-450 MHz"),
        (lambda x: x.poke(0x02FA0003, b"\4"), "not known where that transmits"),
        (lambda x: x.poke(0x00800000, b"\xab"), "not laid out as Fleetplug knows it"),
        (lambda x: x.pages.clear(), "not laid out as Fleetplug knows it"),
    ],
)
def test_an_unsuitable_radio_gets_no_write(harbor, spoil, words):
    harbor.load()
    spoil(radio := models.make(D878, 1))
    with pytest.raises(Unsuitable, match=words):
        Desk(driver.connect, radio, D878).run(wanted())
    assert (radio.writes, radio.restarts > 0) == (0, True)


def test_no_radio_is_left_without_a_zone_and_no_frequency_is_rounded(desk):
    odd = replace(wanted().channels[0], rx_hz=461_200_005)
    for channels, words in (((), "no zone"), ((odd,), "steps of 10 Hz")):
        with pytest.raises(Unsuitable, match=words):
            desk.run(replace(wanted(), channels=channels))


@pytest.mark.parametrize(
    "address", [0x00100000, 0x0081F800, 0x00820000, 0x02F00000, 0x02FA0000, 0x04800000, 0x00800008]
)
def test_a_forbidden_address_is_refused_where_the_frame_is_made(address):
    with pytest.raises(Unsuitable, match="never writes"):
        Link(PortSettings("COM1"), 0x04340000, str).write([(address, bytes(16))])


def test_the_simulator_erases_hides_its_writes_and_records_forbidden_ones():
    radio = models.make(D878)

    def ask(text):
        return b"".join(map(radio.receive, bytes.fromhex(text))).hex()

    assert ask(b"PROGRAM".hex() + "02") == "515806" + "49443837385556000056313030000006"
    radio.poke(0x02FA0020, bytes.fromhex("FFFFFFFF0000FFFF0000000000000000"))
    assert ask("52 02FA0020 10") == "5702fa002010ffffffff0000ffff00000000000000002606"
    assert (ask(f"57 00808000 10 {'00' * 16} 11 06"), radio.writes) == ("", 0)
    assert ask(f"57 00808000 10 {'00' * 16} 10 06 52 00800000 01") == "0657008000000144c506"
    assert ask(b"ENDPROGRAM".hex() + "52 00800000 01").endswith("01ff8006")
    assert (ask(f"57 02F00000 10 {'00' * 16} 02 06"), radio.forbidden) == ("06", [0x02F00000])


def test_a_radio_with_short_reads_only_is_read_in_those(desk):
    desk.radio.longest_read = 64
    assert desk.run(wanted()).state == "unchanged"


def test_an_index_that_does_not_read_back_only_warns(harbor):
    harbor.load()
    radio = models.make(D878, 1)
    peek, desk = radio.peek, Desk(driver.connect, radio, D878)
    radio.peek = lambda at, count, *more: (
        b"\xff" * count if at >> 24 == 4 else peek(at, count, *more)
    )
    assert (desk.run(wanted()).state, "index" in desk._driver.remark) == ("programmed", True)
    assert (desk.run(wanted()).state, peek(0x04340008, 2)) == ("unchanged", b"\3\2")
    assert "index" in desk._driver.remark


@pytest.mark.parametrize("erase_size", [0x4000, 0x40000])
def test_a_write_that_is_cut_anywhere_is_mended_with_no_unknown_byte_lost(harbor, erase_size):
    """`python -m benchmarks.dmr cuts` tries 200, on a real radio's memory."""
    harbor.load()
    whole = Desk(driver.connect, models.make(D878, 1), D878)
    whole.run()
    read = whole.seen, whole.header
    whole.run(wanted())
    for cut in random.Random(erase_size).sample(range(1, whole.radio.writes), 4):
        desk = Desk(driver.connect, radio := models.make(D878, 1), D878)
        (desk.seen, desk.header), radio.erase_size = read, erase_size
        with pytest.raises(LineFailure):
            desk.run(wanted(), Faulty(radio, Faults(silent_after=cut)))
        assert (desk.run(wanted()).state, radio.image) == ("programmed", whole.radio.image), cut


def test_a_cut_write_is_not_given_up_while_its_keys_are_erased(desk, harbor):
    desk.radio.poke(0x024C4000, key := b"\1" + b"K" * 32)
    desk.run(accept_changes=True)
    before = desk.seen
    harbor.zones[0]["channels"].append("New")
    harbor.channels.append(harbor.direct | {"name": "New", "slot": 1})
    harbor.load()
    store = desk.radio.store

    def cut(address, data):
        if address == 0x024C4000:
            raise OSError
        store(address, data)

    desk.radio.store = cut
    with pytest.raises(LineFailure):
        desk.run(wanted())
    desk.radio.store = store
    desk.run()
    desk.radio.poke(0x02500030, b"\1")
    refused = desk.run(wanted(), accept_changes=True, before_the_cut=before)
    assert (refused.state, "restore it exactly" in refused.message) == ("refused", True)
    desk.run(backup=before, exact=True, accept_changes=True)
    assert desk.radio.peek(0x024C4000, 33) == key


@pytest.mark.parametrize(
    ("number", "offset", "wrong", "right"), [(1, 0x2003, 9, 3), (3, 0x19, 0, 0x10)]
)
def test_a_transmit_color_code_or_squelch_that_was_changed_elsewhere_is_put_right(
    desk, harbor, number, offset, wrong, right
):
    desk.radio.poke(0x00800000 + 64 * number + offset, bytes([wrong]))
    again(desk, harbor)
    assert (channel(desk.radio, number, offset, 1)[0], desk._driver.remark) == (right, "")


def test_a_flaw_that_a_radio_was_taken_on_with_stays_and_is_named(desk, harbor):
    desk.radio.poke(0x00802043, b"\x09")
    desk.run(accept_changes=True)
    again(desk, harbor, "unchanged")
    assert 'transmit color code, which newer firmware uses: "Security"' in desk._driver.remark


def test_talkaround_is_turned_off_and_the_key_stays(desk, harbor):
    desk.radio.poke(0x00800049, b"\x80")
    desk.radio.poke(0x00800062, b"\5")
    again(desk, harbor)
    assert (channel(desk.radio, 1)[9], channel(desk.radio, 1)[0x22]) == (0, 5)


def test_a_channel_that_moves_to_a_repeater_loses_the_simplex_flag(desk, harbor):
    desk.radio.poke(0x00800080 + 0x34, b"\2")
    harbor.direct["tx_mhz"] = 469.5
    again(desk, harbor)
    assert channel(desk.radio, 2)[0x34] == 0


def test_another_customers_channel_of_the_same_name_gets_no_key(desk, harbor):
    desk.radio.poke(0x00800062, b"\5")
    again(desk, harbor, "unchanged")
    rival = harbor.rival(slot=2)
    rival["channels"][0]["name"] = rival["configurations"][0]["modes"][0]["channel"] = "Security"
    harbor.load()
    desk.run(wanted("T1"))
    assert [channel(desk.radio, n)[0x22] for n in listed(desk.radio, 0x01000000)] == [0]


def test_priority_zones_follow_and_an_alarms_channel_is_not_used_again(desk, harbor):
    desk.radio.poke(0x0250006F, b"\0\1")
    desk.radio.poke(0x024C140E, b"\3\0")
    harbor.zones.pop()
    again(desk, harbor)
    assert desk.radio.peek(0x0250006F, 2) == b"\0\xff"
    assert '"Shuttle" is removed, although an alarm may be set to it' in desk.changes
    harbor.zones[0]["channels"].append("Shuttle")
    again(desk, harbor)
    assert 3 not in listed(desk.radio, 0x01000000)


def test_a_channel_that_the_band_mode_cannot_receive_is_refused(desk, harbor):
    harbor.channels.append({"name": "High", "rx_mhz": 500, "receive_only": True})
    harbor.zones[0]["channels"].append("High")
    harbor.load()
    with pytest.raises(Unsuitable, match='cannot receive "High"'):
        desk.run(wanted())


@pytest.mark.parametrize("kind", [2, 3])
def test_a_channel_that_is_both_analog_and_digital_keeps_its_group_and_its_list(desk, harbor, kind):
    def called_and_heard():
        record = channel(desk.radio, 9)
        numbers = record[0x14], *listed(desk.radio, 0x02980000 + 0x200 * record[0x1C], "I")
        return [desk.radio.peek(0x02680000 + 100 * each + 0x23, 4).hex() for each in numbers]

    mixed = bytearray(channel(desk.radio, 2))
    mixed[8] = mixed[8] & ~3 | kind
    desk.radio.poke(0x00800000 + 9 * 64, bytes(mixed))
    desk.radio.poke(0x024C1501, b"\x02")
    assert called_and_heard() == ["00000101", "00000101"]
    harbor.groups[0]["id"] = 202
    again(desk, harbor)
    assert called_and_heard() == ["00000101", "00000101"]


def test_a_channel_that_leaves_the_scan_is_no_longer_its_priority(desk, harbor):
    desk.radio.poke(0x01080001, b"\1\3\0")  # Direct.
    harbor.plan["scanned"].remove("Direct")
    again(desk, harbor)
    assert desk.radio.peek(0x01080001, 3) == b"\0\xff\xff"
