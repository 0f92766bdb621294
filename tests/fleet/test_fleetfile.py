import pytest
from django.core.management import call_command

from fleet.fleetfile import document
from fleet.fleetfile.dump import dump
from fleet.fleetfile.load import load
from fleet.models import Customer, Mode, Radio, TalkGroup
from records.findings import Refused
from sites.models import Repeater, Site
from tests.fleets import EXAMPLE, put

TEXT = EXAMPLE.read_text()


def refusal(text):
    with pytest.raises(Refused) as refused:
        load(text if isinstance(text, bytes) else text.encode(), "f.yaml")
    return str(refused.value)


def test_the_example_loads_and_a_second_load_changes_nothing(example):
    assert (Site.objects.count(), Customer.objects.count(), Radio.objects.count()) == (2, 4, 20)
    again = load(TEXT.encode(), "f.yaml")
    assert not (again.new or again.changed or again.removed or again.warnings)


def test_a_dump_loads_into_an_empty_database_and_dumps_the_same(transactional_db, draft):
    load(TEXT.encode(), "f.yaml")
    draft.site.update(latitude=30, longitude=-90, call_sign="NO", license_block="A")
    draft.customer.update(name="null", notes="one\ntwo: #3", phone="00123", email="a@example.com")
    draft.configuration.update(model="ESP520DX", ringback=True, ignition={"delay_min": 0})
    draft.configuration["scan"] = {"interval_delay_s": 0, "revert_weight": 8}
    draft.configuration["radios"] = [{"serial": each} for each in ("00123", "1e3", "~", "Å=1")]
    draft.mode.update(name="yes", scan=True, priority_2={"talk_group": "Boss", "alerts": ["horn"]})
    draft.mode.update(block={"from": 1, "to": 5}, transmit_inhibit={"from": 6, "to": 6})
    draft.load()
    first = dump()
    call_command("flush", interactive=False)
    load(first.encode(), "dump.yaml")
    assert dump() == first
    assert Radio.objects.filter(serial__in=["00123", "1e3", "~", "Å=1"]).count() == 4
    assert Mode.objects.get(name="yes").priority_2_horn


def test_scalars_are_text_until_a_column_parses_them(db):
    load(TEXT.replace('"520-1001"', "00123").replace("Sedan", "NO").encode(), "f.yaml")
    assert Radio.objects.get(label="Office").serial == "00123"
    assert Radio.objects.get(serial="504-1002").label == "NO"


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be", "cp1252"])
def test_files_are_read_as_people_save_them(db, encoding):
    load(TEXT.replace("Sedan", "Café").replace("\n", "\r\n").encode(encoding), "f.yaml")
    assert Radio.objects.get(serial="504-1002").label == "Café"


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("haat_m: 400", "hat_m: 400", ["line 9", "Cougar Mountain", '"haat_m"', "unknown-key"]),
        ("haat_m: 400", "haat_m: tall", ["line 9", '"tall" is not a number']),
        ("haat_m: 400", "haat_m: [400", ["line ", "column", "syntax"]),
        ("haat_m: 400", "area_bit: 1", ["line 9", "twice"]),
        ('serial: "504-1004"', "serial: null", ['"serial" is missing']),
        ("format: 1", "format: 2", ["reads format 1"]),
        ("home: 3, id: 10", "home: 4, id: 10", ["no repeater 4", "home-repeater"]),
        ("model: ESP604", "model: ESP640", ['"ESP604"', "unknown-model"]),
        ('"504-1004"', '"504-1003"', ["already at", "duplicate"]),
        ("talk_group: Repair", "talk_group: Repairs", ['Did you mean "Repair"']),
        ("label: Sedan", 'label: "a\\x1b[2Jb"', ["control character"]),
    ],
)
def test_a_fault_is_told_with_its_place_and_nothing_is_saved(db, old, new, words):
    message = refusal(TEXT.replace(old, new))
    assert all(each in message for each in words), message
    assert not Site.objects.exists()


@pytest.mark.parametrize(
    "text", ["", "[1]", "just words", b"\x00\xff\x00\x00\x89", "format: 1\nsites: 3"]
)
def test_what_is_no_fleet_file_is_refused(db, text):
    assert "f.yaml" in refusal(text)


def test_a_name_matches_however_its_accents_are_stored(db):
    load(TEXT.replace("Cougar", "Pe\u00f1a", 1).replace("Cougar", "Pen\u0303a").encode(), "f.yaml")
    assert Site.objects.filter(name="Pe\u00f1a Mountain").exists()


def test_every_fault_is_told_at_once(db):
    text = TEXT.replace("id: 43", "id: 300").replace("time_out_s: 120", "time_out_s: 121")
    assert [line.split("[")[-1] for line in refusal(text).splitlines()] == [
        "id-range]",
        "timer-range]",
    ]


def test_aliases_and_nesting_have_limits(db):
    bomb = "a0: &a0 [x, x, x, x, x, x, x, x, x]\n"
    bomb += "".join(f"a{n + 1}: &a{n + 1} [{f'*a{n}, ' * 9}]\n" for n in range(12))
    assert "200,000" in refusal(bomb)
    assert "limit of 20" in refusal("[" * 500 + "]" * 500)


def test_a_dry_run_reports_and_saves_nothing(draft):
    report = draft.load(dry_run=True)
    assert (report.new["radio"], report.outdated) == (1, {})
    assert not Site.objects.exists()


def test_a_load_deletes_no_record_but_replaces_modes_and_repeaters(small):
    del small.repeaters[2], small.groups[1]
    small.configuration.update(
        radios=[{"serial": "R2"}], modes=[{"number": 2, "talk_group": "Yard"}]
    )
    small.load()
    put({"format": 1})
    assert [each.number for each in Repeater.objects.all()] == [3, 7]
    assert [each.number for each in Mode.objects.all()] == [2]
    assert (Radio.objects.count(), TalkGroup.objects.count()) == (2, 3)


def test_new_and_changed_radios_are_saved_together(small):
    small.configuration["radios"] = [{"serial": "R0"}, {"serial": "R1", "label": "Truck"}]
    small.load()
    assert list(Radio.objects.values_list("serial", "label")) == [("R0", ""), ("R1", "Truck")]


def test_talk_groups_can_trade_ids(small):
    small.groups[0]["id"], small.groups[1]["id"] = 11, 10
    small.load()
    assert Mode.objects.get().talk_group.group_id == 11


def test_a_home_cannot_be_dropped_from_under_its_talk_groups(small):
    del small.repeaters[1], small.groups[2]
    assert [each.rule for each in small.refusal()] == ["home-repeater"]


def test_a_site_can_be_renumbered_along_with_its_talk_groups(small):
    for entry in small.repeaters:
        entry["number"] += 1
    for entry in small.groups:
        entry["home"] += 1
    small.load()
    assert Mode.objects.get().talk_group.home.number == 4


@pytest.mark.parametrize("start", ["format: 1\nsites: [", '{"format": 1, "sites": ['])
def test_values_are_counted_as_they_are_parsed(db, monkeypatch, start):
    monkeypatch.setattr(document, "MOST_VALUES", 1000)
    with pytest.raises(Refused) as refused:  # Before the parser finds that it never ends.
        load(f"{start}{'1,' * 2000}".encode(), "fleet.yaml")
    assert refused.value.findings[0].rule == "too-large"
