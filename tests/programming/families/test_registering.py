import pytest
import serial

from fleet import catalog, families
from fleet.models import Channel
from programming.cables import port
from programming.images.comparison import compare
from programming.models import Image
from programming.simulators import models
from tests import fleets
from tests.toy_family import Toy, ToyRadio


@pytest.fixture
def toy(monkeypatch):
    monkeypatch.setitem(families.registered, "toy", None)  # So that both are taken out afterwards.
    monkeypatch.setitem(catalog.BUILT_IN, "Toy T1", None)
    families.register(Toy())


@pytest.fixture
def lent(workshop, monkeypatch):
    """Puts a radio on a kind of port that pyserial does not know."""

    def plug(device):
        wire = workshop.cable(device)
        real, wire.url = wire.url, "toy://bench/1"
        monkeypatch.setitem(
            port.openers, "toy", lambda line: serial.serial_for_url(real, timeout=line.timeout_s)
        )
        return wire

    return plug


def school(model):
    buses = {"name": "Buses", "model": model, "modes": [{"number": 1, "channel": "Yard"}]}
    customer = {"name": "School", "channels": [{"name": "Yard", "rx_mhz": "464.55"}]}
    customer["configurations"] = [buses | {"radios": [{"serial": "R1"}]}]
    fleets.put({"format": 1, "customers": [customer]})


def test_a_family_from_outside_the_tree_programs_compares_and_restores(toy, workshop, lent, api):
    school("Toy T1")
    wire = lent(radio := ToyRadio())
    before = bytes(radio.memory)

    task = workshop.run(wire)
    assert (task.state, fleets.status()) == ("programmed", "current"), task.message
    assert b"464550000" in radio.memory and radio.memory[:4] == b"TUNE"
    written, backup = Image.objects.all()
    assert (written.family, backup.family) == ("toy", "toy")
    comparison = compare(backup, written)
    assert "464.55" in str(comparison.changes) and comparison.rows[0].address >= 0x2F00000
    assert b"\nS3" in api.get(f"/api/v1/images/{written.pk}/download/?as=srec").content

    channel = Channel.objects.get()
    channel.rx_tone = "100.0"
    channel.save()
    assert workshop.run(wire, "verify").state == "differs"
    assert workshop.run(wire, "restore", image=backup).state == "restored"
    assert radio.memory == before


def test_chirp_works_a_port_that_only_we_can_open(chirp, workshop, lent):
    school("Kenwood TK-8102")
    task = workshop.run(lent(radio := models.make("Kenwood TK-8102", 1)))
    assert task.state == "programmed", task.message
    assert bytes.fromhex("00504546") in radio.memory  # 464.55000, in the radio's reversed BCD.
