"""Against recordings of the maker's software, and its own export of the same codeplug."""

import csv

import pytest

from fleet.models import Channel, Customer, Radio
from programming import adoption
from programming.families.dm32.driver import decoding, encoding
from programming.families.dm32.driver.blocks import Blocks
from programming.families.dm32.simulators import Dm32
from tests.dmr import DM32, Wired
from tests.fleets import status
from tests.workshop import finished

pytestmark = pytest.mark.samples


def recorded(samples, name):
    lines = [x.split() for x in (samples / f"dmr/dm32uv-{name}.wire").read_text().splitlines()]
    frames = [bytes.fromhex(each[2]) for each in lines if each]
    return list(zip(frames[::2], frames[1::2], strict=True))


def holding(frames):
    """A radio with the memory that a recording shows. Its frames are the simulator's own."""
    radio = Dm32()
    for request, reply in frames:
        if request[:1] == b"R":
            radio.poke(int.from_bytes(request[1:4], "little"), reply[6:])
        elif request[:1] == b"G":
            radio.memory[:] = reply[6:]
        elif request == b"V\0\0\0\2":
            radio.answers[2] = reply[3:]
    return radio


@pytest.fixture
def factory(samples):
    return holding(recorded(samples, "read"))


def blocks(radio):
    return Blocks({address >> 12: data for address, data in radio.image.items()})


@pytest.mark.parametrize(("name", "count"), [("read", 301), ("write", 298)])
def test_the_simulator_gives_the_recorded_reply_to_each_request(samples, name, count):
    frames = recorded(samples, name)
    port = Wired(radio := holding(frames))
    for request, reply in frames:
        port.write(request)
        assert port.read(5000) == reply, request[:6]
    sent = {x[-1] << 12: x[6:] for x, _ in frames if len(x) > 4096 and x[3] != 0xFF}
    assert (len(frames), sent.items() <= radio.image.items(), radio.forbidden) == (count, True, [])


def test_the_decoding_agrees_with_the_export(samples, factory):
    def rows(name):
        return list(csv.DictReader((samples / f"dmr/dm32uv-csv/factory_{name}.csv").open()))

    def names(members):
        return "|".join(held.channels[each].signal.name for each in members)

    held = decoding.read(blocks(factory))
    assert len(held.channels) == len(rows("channels")) == 25
    for number, row in enumerate(rows("channels")):
        own, mode = held.channels[number], held.mode(number)
        ours = {
            "Channel Name": mode.name,
            "Channel Type": "Digital" if hasattr(mode, "slot") else "Analog",
            "RX Frequency[MHz]": f"{mode.rx_hz / 1e6:.5f}",
            "TX Frequency[MHz]": f"{mode.tx_hz / 1e6:.5f}",
            "Power": "High" if mode.high_power else "Low",
            "Band Width": "25KHz" if mode.wide else "12.5KHz",
            "Scan List": "None" if own.scan_list < 0 else held.scan_lists[own.scan_list].name,
            "CTC/DCS Decode": mode.rx_tone or "None",
            "CTC/DCS Encode": mode.tx_tone or "None",
            "Encryption": str(int(own.encrypted)),
            "DMR ID": f"Radio {own.unit + 1}",
        }
        if ours["Channel Type"] == "Digital":
            ours |= {"TX Contact": held.contacts[own.contact].name, "TX Admit": mode.admit.title()}
            ours |= {"Color Code": str(mode.color_code), "Time Slot": f"Slot {mode.slot}"}
            ours |= {"RX Group List": held.receive_lists[own.receive_list].name}
        assert ours == {key: row[key] for key in ours}
    assert [(x.name, names(x.members)) for x in held.zones_in_order] == [
        (x["Zone Name"], x["Channel Members"]) for x in rows("zones")
    ]
    assert [(x.name, names(x.members) + "|") for x in held.scan_lists.values()] == [
        (x["Scan Name"], x["Channel Members"]) for x in rows("scanlist")
    ]
    assert {(x.name, x.number, x.private) for x in held.contacts.values()} == {
        (x["Name"], int(x["ID"]), x["Type"] == "Private Call") for x in rows("talkgroups")
    }
    named = {x.number: x.name for x in held.contacts.values()}
    assert [
        (x.name, "".join(f"{named[n]}|" for n, _ in x.members)) for x in held.receive_lists.values()
    ] == [(x["RX Group Name"], x["Contact Members"]) for x in rows("rxgroups")]
    first = rows("dmrid")[0]
    assert [held.settings[x] for x in ("unit_id", "unit_name")] == [*first.values()][1:]


def test_our_index_of_contacts_is_the_makers(factory):
    held = blocks(factory)
    spoiled = bytes(5) + held[0x0B][5:0x10] + bytes(100) + held[0x0B][0x74:0x100] + bytes(0xC80)
    rebuilt = encoding.index(spoiled + held[0x0B][0xD80:], decoding.read(held).contacts)
    assert rebuilt == held[0x0B]


def test_it_is_taken_on_and_goes_back_unchanged_until_a_channel_is_edited(factory, workshop):
    (customer := Customer(name="Shop")).save()
    before, port = factory.image, workshop.port(wire := workshop.cable(factory))
    (task,) = finished(adoption.from_port(customer, DM32, port, "", "R1"))
    held = Radio.objects.get()
    assert (held.unit_id, held.label, status()) == (123, "Radio 1", "current"), task.message
    assert (workshop.run(wire).state, factory.writes) == ("unchanged", 0)
    (edited := Channel.objects.get(name="Digital Encrypt")).color_code = 7
    edited.save()
    assert (workshop.run(wire).state, factory.written) == ("programmed", [0x12])
    changed = bytearray(before[0x12000])
    changed[0x10 + 21 * 48 + 0x1D] = 7
    assert factory.image == before | {0x12000: changed}
