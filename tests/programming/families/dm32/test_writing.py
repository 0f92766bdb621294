"""What a write does to the memory. The addresses and values here are from the public maps."""

import random
import struct
from dataclasses import replace

import pytest

from benchmarks.soak import soak
from benchmarks.soak_dmr import Dm32
from programming.cables.port import PortSettings
from programming.codeplugs import lists
from programming.families.dm32.driver import driver
from programming.families.dm32.driver.link import Link
from programming.simulators import models
from programming.simulators.faults import Faults, Faulty, Glitch
from programming.writing.driver import LineFailure, Unsuitable
from tests.dmr import DM32, Desk, Harbor, wanted


@pytest.fixture
def harbor(db):
    (harbor := Harbor(DM32)).load()
    return harbor


@pytest.fixture
def desk(harbor):
    """With a radio that has been programmed: Security, Direct and Shuttle are channels 1 to 3."""
    desk = Desk(driver.connect, models.make(DM32, 1), DM32)
    assert desk.run(wanted()).state == "programmed"
    desk.radio.written.clear()
    return desk


def at(radio, address, count):
    return radio.image[address & ~0xFFF][address & 0xFFF :][:count]


def poke(radio, address, data):
    radio.poke(radio.page_of(address >> 12) + (address & 0xFFF), data)


def channel(radio, number):
    return at(radio, 0x12010 + 48 * (number - 1), 48)


def zones(radio):
    """The names of each zone's channels."""
    records = (at(radio, 0x5C010 + 145 * n, 145) for n in range(at(radio, 0x5C000, 1)[0]))
    listed = (struct.unpack_from(f"<{x[16]}H", x, 17) for x in records)
    return [[channel(radio, n)[:16].rstrip(b"\0").decode() for n in own] for own in listed]


def again(desk, harbor, **how):
    harbor.load()
    assert desk.run(wanted(), accept_changes=True, **how).state == "programmed"


def test_the_bytes_of_a_fleet(desk):
    radio = desk.radio
    assert zones(radio) == [["Security", "Direct"], ["Shuttle", "Direct"]]
    assert [channel(radio, n)[16:37].hex(" ", -4) for n in (1, 2, 3)] == [
        "00001246 00006246 10042000 30030001 00ffffff ff",
        "00004546 00004546 14040000 30110002 00ffffff ff",
        "00002145 00007145 00000000 30000000 00731223 c0",
    ]
    assert at(radio, 0x42000, 8).hex(" ", 2) == "0102 0102 0000 0000"
    assert at(radio, 0x44018, 24) == b"\0\0Security".ljust(0x13, b"\0") + b"\x65\0\0\x04\0"
    assert at(radio, 0x0B000, 5) + at(radio, 0x0B010, 2) == b"\3\0\3\0\0\xf8\xff"
    assert at(radio, 0x0B100, 8).hex() == "014003400240ffff"  # Contact 1, Engineering, Security.
    assert at(radio, 0x0F000, 1) + at(radio, 0x0F011, 20) == b"\3Security\0\0\0e\0\0f\0\0\0\0\0"
    assert at(radio, 0x11000, 13) + at(radio, 0x1101B, 6) == b"\1Guards\0\0\0\0\0\3\1\0\2\0\0\0"
    assert (at(radio, 0x67010, 11), radio.forbidden) == (b"\xe9\3\0Guard 1\0", [])


