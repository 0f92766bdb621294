"""DMR talk groups, channels and unit IDs, through each way in."""

import pytest

from fleet.fleetfile.dump import dump
from fleet.fleetfile.load import load
from fleet.life import steps
from fleet.models import (
    Channel,
    ChannelPlan,
    Configuration,
    Customer,
    DmrGroup,
    Radio,
    SentPersonality,
    SharedRepeater,
)
from fleet.pages.records import wanted_by
from fleet.sheets import SHEETS
from fleet.sheets.forms import export
from fleet.sheets.mapping import Choices
from records.findings import Refused
from records.models import Revision, StoredFinding
from tests.dmr import D878, wanted
from tests.fleets import status
from tests.grids import Grid
from tests.hotel import list_models


def warnings():
    return sorted(StoredFinding.objects.values_list("rule", flat=True))


def programmed():
    """As a verified write leaves the records."""
    for radio in Radio.objects.all():
        SentPersonality.keep(wanted_by(radio.assigned))
        written = {"written_digest": radio.assigned.digest, "written_settings": radio.own_values}
        Radio.objects.filter(pk=radio.pk).update(**written, written_for=radio.assigned.customer)


def test_a_channel_has_its_repeaters_values_and_a_dump_loads_unchanged(harbor):
    harbor.load()
    security = wanted().channels[0]
    assert (security.rx_hz, security.tx_hz, security.color_code) == (461_200_000, 466_200_000, 3)
    assert (security.slot, security.group, security.hears) == (1, 101, (102,))
    report = load(dump().encode(), "dump")
    assert (report.new, report.changed, warnings()) == ({}, {}, [])
    assert "{name: Security, repeater: Tower, slot: 1, group: Security, hears: [Eng" in dump()
    harbor.repeater["color_code"] = 0
    harbor.load()
    assert wanted().channels[0].color_code == 0


@pytest.mark.parametrize(
    ("part", "change", "rule"),
    [
        (lambda x: x.groups[0], {"id": 0}, "dmr-id"),
        (lambda x: x.groups[0], {"id": 16_776_416}, "dmr-id"),
        (lambda x: x.radios[0], {"unit_id": 16_777_215}, "dmr-id"),
        (lambda x: x.radios[0], {"unit_id": 1002}, "id-taken"),
        (lambda x: x.direct, {"color_code": 16}, "color-code"),
        (lambda x: x.direct, {"color_code": None}, "color-code"),
        (lambda x: x.direct, {"slot": 3}, "slot"),
        (lambda x: x.direct, {"slot": None}, "slot"),
        (lambda x: x.direct, {"group": None}, "required"),
        (lambda x: x.direct, {"group": "Valet"}, "unknown-name"),
        (lambda x: x.direct, {"rx_tone": "100.0"}, "tone"),
        (lambda x: x.security, {"color_code": 4}, "conflict"),
        (lambda x: x.repeater, {"color_code": None}, "color-code"),
        (lambda x: x.shuttle, {"hears": ["Security"]}, "slot"),
        (lambda x: x.configuration, {"settings": {"time_out_s": 100}}, "invalid"),
        (lambda x: x.configuration, {"settings": {"unit_id": 7}}, "unknown-key"),
    ],
)
def test_what_is_wrong_is_refused_with_its_line(harbor, part, change, rule):
    part(harbor).update(change)
    first = harbor.refusal()[0]
    assert (first.rule, "line" in first.subject, Customer.objects.count()) == (rule, True, 0)


@pytest.mark.parametrize(
    ("rival", "refused"),
    [
        ({"unit": 1001, "slot": 2}, True),
        ({"group": 101}, True),
        ({"group": 102}, True),  # The hotel only hears that one.
        ({"group": 101, "slot": 2}, False),
        ({"group": 1001}, False),
    ],
)
def test_two_customers_on_one_repeater_keep_their_ids_apart(harbor, rival, refused):
    harbor.load()
    harbor.rival(**rival)
    if refused:
        assert [each.rule for each in harbor.refusal()] == ["id-taken"]
    else:
        assert harbor.load().warnings == []


def test_off_the_repeater_ids_may_repeat_until_a_channel_joins_it(harbor):
    channel = harbor.rival(unit=1001)["channels"][0]
    channel |= {"repeater": None, "rx_mhz": 451.0, "color_code": 3}
    assert harbor.load().warnings == []
    channel |= {"rx_mhz": 461.2, "tx_mhz": 466.2, "group": "Twin"}
    groups = harbor.top["customers"][1]["dmr_groups"]
    groups.append({"name": "Twin", "id": 101})
    assert [each.rule for each in harbor.refusal()] == ["id-taken"]
    groups[-1]["id"] = 7
    assert [each.rule for each in harbor.load().warnings] == ["id-clash"]
    channel["repeater"] = "Tower"
    assert 'is held by the radio "' in harbor.refusal()[0].message


