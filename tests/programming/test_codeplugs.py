"""What both DMR families do to a radio's lists, keys and foreign channels as a fleet is edited."""

import random
from dataclasses import replace

import pytest

from fleet.fleetfile.dump import dump
from fleet.models import Channel, Customer
from fleet.personality import AnalogMode, Contact, DmrMode, Personality
from programming.codeplugs import building, changes, restoring
from programming.codeplugs.tables import Channel as Record
from programming.codeplugs.tables import ChannelList, Tables
from programming.families.anytone.driver import channels
from programming.families.anytone.driver import models as anytone
from programming.families.dm32.driver import models as dm32
from programming.running.states import Action
from programming.simulators import models
from programming.writing.driver import Unsuitable
from tests.dmr import D878, DM32, Harbor
from tests.forms import text_of
from tests.programming.families.dm32.test_writing import at, channel, poke

MODELS = {D878: (anytone.MODELS[D878], anytone.ROOM), DM32: (dm32.MODEL, dm32.ROOM)}
NAMES = ["Hotel", "Hotel all", "Maintenance East", "Maintenance West", "Patrol"]


def mode(letter, **more):
    hertz = 461_000_000 + 25_000 * ord(letter)
    return AnalogMode(0, name=letter, rx_hz=hertz, tx_hz=hertz, **more)


def fleet(zones, scanned="", keep=""):
    """A dash is a number with no row."""
    channels = tuple(
        replace(mode(x, scan=x in scanned, record=ord(x)), zone=str(z), number=n)
        for z, letters in enumerate(zones.values(), 1)
        for n, x in enumerate(letters, 1)
        if x != "-"
    )
    return Personality("", channels=channels, zones=tuple(zones), keep=keep)


def holding(zones, scan_lists=None, other=""):
    letters = sorted(set("".join(zones.values())))

    def lists(given):
        numbered = enumerate((given or {}).items())
        return {n: ChannelList(k, tuple(map(letters.index, v)), n) for n, (k, v) in numbered}

    records = {
        n: Record(mode(x, other="odd" * (x in other)), scan_list=0 if scan_lists else -1, source=n)
        for n, x in enumerate(letters)
    }
    return Tables(records, lists(zones), {}, {}, lists(scan_lists), {})


def written(held, wanted, before=None, model=DM32):
    """As it is read the next time."""
    new = building.build(held, wanted, before, *MODELS[model])
    for table in (new.channels, new.zones, new.scan_lists):
        table |= {n: replace(x, source=n) for n, x in table.items()}
    return new


def letters(tables, own):
    return "".join(tables.channels[each].signal.name for each in own.members)


def scans(tables):
    """What each channel scans."""
    named = (x for x in tables.channels.values() if x.scan_list in tables.scan_lists)
    return {x.signal.name: letters(tables, tables.scan_lists[x.scan_list]) for x in named}


@pytest.mark.parametrize("model", MODELS)
def test_after_any_edits_a_channel_scans_the_scanned_channels_of_its_first_zone(model):
    dice, held, before = random.Random(1), holding({"Old": "Z"}), None
    zones, scanned = {"Hotel": "AB"}, set("AB")
    for _ in range(600):
        name, letter = dice.choice(NAMES), dice.choice("ABCDEFG")
        own, items = zones.get(name, ""), list(zones.items())
        match dice.randrange(6):
            case 0:
                scanned ^= {letter}
            case 1 if not own:
                zones = dict([(name, items[0][1]), *items[1:]])
            case 2:
                zones = {
                    k: "".join(dice.sample(v, len(v))) for k, v in dice.sample(items, len(items))
                }
            case _:
                zones[name] = own.replace(letter, "") if letter in own else own + letter
        zones = {name: own for name, own in zones.items() if own} or {"Hotel": "A"}
        held, before = written(held, wanted := fleet(zones, scanned), before, model), wanted
        lists = ["".join(x for x in own if x in scanned) for own in reversed(zones.values())]
        expected = {letter: own for own in lists for letter in own}
        assert scans(held) == expected
        assert {letters(held, x) for x in held.scan_lists.values()} == {*expected.values()}


def test_a_scan_list_across_zones_stays_until_a_zone_gets_a_channel_that_it_lacks():
    held = holding({"One": "ABC", "Two": "DE"}, {"All": "ABCDE"})
    held = written(held, fleet({"One": "BA", "Two": "DE"}, "ABDE"))
    assert scans(held) == dict.fromkeys("ABDE", "ABDE")
    held = written(held, fleet({"One": "BAF", "Two": "DE"}, "ABDEF"))
    assert scans(held) == dict.fromkeys("ABF", "BAF") | dict.fromkeys("DE", "ABDE")


