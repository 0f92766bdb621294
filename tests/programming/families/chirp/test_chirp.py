"""CHIRP's own drivers, against simulators that hold images of real radios."""

import json
import math
import subprocess
import sys
from dataclasses import replace

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from fleet.models import Channel, Configuration, Customer, Radio
from fleet.personality import AnalogMode, Personality
from programming import adoption
from programming.families.chirp import images, process
from programming.families.chirp.child import link
from programming.models import Image
from programming.simulators import models
from programming.writing.driver import Unsuitable
from records.findings import Refused
from tests.fleets import Buses, status, with_radios
from tests.workshop import finished

CHIRP_ALONE = """
import builtins, json, sys
builtins._ = str
from chirp import chirp_common, directory
from chirp.drivers import tk8102, tk8180
radio = directory.get_radio_by_image(sys.argv[1])
zone = (radio.get_sub_devices() or [radio])[0]
held = [m for m in map(zone.get_memory, range(1, 9)) if not m.empty]
print(json.dumps([[m.freq, m.duplex, m.offset if m.duplex else 0,
    *chirp_common.split_tone_encode(m), str(m.power), m.mode, m.skip] for m in held]))
"""
NONE = [None, None]
ROUTES = [461_037_500, "+", 5_000_000, ["Tone", 146.2, None], ["Tone", 146.2, None], "High", "NFM"]
YARD = [464_550_000, "", 0, ["DTCS", 23, "N"], ["DTCS", 23, "N"], "Low", "NFM"]
TRIPS = [452_312_500, "+", 5_000_000, ["DTCS", 413, "R"], ["", *NONE], "High", "NFM"]


@pytest.fixture
def buses(workshop, chirp):
    fleet = Buses()
    fleet.load()
    return fleet


def sample(samples, name):
    return (samples / "images" / f"{name.replace(' ', '_')}.img").read_bytes()


def by_chirp_alone(chirp, tmp_path, image):
    (tmp_path / "radio.img").write_bytes(image.as_file()[0])
    command = [chirp.python, "-c", CHIRP_ALONE, "radio.img"]
    return json.loads(subprocess.check_output(command, cwd=tmp_path))


@pytest.mark.samples
def test_a_tk_8102_gets_its_channels_and_keeps_its_tuning_and_serial(
    workshop, buses, chirp, samples, tmp_path
):
    wire = workshop.cable(models.make("Kenwood TK-8102", image=sample(samples, "Kenwood TK-8102")))
    before = bytes(wire.device.memory)
    task = workshop.run(wire, serial="B1900001")
    assert (task.state, status("B1900001")) == ("programmed", "current")
    assert task.driver.startswith("CHIRP ")
    assert wire.device.memory[0xA0:] == before[0xA0:]
    assert Image.objects.first().data == wire.device.image
    held = by_chirp_alone(chirp, tmp_path, Image.objects.first())
    # Debian's CHIRP does not read a transmit-only code's polarity, so the bytes have to show it.
    held[2][3][2] = (
        "R" if wire.device.memory[0x4A:0x4C] == (0xA800 + 0o413).to_bytes(2, "little") else "?"
    )
    assert held == [[*ROUTES, "S"], [*YARD, "S"], [*TRIPS, "S"]]
    # The new third channel has its neighbors' options, with no PTT ID.
    assert wire.device.memory[0x4D] >> 6 == 0

    writes = wire.device.writes
    assert (workshop.run(wire, serial="B1900001").state, wire.device.writes) == (
        "unchanged",
        writes,
    )
    assert workshop.run(wire, "restore", serial="B1900001").state == "restored"
    assert wire.device.memory == before


@pytest.mark.samples
def test_a_tk_8180_gets_its_channels_and_keeps_the_rest(workshop, buses, chirp, samples, tmp_path):
    file = sample(samples, "Kenwood TK-8180")
    wire = workshop.cable(models.make("Kenwood TK-8180", image=file))
    before = bytes(wire.device.memory)
    assert workshop.run(wire, serial="80100001").state == "programmed"
    # All but the scan flags, which are at $C570.
    for untouched in (slice(0xA00), slice(0xC000, 0xC570), slice(0xC5B0, None)):
        assert wire.device.memory[untouched] == before[untouched]
    assert by_chirp_alone(chirp, tmp_path, Image.objects.first()) == [[*ROUTES, ""], [*YARD, ""]]


