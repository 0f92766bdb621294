from datetime import timedelta

import pytest
import yaml
from django.utils import timezone

from fleet.fleetfile.dump import dump
from fleet.models import Channel, Configuration, Customer, License, Mode
from programming import adoption
from records.models import Revision, StoredFinding
from tests.fleets import EXAMPLE, Buses, put
from tests.forms import text_of
from tests.grids import Grid
from tests.real_radios import take_on

TALKAROUND = {"name": "Direct", "rx_mhz": "461.0375"}


@pytest.fixture
def buses(db):
    """As in the demo."""
    buses, more = Buses(), yaml.safe_load((EXAMPLE.parent / "school-license.yaml").read_text())
    buses.top["licenses"], buses.customer["licenses"] = more["licenses"], ["WXYZ000"]
    buses.license = more["licenses"][0]
    buses.license["expires"] = str(timezone.localdate() + timedelta(days=91))
    buses.load()
    return buses


def found():
    return sorted(StoredFinding.objects.exclude(rule="needs-chirp").values_list("rule", "severity"))


def test_a_talkaround_that_the_license_lacks_is_refused_everywhere(buses, api, admin_client):
    assert found() == []
    buses.channels.append(TALKAROUND)
    (refusal,) = buses.refusal()
    assert all(words in refusal.message for words in ("461.0375", "WXYZ000", "exempt"))
    given = {"customer": Customer.objects.get().pk, "name": "Direct", "rx_hz": 461_037_500}
    assert api.post("/api/v1/channels/", given).json()["errors"][0]["rule"] == "unlicensed"
    grid = Grid(admin_client, Configuration.objects.get(name="Buses"))
    grid.rows.append({"number": "4", "channel_name": "Direct", "rx": "461.0375"})
    assert "WXYZ000" in grid.faults()[3, "tx"]
    assert "grid" in grid.edit(3, exempt="Mutual aid, by letter").save()


def test_a_channel_that_only_listens_needs_no_license(buses):
    buses.channels.append(TALKAROUND | {"receive_only": True})
    buses.load()
    assert found() == []


def test_what_was_stored_before_the_license_changed_only_warns_and_can_be_edited(
    buses, admin_client
):
    del buses.license["frequencies"][1]
    buses.load()
    (yard := Channel.objects.get(name="Yard")).rx_tone = "100.0"
    yard.save()
    assert found() == [("unlicensed", "warning")]
    page = admin_client.get(f"/admin/customers/{yard.customer_id}/frequencies/")
    assert "464.5500 Yard Not licensed" in text_of(page)
    yard.customer.licenses.clear()
    yard.customer.save()
    assert found() == []


@pytest.mark.parametrize(
    ("part", "edit", "rules"),
    [
        ("channel", {"bandwidth": "wide"}, ["license-emission", "narrowband"]),
        ("channel", {"power": 35}, []),
        ("channel", {"power": 36}, ["license-power"]),
        ("frequency", {"emissions": ["4K00F1E"]}, ["license-emission"]),
        ("frequency", {"emissions": ["4K00F1E", "11K0F3E"]}, []),
        ("frequency", {"mhz": 464, "to_mhz": 465}, []),
        ("frequency", {"units": 3}, []),
        ("frequency", {"units": 2}, ["license-units"]),
        ("license", {"status": "cancelled"}, ["license-expiry"]),
        ("license", {"expires": "2020-01-01"}, ["license-expiry"]),
    ],
)
def test_the_warnings(buses, part, edit, rules):
    parts = {"channel": buses.channels[1], "frequency": buses.license["frequencies"][1]}
    parts.get(part, buses.license).update(edit)
    buses.load()
    assert found() == [(rule, "warning") for rule in rules]


def test_a_license_is_due_from_90_days_before(buses, admin_client):
    assert "are due" not in text_of(admin_client.get("/admin/"))
    License.objects.update(expires=timezone.localdate() + timedelta(days=90))
    assert "The license WXYZ000" in text_of(admin_client.get("/admin/"))


def test_a_dump_loads_unchanged_and_rest_gives_back_what_it_takes(buses, api):
    before = Revision.objects.count()
    put(yaml.load(dump(), yaml.BaseLoader))
    held = api.get("/api/v1/licenses/").json()["results"][0]
    assert api.put(f"/api/v1/licenses/{held['id']}/", held).status_code == 200
    assert Revision.objects.count() == before


def test_a_trunked_mode_is_checked_by_its_repeaters_mobile_frequencies(
    draft, workshop, admin_client
):
    listed = [{"mhz": f"22{side}.{khz}"} for side in "01" for khz in ("0075", "1575", "3075")]
    draft.site["call_sign"] = "wpab123"
    draft.top["licenses"] = [
        {"call_sign": "WPAB123", "expires": "2099-01-01", "frequencies": listed[:5]}
    ]
    assert "221.3075 MHz, which is not in the license WPAB123" in draft.refusal()[0].message
    draft.top["licenses"][0]["frequencies"] = listed
    draft.load()
    report = f"/admin/jobs/{workshop.run(workshop.cable()).job_id}/report/"
    License.objects.update(expires="2100-01-01")
    assert "licensed under WPAB123 (expires 2099-01-01)" in text_of(admin_client.get(report))


@pytest.mark.samples
def test_a_radio_is_taken_on_with_a_warning_for_what_it_holds(chirp, sample):
    own = take_on(sample("Kenwood TK-8102")).configuration.customer
    (held := License(call_sign="KAA100")).save()
    own.licenses.add(held)
    adoption.from_file(own, sample("Kenwood TK-272G"), "radio.img", serial="R2")
    assert ("unlicensed", "warning") in found()


def test_a_wide_channel_above_470_mhz_is_told_of_the_waiver(buses):
    buses.license["frequencies"].append({"mhz": 472.5})
    buses.channels.append({"name": "T-band", "rx_mhz": 472.5, "bandwidth": "wide"})
    buses.load()
    assert "waived" in StoredFinding.objects.get(rule="narrowband").message


def test_a_talk_group_is_not_moved_onto_a_frequency_that_the_license_lacks(small, api):
    (mode := Mode.objects.get()).home_only = True
    mode.save()
    home = mode.talk_group.home
    given = {"call_sign": "WQ1", "frequencies": [{"hz": home.mobile_hz}]}
    Customer.objects.get().licenses.add(api.post("/api/v1/licenses/", given).data["id"])
    moved = {"home": home.site.repeaters.exclude(pk=home.pk)[0].pk, "group_id": 50}
    answer = api.patch(f"/api/v1/talk-groups/{mode.talk_group_id}/", moved)
    assert (answer.status_code, "unlicensed" in str(answer.data)) == (400, True)


def test_a_repeater_whose_input_the_license_does_not_tell_has_to_be_given_one(small, admin_client):
    (held := License(call_sign="WQ1")).save()
    held.frequencies.create(hz=152_300_000, station_class="FB2")
    (customer := Customer.objects.get()).licenses.add(held)
    url = f"/admin/customers/{customer.pk}/licenses/{held.pk}/channels/"
    (row,) = admin_client.get(url).context["rows"]
    given = {"chosen": 0, "name-0": "R", "rx-0": row["rx_hz"], "tx-0": row["tx"]}
    assert "Type that in" in text_of(admin_client.post(url, given))