def test_a_channel_that_fleetplug_cannot_program_is_given_no_other_list():
    held = holding({"One": "AB", "Two": "CD"}, {"All": "ABCD"}, other="B")
    held = written(held, fleet({"One": "A-E", "Two": "CD"}, "ACDE", keep="2"))
    assert scans(held) == dict.fromkeys("AE", "ABE") | dict.fromkeys("BCD", "ABCD")


@pytest.mark.parametrize(
    ("holds", "given", "wanted", "keep", "expected"),
    [
        ("BCD", "AB-D", "AB-D", "3", "ABCD"),  # A was removed from the zone on the radio.
        ("BDC", "-BD", "BD", "3", "BDC"),  # The gap was closed here.
        ("AXBC", "A-BC", "A-B", "2", "AXB"),  # Only X is to be left alone.
        ("AAB", "A-B", "A-B", "2", "AAB"),
        ("AD", "A-D", "A-D", "2", "AD"),  # It was removed on the radio.
    ],
)
def test_a_channel_that_is_left_alone_is_found_after_the_numbers_shift(
    holds, given, wanted, keep, expected
):
    before = fleet({"Z": given}, keep="4" if given == "-BD" else keep)
    new = written(holding({"Z": holds}, other="C"), fleet({"Z": wanted}, keep=keep), before)
    assert letters(new, new.zones[0]) == expected


def test_a_channel_that_was_put_in_front_of_a_left_alone_one_never_gets_its_place():
    held, wanted = holding({"Z": "AXCD"}, other="C"), fleet({"Z": "A-D"}, keep="2")
    with pytest.raises(Unsuitable, match=r'would erase "C".* It is now channel 3'):
        written(held, wanted, wanted)
    backup = holding({"Z": "ACD"}, other="C")
    new = written(held, restoring.programming(backup.personality(""), ()), wanted)
    assert letters(new, new.zones[0]) == "ACD"
    with pytest.raises(Unsuitable, match='the channel "C" would not come back'):
        restoring.refuse_losses(backup, holding({"Z": "AD"}))


def test_a_radio_keeps_its_contact_for_itself_and_two_names_for_one_id():
    own = (Contact(1001, True, "Me"), Contact(101, False, "One"), Contact(101, False, "Two"))
    held = replace(holding({"Z": "A"}), contacts=dict(enumerate(own)))
    wanted = replace(fleet({"Z": "A"}), contacts=own, settings=(("unit_id", "1001"),))
    for before in (None, wanted):
        assert tuple(written(held, wanted, before).contacts.values()) == own


def test_a_key_is_missed_although_another_talk_groups_channel_is_otherwise_the_same():
    signal = DmrMode(0, name="A", rx_hz=461_000_000)
    contacts = {n: Contact(101 + n, False, f"G{n}") for n in (0, 1)}

    def radio(*keys):
        records = {n: Record(signal, contact=n, encrypted=key) for n, key in enumerate(keys)}
        return Tables(records, {0: ChannelList("Z", tuple(records))}, contacts, {}, {}, {})

    with pytest.raises(Unsuitable, match='the key of "A"'):
        restoring.refuse_losses(radio(True, True), radio(True, False))
    assert "the encrypted channel" in changes.in_words(radio(True, True), radio(True))[0]


@pytest.mark.parametrize(
    "zones",
    [
        {"One": "A", "Tower": "B-"},
        {"One": "A", "Demo": "DE", "Yard": "F", "Tower": "B-"},
        {"One": "A", "Air": "F", "Old air": "B-"},
        {"Air": "A", "One": "B-"},
    ],
)
def test_a_renamed_zone_keeps_its_left_alone_channels_as_others_come_and_go(zones):
    held = holding({"One": "A", "Demo": "DE", "Air": "BC"}, other="C")
    new = written(held, fleet(zones, keep=f"{len(zones)}:2"))
    assert [letters(new, x) for x in new.zones_in_order] == [
        own.replace("-", "C") for own in zones.values()
    ]


def test_the_changes_name_a_key_and_a_mending_that_come_with_a_new_name():
    held = holding({"Z": "A"})
    held.channels[0] = replace(held.channels[0], encrypted=True, flaw="deaf")
    renamed = Personality("", channels=(replace(mode("A"), number=1, name="Open"),), zones=("Z",))
    told = changes.in_words(held, written(held, renamed))
    assert '"Open" is encrypted, with a key that the radio had already' in told
    assert '"Open": no longer deaf' in told