def test_a_mode_may_name_its_zone_and_zones_that_none_names_are_left_alone(chirp):
    image = bytearray(models.make("Kenwood TK-8180").image)
    image[0xA02:0xA04] = b"\x20\x0b"
    image[0xB20:0xB40] = b"\x02\x31\xff\xff\x00" + b"North".ljust(12) + bytes(15)
    north = AnalogMode(5, "north", "A", 464_500_000, 464_500_000)
    first = AnalogMode(1, "", "B", 461_000_000, 466_000_000)
    with process.Child(chirp) as child:
        child.ask("use", driver="tk8180:Kenwood_TK-8180")
        for mode in (north, first):
            image = images.encode(child, bytes(image), Personality("", channels=(mode,)))
        assert images.decode(child, image, "").channels == (first, replace(north, zone="2"))


def test_a_preview_lists_what_changes_and_what_is_cleared(workshop, buses):
    wire = workshop.cable(models.make("Kenwood TK-8102"))
    workshop.run(wire, serial="B1900001")
    buses.configuration["modes"].pop()
    buses.channels[1]["rx_tone"] = "88.5"
    buses.load()
    held = bytes(wire.device.memory)
    assert workshop.run(wire, serial="B1900001", dry_run=True).changes == [
        "mode 2: receive tone changed from D023N to 88.5",
        "mode 3 cleared: receive 452.3125, transmit 457.3125 D413I",
    ]
    assert wire.device.memory == held


def test_the_wrong_model_on_the_cable_is_refused(workshop, buses):
    wire = workshop.cable(models.make("Kenwood TK-8102"))
    wire.device.identity = b"M71020\xff\x00"
    task = workshop.run(wire, serial="B1900001")
    assert (task.state, wire.device.writes) == ("refused", 0)
    assert "TK-7102" in task.message


@pytest.mark.parametrize(
    ("mode", "words"),
    [
        (AnalogMode(1, rx_hz=464_500_000), "cannot-store"),
        (AnalogMode(1, rx_hz=464_500_005, tx_hz=464_500_005), "cannot-store"),
        (AnalogMode(1, rx_hz=155_000_000, tx_hz=155_000_000), "cannot-store"),
        (AnalogMode(9, rx_hz=464_500_000, tx_hz=464_500_000), "mode-count"),
        (AnalogMode(1, "2", rx_hz=464_500_000, tx_hz=464_500_000), "no single zone"),
    ],
)
def test_the_image_itself_is_checked_whatever_the_catalog_says(chirp, mode, words):
    with process.Child(chirp) as child, pytest.raises(Unsuitable, match=words):
        child.ask("use", driver="tk8102:Kenwood_TK-8102")
        images.encode(
            child, models.make("Kenwood TK-8102").image, Personality("", channels=(mode,))
        )


@pytest.mark.parametrize(
    ("code", "words"), [("os._exit(1)", "crashed"), ("time.sleep(999)", "hung for 1 s")]
)
def test_a_driver_that_crashes_or_hangs_fails_one_radio(
    workshop, buses, settings, tmp_path, code, words
):
    python = tmp_path / "python"
    python.write_text(f"#!{sys.executable}\nimport os, sys, time\nif len(sys.argv) > 3: {code}\n")
    python.chmod(0o755)
    settings.CHIRP_PYTHON, settings.CHIRP_TIMEOUT_S = str(python), 1
    with_radios(1)
    broken = workshop.start(workshop.cable(), serial="B1900001")
    assert workshop.run(workshop.cable()).state == "programmed"
    assert words in finished(broken)[0].message


STAMPING = """
import builtins, sys
builtins._ = str
from chirp.drivers import tk8102
kind = tk8102.KenwoodTKx102Radio
upload = kind.sync_out
kind.sync_out = lambda radio: (radio._mmap.set(16 + 0x200, b"NOON"), upload(radio))
del sys.argv[: sys.argv.index("-c") + 1]
exec(sys.argv[0])
"""


