"""Every error is refused alike by a fleet file, REST and the admin, and nothing is saved."""

import pytest
from django.db import IntegrityError, transaction

from fleet.fleetfile.dump import dump
from fleet.models import Configuration, Mode, TalkGroup
from records.changes import review_everything
from records.findings import Refused
from records.models import StoredFinding
from sites.models import CoverageArea, Repeater, Site
from tests.forms import edit_url, mode_forms, submit, text_of

# The rule, the part of the small fleet, and the change to it in a fleet file's words.
CASES = [
    ("area-bit", "site", {"area_bit": 2}),
    ("channel-range", "repeater", {"channel": 201}),
    ("channel-range", "repeater", {"channel": 0}),
    ("channel-range", "repeater", {"channel": 32}),
    ("repeater-number", "repeater", {"number": 21}),
    ("repeater-number", "repeater", {"number": 7}),
    ("repeater-set", "repeater", {"number": 12}),
    ("alien-access", "other site", {"area_bit": 0}),
    ("coverage-size", "spare area", {"sites": []}),
    ("site-outside-coverage", "area", {"sites": ["Portland"]}),
    ("id-range", "group", {"id": 0}),
    ("id-range", "group", {"id": 240}),
    ("id-range", "group", {"id": 240, "interconnect": True}),
    ("id-range", "group", {"id": 251, "interconnect": True}),
    ("id-taken", "group", {"id": 11}),
    ("mode-count", "mode", {"number": 21}),
    ("mode-count", "mode", {"number": 0}),
    ("model-feature", "configuration", {"channel_hold": True}),
    ("model-feature", "mode", {"data": {"talk_group": "Boss"}}),
    ("same-home", "mode", {"transmit_group": "Yard"}),
    ("same-home", "mode", {"priority_1": {"talk_group": "Yard"}}),
    ("id-block", "mode", {"block": {"from": 20, "to": 19}}),
    ("id-block", "mode", {"transmit_inhibit": {"from": 1, "to": 251}}),
    ("conventional", "mode", {"talkaround": True}),
    ("conventional", "mode", {"busy_lockout": False}),
    ("timer-range", "configuration", {"time_out_s": 45}),
    ("timer-range", "configuration", {"time_out_s": 510}),
    ("timer-range", "configuration", {"ignition": {"delay_min": 129}}),
    ("timer-range", "configuration", {"scan": {"resume_delay_s": 10}}),
    ("timer-range", "configuration", {"scan": {"revert_weight": 9}}),
    ("timer-range", "configuration", {"scan": {"interval_delay_s": 256}}),
    ("scan-list", "configuration", {"scan": {"revert": "float"}}),
    ("interconnect", "phone group", {"interconnect": True}),
]
each_case = pytest.mark.parametrize(("rule", "part", "edit"), CASES, ids=str)


@pytest.fixture
def fleet(draft):
    portland = {"name": "Portland", "area_bit": 1, "latitude": 45.5, "longitude": -122.7}
    draft.top["sites"].append(portland | {"repeaters": [{"number": 3, "channel": 2}]})
    draft.configuration["modes"].append({"number": 2, "talk_group": "Yard"})
    draft.top["coverage_areas"].append({"name": "Spare", "sites": ["Hill"]})
    draft.share()
    before = dump()
    yield draft
    assert dump() == before


def record_of(part):
    return {
        "site": Site.objects.get(name="Hill"),
        "other site": Site.objects.get(name="Portland"),
        "repeater": Repeater.objects.get(channel=62),
        "area": CoverageArea.objects.get(name="Town"),
        "spare area": CoverageArea.objects.get(name="Spare"),
        "group": TalkGroup.objects.get(name="All"),
        "phone group": TalkGroup.objects.get(name="Yard"),
        "configuration": Configuration.objects.get(),
        "mode": Mode.objects.get(number=1),
    }[part]


def columns_of(edit):
    """The same change, by column and primary key."""
    columns = {}
    for key, value in edit.items():
        if key == "sites":
            columns[key] = [Site.objects.get(name=name).pk for name in value]
        elif key in ("transmit_group", "data", "priority_1"):
            name = value if isinstance(value, str) else value["talk_group"]
            columns[key] = TalkGroup.objects.get(name=name).pk
        elif isinstance(value, dict):
            columns |= {f"{key}_{inner}": each for inner, each in value.items()}
            columns |= {"scan": True} if key == "scan" else {}
        else:
            columns["group_id" if key == "id" else key] = value
    return columns


