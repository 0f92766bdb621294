import pytest

from fleet.fleetfile.dump import dump
from fleet.models import Channel, Configuration, Customer, Radio, TalkGroup
from records.models import Revision
from sites.models import Site
from tests.dmr import Harbor
from tests.fleets import Buses, set_id, status, with_radios
from tests.forms import edit_url, submit, text_of


def revert(api, revision=None, **options):
    return api.post(f"/api/v1/history/{(revision or Revision.objects.first()).pk}/revert/", options)


def test_one_save_is_one_entry_in_the_forms_words(db, admin_client):
    Buses().load()
    changes = {"rx_hz": "464.6", "tx_tone": "100.0"}
    url = edit_url(Channel.objects.get(name="Yard"))
    submit(admin_client, url, {}, shown=submit(admin_client, url, changes))
    page = admin_client.get("/admin/records/revision/")
    assert len(page.context["cl"].result_list) == 2
    assert "464.5500 → 464.6000" in text_of(page)
    assert "rx_hz" not in text_of(page)


def swap_homes(fleet):
    fleet.repeaters[0]["number"], fleet.repeaters[1]["number"] = 7, 3
    fleet.site["legacy_numbering"] = True


EDITS = {
    "a value": lambda fleet: fleet.groups[0].update(id=50),
    "two IDs traded": lambda fleet: [fleet.groups[n].update(id=11 - n) for n in (0, 1)],
    "a mode added": lambda f: f.configuration["modes"].append({"number": 2, "talk_group": "Boss"}),
    "a mode moved": lambda fleet: fleet.mode.update(number=4),
    "a repeater dropped": lambda fleet: fleet.repeaters.pop(),
    "numbers traded": swap_homes,
    "a customer added": lambda fleet: fleet.top["customers"].append(Buses().customer),
    "a site added to an area": lambda fleet: (
        fleet.top["sites"].append({"name": "Peak", "area_bit": 0, "repeaters": []}),
        fleet.top["coverage_areas"][0]["sites"].append("Peak"),
    ),
}


@pytest.mark.parametrize("edit", EDITS)
def test_a_save_is_reverted_whole_and_so_is_the_revert(small, api, edit):
    before = dump()
    EDITS[edit](small)
    small.load()
    after = dump()
    assert after != before
    assert (revert(api).status_code, dump()) == (200, before)
    assert (revert(api).status_code, dump()) == (200, after)


@pytest.mark.parametrize("model", [Radio, TalkGroup])
def test_a_deletion_is_reverted(small, api, model):
    before = dump()
    model.objects.order_by("pk").last().delete()
    assert (revert(api).status_code, dump()) == (200, before)


def test_a_revert_goes_through_the_rules_and_spares_later_edits(small, api):
    set_id(20)
    moved = Revision.objects.first()
    set_id(10, "Boss")
    assert revert(api, moved).json()["errors"][0]["rule"] == "id-taken"
    set_id(30)
    assert "changed again since" in revert(api, moved).json()["errors"][0]["message"]
    assert revert(api, Revision.objects.last()).json()["errors"][0]["rule"] == "conflict"
    assert all(each.objects.exists() for each in (Site, Customer, Configuration))


def test_the_impact_is_shown_first(workshop, admin_client, api):
    with_radios(1)
    set_id(20)
    change = Revision.objects.first()
    workshop.run(workshop.cable())
    assert revert(api, change, dry_run=True).json()["outdated"] == {"Acme": 1}
    shown = admin_client.get(url := f"/admin/history/{change.pk}/revert/")
    assert ("20 → 10" in text_of(shown), "Acme" in text_of(shown), status()) == (
        True,
        True,
        "current",
    )
    submit(admin_client, url, {}, shown=shown)
    assert status() == "out-of-date"


def test_a_revert_names_the_records_that_it_deletes_before_its_many_rows(db, admin_client):
    harbor = Harbor()
    harbor.channels += [{"name": f"C{n}", "rx_mhz": 450 + n / 8} for n in range(110)]
    harbor.zones += [{"name": x, "channels": [f"C{n}" for n in range(110)]} for x in "AB"]
    configurations = harbor.customer.pop("configurations")
    harbor.load()
    harbor.customer["configurations"] = configurations
    harbor.load()
    page = text_of(admin_client.get(f"/admin/history/{Revision.objects.first().pk}/revert/"))
    assert 'It deletes 3 records: Radio "R1", Radio "R2", Configuration "Guards"' in page