def test_a_removed_channel_leaves_no_gap_and_a_key_and_the_knob_follow_their_channel(desk, harbor):
    poke(desk.radio, 0x1208E, b"\x05")  # Of Shuttle.
    poke(desk.radio, 0x1205F, b"\x42")  # Direct is encrypted.
    poke(desk.radio, 0x5C001, b"\2\0\1\0\1\0\2")
    del harbor.zones[0]["channels"][0], harbor.plan["scanned"][0]
    harbor.zones.reverse()
    again(desk, harbor)
    radio = desk.radio
    assert (zones(radio), at(radio, 0x12000, 1)) == ([["Shuttle", "Direct"], ["Direct"]], b"\2")
    assert (channel(radio, 1)[0x1E], channel(radio, 2)[0x1F]) == (5, 0x41)
    assert (channel(radio, 3), at(radio, 0x42000, 6).hex()) == (bytes(48), "000001020000")
    assert at(radio, 0x5C001, 7) == b"\1\0\1\0\2\0\1"
    assert desk.run(wanted()).state == "unchanged"


def test_turning_its_knobs_and_moving_its_blocks_is_no_change_but_a_menu_setting_is(desk):
    radio = desk.radio
    poke(radio, 0x5C001, b"\2")
    poke(radio, 0x41F9F, b"VFO")
    poke(radio, 0x07000, b"a missed call")
    one, other = radio.page_of(0x12), radio.page_of(0x02)
    radio.pages[one], radio.pages[other] = radio.pages[other], radio.pages[one]
    assert (desk.run(wanted()).state, radio.written) == ("unchanged", [])
    poke(radio, 0x04030, b"\x09")
    assert desk.run(wanted()).question == "changed"


def test_channels_run_on_into_the_next_blocks_and_stop_at_the_last_that_exists(desk, harbor):
    def grow(count):
        harbor.channels[3:] = [{"name": f"C{n}", "rx_mhz": 450 + n / 100} for n in range(count)]
        names = [each["name"] for each in harbor.channels[3:]]
        harbor.zones[2:] = [
            {"name": f"Z{n}", "channels": names[n : n + 60]} for n in range(0, count, 60)
        ]

    grow(251)
    again(desk, harbor)
    assert (at(desk.radio, 0x13000, 4), at(desk.radio, 0x14FC0, 5)) == (b"C81\0", b"C250\0")
    grow(252)
    with pytest.raises(Unsuitable, match="room for 254 channels"):
        again(desk, harbor)


@pytest.mark.parametrize(
    ("spoil", "words"),
    [
        (lambda radio: setattr(radio, "ident", b"DP540UV"), 'calls itself "DP540UV"'),
        (lambda radio: poke(radio, 0x04439, b"\xa5"), "programming password"),
        (lambda radio: setattr(radio, "password_state", b"\xa5\0"), "programming password"),
        (lambda radio: radio.answers.update({10: bytes(8)}), "keeps the codeplug elsewhere"),
        (lambda radio: poke(radio, 0x13FFF, b"\x12"), "one block twice"),
        (lambda radio: poke(radio, 0x12000, b"\xff\xff"), "not laid out"),
        (lambda radio: poke(radio, 0x0FFFF, b"\0"), "not laid out"),
    ],
)
def test_an_unsuitable_radio_gets_no_write(harbor, spoil, words):
    spoil(radio := models.make(DM32))
    with pytest.raises(Unsuitable, match=words):
        Desk(driver.connect, radio, DM32).run(wanted())
    assert radio.writes == 0


@pytest.mark.parametrize(
    ("page", "tag"), [(0x5000, 0x12), (0x6000, 2), (0, 4), (0x6001, 4), (0xC9000, 4), (0xFFF001, 4)]
)
def test_the_tuning_and_all_outside_the_codeplug_is_refused_where_the_frame_is_made(page, tag):
    (link := Link(PortSettings("none"), str)).tuning_at = 0x5000
    with pytest.raises(Unsuitable, match="never writes"):
        link.write(page, bytes(4095) + bytes([tag]))


def garbled(desk, harbor, skip, flip):
    """One character of the write of block 12, counted from the first of its address."""
    harbor.direct["rx_mhz"] = round(harbor.direct["rx_mhz"] + 0.0125, 4)
    harbor.load()
    tuning = b"R" + desk.radio.page_of(2).to_bytes(3, "little") + b"\0\x10W"
    glitch = Glitch(True, tuning, skip, flip)
    outcome = desk.run(wanted(), Faulty(desk.radio, Faults(glitches=[glitch])))
    assert glitch.hit
    return outcome