def test_the_changes_name_a_key_from_no_zone_an_erased_channel_and_a_moved_zone():
    held = holding({"One": "AB", "Two": "C", "None": "D"}, other="B")
    del held.zones[2]
    held.channels[3] = replace(held.channels[3], encrypted=True)
    told = changes.in_words(held, written(held, fleet({"Two": "CD", "One": "A"})))
    assert '"D" is encrypted, with a key that the radio had already' in told
    assert 'the channel "B", which Fleetplug cannot make again, is erased' in told
    assert 'the zone "One" goes from number 1 to 2' in told


def test_the_changes_name_a_list_that_takes_the_number_of_another():
    held = written(holding({"Old": "Z"}), before := fleet({"One": "A", "Two": "B"}, "AB"))
    told = changes.in_words(held, written(held, fleet({"One": "A", "Two": "B"}, "B"), before))
    assert 'the scan list "Two" goes from number 2 to 1' in told


@pytest.mark.parametrize(("squelch", "with_tone"), [(0x00, 0x10), (0x20, 0x30)])
def test_an_anytones_squelch_follows_its_tone_and_keeps_its_signalling(squelch, with_tone):
    record, extension = bytearray(64), bytearray(64)
    record[0x19] = squelch
    for tone, expected in (("100.0", with_tone), ("", squelch)):
        old = channels.read(record, extension, 0)
        channels.write(record, extension, old, replace(old, signal=mode("A", rx_tone=tone)))
        assert record[0x19] == expected


def test_over_a_thousand_talk_groups_in_use_are_shown_dumped_and_warned_of(db, admin_client):
    harbor, names = Harbor(), [f"G{n}" for n in range(1100)]
    harbor.groups += [{"name": x, "id": 1000 + n} for n, x in enumerate(names)]
    harbor.channels += [{"name": x, "repeater": "Tower", "slot": 2, "group": x} for x in names]
    harbor.zones += [{"name": f"Z{n}", "channels": names[n::5]} for n in range(5)]
    harbor.load()
    assert dump().count("group: G") == 1100
    page = admin_client.get(Customer.objects.get().get_absolute_url())
    assert "hear 1,102 different talk groups or sets of them" in text_of(page)


@pytest.fixture
def keyed(workshop):
    """A DM-32UV whose second channel, Direct, has a key."""
    (harbor := Harbor(DM32)).load()
    wire = workshop.cable(radio := models.make(DM32, 1))
    workshop.run(wire)
    poke(radio, 0x12010 + 48 + 0x1E, bytes([7, 0x40 | channel(radio, 2)[0x1F]]))
    assert workshop.run(wire, accept_changes=True).state == "unchanged"
    return harbor, radio, wire


def test_a_key_stays_with_its_channel_after_a_verify_has_failed(workshop, keyed):
    _, radio, wire = keyed
    poke(radio, 0x4030, b"\1")
    assert workshop.run(wire, action=Action.VERIFY).state == "differs"
    direct = Channel.objects.get(name="Direct")
    direct.name, direct.color_code = "Talk", 5
    direct.save()
    assert workshop.run(wire, accept_changes=True).state == "programmed"
    assert (channel(radio, 2)[:5], channel(radio, 2)[0x1E]) == (b"Talk\0", 7)


@pytest.mark.parametrize("first", [Action.READ, None])
def test_a_contact_that_was_renamed_elsewhere_gets_its_name_back(workshop, keyed, first):
    _, radio, wire = keyed
    place = 0x44000 + radio.image[0x44000].index(b"Security")
    poke(radio, place, b"X")
    if first:
        workshop.run(wire, action=first, accept_changes=True)
    assert workshop.run(wire, accept_changes=True).state == "programmed"
    assert at(radio, place, 8) == b"Security"


def test_the_changes_name_a_scan_lists_new_transmit_channel(workshop, keyed):
    harbor, _, wire = keyed
    harbor.zones[0]["channels"].remove("Security")
    harbor.plan["scanned"].remove("Security")
    harbor.zones[0]["name"] = "Patrol"
    harbor.load()
    words = '"Security" is no longer its priority or transmit channel, and "Direct" is'
    assert f'scan list "Guards": {words}' in workshop.run(wire).changes


def test_a_restore_never_brings_a_channel_back_without_its_key(workshop, keyed):
    harbor, radio, wire = keyed
    for zone in harbor.zones:
        zone["channels"].remove("Direct")
    harbor.plan["scanned"].remove("Direct")
    harbor.load()
    assert workshop.run(wire).state == "programmed"
    poke(radio, 0x4030, b"\1")
    refused = workshop.run(wire, action=Action.RESTORE, accept_changes=True)
    assert (refused.state, 'the key of "Direct"' in refused.message) == ("refused", True)
    workshop.run(wire, action=Action.RESTORE, accept_changes=True, options={"exact": True})
    assert (channel(radio, 2)[:6], channel(radio, 2)[0x1E]) == (b"Direct", 7)
