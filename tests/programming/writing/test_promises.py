"""The promises of docs/writing.md, through a Celery worker and a socket."""

import random
import socket
import threading

import pytest
import serial
from django.db import connection

from fleet.models import Configuration, Radio
from programming.families.esp.simulators import EspRadio
from programming.models import Blob, Image, Memory, Task
from programming.running import jobs
from programming.running.states import Action
from programming.simulators import models
from programming.simulators.wire import PtyWire
from records.findings import Refused
from tests.fleets import set_id, status, with_radios
from tests.workshop import finished

# In the reference layout.
OWNED = slice(0x100, 0x6A5)
TRANSMIT_ID, RECEIVE_ID = 0x107, 0x108


@pytest.fixture
def wire(workshop):
    with_radios(3)
    return workshop.cable()


def writes(wire):
    return [line for line in wire.device.commands if line.startswith(b"pe")]


def test_a_radio_is_patched_and_keeps_its_own_tuning(workshop, wire):
    before = bytes(wire.device.memory)
    task = workshop.run(wire)
    after = wire.device.memory
    assert (task.state, status()) == ("programmed", "current")
    assert (after[0x105], after[TRANSMIT_ID], after[RECEIVE_ID], after[0x125 + 2]) == (3, 10, 10, 2)
    assert (
        after[: OWNED.start] + after[OWNED.stop :] == before[: OWNED.start] + before[OWNED.stop :]
    )
    assert [image.data for image in Image.objects.order_by("id")] == [before, after]
    assert task.bytes_written == sum(a != b for a, b in zip(before, after, strict=True))
    assert not wire.device.rejected


def test_the_manuals_way_works_on_a_pseudo_terminal(workshop, wire):
    pty = workshop.cable(kind=PtyWire)
    workshop.port(pty, fast=False)
    assert workshop.run(pty).state == "programmed"


def test_the_backup_is_committed_before_the_first_write(workshop, wire):
    before, backups, store = bytes(wire.device.memory), [], wire.device.store

    def watched(*args):
        backups.append(Memory.objects.get().restore_point.data)
        connection.close()
        store(*args)

    wire.device.store = watched
    workshop.run(wire)
    assert backups[0] == before


def test_an_update_reads_the_layouts_bytes_and_writes_what_differs(workshop, wire):
    workshop.run(wire)
    wire.device.commands.clear()
    assert (workshop.run(wire).state, writes(wire)) == ("unchanged", [])
    set_id(99)
    assert status() == "out-of-date"
    wire.device.commands.clear()
    workshop.run(wire)
    assert writes(wire) == [b"pe0201076363"]
    read = sum(int(line[2:4], 16) for line in wire.device.commands if line.startswith(b"de"))
    assert read < 1700
    assert status() == "current"


def test_a_configuration_with_an_error_is_never_sent(workshop, wire):
    Configuration.objects.update(channel_hold=True)
    task = workshop.run(wire)
    assert (task.state, wire.device.commands) == ("refused", [])
    assert "model-feature" in task.message


@pytest.mark.parametrize(
    ("device", "words"),
    [
        (models.make("ESP604"), "is an ESP604"),
        (EspRadio(random.Random(1).randbytes(8192)), "does not recognize"),
    ],
)
def test_the_wrong_radio_is_refused_with_nothing_written(workshop, wire, device, words):
    wire.device = device
    task = workshop.run(wire)
    assert (task.state, writes(wire), status()) == ("refused", [], "never-programmed")
    assert words in task.message


def test_a_silent_radio_fails_and_changes_nothing(workshop, wire):
    wire.device.receive = lambda byte: b""
    task = workshop.run(wire)
    assert (task.state, status(), Image.objects.count()) == ("failed", "never-programmed", 0)
    assert "does not answer" in task.message


def test_a_missing_or_busy_port_is_named(workshop, wire):
    def attempt(url):
        return workshop.run(type("Wire", (), {"url": url})).message

    assert "/dev/ttyNone does not exist" in attempt("/dev/ttyNone")
    with socket.socket() as unused:
        unused.bind(("127.0.0.1", 0))
        assert "Connection refused" in attempt(f"socket://127.0.0.1:{unused.getsockname()[1]}")
    pty = workshop.cable(kind=PtyWire)
    with serial.Serial(pty.url, exclusive=True):
        assert "is busy" in attempt(pty.url)


def test_a_dry_run_stores_and_writes_nothing(workshop, wire):
    task = workshop.run(wire, dry_run=True)
    assert ("would change" in task.message, task.result[1]) == (True, "Would change")
    assert (writes(wire), Image.objects.count(), status()) == ([], 0, "never-programmed")


def test_restore_undoes_the_last_write_and_can_itself_be_undone(workshop, wire):
    workshop.run(wire)
    first = bytes(wire.device.memory)
    set_id(99)
    workshop.run(wire)
    second = bytes(wire.device.memory)
    assert workshop.run(wire, "restore").state == "restored"
    assert (wire.device.memory, status()) == (first, "out-of-date")
    workshop.run(wire, "restore")
    assert (wire.device.memory, status()) == (second, "current")


def test_there_is_nothing_to_restore_before_a_backup(workshop, wire):
    assert workshop.run(wire, "restore").state == "refused"


def test_memory_changed_elsewhere_is_kept_and_refused_until_confirmed(workshop, wire):
    workshop.run(wire)
    wire.device.memory[RECEIVE_ID] = 77
    found = bytes(wire.device.memory)
    assert (workshop.run(wire).state, wire.device.memory) == ("refused", found)
    assert Image.objects.first().data == found
    assert workshop.run(wire, accept_changes=True).state == "programmed"
    workshop.run(wire, "restore")
    assert wire.device.memory == found


def test_what_the_radio_changes_by_itself_is_no_tampering(workshop, wire):
    workshop.run(wire)
    wire.device.memory[0x800] ^= 0xFF
    assert workshop.run(wire, "verify").state == "verified"


def test_a_twin_with_the_same_programming_is_still_another_radio(workshop, wire):
    twin = workshop.cable()
    workshop.run(wire)
    workshop.run(twin, serial="R2")
    tuning = twin.device.memory[OWNED.stop :]
    assert workshop.run(twin).state == "refused"
    workshop.run(twin, "restore", accept_changes=True)
    assert twin.device.memory[OWNED.stop :] == tuning


def test_the_image_of_a_radio_left_on_the_cable_cannot_be_restored_to_the_next(workshop, wire):
    workshop.run(wire)
    image = workshop.run(wire, serial="R2").images.get()
    with pytest.raises(Refused, match="another radio's"):
        workshop.start(wire, "restore", serial="R2", image=image)


def test_a_jobs_radios_are_on_their_ports_at_the_same_time(workshop, wire):
    wires, meeting = [workshop.cable() for _ in range(3)], threading.Barrier(3)
    for each in wires:
        # No radio answers until all three have been called.
        each.device.connect = lambda: bytes(0 * meeting.wait(30))
    ports = [workshop.port(each, timeout_ms=10_000) for each in wires]
    tasks = [Task(radio=r, port=p) for r, p in zip(Radio.objects.all(), ports, strict=True)]
    assert {task.state for task in finished(jobs.start(Action.PROGRAM, tasks))} == {"programmed"}
    assert not meeting.broken


def test_identical_images_are_stored_once(workshop, wire):
    workshop.run(wire, "read")
    workshop.run(wire, "read")
    assert (Image.objects.count(), Blob.objects.count()) == (2, 1)
