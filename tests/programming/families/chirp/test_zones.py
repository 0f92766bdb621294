"""Zones and banks in real radios' images, judged by CHIRP alone."""

import re

import pytest

from benchmarks import chirp_alone
from fleet import resolve
from fleet.models import Configuration
from fleet.plans import plan_of
from programming.families.chirp import images, process
from programming.models import Image
from programming.simulators import models
from tests.hotel import MHZ, Hotel
from tests.real_radios import take_on

pytestmark = pytest.mark.samples
NAMES = {round(float(mhz) * 1e6): name for name, mhz in MHZ.items()}


def groups(chirp, image, header):
    module = header["driver"].partition(":")[0]
    return chirp_alone.groups(chirp.python, module, images.as_file(image, header))


def held(chirp, wire, serial):
    header = Image.objects.filter(radio__serial=serial).first().header
    return {
        each["name"].removeprefix("Zone "): [
            (x[0], NAMES[x[1]], x[2].title()) for x in each["channels"]
        ]
        for each in groups(chirp, wire.device.image, header)
    }


def test_a_zoned_radio_and_a_flat_one_follow_a_plan_as_its_zones_come_and_go(
    chirp, workshop, sample
):
    hotel = Hotel("Kenwood TK-8180", "Baofeng UV-5R")
    wires = [
        workshop.cable(models.make(x["model"], image=sample(x["model"])))
        for x in hotel.configurations
    ]
    factory = wires[0].device.image

    def follow(zones, flat):
        hotel.load()
        task = workshop.run(wires[0])
        assert task.state == "programmed", task.message
        assert list(held(chirp, wires[0], "R1").items()) == [
            (name, [(n, x, x) for n, x in enumerate(own.split(), 1)]) for name, own in zones.items()
        ]
        assert [
            x.channel.name for x in Configuration.objects.get(name="Baofeng UV-5R").modes.all()
        ] == flat.split()
        if "years old" not in task.message:  # Debian's CHIRP cannot transfer to a UV-5R.
            assert workshop.run(wires[1], serial="R2").state in ("programmed", "unchanged")
            wanted = [(n, x, x[:7]) for n, x in enumerate(flat.split(), 1)]
            assert held(chirp, wires[1], "R2") == {"": wanted}

    guards, desk = {"Guards": "Security Direct"}, {"Front desk": "Shuttle"}
    grounds, spa = {"Grounds": "Pool Direct"}, {"Spa": "Pool"}
    follow(guards | desk | grounds, "Security Direct Shuttle Pool")
    hotel.zones.insert(0, {"name": "Spa", "channels": ["Pool"]})
    follow(spa | guards | desk | grounds, "Pool Security Direct Shuttle")
    del hotel.zones[2]
    follow(spa | guards | grounds, "Pool Security Direct")
    first = Image.objects.filter(radio__serial="R1").last()
    assert workshop.run(wires[0], "restore", image=first).state == "restored"
    assert wires[0].device.image == factory


def wanted(hotel):
    hotel.load()
    return resolve.personality(plan_of(Configuration.objects.get(customer__name="Harbor")))


def test_a_zones_options_and_scan_flags_move_with_it_and_taking_it_on_changes_nothing(
    chirp, sample
):
    hotel = Hotel("Kenwood TK-8180")
    with process.Child(chirp) as child:
        opened = images.identify(child, sample("Kenwood TK-8180"))
        # Of the second zone. CHIRP's releases name it differently.
        second = "z1timeout" if "z0timeout" in opened.settings["values"] else "timeout'"
        hotel.configurations[0]["settings"] = {second: 45}
        image = images.encode(child, opened.image, wanted(hotel))
        del hotel.configurations[0]["settings"]
        hotel.zones.append(hotel.zones.pop(1) | {"name": "Lobby"})
        image = images.encode(child, image, wanted(hotel))

        file = images.as_file(image, opened.header)
        before, after = chirp_alone.show(chirp.python, "tk8180", sample("Kenwood TK-8180"), file)
        was, now = (
            [value for key, value in x["other"].items() if re.match("/zones/.*timeout", key)]
            for x in (before, after)
        )
        assert now == [*was, *was, ["45"]]
        # One flag for each channel in the order of the memory, from $C570, and 1 for skipped.
        assert image[0xC570] & 0b11111 == 0b11010

        taken = take_on(file, "T1").configuration
        assert taken.zone_names == "Guards\nGrounds\nLobby\n"
        assert images.encode(child, image, resolve.personality(plan_of(taken))) == image


@pytest.mark.parametrize("model", ["Yaesu FT-60", "Kenwood TK-272G"])
def test_a_radio_with_banks_gets_the_zones_in_those(chirp, sample, model):
    hotel = Hotel(model)
    for n, channel in enumerate(hotel.channels):
        channel["rx_mhz"] = f"15{n}"
    with process.Child(chirp) as child:
        opened = images.identify(child, sample(model))
        image = images.encode(child, opened.image, wanted(hotel))
        found = [
            [x[1] // 10**6 for x in each["channels"]]
            for each in groups(chirp, image, opened.header)
        ]
        assert found[:4] == [[150, 151], [152], [153, 151], []]

        taken = take_on(images.as_file(image, opened.header), "T1").configuration
        assert [each.banks for each in taken.modes.all()] == ["1", "1", "2", "3", "3"]
        assert images.encode(child, image, resolve.personality(plan_of(taken))) == image