@each_case
def test_a_fleet_file_is_refused(fleet, rule, part, edit):
    entries = {
        "other site": fleet.top["sites"][1],
        "repeater": fleet.repeaters[2],
        "area": fleet.top["coverage_areas"][0],
        "spare area": fleet.top["coverage_areas"][1],
        "group": fleet.groups[0],
        "phone group": fleet.groups[2],
    }
    (entries.get(part) or getattr(fleet, part)).update(edit)
    findings = fleet.refusal()
    assert {each.rule for each in findings} == {rule}
    assert all("fleet.json, line " in each.subject for each in findings)


@each_case
def test_rest_is_refused(fleet, api, rule, part, edit):
    record = record_of(part)
    route = str(record._meta.verbose_name_plural).replace(" ", "-")
    response = api.patch(f"/api/v1/{route}/{record.pk}/", columns_of(edit))
    assert response.status_code == 400
    assert {each["rule"] for each in response.json()["errors"]} == {rule}
    assert all(each["field"] for each in response.json()["errors"])


@each_case
def test_the_admin_is_refused(fleet, admin_client, rule, part, edit):
    record, prefix = record_of(part), ""
    changes = {}
    if part == "repeater":
        record, prefix = record.site, "repeaters-2-"
    elif part == "mode":  # As the first release's form posted them, which still works.
        changes = mode_forms(record := record.configuration)
        prefix = "modes-0-"
    changes |= {prefix + column: value for column, value in columns_of(edit).items()}
    response = submit(admin_client, edit_url(record), changes)
    assert response.status_code == 200
    assert f"[{rule}]" in response.text


def test_a_taken_id_names_its_holder_and_the_next_free_one(small):
    rival = {"name": "Vans", "site": "Hill", "home": 3, "id": 10}
    small.top["customers"] = [{"name": "Rival", "talk_groups": [rival]}]
    (finding,) = small.refusal()
    assert 'held by "All" of Acme' in finding.message
    assert "next free ID is 12" in finding.message


def test_the_next_free_id_lies_outside_another_customers_receive_block(small):
    small.mode["block"] = {"from": 12, "to": 20}
    small.load()
    rival = {"name": "Vans", "site": "Hill", "home": 3, "id": 10}
    small.top["customers"] = [{"name": "Rival", "talk_groups": [rival]}]
    assert "next free ID is 21" in small.refusal()[0].message


def test_a_mode_cannot_use_another_customers_talk_group(small, api):
    rival = {"name": "Vans", "site": "Hill", "home": 3, "id": 50}
    small.top["customers"].append({"name": "Rival", "talk_groups": [rival]})
    small.load()
    theirs = {"talk_group": TalkGroup.objects.get(name="Vans").pk}
    response = api.patch(f"/api/v1/modes/{Mode.objects.get().pk}/", theirs)
    assert response.json()["errors"][0]["rule"] == "wrong-customer"


@pytest.mark.parametrize(
    ("model", "edit", "allowed"),
    [
        ("ESP504", {"number": 4}, True),
        ("ESP504", {"number": 5}, False),
        ("ESP604", {"number": 5}, False),
        ("ESP520", {"number": 20}, True),
        ("ESP504", {"priority_2": {"talk_group": "Boss"}}, True),
        ("ESP604", {"priority_2": {"talk_group": "Boss"}}, False),
        ("ESP520DX", {"data": {"talk_group": "Boss"}}, True),
        ("ESP604", {"data": {"talk_group": "Boss", "alerts": ["transpond"]}}, False),
        ("ESP520", {"block": {"from": 1, "to": 9, "alerts": ["transpond"]}}, False),
        ("ESP520", {"trunked": False, "talkaround": True, "busy_lockout": False}, True),
    ],
)
def test_each_model_has_the_features_of_table_3_1(draft, model, edit, allowed):
    draft.configuration["model"] = model
    draft.mode.update(edit)
    assert draft.load().new if allowed else draft.refusal()


@pytest.mark.parametrize(
    "edit", [{"alerts": ["transpond"]}, {"transmit_group": "Boss"}, {"receive_only": True}]
)
def test_an_interconnect_mode_only_transmits_on_its_receive_id(draft, edit):
    draft.groups[0]["interconnect"] = True
    draft.load()
    draft.mode.update(edit)
    assert [each.rule for each in draft.refusal()] == ["interconnect"]


