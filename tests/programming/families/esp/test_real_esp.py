"""Simulated radios with a memory that the reference layout does not recognize."""

import random

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.core.management import call_command

from benchmarks.learning import Maker, personality
from fleet import resolve
from fleet.fleetfile.dump import dump
from fleet.fleetfile.load import load
from fleet.models import Configuration, Customer, Radio
from fleet.plans import plan_of
from programming.families.esp import imagefiles
from programming.families.esp.simulators import EspRadio
from programming.images import uploading
from programming.models import Image, Layout
from programming.simulators.faults import Faults, Faulty
from records.findings import Refused
from tests.fleets import Draft, status, with_radios
from tests.forms import submit, text_of

MAKER = Maker(1)
PROGRAMMING = slice(MAKER.start, MAKER.end + 4)


def real(unit, content=0):
    return EspRadio(MAKER.program(unit, personality(random.Random(content))))


@pytest.mark.parametrize("size", [512, 2048, 8192])
def test_the_memory_size_is_found_from_where_addresses_wrap(workshop, size):
    with_radios(1)
    wire = workshop.cable(EspRadio(random.Random(1).randbytes(size)))
    assert workshop.run(wire, "read").state == "read"
    assert Image.objects.get().data == wire.device.memory


def test_a_size_that_cannot_be_found_is_asked_for(workshop):
    with_radios(1)
    wire = workshop.cable(EspRadio(bytes(1024)))
    assert "--size" in workshop.run(wire, "read").message
    workshop.run(wire, "read", options={"size": 1024})
    assert len(Image.objects.get().data) == 1024


def test_a_backup_is_restored_with_no_layout_but_across_a_change_only_exactly(workshop):
    with_radios(1)
    wire = workshop.cable(real(1))
    before = bytes(wire.device.memory)
    workshop.run(wire, "read")
    wire.device.memory[PROGRAMMING] = bytes(len(before[PROGRAMMING]))
    backup = {"image": Image.objects.get(), "accept_changes": True}
    assert "--exact" in workshop.run(wire, "restore", **backup).message
    assert workshop.run(wire, "restore", options={"exact": True}, **backup).state == "restored"
    assert wire.device.memory == before


@pytest.mark.parametrize("kind", ["bin", "hex", "srec"])
def test_images_go_out_and_come_in(small, api, kind):
    image = uploading.upload(radio := Radio.objects.get(), bytes(real(1).memory), "a.bin")
    file = api.get(f"/api/v1/images/{image.pk}/download/?as={kind}").content
    body = {"radio": radio.pk, "file": SimpleUploadedFile("no-suffix", file)}
    assert (
        api.post("/api/v1/images/upload/", body, format="multipart").json()["sha256"]
        == image.blob_id
    )


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (":0200000041427B\n:00000001FF\n", None),
        ("S1050000414277\n", None),
        (":0200000041427C\n:00000001FF\n", "damaged"),
        (":0200000041427B\n", "cut short"),
        (":0200100041426B\n:00000001FF\n", "gaps"),
    ],
)
def test_hex_files_are_checked(text, words):
    if words:
        with pytest.raises(Refused, match=words):
            imagefiles.parse(text.encode(), "a.hex")
    else:
        assert imagefiles.parse(text.encode("utf-16"), "a.hex") == b"AB"


def test_an_image_of_the_wrong_size_is_refused(workshop):
    with_radios(1)
    workshop.run(workshop.cable(real(1)), "read")
    with pytest.raises(Refused, match=r"1,000 bytes.*2,048"):
        uploading.upload(Radio.objects.get(), bytes(1000), "a.bin")