def test_a_shared_group_may_be_used_by_both_and_is_not_taken_back_unseen(harbor, api):
    rival = harbor.rival()
    harbor.groups[0]["shared_with"], rival["channels"][0]["group"] = ["Towing"], "Security"
    harbor.load()
    assert wanted("T1").channels[0].group == 101
    assert load(dump().encode(), "dump").changed == {}
    address = f"/api/v1/dmr-groups/{DmrGroup.objects.get(group_id=101).pk}/"
    assert "wrong-customer" in str(api.patch(address, {"shared_with": []}).data)


def test_an_all_call_warns_only_where_another_customer_hears_it(harbor):
    harbor.groups[0]["id"] = 16_777_215
    rival = harbor.rival(slot=2)
    assert harbor.load().warnings == []
    rival["channels"][0]["slot"] = 1
    assert [each.rule for each in harbor.load().warnings] == ["all-call"]


def test_a_lost_radios_ids_are_not_handed_out_until_they_are_released(harbor, admin_client):
    harbor.load()
    programmed()
    harbor.radios[1] |= {"state": "lost", "unit_id": None}
    harbor.groups[0]["id"] = 110
    harbor.load()
    page = admin_client.get(SharedRepeater.objects.get().get_absolute_url())
    assert (b"Still in radios" in page.content, b"<b>103</b>" in page.content) == (True, True)
    harbor.rival(group=101, unit=1002)
    harbor.load()
    assert warnings() == ["id-in-radio"] * 2
    steps.release_ids(Radio.objects.all())
    assert warnings() == []


def test_added_radios_are_numbered_and_a_spare_takes_over_the_id(harbor, admin_client):
    harbor.rival(unit=1004)
    harbor.load()
    given = {"configuration": Configuration.objects.get(name="Guards").pk, "serials": "N1-N3"}
    page = admin_client.post("/admin/radios/add/", given, follow=True)
    assert b"Their unit IDs are 1003, 1005 to 1006." in page.content
    given |= {"serials": "N4", "first_id": 1004}
    assert b"The next free ID is 1007" in admin_client.post("/admin/radios/add/", given).content
    (spare := Radio(serial="S", state="spare")).save()
    steps.replace_with_spare(Radio.objects.get(serial="R1"), spare)
    held = dict(Radio.objects.values_list("serial", "unit_id"))
    assert (held["S"], held["R1"], warnings()) == (1001, None, [])


def test_a_radio_is_outdated_by_its_id_its_name_a_group_and_the_other_units(harbor, api):
    harbor.configuration["unit_contacts"] = True
    harbor.load()

    def reasons(route, record, **change):
        programmed()
        assert api.patch(f"/api/v1/{route}/{record.pk}/", change).status_code == 200
        return api.get("/api/v1/radios/by-serial/R1/").data["reasons"]

    first, second = Radio.objects.all()
    assert "unit ID changed from 1001 to 7" in reasons("radios", first, unit_id=7)
    assert reasons("radios", second, label="Chief") == ['contact "Guard 2" renamed to "Chief"']
    assert reasons("radios", second, state="lost") == ['contact "Chief" dropped, for unit 1002']
    assert (reasons("radios", second, notes="Since May"), status()) == ([], "current")
    group = DmrGroup.objects.get(group_id=102)
    heard = '"Security": other talk groups that it hears changed from'
    assert reasons("dmr-groups", group, group_id=5)[0] == f"{heard} 102 to 5"
    assert reasons("channels", Channel.objects.get(name="Security"), hears=[])[0].endswith("none")
    assert "Engineering → (empty)" in Revision.objects.first().words[0]


def test_a_group_that_is_only_heard_cannot_be_deleted(harbor):
    harbor.load()
    with pytest.raises(Refused, match='used by Channel "Security"'):
        DmrGroup.objects.get(group_id=102).delete()


