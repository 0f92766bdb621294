import re

import pytest

from benchmarks import chirp_alone
from fleet.models import Configuration, Radio, SettingList
from programming.families.chirp import chirp_models, images, process
from programming.families.chirp.demo import manage_settings
from programming.simulators import models
from tests.fleets import Buses, status
from tests.real_radios import RealRadio, take_on


def shown(chirp, task):
    image = task.radio.images.first()
    module = image.header["driver"].partition(":")[0]
    return chirp_alone.show(chirp.python, module, image.as_file()[0])[0]


def by_name(seen):
    return {key.rpartition("/")[2]: value[0] for key, value in seen["other"].items() if "/" in key}


def test_the_demos_kenwoods_get_the_fleets_key_and_their_own_number(workshop, chirp):
    Buses().load()
    keys = manage_settings()
    bus, relief = ({"settings.circlekey": "Talk Around"}, {"button_A_primary": "Scan"})
    meant = {
        "B1900001": {"messages.line1": "BUS 1"} | (bus if keys else {}),
        "B1900002": {"messages.line1": "BUS 2"} | (bus if keys else {}),
        "80100001": {"settings.pon_msgtext": "Supervisor"} | (relief if keys else {}),
    }
    for radio in Radio.objects.order_by("serial"):
        wire = workshop.cable(models.make(radio.model, radio.pk))
        task = workshop.run(wire, serial=radio.serial)
        assert (task.state, status(radio.serial)) == ("programmed", "current"), task.message
        assert by_name(shown(chirp, task)).items() >= meant[radio.serial].items()
    memory = wire.device.memory
    assert b"BUS 2\xff" in memory

    memory[memory.index(b"BUS 2")] = ord("F")
    task = workshop.run(wire, "verify", serial="B1900002")
    assert (task.state, status("B1900002")) == ("differs", "out-of-date")
    assert "messages.line1 changed from FUS 2 to BUS 2" in task.message


@pytest.mark.samples
def test_a_setting_and_an_option_change_alone_and_a_restore_undoes_them(workshop, chirp, sample):
    radio = RealRadio(workshop, "Kenwood TK-272G", sample("Kenwood TK-272G"))
    before = shown(chirp, radio.run())
    assert "not.serial" not in SettingList.of("Kenwood TK-272G")
    (own := Configuration.objects.get()).settings = {"settings.tot": 60, "keys.kA": "Lamp"}
    own.save()
    (mode := own.modes.first()).settings = {"busy_lock": True}
    mode.save()
    task = radio.run()
    assert task.state == "programmed", task.message
    assert [
        re.sub(r"^\S*/", "", x) for x in chirp_alone.differences(before, shown(chirp, task))
    ] == [
        "busy_lock: ['False'] became ['True']",
        "settings.tot: ['90'] became ['60']",
        "keys.kA: ['Scan del/add'] became ['Lamp']",
    ]
    assert shown(chirp, radio.run(action="restore")) == before
    assert status() == "out-of-date"


def test_a_name_that_the_radio_lacks_is_refused_before_the_write(workshop, chirp):
    (buses := Buses()).configuration["settings"] = {"line2": "Hello"}
    buses.load()
    wire = workshop.cable(models.make("Kenwood TK-8102"))
    before = bytes(wire.device.memory)
    task = workshop.run(wire, serial="B1900001")
    assert (task.state, bytes(wire.device.memory)) == ("refused", before)
    assert 'Did you mean "messages.line2"' in task.message
    assert SettingList.of("Kenwood TK-8102")


@pytest.mark.samples
def test_images_of_an_earlier_release_give_their_list(chirp, sample):
    take_on(sample("Baofeng UV-5R"))
    SettingList.objects.all().delete()
    chirp_models.refresh()
    offers = SettingList.of("Baofeng UV-5R")
    assert {"squelch", "poweron_msg.line1", "each_channel.bcl"} <= offers.keys()
    with process.Child(chirp) as child:
        known = images.identify(child, sample("Baofeng UV-5R")).settings["values"]
    assert [key for key in known if "limits" in key]
    assert not [key for key in offers if "limits" in key or ".sql" in key]