def warnings():
    stored = {(each.rule, each.severity) for each in StoredFinding.objects.all()}
    assert stored == {(each.rule, each.severity) for each in review_everything()}
    assert all(severity == "warning" for _, severity in stored)
    return {rule for rule, _ in stored}


def test_a_reserved_id_is_saved_with_a_warning_where_the_site_allows_it(draft):
    draft.site["reserved_ids"] = True
    draft.groups[0].update(id=250, interconnect=True)
    draft.load()
    assert warnings() == {"id-range"}
    draft.site["reserved_ids"] = False
    assert [each.rule for each in draft.refusal()] == ["id-range"]


def test_a_planned_home_warns_until_it_is_installed(draft):
    draft.groups[1]["home"] = 11
    draft.load()
    assert warnings() == {"home-repeater"}
    draft.repeaters[2]["installed"] = True
    draft.load()
    assert warnings() == set()


def test_a_block_warns_when_another_customer_moves_into_it(draft):
    draft.mode["block"] = {"from": 10, "to": 20}
    draft.load()
    assert warnings() == set()
    rival = {"name": "Vans", "site": "Hill", "home": 3, "id": 20}
    draft.top["customers"] = [{"name": "Rival", "talk_groups": [rival]}]
    draft.load()
    assert warnings() == {"block-overhears"}


def test_scanning_a_data_mode_warns(draft):
    draft.configuration.update(model="ESP604", scan=True)
    draft.mode.update(scan=True, data={"talk_group": "Boss"})
    draft.load()
    assert warnings() == {"data-scan"}


def test_legacy_numbering_turns_the_chart_into_a_warning(draft):
    draft.repeaters[2]["number"] = 12
    draft.site["legacy_numbering"] = True
    draft.load()
    assert warnings() == {"repeater-set"}


@pytest.mark.parametrize(
    ("other", "expected"),
    [
        ({"latitude": 45.5, "longitude": -122.7, "neighbor": True}, {"alien-access"}),
        ({}, {"alien-access"}),
        ({"latitude": 42.3, "longitude": -122.9}, set()),
    ],
)
def test_alien_access_is_only_a_warning_where_it_cannot_be_helped(draft, other, expected):
    twin = {"name": "Twin", "area_bit": 0, "repeaters": [{"number": 3, "channel": 2}]}
    draft.top["sites"].append(twin | other)
    draft.load()
    assert warnings() == expected


@pytest.mark.parametrize(
    ("model", "keys", "user"),
    [
        (Site, {}, 'Coverage area "Town"'),
        (Repeater, {"number": 7}, 'Talk group "Yard"'),
        (CoverageArea, {}, 'Configuration "Trucks"'),
        (TalkGroup, {"name": "All"}, 'Mode 1 in "Trucks"'),
        (Configuration, {}, 'Radio "R1"'),
    ],
)
def test_deleting_what_is_in_use_is_refused_with_what_uses_it(
    small, api, admin_client, model, keys, user
):
    record = model.objects.get(**keys)
    with pytest.raises(Refused, match=user):
        record.delete()
    route = str(model._meta.verbose_name_plural).replace(" ", "-")
    assert user in api.delete(f"/api/v1/{route}/{record.pk}/").json()["errors"][0]["message"]
    page = admin_client.post(edit_url(record).replace("change", "delete"), {"post": "yes"})
    assert user in text_of(page)
    assert model.objects.filter(pk=record.pk).exists()


def test_the_last_mode_cannot_be_deleted(small):
    with pytest.raises(Refused, match="mode-count"):
        Mode.objects.get().delete()


@pytest.mark.parametrize(
    ("model", "columns"),
    [
        (Site, {"area_bit": 2}),
        (Repeater, {"channel": 2}),
        (TalkGroup, {"group_id": 10}),
        (TalkGroup, {"group_id": 240}),
        (Configuration, {"time_out_s": 45}),
        (Mode, {"talkaround": True}),
        (Mode, {"block_from": 5}),
    ],
)
def test_the_database_holds_the_rules_too(small, model, columns):
    with pytest.raises(IntegrityError), transaction.atomic():
        model.objects.update(**columns)
