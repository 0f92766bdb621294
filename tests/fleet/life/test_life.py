import itertools

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse

from fleet.fleetfile.dump import dump
from fleet.fleetfile.load import load
from fleet.ltr.planning import index
from fleet.models import Configuration, Customer, Firmware, Radio, ServiceRecord
from programming.models import Blob, Image, Job, Layout, Task
from programming.running import jobs
from records.models import StoredFinding
from sites.models import Site
from staff.models import User
from tests.fleets import EXAMPLE, put, set_id, status, with_radios
from tests.forms import edit_url, submit, text_of


@pytest.fixture
def written(workshop):
    """R1 has been programmed, and R2 has not."""
    fleet = with_radios(2)
    assert workshop.run(workshop.cable()).state == "programmed"
    fleet.radio = Radio.objects.get(serial="R1")
    fleet.url = f"/api/v1/radios/{fleet.radio.pk}/"
    return fleet


def count(api, route, **filters):
    return api.get(f"/api/v1/{route}/", filters).json()["count"]


def test_a_deleted_radio_keeps_all_that_hangs_on_it_and_comes_back(written, api):
    ServiceRecord(radio=written.radio).save()
    Firmware(radio=written.radio, part="OPS-520-U1", revision="V1.99").save()
    layout = api.post("/api/v1/layouts/", {"name": "Own"}).json()["id"]
    api.post(f"/api/v1/layouts/{layout}/samples/", {"image": Image.objects.first().pk})
    routes = ("images", "tasks", "service-records", "samples")
    before = [api.get(f"/api/v1/{route}/").json() for route in routes]
    assert [each["count"] for each in before] == [2, 1, 1, 1]

    assert api.delete(written.url).status_code == 204
    assert (api.get(written.url).status_code, count(api, "radios")) == (404, 1)
    assert [api.get(f"/api/v1/{route}/").json() for route in routes] == before
    assert count(api, "images", radio=written.radio.pk) == 2
    assert "R1" not in dump()

    back = f"/api/v1/deleted-radios/{written.radio.pk}/bring-back/"
    same = {"serial": "R1", "configuration": written.radio.configuration_id}
    heir = api.post("/api/v1/radios/", same).json()
    assert api.post(back).json()["errors"][0]["rule"] == "duplicate"
    api.delete(f"/api/v1/radios/{heir['id']}/")
    assert api.post(back).status_code == 204
    assert (status(), StoredFinding.objects.get().rule) == ("current", "firmware")


def test_only_an_administrator_purges_after_seeing_what_goes(written, admin_client, client):
    ServiceRecord(radio=written.radio).save()
    admin_client.post(edit_url(written.radio).replace("change", "delete"), {"post": "yes"})
    url = f"/admin/radios/deleted/{written.radio.pk}/"
    shown = text_of(admin_client.get(url))
    assert all(each in shown for each in ("Images: 2", "Results: 1", "Service records: 1"))
    client.force_login(User.objects.create(username="technician"))
    assert client.post(url, {"purge": "R1"}).status_code == 403
    assert client.delete(f"/api/v1/deleted-radios/{written.radio.pk}/").status_code == 403
    admin_client.post(url, {"purge": "R2"})
    assert Image.objects.count() == 2
    admin_client.post(url, {"purge": "R1"})
    assert not any(each.objects.exists() for each in (Image, Blob, Task, ServiceRecord, Layout))
    assert [each.serial for each in Radio.with_deleted.all()] == ["R2"]


def test_a_radio_outlives_its_customer_and_comes_back_as_a_spare(written, api):
    customer = Customer.objects.get()
    for each in (*Radio.objects.all(), Configuration.objects.get(), *customer.talk_groups.all()):
        each.delete()
    customer.delete()
    api.post(f"/api/v1/deleted-radios/{written.radio.pk}/bring-back/")
    radio = api.get(written.url).json()
    assert (radio["state"], radio["customer"], count(api, "images")) == ("spare", None, 2)


