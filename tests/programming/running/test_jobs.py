"""Rollouts, and what keeps tasks apart."""

import threading

import pytest
from django.db import IntegrityError, connection

from fleet.models import Radio, TalkGroup
from programming.models import Bench, Image, Job, Port, Task
from programming.running import broker, jobs
from programming.running.states import Action
from programming.simulators.faults import Faults, Faulty
from records.findings import Refused
from sites.models import Site
from tests.fleets import set_id, status, with_radios
from tests.forms import edit_url, submit, text_of
from tests.workshop import finished


@pytest.fixture
def fleet(workshop):
    return with_radios(3)


class Pause:
    """Holds a radio in its first write, or before its first answer."""

    def __init__(self, workshop, method):
        self.wire = workshop.cable()
        workshop.port(self.wire, timeout_ms=10_000)
        self.reached, self.go_on = threading.Event(), threading.Event()
        original = getattr(self.wire.device, method)

        def paused(*args):
            self.reached.set()
            self.go_on.wait(30)
            return original(*args)

        setattr(self.wire.device, method, paused)
        self.job = workshop.start(self.wire)
        assert self.reached.wait(30)

    def finish(self):
        self.go_on.set()
        return finished(self.job)[0]


def test_a_port_and_a_radio_are_each_in_one_task_at_a_time(workshop, fleet):
    pause = Pause(workshop, "store")
    assert "busy with job" in workshop.run(pause.wire, serial="R2").message
    assert "radio is busy" in workshop.run(workshop.cable()).message
    with pytest.raises(IntegrityError):
        Task.objects.create(job=pause.job, port=workshop.port(pause.wire), state="queued")
    with pytest.raises(Refused, match="in-use"):
        Radio.objects.get(serial="R1").delete()
    assert pause.finish().state == "programmed"


def test_of_jobs_started_at_once_on_one_port_one_gets_it(transactional_db, cables):
    with_radios(6)
    wire = cables.cable()
    cables.port(wire)

    def start(serial):
        cables.start(wire, serial=serial)
        connection.close()

    threads = [threading.Thread(target=start, args=[f"R{n}"]) for n in range(1, 7)]
    for step in (threading.Thread.start, threading.Thread.join):
        list(map(step, threads))
    assert sorted(Task.objects.values_list("state", flat=True)) == ["failed"] * 5 + ["queued"]


def test_a_message_delivered_twice_changes_nothing(workshop, fleet):
    pause = Pause(workshop, "store")
    again = [(broker.queue_of(Bench.here().pk), pause.job.tasks.get().pk)] * 2
    broker.nudge(broker.shared(), again)
    task = pause.finish()
    commands = len(pause.wire.device.commands)
    broker.nudge(broker.shared(), again)
    workshop.run(workshop.cable(), serial="R2")  # Its message comes after those.
    assert (task.state, len(pause.wire.device.commands)) == ("programmed", commands)


def test_an_edit_during_the_job_leaves_the_radio_out_of_date(workshop, fleet):
    pause = Pause(workshop, "store")
    set_id(99)
    assert (pause.finish().state, pause.wire.device.memory[0x108], status()) == (
        "programmed",
        10,
        "out-of-date",
    )


@pytest.mark.parametrize(("moment", "state"), [("connect", "cancelled"), ("store", "programmed")])
def test_cancelling_never_stops_a_write(workshop, fleet, moment, state):
    pause = Pause(workshop, moment)
    jobs.cancel(pause.job)
    assert pause.finish().state == state
    assert bool(pause.wire.device.writes) == (state == "programmed")


def test_the_failed_are_retried(workshop, fleet):
    wire = workshop.cable()
    wire.device = Faulty(wire.device, Faults(silent_after=0))
    finished(job := workshop.start(wire))
    wire.device = wire.device.radio
    assert jobs.retry(job) == 1
    assert [task.state for task in finished(job)] == ["programmed"]
    assert Job.objects.with_tallies().get().state == "done"