def test_an_analog_model_leaves_the_digital_channels_out(harbor):
    list_models()
    flat = {"name": "Van", "model": "Acme Flat", "channel_plan": "Hotel"}
    harbor.customer["configurations"].append(flat)
    (warning,) = harbor.load().warnings
    assert (warning.rule, '"Direct" (DMR)' in warning.message) == ("plan-fit", True)
    assert [x.channel.name for x in Configuration.objects.get(name="Van").modes.all()] == [
        "Shuttle"
    ]
    flat |= {"channel_plan": None, "modes": [{"number": 1, "channel": "Direct"}]}
    assert [each.rule for each in harbor.refusal()] == ["model-feature"]
    assert b"Direct" not in export("channels", None, "chirp")[0]


@pytest.mark.parametrize(("emission", "rules"), [("11K0F3E", 2), ("7K60FXD", 3), ("7K60FXE", 1)])
def test_dmr_needs_an_emission_for_digital_voice(harbor, emission, rules):
    rows = [{"mhz": each, "emissions": [emission]} for each in (466.2, 464.5, 457.1)]
    harbor.top["licenses"] = [{"call_sign": "WQAB123", "frequencies": rows}]
    harbor.customer["licenses"] = ["WQAB123"]
    assert [each.rule for each in harbor.load().warnings] == ["license-emission"] * rules


def test_the_grid_makes_a_group_as_it_is_typed_and_two_tabs_keep_both_edits(harbor, admin_client):
    harbor.load()
    one, other = (Grid(admin_client, ChannelPlan.objects.get()) for _ in range(2))
    assert (one.rows[0]["group"], one.rows[0]["hears"]) == ("Security (101)", "Engineering (102)")
    assert 'as in "Valet (103)"' in one.edit(0, group="Valet").faults()[0, "group"]
    assert "has the ID 101" in one.edit(0, group="Security 5").faults()[0, "group"]
    assert "grid" in one.edit(0, group="Valet 103", hears="101, Engineering, Spa 104").merge()
    assert "grid" in other.edit(0, slot="2").merge()
    first = wanted().channels[0]
    assert (first.slot, first.group, first.hears) == (2, 103, (101, 102, 104))
    grid = Grid(admin_client, ChannelPlan.objects.get()).edit(0, hears="")
    assert "Spa" in " ".join(grid.save()["impact"])
    assert "grid" in grid.edit(0, slot="", color_code="", group="").merge()
    assert Channel.objects.get(name="Security").slot is None


def test_sheets_carry_channels_and_unit_ids_both_ways(harbor):
    harbor.load()
    before, files = dump(), {x: export(x, None, "xlsx")[0] for x in ("channels", "radios")}
    for kind, file in files.items():
        assert SHEETS[kind]().load(file, "a.xlsx").counts["changed"] == 0
    harbor.security["hears"], harbor.radios[0]["unit_id"] = [], 9
    harbor.direct |= {"slot": 1, "admit": "channel-free", "group": "Engineering"}
    harbor.load()
    changed = [
        SHEETS[kind]().load(file, "a.xlsx").counts["changed"] for kind, file in files.items()
    ]
    assert (changed, dump()) == ([2, 1], before)


@pytest.mark.parametrize(("model", "taken"), [(D878, 2), ("Acme Flat", 1)])
def test_a_lists_dmr_rows_are_taken_if_they_are_whole_and_the_model_has_dmr(db, model, taken):
    list_models()
    (customer := Customer(name="Mill")).save()
    file = b"""Name,Frequency,Mode,Color Code,Time Slot,Talk Group,TG ID
Gate,461.1,NFM,,,,
Yard,461.2,DMR,0,TS2,Yard crew,77
Half,461.3,DMR,,1,Yard crew,77
"""
    result = SHEETS["channels"](customer, Choices(configuration="C", model=model)).load(
        file, "a.csv"
    )
    assert (result.errors, result.counts["new"], result.counts["skipped"]) == ([], taken, 3 - taken)
    assert (
        list(DmrGroup.objects.values_list("name", "group_id")) == [("Yard crew", 77)][: taken - 1]
    )


def test_search_and_the_repeaters_page_lead_to_groups_and_units(harbor, admin_client, api):
    harbor.rival(slot=2)
    harbor.load()
    assert b"Engineering" in admin_client.get("/admin/find/?q=102").content
    assert b"Guard 2" in admin_client.get("/admin/find/?q=1002").content
    slots = api.get(f"/api/v1/shared-repeaters/{SharedRepeater.objects.get().pk}/slots/").data
    assert [
        (row["customer"], [each["id"] for each in row["groups"]], row["units"])
        for slot in slots["slots"]
        for row in slot["customers"]
    ] == [("Harbor", [101, 102], [1001, 1002]), ("Towing", [201], [2001])]
    assert (slots["next_free_group"], slots["next_free_unit"]) == (103, 3001)
