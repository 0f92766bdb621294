"""Whole jobs over each kind of port, and what happens when one is taken or goes away."""

import fcntl
import os
import struct

import pytest

from programming.cables.port import check_url
from programming.simulators import models
from programming.simulators.wire import PtyWire
from tests.device_server import Rfc2217Wire
from tests.fleets import Buses, Draft, status

TIOCGEXCL = 0x80045440


@pytest.fixture(params=["ESP520", "Kenwood TK-8102"])
def radio(request, workshop):
    """A simulator, and the serial of its record."""
    if request.param == "ESP520":
        Draft().load()
        return models.make("ESP520", 1), "R1"
    request.getfixturevalue("chirp")
    Buses().load()
    return models.make(request.param), "B1900001"


def at_the_first_write(device, act):
    store = device.store

    def once(*args):
        device.store = store
        act()
        store(*args)

    device.store = once


def test_a_whole_job_runs_over_rfc2217_with_its_options(workshop, radio):
    device, serial = radio
    wire = workshop.cable(device, kind=Rfc2217Wire)
    wire.url += "?ign_set_control&timeout=5.5"
    assert (workshop.run(wire, serial=serial).state, status(serial)) == ("programmed", "current")
    assert (wire.line.baudrate, wire.line.parity) == (9600, "N" if serial == "R1" else "E")


@pytest.mark.parametrize(
    "options", ["timeout=0", "timeout=x", "logging=loud", "poll_modem&", "file=x"]
)
def test_other_options_are_refused(options):
    with pytest.raises(ValueError, match="ign_set_control"):
        check_url(f"rfc2217://server:4001?{options}")


@pytest.mark.parametrize("model", ["ESP520", "Baofeng BF-888"])
def test_no_other_program_can_open_the_port_during_a_write(workshop, request, model):
    fleet = Draft()
    if model != "ESP520":  # A pseudo-terminal takes no parity, so this is no Kenwood.
        request.getfixturevalue("chirp")
        fleet.customer["channels"] = [{"name": "Yard", "rx_mhz": 464.5}]
        fleet.configuration |= {"model": model, "modes": [{"number": 1, "channel": "Yard"}]}
        del fleet.configuration["coverage_area"]
    fleet.load()
    wire, seen = workshop.cable(models.make(model, 1), kind=PtyWire), []
    other = os.open(wire.url, os.O_RDWR | os.O_NOCTTY)

    def note():  # The kernel lets root in all the same, so its flag is looked at.
        seen.append(struct.unpack("i", fcntl.ioctl(other, TIOCGEXCL, bytes(4)))[0])

    at_the_first_write(wire.device, note)
    assert workshop.run(wire).state == "programmed"
    note()
    os.close(other)
    assert seen == [1, 0]


def test_a_port_that_vanishes_in_a_write_is_named_as_the_cause(workshop, radio):
    device, serial = radio

    def vanish():
        raise OSError  # The wire then closes its connection.

    at_the_first_write(device, vanish)
    task = workshop.run(wire := workshop.cable(device), serial=serial)
    assert (task.state, f"Port {wire.url} went away" in task.message) == ("interrupted", True)
    assert workshop.run(wire, serial=serial).state == "programmed"