def test_verifying_writes_nothing_and_tells_the_difference(workshop, fleet):
    workshop.run(wire := workshop.cable())
    set_id(99)
    writes = wire.device.writes
    task = workshop.run(wire, "verify")
    assert (task.state, wire.device.writes) == ("differs", writes)
    assert "mode 1: receive ID changed from 10 to 99" in task.changes


def test_work_for_an_offline_bench_waits_and_says_so(small, admin_client):
    port = Port(bench=Bench.objects.create(name="North"), name="1", url="COM1")
    port.save()
    job = jobs.start(Action.PROGRAM, [Task(radio=Radio.objects.get(), port=port)])
    assert '"North", which is offline' in text_of(admin_client.get(job.get_absolute_url()))
    assert "North Offline" in text_of(admin_client.get("/admin/benches/"))


def test_a_port_can_be_tested(workshop, api):
    api.post(f"/api/v1/ports/{workshop.port(workshop.cable()).pk}/test/")
    assert "an ESP radio answers" in finished(Job.objects.get())[0].message


def test_a_change_shows_whom_it_outdates_before_it_is_saved(workshop, fleet, admin_client, api):
    for serial in ("R1", "R2"):
        workshop.run(workshop.cable(), serial=serial)
    group = TalkGroup.objects.get(name="All")
    impact = api.patch(f"/api/v1/talk-groups/{group.pk}/impact/", {"group_id": 50}).json()
    assert (impact["outdated"], status()) == ({"Acme": 2}, "current")

    url = edit_url(Site.objects.get())
    added = {"repeaters-TOTAL_FORMS": 4, "repeaters-3-number": 19, "repeaters-3-channel": 122}
    asked = submit(admin_client, url, added)
    assert ("2 radios of Acme will go out of date" in text_of(asked), status()) == (True, "current")
    assert submit(admin_client, url, {}, shown=asked).status_code == 302
    radio = api.get("/api/v1/radios/", {"serial": "R1"}).json()["results"][0]
    assert (radio["status"], radio["reasons"]) == ("out-of-date", ["repeater 19 added at Hill"])
    assert "repeater 19 added at Hill" in text_of(admin_client.get("/admin/fleet/radio/"))

    admin_client.post(f"/admin/program/?site={Site.objects.get().pk}&outdated=1")
    assert [str(task.radio) for task in Job.objects.first().tasks.all()] == ["R1", "R2"]


def test_images_compare_and_any_of_a_radios_own_restores(workshop, fleet, admin_client, api):
    workshop.run(wire := workshop.cable())
    for number in (20, 30):
        set_id(number)
        workshop.run(wire)
    last, _, first, _ = Image.objects.all()
    page = text_of(admin_client.get("/admin/images/compare/", {"image": [first.pk, last.pk]}))
    assert "receive ID changed from 10 to 30" in page
    assert "$0107 0A 0A 1E 1E" in page
    assert (
        api.get(f"/api/v1/images/{first.pk}/compare/?to={last.pk}").json()["bytes_differing"] == 2
    )
    with pytest.raises(Refused, match="another radio's"):
        workshop.start(wire, "restore", serial="R2", image=first)
    workshop.run(wire, "restore", image=first)
    assert wire.device.memory == first.data
    set_id(10)
    assert status() == "current"


def test_the_report_has_each_radio_and_its_result(workshop, fleet, admin_client):
    task = workshop.run(workshop.cable())
    page = text_of(admin_client.get(f"/admin/jobs/{task.job_id}/report/"))
    assert "report for Acme" in page
    assert "R1 Programmed ESP520 Trucks" in page


def test_no_job_programs_a_radio_that_waits_to_be_restored(small, cables):
    radio = Radio.objects.get()
    job, _ = (jobs.start(each, [Task(radio=radio)]) for each in (Action.PROGRAM, Action.RESTORE))
    with pytest.raises(Refused, match="waits to restore it"):
        jobs.connect(job, radio, port := cables.port(cables.cable()))
    with pytest.raises(Refused, match="waits to restore it"):
        jobs.start(Action.PROGRAM, [Task(radio=radio, port=port)])
    job.tasks.update(state="failed", port=port, finished_at=job.created_at)
    jobs.retry(job)
    assert job.tasks.get(retried=False).state == "waiting"