def test_what_a_driver_adds_as_it_uploads_is_no_bad_cell(
    workshop, buses, chirp, settings, tmp_path
):
    python = tmp_path / "python"
    python.write_text(f"#!{chirp.python}{STAMPING}")
    python.chmod(0o755)
    settings.CHIRP_PYTHON = str(python)
    wire = workshop.cable(models.make("Kenwood TK-8102"))
    states = [workshop.run(wire, serial="B1900001").state for _ in range(2)]
    assert (states, wire.device.memory[0x200:0x204]) == (["programmed", "unchanged"], b"NOON")
    undone = workshop.run(wire, "restore", serial="B1900001")
    assert (undone.state, "set 4 bytes of its own" in undone.message) == ("restored", True)


def test_without_chirp_programming_says_how_to_get_it(workshop):
    Buses().load()
    task = workshop.run(workshop.cable(), serial="B1900001")
    assert task.state == "refused"
    assert "Install CHIRP" in task.message


def test_a_radio_on_a_cable_is_taken_on_with_the_channels_that_match(workshop, buses):
    wire = workshop.cable(models.make("Kenwood TK-8102"))
    workshop.run(wire, serial="B1900001")
    job = adoption.from_port(
        Customer.objects.get(), "kenwood tk-8102", workshop.port(wire), "", "B3"
    )
    assert finished(job)[0].state == "read"
    assert Radio.objects.get(serial="B3").configuration.name == "Buses"
    assert (Channel.objects.count(), Configuration.objects.count()) == (3, 2)


@pytest.mark.samples
@pytest.mark.parametrize("model", ["Baofeng BF-888", "Kenwood TK-8102", "Kenwood TK-8180"])
def test_an_uploaded_image_becomes_a_configuration_that_gives_the_same_channels(
    chirp, api, samples, model
):
    customer = api.post("/api/v1/customers/", {"name": "New"}).json()["id"]
    file = sample(samples, model)
    body = {"customer": customer, "serial": "X1", "file": SimpleUploadedFile("radio.img", file)}
    answer = api.post("/api/v1/adopt/file/", body, format="multipart").json()
    configuration = Configuration.objects.get(pk=answer["configuration"])
    held = images.open_file(chirp, file).personality.channels
    assert (configuration.model, answer["notes"]) == (model, [])
    assert [
        (m.zone, m.number, m.channel.rx_hz, m.channel.rx_tone) for m in configuration.modes.all()
    ] == [(each.zone, each.number, each.rx_hz, each.rx_tone) for each in held]


@pytest.mark.samples
@pytest.mark.parametrize(
    "damage", [lambda f: f[:500], lambda f: b"", lambda f: f[:9000] + f[-169:]]
)
def test_a_damaged_image_is_refused(chirp, samples, damage):
    (customer := Customer(name="New")).save()
    with pytest.raises(Refused, match=r"radio\.img"):
        adoption.from_file(customer, damage(sample(samples, "Kenwood TK-8180")), "radio.img")
    assert not Configuration.objects.exists()


@pytest.mark.samples
def test_a_tuning_step_that_follows_a_frequency_is_listed(chirp, sample):
    with process.Child(chirp) as child:
        held = images.identify(child, sample("Yaesu FT-60"))
        first, *others = held.personality.channels
        moved = replace(first, rx_hz=146_512_500, tx_hz=146_512_500)
        new = images.encode(child, held.image, replace(held.personality, channels=(moved, *others)))
        assert "tuning step changed from 5.0 to 12.5" in str(images.changes(child, held.image, new))


def test_a_version_is_heard_after_many_calls_that_a_restarting_radio_ignored():
    """As a Retevis RT22's driver calls: a letter at a time."""
    watch = link.Watch(0, math.inf, math.inf)
    for reply in (b"", b"", b"", b"", b"\x06"):
        for letter in b"PROGRGS":
            watch.wrote(bytes([letter]), "")
        watch.read(reply)
    watch.wrote(b"\x02", "")
    watch.read(b"P32073")
    assert watch.greeting == {"02": b"P32073".hex()}
