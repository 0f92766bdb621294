import pytest
from django.urls import reverse

from fleet.models import Configuration, Radio
from records.models import StoredFinding
from sites.models import Repeater, Site
from tests.fleets import put
from tests.forms import text_of


def site(name, channels, km_north=0, **more):
    repeaters = [
        {"number": n, "channel": c} for n, c in enumerate(channels, 1 + 5 * bool(km_north))
    ]
    place = {"latitude": 45 + km_north / 111.13, "longitude": -100}
    return {"name": name, "area_bit": 0, "repeaters": repeaters} | place | more


@pytest.mark.parametrize(
    ("sites", "rules"),
    [
        ([site("A", [2]), site("B", [2], 119, area_bit=1)], ["co-channel-spacing"] * 2),
        ([site("A", [2]), site("B", [2], 121, area_bit=1)], []),
        ([site("A", [2]), site("B", [2], 121)], ["area-bit"] * 2),
        ([site("A", [2]), site("B", [2], 401)], []),
        ([site("A", [51]), site("B", [51], 10, area_bit=1)], []),
        ([site("A", [2], haat_m=451, erp_w=31)], ["erp-limit"]),
        ([site("A", [2], haat_m=450, erp_w=60)], []),
        ([site("A", [196], haat_m=6, erp_w=3)], ["erp-limit"]),
        ([site("A", [196], haat_m=7, erp_w=2)], ["erp-limit"]),
        ([site("A", [5, 168], erp_w=1)], ["sub-band-spacing"]),
        ([site("A", [5]), site("B", [165], 0.55, erp_w=11)], ["sub-band-spacing"]),
        ([site("A", [5]), site("B", [165], 0.55, erp_w=10)], []),
        ([site("A", [5]), site("B", [164], 0.4, erp_w=100)], []),
        ([site("A", [5]), site("B", [165], 6.1, erp_w=500)], []),
        ([site("A", [1, 11])], ["intermod"]),
        ([site("A", [20, 31])], ["intermod"]),
        ([site("A", [2, 14])], []),
        ([site("A", [2, 3], license_block="A")], ["license-channels"]),
        ([site("A", [111], license_block="111-115")], ["license-channels"]),
    ],
)
def test_the_warnings_on_sites(db, sites, rules):
    put({"format": 1, "sites": sites})
    assert [each.rule for each in StoredFinding.objects.all()] == rules


def test_a_new_site_keeps_clear_of_its_neighbors(small, api):
    given = {"name": "Next", "channels": "A", "latitude": "45 30 N", "longitude": "122 42 W"}
    proposal = api.get("/api/v1/planning/new-site/", given).json()
    assert (len(proposal["repeaters"]), proposal["area_bit"], Site.objects.count()) == (10, 1, 1)
    assert (
        api.post("/api/v1/planning/new-site/", given).json()["repeaters"] == proposal["repeaters"]
    )
    assert Repeater.objects.get(site__name="Next", channel=2).number != 3
    assert not StoredFinding.objects.filter(rule__in=["alien-access", "repeater-set"])


def test_further_groups_are_planned_and_name_the_radios_to_reprogram(small, api):
    Radio.objects.update(written_digest=Configuration.objects.get().digest)
    hill = Site.objects.get().pk
    answers = [
        api.post("/api/v1/planning/new-site/", {"site": hill, "channels": g})
        for g in (4, 5, 6, 7, 2)
    ]
    assert [each.json()["reprogram"] for each in answers[:3]] == [{"Acme": ["R1"]}] * 3
    assert Repeater.objects.filter(installed=False).count() == 16
    assert [each.json()["errors"][0]["rule"] for each in answers[3:]] == [
        "repeater-number",
        "repeater-set",
    ]
    assert api.get("/api/v1/radios/", {"site": hill, "status": "out-of-date"}).json()["count"] == 1


def test_a_sites_plan_and_the_checks_that_it_misses(db, api, admin_client):
    put({"format": 1, "sites": [site("A", [32, 12], haat_m=400), site("B", [32], 100)]})
    pk = Site.objects.get(name="A").pk
    plan = api.get(f"/api/v1/sites/{pk}/plan/").json()
    assert (
        plan["erp_limit_w"],
        plan["station_id_channel"],
        plan["intermod_hits"][0]["channel"],
    ) == (60, 12, 12)
    assert (round(plan["co_channel"][0]["km"]), round(plan["co_channel"][0]["bearing"])) == (100, 0)
    assert api.get("/api/v1/sites/geojson/").json()["features"][0]["geometry"]["coordinates"] == [
        -100,
        45,
    ]
    api.patch(f"/api/v1/sites/{pk}/", {"latitude": None, "longitude": None})
    assert "With no coordinates" in text_of(admin_client.get(f"/admin/planning/sites/{pk}/"))
    assert (
        api.patch(f"/api/v1/sites/{pk}/", {"latitude": "45 30 S", "longitude": 1}).json()[
            "latitude"
        ]
        == -45.5
    )


def test_the_antenna_tools(api, admin_client):
    assert "1737.8 W" in text_of(admin_client.get("/admin/planning/antenna/"))
    budget = api.get("/api/v1/planning/combiner/", {"channels": 15, "losses_db": "1,0 4.8"}).json()
    assert round(budget["total_pep_w"], 1) == 5918.1
    assert api.get("/api/v1/planning/mix/", {"a_mhz": "7"}).json()["errors"][0]["field"] == "a_mhz"


def test_the_plan_gives_the_limit_of_the_low_power_channels(db, api, admin_client):
    pk = api.post("/api/v1/planning/new-site/", {"name": "Low", "channels": "J"}).json()["site"]
    assert api.get(f"/api/v1/sites/{pk}/plan/").json()["low_power_channels"] == [*range(196, 201)]
    assert b"<b>2 W</b> and 6.1 m" in admin_client.get(reverse("site-plan", args=[pk])).content
