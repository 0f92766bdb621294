from fleet.models import Configuration, Customer, Mode, Radio, TalkGroup
from programming.models import Job
from records.models import Revision
from sites.models import CoverageArea, Site
from tests.fleets import set_id
from tests.forms import edit_url, submit, text_of


def last():
    revision = Revision.objects.first()
    return revision.user, revision.via, revision.lines


def test_a_change_shows_who_through_what_before_and_after(small, admin_client, api):
    group, configuration = TalkGroup.objects.get(name="All"), Configuration.objects.get()
    submit(admin_client, edit_url(group), {"group_id": 20})
    assert last() == ("admin", "admin", ["group_id: 10 → 20"])
    api.patch(
        f"/api/v1/modes/{Mode.objects.get().pk}/",
        {"talk_group": TalkGroup.objects.get(name="Boss").pk},
    )
    assert last() == ("admin", "REST", ["talk_group: All → Boss"])
    page = admin_client.get(edit_url(configuration).replace("change", "history"), follow=True)
    assert "talk group: All → Boss" in text_of(page)
    assert "→ 20" not in text_of(page)
    api.delete(f"/api/v1/radios/{Radio.objects.get().pk}/")
    assert "serial: R1" in last()[2]


def test_a_coverage_areas_sites_and_a_fleet_file_are_history_too(small):
    small.top["sites"].append({"name": "Peak", "area_bit": 0, "repeaters": []})
    small.top["coverage_areas"][0]["sites"].append("Peak")
    small.load()
    assert last()[1:] == ("fleet file fleet.json", ["sites: (empty) → Peak"])
    assert CoverageArea.objects.get().modified_at > Site.objects.get(name="Hill").modified_at


def test_rest_refuses_a_write_from_a_stale_copy(small, api):
    url = f"/api/v1/talk-groups/{TalkGroup.objects.get(name='All').pk}/"
    got = api.get(url)
    assert api.patch(url, {}, HTTP_IF_MATCH=got["ETag"]).status_code == 200
    set_id(20)
    assert api.put(url, got.json()).status_code == 412
    assert api.delete(url, HTTP_IF_MATCH=got["ETag"]).status_code == 412


def test_records_are_made_in_bulk_and_found_by_serial_and_time(small, api):
    configuration = Configuration.objects.get().pk

    def radios(*serials):
        return api.post(
            "/api/v1/radios/", [{"serial": x, "configuration": configuration} for x in serials]
        )

    assert [each["field"] for each in radios("A/1", "R1", "A/1").json()["errors"]] == [
        "1.serial",
        "2.serial",
    ]
    first, _ = radios("A/1", "B").json()
    assert api.get("/api/v1/radios/by-serial/a/1/").json() == first
    assert api.get("/api/v1/radios/", {"modified_since": first["modified_at"]}).json()["count"] == 2
    assert api.get("/api/v1/radios/?modified_since=soon").status_code == 400


def test_a_job_request_can_be_repeated_safely(small, api):
    def start(**more):
        return api.post(
            "/api/v1/jobs/",
            {"customer": Customer.objects.get().pk} | more,
            HTTP_IDEMPOTENCY_KEY="k",
        )

    assert [start().status_code, start().status_code, start(dry_run=True).status_code] == [
        201,
        200,
        409,
    ]
    assert Job.objects.count() == 1


def test_history_lists_each_save_once_however_long(admin_client):
    sizes = [1, 299, 300, 301, 2, 700, *[1] * 50, 7]
    Revision.objects.all().delete()
    Revision.objects.bulk_create(
        Revision(kind="fleet.radio", record_id=1, subject=f"{save}.{n}", changes={}, batch=save)
        for save, size in enumerate(sizes)
        for n in range(size)
    )
    pages = [admin_client.get(f"/admin/records/revision/?p={n}") for n in (1, 2, 3)]
    rows = [row for page in pages for row in page.context["cl"].result_list]
    assert [len(row.parts) + row.more for row in rows] == sizes[::-1]
    assert [part.subject for part in rows[-2].parts] == ["1.0", "1.1", "1.2", "1.3", "1.4"]
    assert b"?p=2" in pages[0].content