def test_old_reports_do_not_follow_a_radio_to_another_customer(written, admin_client, api):
    (record := ServiceRecord(radio=written.radio)).save()
    job = Job.objects.get().pk
    pages = [f"/admin/jobs/{job}/report/", f"/admin/service/{record.pk}/", f"/api/v1/jobs/{job}/"]
    before = [text_of(admin_client.get(url)) for url in pages]
    other = {"name": "Other", "configurations": [{"name": "Modem", "model": "Pyramid 2016"}]}
    other["configurations"][0]["radios"] = [{"serial": "R1", "label": "New place"}]
    put({"format": 1, "customers": [other]})
    api.patch(written.url, {"serial": "R9"})
    api.patch(f"/api/v1/customers/{Customer.objects.get(name='Acme').pk}/", {"name": "Renamed"})
    assert text_of(admin_client.get(pages[0])) == before[0]
    assert text_of(admin_client.get(pages[2])) == before[2]
    assert "Acme" in text_of(admin_client.get(pages[1]))


@pytest.mark.parametrize("state", ["spare", "in-repair", "lost", "retired"])
def test_only_radios_in_service_count(written, api, state):
    set_id(20)
    assert [each.serial for each in jobs.select(outdated=True)] == ["R1"]
    assert api.patch(written.url, {"state": state}).status_code == 200
    assert not jobs.select(outdated=True)
    assert sum(Radio.objects.count_by_status().values()) == 1
    assert f"state: {state}" in dump()


def test_a_spare_needs_no_customer_in_any_door(db, api, admin_client):
    assert api.post("/api/v1/radios/", {"serial": "A"}).json()["errors"][0]["rule"] == "required"
    assert api.post("/api/v1/radios/", {"serial": "A", "state": "spare"}).status_code == 201
    submit(admin_client, "/admin/fleet/radio/add/", {"serial": "B", "state": "spare"})
    put({"format": 1, "radios": [{"serial": "C", "state": "spare"}]})
    sheet = SimpleUploadedFile("a.csv", b"serial,state\nD,spare\n")
    api.post("/api/v1/sheets/import/", {"kind": "radios", "file": sheet}, format="multipart")
    assert [each.serial for each in Radio.objects.all()] == ["A", "B", "C", "D"]
    assert admin_client.get(edit_url(Radio.objects.first())).status_code == 200
    refused = api.post("/api/v1/jobs/", {"tasks": [{"serial": "A"}]}).json()
    assert "no configuration" in refused["errors"][0]["message"]


def test_a_spare_takes_over_the_label_the_configuration_and_the_unit_id(db, admin_client):
    load((EXAMPLE.parent / "other-equipment.yaml").read_bytes(), "example")
    Radio(serial="S1", state="spare").save()
    broken = Radio.objects.get(serial="MDX-5001")
    url = f"/admin/radios/{broken.pk}/replace/"
    assert "Choose a spare" in text_of(submit(admin_client, url, {"spare": "MDX-5002"}))
    submit(admin_client, url, {"spare": "s1"})
    spare, old = Radio.objects.get(serial="S1"), Radio.objects.get(pk=broken.pk)
    assert (spare.label, spare.configuration.name, spare.state) == ("Plow 1", "Plows", "in-service")
    assert (spare.settings, old.settings, old.state) == ({"edacs_unit": 5001}, {}, "in-repair")


def test_a_customer_is_archived_in_one_step_and_comes_back_as_it_was(written, admin_client, api):
    api.patch(f"/api/v1/radios/{Radio.objects.get(serial='R2').pk}/", {"state": "lost"})
    before, customer = dump(), Customer.objects.get().pk
    admin_client.post(f"/admin/customers/{customer}/archive/")
    assert (jobs.select().count(), "archived: true" in dump()) == (0, True)
    admin_client.post(f"/admin/customers/{customer}/unarchive/")
    assert (jobs.select().count(), dump()) == (1, before)


@pytest.mark.parametrize("fate", ["lost", "deleted"])
def test_an_id_in_a_radio_that_is_gone_is_not_handed_out_until_it_is_released(written, api, fate):
    def offered():
        return list(index.next_free(Site.objects.get(), None, 10, number=3)[1])

    api.delete(written.url) if fate == "deleted" else api.patch(written.url, {"state": fate})
    set_id(200)
    assert 10 not in offered()
    group = {"name": "New", "site": "Hill", "home": 3, "id": 10}
    put({"format": 1, "customers": [{"name": "Other", "talk_groups": [group]}]})
    finding = StoredFinding.objects.get()
    assert (finding.rule, finding.severity, '"R1"' in finding.message) == (
        "id-in-radio",
        "warning",
        True,
    )
    route = "deleted-radios" if fate == "deleted" else "radios"
    assert api.post(f"/api/v1/{route}/{written.radio.pk}/release-ids/").status_code < 300
    assert not StoredFinding.objects.exists()
    set_id(201, "New")
    assert 10 in offered()


