import pytest

from fleet.models import Customer, Radio
from programming.models import Job
from tests.fleets import with_radios
from tests.workshop import finished, until


def test_a_job_is_started_and_watched_and_its_image_downloaded(workshop, api):
    with_radios(1)
    wire = workshop.cable()
    port = api.post("/api/v1/ports/", {"name": "Cable 1", "url": wire.url, "fast": True}).json()
    started = api.post("/api/v1/jobs/", {"tasks": [{"serial": "R1", "port": port["id"]}]})
    assert started.status_code == 201
    finished(Job.objects.get())
    job = api.get(f"/api/v1/jobs/{started.json()['id']}/").json()
    assert (job["state"], job["done"], job["tasks"][0]["state"]) == ("done", 1, "programmed")
    (image,) = api.get("/api/v1/images/", {"kind": "written"}).json()["results"]
    url = f"/api/v1/images/{image['id']}/download/"
    assert api.get(url, HTTP_ACCEPT="application/octet-stream").content == wire.device.memory


def test_a_selected_radio_waits_until_it_is_connected(workshop, api):
    with_radios(2)
    job = api.post("/api/v1/jobs/", {"customer": Customer.objects.get().pk}).json()
    assert [task["state"] for task in job["tasks"]] == ["waiting", "waiting"]
    url = f"/api/v1/jobs/{job['id']}/"
    api.post(f"{url}connect/", {"serial": "R2", "port": workshop.port(workshop.cable()).pk})
    until(lambda: api.get(url).json()["done"])
    states = [task["state"] for task in api.post(f"{url}cancel/").json()["tasks"]]
    assert states == ["cancelled", "programmed"]


def test_a_job_with_a_fault_is_not_started(small, api):
    for body, rule in [
        ({"tasks": [{"serial": "R9"}]}, "unknown-name"),
        ({"tasks": [{"serial": "R1"}, {"serial": "R1"}]}, "duplicate"),
        ({"tasks": []}, "invalid"),
        ({}, "required"),
    ]:
        assert api.post("/api/v1/jobs/", body).json()["errors"][0]["rule"] == rule
    assert not Job.objects.exists()


def test_a_port_that_would_write_files_is_refused(api):
    response = api.post("/api/v1/ports/", {"name": "A", "url": "spy://COM1?file=x"})
    assert response.json()["errors"][0]["field"] == "url"


@pytest.mark.parametrize("key", ["serial", "radio"])
def test_a_jobs_radios_are_counted_first_and_fetched_together(
    db, api, django_assert_max_num_queries, key
):
    with_radios(200)
    tasks = [{key: x.serial if key == "serial" else x.pk} for x in Radio.objects.all()]
    with django_assert_max_num_queries(10):
        refused = api.post("/api/v1/jobs/", {"tasks": tasks[:1] * 10_001})
    assert (refused.status_code, "10,000" in refused.json()["errors"][0]["message"]) == (400, True)
    with django_assert_max_num_queries(40):
        assert api.post("/api/v1/jobs/", {"tasks": tasks}).status_code == 201
