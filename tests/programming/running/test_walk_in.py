"""The bench with no job, when the technician errs."""

from fleet.models import Radio
from programming.models import Job, Task
from programming.running import jobs, walk_in
from programming.running.states import Action
from tests.fleets import set_id, with_radios
from tests.forms import text_of
from tests.workshop import finished


def scan(client, port, serial):
    return client.post("/admin/bench/", {"port": port.pk, "serial": serial})


def test_an_unknown_serial_is_offered_only_this_cables_configuration(workshop, admin_client):
    with_radios(2)
    Radio.objects.filter(serial="R2").update(serial="U0003")
    port = workshop.port(wire := workshop.cable())
    assert scan(admin_client, port, "U0O03").context["form"].initial == {"configuration": None}
    own = workshop.run(wire).radio.configuration_id
    page = scan(admin_client, port, "U0O03")
    assert page.context["form"].initial == {"configuration": own}
    assert 'Did you mean "U0003"?' in text_of(page)


def test_a_radio_that_waits_to_be_restored_is_not_written_first(workshop, admin_client):
    with_radios(1)
    job = jobs.start(Action.RESTORE, [Task(radio=(radio := Radio.objects.get()))])
    told = f"Job {job.pk} waits to restore it"
    assert told in text_of(scan(admin_client, workshop.port(workshop.cable()), "R1"))
    again = admin_client.post(f"/admin/program/?radios={radio.pk}", {"action": "restore"})
    assert told in text_of(again)
    assert Job.objects.count() == 1


def test_the_days_report_has_each_write_of_a_radio(workshop, admin_client):
    with_radios(1)
    port = workshop.port(workshop.cable())
    for number in (77, 78):
        set_id(number)
        finished(job := walk_in.scanned(Radio.objects.get(), port, "admin").job)
    report = text_of(admin_client.get(f"/admin/jobs/{job.pk}/report/"))
    first, second = report.split("What changed in R1 after that")
    assert "What changed in R1" in first
    assert "from 77 to 78" in second
