from django.urls import reverse

from fleet.models import Customer, Radio
from programming.models import Job, Task
from programming.running import jobs
from programming.simulators import models
from programming.simulators.faults import Faults, Faulty
from programming.templatetags.workshop import jobs_of, plainly
from tests.dmr import D878, DM32, Harbor
from tests.forms import text_of
from tests.workshop import until


def at_the_bench(client, port, radio=None, **given):
    """Posts the card, and presses OK where the bench asks for that."""
    before = Task.objects.count()
    answer = client.post("/admin/bench/", {"port": port.pk, **given})
    if Task.objects.count() == before:
        return text_of(answer)
    task = Task.objects.latest("pk")

    def ended():
        Task.objects.filter(pk=task.pk).update(awaiting=0)
        task.refresh_from_db()
        return task.finished_at

    until(ended)
    return text_of(client.get("/admin/bench/"))


def test_a_visit_has_one_report_and_a_mistaken_scan_is_left_off(workshop, admin_client):
    (harbor := Harbor(DM32)).configuration["settings"] = {"startup_line1": "HARBOR"}
    harbor.load()
    port = workshop.port(wire := workshop.cable(first := models.make(DM32, 1)))
    at_the_bench(admin_client, port, serial="R1")
    wire.device = models.make(DM32, 2)
    at_the_bench(admin_client, port, serial="R2")
    wire.device = first
    at_the_bench(admin_client, port, serial="R1")
    wire.device = models.make(DM32, 3)
    customer = Customer.objects.get().pk
    at_the_bench(admin_client, port, unknown="N3", do="take-on", customer=customer, model=DM32)
    reports = [admin_client.get(f"/admin/jobs/{x.pk}/report/") for x in Job.objects.all()]
    (section,) = reports[0].context["sections"]
    results = [(each.last.serial, each.result[1]) for each in section["lines"]]
    assert results == [("N3", "Taken on"), ("R1", "Programmed"), ("R2", "Programmed")]
    assert (len(reports), len({text_of(each) for each in reports})) == (3, 1)
    assert 'The setting "First line at start-up" changed' in (page := text_of(reports[0]))
    assert "The channels in N3" in page
    assert [x for x in ("startup", "receive list", "spare", "up to date") if x in page] == []

    address = reports[0].request["PATH_INFO"]
    left = admin_client.post(address, {"off": section["lines"][2].last.pk}, follow=True)
    assert [each.serial for each in left.context["tasks"]] == ["N3", "R1"]
    assert "R2" not in left.text.split("Radio programming report")[1]


def test_a_half_written_radios_card_leads_with_trying_again(workshop, small, admin_client):
    radio = models.make("ESP520", 1)
    port = workshop.port(wire := workshop.cable(Faulty(radio, Faults(silent_after=1))))
    card = at_the_bench(admin_client, port, serial="R1")
    assert "This radio is half written. Leave it connected and press Try again." in card
    assert "next radio" not in card
    wire.device, cut = radio, Task.objects.get()
    assert "Half written. Do not use it." in text_of(
        admin_client.get(f"/admin/jobs/{cut.job_id}/report/")
    )
    assert "Connect the next radio" in at_the_bench(admin_client, port, again=cut.pk)
    assert Radio.objects.with_status().get().status == "current"
    assert Task.objects.latest("pk").changes == cut.changes != []
    assert "Something else has been done since" in at_the_bench(admin_client, port, again=cut.pk)


def test_a_refused_scan_that_is_left_off_fails_no_job(workshop, small, admin_client):
    Radio(configuration=Radio.objects.get().configuration, serial="R2").save()
    port = workshop.port(workshop.cable())
    at_the_bench(admin_client, port, serial="R1", reference="T-100")
    assert admin_client.get("/admin/bench/").context["reference"] == "T-100"
    assert "press Go on" in at_the_bench(admin_client, port, serial="R2", reference="T-100")
    wrong = Task.objects.latest("pk")
    admin_client.post(f"/admin/jobs/{wrong.job_id}/report/", {"off": wrong.pk})
    assert (Job.objects.with_tallies().get().state, jobs.retry(wrong.job)) == ("done", 0)
    assert "Go on" not in text_of(admin_client.get("/admin/bench/"))


def test_a_page_shows_no_rule_code_and_no_key_of_a_setting(db):
    assert plainly("Correct it. [cannot-store]", D878) == "Correct it."
    assert plainly("lock menus changed from False to True", D878).startswith(
        'the setting "Lock the'
    )


def test_a_report_says_that_its_radio_was_written_to_since(workshop, small, admin_client):
    first = workshop.run(wire := workshop.cable(models.make("ESP520", 1)))
    address = f"/admin/jobs/{first.job_id}/report/"
    workshop.run(wire, "verify")
    assert "written to since" not in text_of(admin_client.get(address))
    undone = workshop.run(wire, "restore")
    assert f"this report says: R1 in job {undone.job_id}" in text_of(admin_client.get(address))


def test_a_customers_page_counts_only_its_own_radios_of_a_job(db):
    (harbor := Harbor(D878)).rival()
    harbor.load()
    job = Job.objects.create(action="program")
    for serial, state in (("R1", "programmed"), ("T1", "refused")):
        Task.objects.create(job=job, radio=Radio.objects.get(serial=serial), state=state)
    tallies = {x.name: [(y.state, y.total) for y in jobs_of(x)] for x in Customer.objects.all()}
    assert tallies == {"Harbor": [("done", 1)], "Towing": [("failed", 1)]}


def test_a_reason_with_quotes_is_shown_as_it_is_before_a_job(workshop, admin_client):
    (harbor := Harbor(DM32)).load()
    workshop.run(workshop.cable(models.make(DM32, 1)))
    harbor.shuttle["rx_mhz"] = 452.15
    harbor.load()
    page = admin_client.get(reverse("program"), {"outdated": 1})
    assert '"Shuttle": receive frequency changed' in text_of(page)
