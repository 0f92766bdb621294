"""Whole jobs on simulated AnyTones, through a worker and a socket."""

import re

from benchmarks.soak import soak
from benchmarks.soak_dmr import AnyTone
from fleet.models import Radio
from programming.models import Image, Task
from programming.simulators import models
from programming.simulators.faults import Faults, Faulty
from staff.models import User
from tests.dmr import D878, Harbor
from tests.fleets import status
from tests.workshop import finished, until


def test_the_first_write_asks_at_the_bench_and_its_image_is_closed_to_viewers(
    workshop, admin_client, client
):
    Harbor().load()
    radio = models.make(D878, 1)
    radio.restart_s, factory = 0.7, radio.image
    port = workshop.port(wire := workshop.cable(radio))
    admin_client.post("/admin/bench/", {"port": port.pk, "serial": "R1"})
    task = until(lambda: Task.objects.filter(awaiting__gt=0).first())
    assert ("a radio that you can spare" in task.message, radio.writes) == (True, 0)
    admin_client.post(
        "/admin/bench/", {"port": port.pk, "task": task.pk, "awaiting": task.awaiting}
    )
    assert (finished(task.job)[0].state, status()) == ("programmed", "current")
    report = admin_client.get(f"/admin/jobs/{task.job_id}/report/").content.decode()
    assert re.search(r"(?s)unit ID 1001.*color code 3, slot 1, talk group Security \(101\)", report)

    address = f"/api/v1/images/{Image.objects.first().pk}/download/?as=dfu"
    assert admin_client.get(address).content.startswith(b"DfuSe")
    client.force_login(User.objects.create_user("viewer", role="viewer"))
    assert client.get(address).status_code == 403

    wire.device = models.make(D878, 2)
    swapped = workshop.run(wire)
    assert (swapped.question, "is SIM000000002" in swapped.message) == ("changed", True)
    wire.device, radio.restart_s = radio, 0
    task = workshop.run(wire, "restore")
    assert (task.state, "spare" in task.message, radio.image) == ("restored", False, factory)


def test_the_command_line_writes_without_asking_and_a_cut_ends(cli, cables):
    Harbor().load()
    radio = models.make(D878, 1)
    url = cables.cable(Faulty(radio, Faults(silent_after=40, silence_ends=True))).url
    first = cli("program", f"R1={url}")
    assert ("a radio that you can spare" in first.out, status()) == (True, "interrupted")
    assert (cli("program", f"R1={url}").code, status()) == (0, "current")


def test_a_radio_with_no_unit_id_is_not_programmed(workshop):
    (harbor := Harbor()).radios[0]["unit_id"] = None
    assert [each.rule for each in harbor.load().warnings] == ["unit-id"]
    task = workshop.run(workshop.cable(radio := models.make(D878)))
    assert (task.state, "[unit-id]" in task.message, radio.frames) == ("refused", True, 0)


def test_after_a_change_from_elsewhere_a_restore_puts_back_only_the_programming(workshop):
    (harbor := Harbor()).load()
    workshop.run(wire := workshop.cable(radio := models.make(D878, 1)))
    harbor.direct["rx_mhz"], harbor.radios[0]["unit_id"] = 464.55, 5
    harbor.load()
    before = radio.image
    workshop.run(wire)
    radio.poke(0x024C4000, b"a new key")
    assert workshop.run(wire, "restore", accept_changes=True).state == "restored"
    assert radio.peek(0x024C4000, 9) == b"a new key"
    radio.poke(0x024C4000, b"\xff" * 9)
    assert (radio.image, Radio.objects.get(serial="R1").written_settings["unit_id"]) == (
        before,
        1001,
    )


def test_a_slice_of_the_soak(workshop):
    tally, broken = soak(6, seed=1, others=(AnyTone(1), AnyTone(2)))
    assert (tally.total(), broken) == (6, [])