@pytest.mark.parametrize("settings", ["x", [1], 5, {"a": {"b": 1}}, {"password": "(hidden)"}])
def test_a_spares_settings_are_checked_for_their_shape(api, settings):
    given = {"serial": "S", "state": "spare", "settings": settings}
    assert api.post("/api/v1/radios/", given).status_code == 400


def test_a_spare_of_another_model_replaces_nothing(small, api):
    radio, other = Radio.objects.get(), Configuration.objects.get().copy()
    other.model = "ESP504"
    other.save()
    (spare := Radio(serial="S", state="spare", configuration=other)).save()
    answer = api.post(f"/api/v1/radios/{radio.pk}/replace/", {"spare": spare.pk})
    assert "ESP504, not ESP520" in str(answer.data)


@pytest.mark.parametrize(
    ("text", "state"), [("serial\nS", "in-service"), ("serial,state\nS,spare", "spare")]
)
def test_a_spare_that_is_imported_into_a_configuration_goes_into_service(small, api, text, state):
    Radio(serial="S", state="spare").save()
    given = {
        "kind": "radios",
        "configuration": "Trucks",
        "file": SimpleUploadedFile("a.csv", text.encode()),
    }
    api.post("/api/v1/sheets/import/", given, format="multipart")
    assert (Radio.objects.get(serial="S").state, Radio.objects.get(serial="S").model) == (
        state,
        "ESP520",
    )


def test_adding_a_radio_that_is_on_record_says_if_it_is_not_in_service(small, admin_client):
    Radio(serial="MÜ-1", state="in-repair").save()
    given = {"configuration": Configuration.objects.get().pk, "serials": "MÜ-1"}
    page = admin_client.post(reverse("add-radios"), given, follow=True)
    assert "no rollout: MÜ-1 (in repair)" in text_of(page)


def test_the_quick_counts_agree_with_the_lists(example, api, admin_client):
    radios = list(Radio.objects.select_related("configuration"))
    kinds = itertools.product(
        ("in-service", "lost"), ("", "old", None), (False, True), ({}, {"a": 1})
    )
    for n, (state, digest, cut, held) in enumerate(kinds):
        owner = radios[n * 7 % len(radios)].configuration
        (radio := Radio(serial=f"Q{n}x", configuration=owner, state=state)).save()
        written = {
            "written_digest": owner.digest if digest is None else digest,
            "written_settings": held,
        }
        Radio.objects.filter(pk=radio.pk).update(interrupted=cut, **written)
    Customer.objects.filter(pk=radios[0].configuration.customer_id).update(archived=True)
    for each in ("never-programmed", "current", "out-of-date", "interrupted"):
        listed = api.get("/api/v1/radios/", {"status": each, "page_size": 1000}).json()
        assert listed["count"] == len(listed["results"]) > 0
        shown = admin_client.get("/admin/fleet/radio/", {"status": each, "counted": 1}).context[
            "cl"
        ]
        assert shown.result_count == len(shown.queryset)


def test_a_radio_is_replaced_once_until_it_is_back_in_service(small, admin_client):
    radio = Radio.objects.get()
    for serial in ("S1", "S2"):
        Radio(serial=serial, state="spare").save()

    def replace(spare):
        given = {"spare": spare, "state": "in-repair"}
        return text_of(admin_client.post(f"/admin/radios/{radio.pk}/replace/", given, follow=True))

    replace("S1")
    assert "S1 has taken its place already" in replace("S2")
    assert "Replace with a spare" not in text_of(admin_client.get(radio.get_absolute_url()))
    for state in ("in-service", "lost"):
        (radio := radio.reread()).state = state
        radio.save()
    assert "S2 has taken the place" in replace("S2")
