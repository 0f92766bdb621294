import pytest
from django.core.management import call_command

from fleet.models import Configuration, Customer, Mode, TalkGroup
from sites.models import Site


def problem(response):
    (only,) = response.json()["errors"]
    return response.status_code, only["field"], only["rule"]


def test_a_request_needs_a_valid_token(db, client):
    assert client.get("/api/v1/radios/").status_code == 401
    assert client.get("/api/v1/radios/", HTTP_AUTHORIZATION="Token wrong").status_code == 401


def test_lists_are_paged_and_filtered(example, api):
    page = api.get("/api/v1/radios/", {"page_size": 3, "status": "never-programmed"}).json()
    assert (page["count"], len(page["results"])) == (20, 3)
    assert api.get("/api/v1/radios/", {"status": "current"}).json()["count"] == 0
    assert api.get("/api/v1/radios/", {"serial": "520-2000"}).json()["count"] == 1


def test_a_mistyped_filter_or_key_is_refused(small, api):
    assert problem(api.get("/api/v1/radios/?seral=1")) == (400, "seral", "unknown-key")
    assert problem(api.post("/api/v1/customers/", {"name": "A", "phon": ""})) == (
        400,
        "phon",
        "unknown-key",
    )


@pytest.mark.parametrize(
    "body", ["{", "[" * 100_000, '{"name": "\\ud800"}', '{"\\ud800": 1}', "3"], ids=len
)
def test_a_malformed_body_gets_an_error(api, body):
    response = api.post("/api/v1/customers/", body, content_type="application/json")
    assert response.status_code == 400
    assert response.json()["errors"]


def test_a_nested_error_has_its_path(db, api):
    site = {"name": "A", "repeaters": [{"number": 1, "channel": 1}, {"number": 5, "channel": "x"}]}
    assert problem(api.post("/api/v1/sites/", site)) == (400, "repeaters.1.channel", "invalid")
    assert not Site.objects.exists()


def test_what_was_got_can_be_put_back(example, api):
    for route in (
        "sites",
        "repeaters",
        "coverage-areas",
        "talk-groups",
        "configurations",
        "radios",
    ):
        got = api.get(f"/api/v1/{route}/").json()["results"][0]
        assert api.put(f"/api/v1/{route}/{got['id']}/", got).json() == got


def test_nested_modes_are_replaced_as_a_whole(small, api):
    url = f"/api/v1/configurations/{Configuration.objects.get().pk}/"
    group = TalkGroup.objects.get(name="Boss").pk
    api.patch(url, {"modes": [{"number": 2, "talk_group": group, "alerts": ["horn"]}]})
    assert [(mode.number, mode.horn) for mode in Mode.objects.all()] == [(2, True)]
    api.patch(url, {"modes": [{"number": 2, "talk_group": group}]})
    assert not Mode.objects.get().horn
    assert problem(api.patch(url, {"modes": []})) == (400, "modes", "mode-count")


def test_a_fraction_names_no_record(small, api):
    radio = {"serial": "R2", "configuration": Configuration.objects.get().pk + 0.5}
    assert api.post("/api/v1/radios/", radio).status_code == 400


def test_a_number_past_any_id_names_no_record(small, api):
    assert api.get(f"/api/v1/coverage-areas/?sites={10**30}").status_code == 400


def test_the_schema_is_valid_and_has_a_page(admin_client, tmp_path):
    call_command("spectacular", "--validate", "--fail-on-warn", file=str(tmp_path / "schema.yaml"))
    assert b"/api/v1/jobs/" in admin_client.get("/api/v1/schema/").content
    assert b"https://" not in admin_client.get("/api/v1/docs/").content


@pytest.mark.parametrize("given", [461, 461.1])
def test_a_frequency_in_megahertz_is_refused(small, api, given):
    body = {"name": "A", "customer": Customer.objects.get().pk, "rx_hz": given}
    assert "hertz" in api.post("/api/v1/channels/", body).json()["errors"][0]["message"]


def test_a_route_that_does_not_exist_answers_as_any_error_does(api):
    assert api.get("/api/v1/nothing/").json()["errors"][0]["rule"] == "not-found"