def test_any_garbled_bit_of_an_address_and_any_lost_character_is_mended(desk, harbor):
    radio, warned = desk.radio, 0
    cases = [(byte, 1 << bit) for byte in range(5) for bit in range(8)]
    for skip, flip in [*cases, (0, 0), (2, 0), (4, 0), (900, 0), (900, 4), (4100, 1), (4100, 16)]:
        before, page = radio.image, radio.page_of(0x12)
        if skip < 3 and page ^ flip << 8 * skip == radio.page_of(2):
            continue
        radio.forbidden.clear()
        assert garbled(desk, harbor, skip, flip).state == "programmed", (skip, flip)
        assert radio.image | {0x12000: b""} == before | {0x12000: b""}, (skip, flip)
        outside = any(not 0x1000 <= each < 0xC9000 for each in radio.forbidden)
        assert bool(desk._driver.remark) >= outside
        warned += outside
    assert warned >= 4


def test_a_block_that_lands_on_the_tuning_is_reported_and_the_tuning_is_not_written(desk, harbor):
    radio = desk.radio
    near, tuning = radio.page_of(0x12) ^ 0x1000, radio.page_of(2)
    radio.pages[near], radio.pages[tuning] = radio.pages[tuning], radio.pages.pop(near, bytes(4096))
    radio.moves = False
    with pytest.raises(Unsuitable, match="onto the radio's tuning"):
        garbled(desk, harbor, 1, 0x10)
    assert radio.written == [0x12]


def test_no_write_is_risked_on_a_noisy_line(desk, harbor):
    harbor.direct["rx_mhz"] = 464.55
    harbor.load()
    noise = [Glitch(False, skip=3000 + 16_000 * n, flip=1) for n in range(5)]
    outcome = desk.run(wanted(), Faulty(desk.radio, Faults(glitches=noise)))
    assert ("Use another cable" in outcome.message, desk.radio.written) == (True, [])


def test_a_write_that_is_cut_anywhere_is_mended_with_no_byte_lost(harbor):
    for cut in range(1, 16):
        radio, whole = (models.make(DM32, cut) for _ in range(2))
        for each in (radio, whole):
            poke(each, 0x12FE0, random.Random(cut).randbytes(20))
        Desk(driver.connect, whole, DM32).run(wanted())
        desk = Desk(driver.connect, radio, DM32)
        with pytest.raises(LineFailure):
            desk.run(wanted(), Faulty(radio, Faults(silent_after=cut)))
        assert (desk.run(wanted()).holds is not None, radio.image) == (True, whole.image), cut


def test_a_slice_of_the_soak(workshop):
    tally, broken = soak(6, seed=1, others=(Dm32(1), Dm32(2)))
    assert (tally.total(), broken) == (6, [])


def test_a_side_with_no_zone_is_no_reason_to_write(desk):
    poke(desk.radio, 0x5C007, b"\xff")
    assert (desk.run(wanted()).state, desk.radio.written) == ("unchanged", [])


def test_the_display_mode_is_a_knob_but_the_lock_of_the_vfo_is_not(desk):
    was = at(desk.radio, 0x04080, 1)[0]
    poke(desk.radio, 0x04080, bytes([was ^ 2]))
    assert desk.run(wanted()).state == "unchanged"
    poke(desk.radio, 0x04080, bytes([was ^ 1]))
    assert desk.run(wanted()).question == "changed"


def test_a_channel_that_takes_anothers_number_is_named(desk, harbor):
    harbor.zones[0]["channels"], harbor.plan["scanned"] = ["Direct"], []
    again(desk, harbor)
    assert 'the channel "Shuttle" goes from number 3 to 1' in desk.changes