def test_a_clone_takes_the_masters_ranges_and_keeps_its_own_bytes(workshop, api, admin_client):
    with_radios(3)
    for unit in (1, 2):
        workshop.run(workshop.cable(real(unit)), "read", serial=f"R{unit}")
    keys = list(Image.objects.values_list("pk", flat=True))
    offer = api.post("/api/v1/clone/compare/", {"images": keys}).json()
    assert offer["identify"] == "0008-0017"
    assert offer["own"] in text_of(admin_client.get("/admin/clone/", {"images": keys}))
    body = {
        "image": keys[0],
        "customer": Customer.objects.get().pk,
        "name": "Clone",
        "identify": offer["identify"],
    }
    assert (
        "within the memory"
        in api.post("/api/v1/clone/", body | {"copy": "0-800"}).json()["errors"][0]["message"]
    )
    copy = f"{PROGRAMMING.start:X}-{MAKER.end - 1:X}, {MAKER.end + 3:X}"
    clone = api.post("/api/v1/clone/", body | {"copy": copy}).json()["id"]
    Radio.objects.filter(serial="R3").update(configuration=clone)

    assert workshop.run(workshop.cable(), serial="R3").state == "refused"
    target, other = real(3, content=5), real(4, content=5)
    untouched = bytes(other.memory)
    wire = workshop.cable(Faulty(target, Faults(swap_after=2, swap_to=other)))
    assert (workshop.run(wire, serial="R3").state, other.memory) == ("interrupted", untouched)
    wire.device = target
    assert (workshop.run(wire, serial="R3").state, status("R3")) == ("programmed", "current")
    assert target.memory == real(3).memory

    api.post("/api/v1/clone/", body | {"copy": copy.partition(",")[0]})
    assert status("R3") == "out-of-date"
    text = dump()
    call_command("flush", interactive=False)
    load(text.encode(), "dump")
    assert dump() == text


def vary(fleet, dice):
    """What a dealer does between two samples: change all that the fleet will use."""
    fleet.site["area_bit"] = dice.randint(0, 1)
    for repeater in fleet.repeaters:
        repeater["interconnect"] = dice.random() < 0.5
    ids = iter(dice.sample(range(1, 240), 3))
    fleet.groups[0].update(id=next(ids), home=(home := dice.choice([3, 7, 11])))
    fleet.groups[1].update(id=next(ids), home=home)
    fleet.groups[2].update(id=next(ids))
    trunked = [dice.random() < 0.5 for _ in range(4)]
    fleet.configuration.update(model="ESP504", time_out_s=30 * dice.randint(1, 16))
    fleet.configuration["modes"] = [
        {
            "number": number,
            "name": f"Crew {dice.randrange(99)}",
            "talk_group": dice.choice(["All", "Boss"]),
        }
        | {"transmit_group": dice.choice(["All", "Boss"]), "alerts": dice.choice([[], ["horn"]])}
        | {"trunked": on, "busy_lockout": on or dice.random() < 0.5}
        for number, on in enumerate(trunked, 1)
    ]
    fleet.load()
    return resolve.personality(plan_of(Configuration.objects.get()))


def test_from_samples_to_a_learned_layout_to_a_programmed_fleet(workshop, api, admin_client):
    fleet, dice = Draft(), random.Random(3)
    fleet.configuration["radios"] = [{"serial": f"R{n}"} for n in range(1, 5)]
    benches = {unit: workshop.cable(real(unit)) for unit in range(1, 5)}
    layout = api.post("/api/v1/layouts/", {"name": "ESP504"}).json()["id"]
    url = f"/api/v1/layouts/{layout}/"

    def sample(unit):
        benches[unit].device.memory[:] = MAKER.program(unit, vary(fleet, dice))
        workshop.run(benches[unit], "read", serial=f"R{unit}", accept_changes=True)
        assert api.post(f"{url}samples/", {"image": Image.objects.first().pk}).status_code == 201

    for number in range(10):
        sample(1 + number % 2)
    assert "fields placed" in text_of(
        submit(admin_client, f"/admin/layouts/{layout}/", {"learn": ""})
    )
    assert api.post(f"{url}learn/").json()["unexplained"] == []
    assert api.post(f"{url}prove/").json()["errors"][0]["rule"] == "unproven"
    assert workshop.run(benches[3], serial="R3").state == "refused"
    sample(1)
    assert "byte for byte" in api.post(f"{url}prove/").json()["message"]

    for unit in (3, 4):
        benches[unit].device.memory[:] = MAKER.program(unit, vary(fleet, dice))
    wanted = vary(fleet, dice)
    for unit in (3, 4):
        assert workshop.run(benches[unit], serial=f"R{unit}").state == "programmed"
        assert benches[unit].device.memory == MAKER.program(unit, wanted)

    fleet.configuration["ringback"] = True
    fleet.load()
    assert "has no place for ringback" in workshop.run(benches[3], serial="R3").message
    api.patch(url, {"text": Layout.objects.get().text + "# An edit."})
    assert not Layout.objects.get().proven