def test_an_air_band_channel_is_not_taken_for_fm(desk):
    poke(desk.radio, 0x12010 + 2 * 48 + 0x10, bytes.fromhex("00058811"))
    desk.run(accept_changes=True)
    assert [bool(x.other) for x in desk._driver.decode(desk.seen).channels] == [0, 0, 1, 0]


def test_a_long_unit_name_keeps_its_number(desk, harbor):
    harbor.radios[0]["label"] = "Security Guard 12"
    again(desk, harbor)
    assert at(desk.radio, 0x67013, 12) == b"Security 12\0"


def test_a_cut_write_and_then_new_firmware_leave_the_exact_restore(desk, harbor):
    before, harbor.direct["rx_mhz"] = (desk.seen, desk.header), 464.55
    image = desk.radio.image
    harbor.load()
    desk.run(wanted(), dry_run=True)
    desk.unfinished = desk._driver.build(desk.seen, wanted())
    desk.radio.poke(desk.radio.page_of(0x12), b"\xff" * 0x1000)
    desk.radio.answers[1] = b"DM32.01.L01.048"
    assert "restore it exactly" in desk.run(wanted(), accept_changes=True).message
    desk.run(backup=before[0], backup_header=before[1], exact=True, accept_changes=True)
    assert desk.radio.image == image


def test_no_free_number_is_given_twice():
    numbers = lists.unused({0}, {0, 1, 2}, 5, "channels", gaps=True)
    assert [next(numbers) for _ in range(4)] == [3, 4, 1, 2]


def test_direct_dual_mode_ends_when_a_channel_moves_to_a_repeater(desk, harbor):
    poke(desk.radio, 0x1205D, b"\x31")
    harbor.direct["rx_mhz"] = 464.55
    again(desk, harbor)
    assert channel(desk.radio, 2)[0x1D] == 0x31
    harbor.direct["tx_mhz"] = 469.55
    again(desk, harbor)
    assert channel(desk.radio, 2)[0x1D] == 0x11


def test_the_result_follows_a_key_into_the_gap_that_its_channel_closes(harbor):
    harbor.channels.append(last := harbor.direct | {"name": "Last", "rx_mhz": 464.55})
    harbor.zones[1]["channels"].append("Last")
    harbor.load()
    (desk := Desk(driver.connect, models.make(DM32, 1), DM32)).run(wanted())
    for number in (1, 4):
        poke(desk.radio, 0x1202F + 48 * (number - 1), bytes([channel(desk.radio, number)[31] | 64]))
    del harbor.zones[0]["channels"][0], harbor.plan["scanned"][0]
    last["rx_mhz"] = 464.6
    again(desk, harbor)
    assert [each for each in desk.changes if "encrypted" in each or "from number" in each] == [
        'the encrypted channel "Security" is removed, and no other gets its key',
        '"Last" is encrypted, with a key that the radio had already',
        'the channel "Last" goes from number 4 to 1',
        'the receive list "Security 2" goes from number 2 to 1',
    ]


@pytest.mark.parametrize(("rx", "options"), [("00001246", 0x34), ("00100043", 0x30)])
def test_a_factory_channels_options_do_not_go_by_its_name_alone(harbor, rx, options):
    radio = models.make(DM32, 1)
    poke(radio, 0x12010, b"Channel 1".ljust(16, b"\0") + bytes.fromhex(rx * 2) + b"\x10\0\0\0\x34")
    first, *others = (own := wanted()).channels
    own = replace(own, channels=(replace(first, name="Channel 1"), *others))
    assert Desk(driver.connect, radio, DM32).run(own).state == "programmed"
    assert (zones(radio)[0][0], channel(radio, 1)[0x1C]) == ("Channel 1", options)


def test_a_zone_that_is_given_no_name_keeps_its_own(desk):
    assert desk.run(replace(wanted(), zones=("", "Front desk"))).state == "unchanged"
