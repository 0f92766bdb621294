import ast

import pytest
import yaml

from fleet import resolve
from fleet.fleetfile.dump import dump
from fleet.life.steps import replace_with_spare
from fleet.models import Configuration, Radio, SentPersonality, SettingList
from fleet.plans import plan_of
from fleet.radios.reasons import explain
from fleet.settings import guarding, patterns
from fleet.sheets import SHEETS
from fleet.sheets.forms import export
from programming.models import Memory
from records.findings import Refused
from records.models import Revision, StoredFinding
from staff.models import User
from tests.fleets import Buses, put, status
from tests.forms import edit_url, submit, text_of
from tests.processes import ROOT

MODEL, LINE = "Kenwood TK-8102", "messages.line1"


def entry(key, label, **part):
    return {"key": key, "label": label, "groups": ["Basic"], "parts": [part]}


LIST = [
    entry(LINE, "Message Line 1", kind="text", low=0, high=8, letters="BUSNIT 0123456789"),
    entry("settings.circlekey", "Circle Key", kind="choice", choices=["Monitor", "Talk Around"]),
    entry("squelch", "Squelch", kind="whole", low=0, high=9),
    entry("password", "Password", kind="text", low=0, high=6, letters="0123456789"),
    entry("limits.uhf.upper", "UHF Upper Limit", kind="whole", low=1, high=999),
    entry("each_channel.bcl", "Busy Lockout", kind="flag"),
]


@pytest.fixture
def buses(db):
    SettingList.take_in(MODEL, LIST)
    (draft := Buses(settings=True)).configuration["settings"]["settings.circlekey"] = "Monitor"
    draft.load()
    for radio in Radio.objects.all():
        SentPersonality.keep(resolve.personality(plan_of(radio.configuration)))
        own = {"written_digest": radio.configuration.digest, "written_settings": radio.own_values}
        Radio.objects.filter(pk=radio.pk).update(**own)
    return draft


def bus(number):
    return Radio.objects.get(serial=f"B190000{number}")


@pytest.mark.parametrize(
    ("given", "words"),
    [
        ({"sqelch": 3}, 'Did you mean "squelch"'),
        ({"circlekey": "Monitor"}, 'Did you mean "settings.circlekey"'),
        ({"squelch": 10}, "Use 0 to 9"),
        ({"settings.circlekey": "Horn"}, "Use Monitor or Talk Around"),
        ({"limits.uhf.upper": 520}, "never changes"),
        ({LINE: "BUS {nummer}"}, "no pattern"),
        ({LINE: "BUS {serial}"}, "up to 8 characters"),
        ({LINE: "BUS"}, "is unique"),
        ({"messages": {"line1": "A"}}, "A name has dots"),
    ],
)
def test_a_bad_setting_is_refused_with_the_way_out(buses, given, words):
    buses.configuration["settings"] |= given
    assert words in str(buses.refusal()[0])


def test_with_no_image_they_are_kept_with_a_warning_and_checked_once_there_is_one(db):
    (draft := Buses(settings=True)).configuration["settings"]["sqelch"] = 3
    draft.load()
    own = StoredFinding.objects.of(Configuration.objects.get(name="Buses"))
    assert "settings-unchecked" in own.values_list("rule", flat=True)
    SettingList.take_in(MODEL, LIST)
    assert {x.rule for x in own.all()} - {"needs-chirp"} == {"unknown-key"}


def test_a_name_keeps_its_capitals(db):
    (draft := Buses()).configuration["settings"] = {"button_A primary": "Scan"}
    draft.load()
    assert Configuration.objects.get(name="Buses").settings == {"button_A primary": "Scan"}


def test_a_dump_loads_unchanged(buses):
    buses.configuration["settings"] |= {"squelch": 7, "each_channel.bcl": "yes", "password": "007"}
    buses.configuration["modes"][0]["settings"] = {"bcl": False}
    buses.load()
    before = Revision.objects.count()
    put(top := yaml.safe_load(dump()))
    assert Revision.objects.count() == before
    assert top["customers"][0]["configurations"][0]["settings"]["squelch"] == 7


@pytest.mark.parametrize(
    ("pattern", "meant"),
    [("{number:3}", "012"), ("U{serial:4}", "U0001"), ("{label}", "Route 5 bus 12")],
)
def test_patterns(pattern, meant):
    assert patterns.filled(pattern, "Route 5 bus 12", "B1900001") == meant


def test_a_new_label_outdates_that_radio_alone_and_says_why(buses):
    (radio := bus(1)).label = "Bus 7"
    radio.save()
    explain(radios := list(Radio.objects.in_status("out-of-date")))
    assert [(x.serial, x.reasons) for x in radios] == [
        ("B1900001", [f"{LINE} changed from BUS 1 to BUS 7"])
    ]


def test_a_new_pattern_counts_in_the_impact(buses):
    buses.configuration["settings"][LINE] = "UNIT {number}"
    assert buses.load().outdated.total() == 2


def test_a_unique_value_is_refused_to_the_second_radio_and_passes_to_a_spare(buses):
    (radio := bus(2)).settings = {LINE: "bus 1"}
    with pytest.raises(Refused, match='held by Radio "B1900001"'):
        radio.save()
    (spare := Radio(serial="S1", state="spare")).save()
    replace_with_spare(bus(1), spare)
    assert Radio.objects.get(serial="S1").own_values == {LINE: "BUS 1"}


def test_own_values_come_and_go_as_columns(buses):
    sheet = b"serial,Setting: squelch,messages.line1\nB1900001,4,UNIT 9\nB1900002,,\n"
    assert not SHEETS["radios"]().load(sheet, "a.csv").errors
    assert (bus(1).settings, status("B1900002")) == ({"squelch": 4, LINE: "UNIT 9"}, "current")
    again = SHEETS["radios"]().load(export("radios", None, "xlsx")[0], "a.xlsx")
    assert {outcome for _, outcome, _ in again.rows} == {"unchanged"}
    (fault,) = SHEETS["radios"]().load(sheet.replace(b",4", b",44"), "a.csv").errors
    assert 'line 2, column "Setting: squelch"' in fault.subject


def test_radios_are_numbered_from_a_start(buses, admin_client):
    page = f"/admin/configurations/{bus(1).configuration_id}/own-values/"
    version = bus(1).configuration.version
    given = {"setting": LINE, "start": "UNIT 09", "version": version}
    assert "2 radios will go out of date" in text_of(admin_client.post(page, given))
    assert bus(1).settings == {}
    admin_client.post(page, given | {"agreed": 2})
    assert [bus(n).own_values[LINE] for n in (1, 2)] == ["UNIT 09", "UNIT 10"]


def test_typed_values_outlast_a_new_column_and_the_numbering_of_the_rest(buses, admin_client):
    page = f"/admin/configurations/{bus(1).configuration_id}/own-values/"
    typed = {"columns": LINE, f"{bus(2).pk}:{LINE}": "UNIT 09", "agreed": 2}
    typed["version"] = bus(1).configuration.version
    wider = admin_client.post(page, typed | {"column": "squelch"})
    assert [name for name, _ in wider.context["columns"]] == [LINE, "squelch"]
    assert (b'value="UNIT 09"' in wider.content, bus(2).settings) == (True, {})
    admin_client.post(page, typed | {"setting": LINE, "start": "UNIT 09"})
    assert [bus(n).own_values[LINE] for n in (1, 2)] == ["UNIT 10", "UNIT 09"]


def test_the_forms_of_a_radio_and_a_configuration_leave_their_settings_alone(buses, admin_client):
    (radio := bus(1)).settings = {"squelch": 2}
    radio.save()
    for record in (bus(1), bus(1).configuration):
        assert submit(admin_client, edit_url(record), {}).status_code == 302
    assert (bus(1).settings, len(bus(1).configuration.settings)) == ({"squelch": 2}, 2)


def test_a_viewer_sees_no_password(buses, client, admin_client):
    buses.configuration["settings"]["password"] = "424242"
    buses.configuration["radios"][0]["settings"] = {"password": "424243"}
    buses.load()
    client.force_login(User.objects.create(username="viewer", role="viewer"))
    radio, own = bus(1), f"/admin/configurations/{bus(1).configuration_id}"
    anyones = ["/api/v1/history/", "/admin/records/revision/", radio.get_absolute_url()]
    editors = ["/api/v1/configurations/", "/api/v1/radios/", "/admin/exchange/fleet.yaml"]
    editors += [f"{own}/settings/", f"{own}/own-values/", f"/admin/radios/{radio.pk}/settings/"]
    editors += ["/api/v1/sheets/export/?kind=radios&format=csv"]
    for url in [*anyones, *editors, edit_url(radio), edit_url(radio.configuration)]:
        assert (page := client.get(url)).status_code == 200
        assert b"42424" not in page.content, url
        assert (b"42424" in admin_client.get(url).content) == (url in editors), url
    assert 'password" changed' in text_of(client.get(radio.get_absolute_url())).lower()


def test_chirps_child_hides_what_we_hide():
    source = (ROOT / "programming/families/chirp/child/contents.py").read_text()
    texts = (each.value for each in ast.walk(ast.parse(source)) if isinstance(each, ast.Constant))
    assert guarding._SECRET.pattern in texts


def test_a_replaced_radio_that_returns_is_warned_of_the_value_it_still_holds(buses):
    own = bus(1).configuration
    own.settings, own.unique_settings = {}, "squelch"
    own.save()
    (first := bus(1)).settings = {"squelch": 4}
    first.save()
    Memory.objects.create(radio=first, settings={"squelch": "4"})
    (spare := Radio(serial="S1", state="spare")).save()
    replace_with_spare(first, spare)
    warnings = StoredFinding.objects.filter(rule="value-in-radio")
    assert not warnings.all()
    (first := bus(1)).state = "in-service"
    first.save()
    assert 'still holds the value that Radio "S1" has now' in warnings.get().message
    assert warnings.get().message.startswith('The setting "Squelch')
    first.settings = {"squelch": 5}
    first.save()
    assert not warnings.all()


def test_the_table_neither_undoes_nor_silently_overwrites_another_users_value(buses, admin_client):
    page = f"/admin/configurations/{bus(1).configuration_id}/own-values/"
    first, second = (f"{bus(n).pk}:squelch" for n in (1, 2))
    opened = admin_client.get(page, {"column": "squelch"}).context
    given = {"columns": "squelch", "agreed": 1} | {x: opened[x] for x in ("opened", "version")}
    admin_client.post(page, given | {first: "3", second: ""})
    admin_client.post(page, given | {first: "", second: "4"})
    assert [bus(n).settings for n in (1, 2)] == [{"squelch": 3}, {"squelch": 4}]
    held = admin_client.post(page, given | {first: "9", second: ""})
    assert ("changed after you opened it" in text_of(held), bus(1).settings) == (
        True,
        {"squelch": 3},
    )
    admin_client.post(page, given | {"opened": held.context["opened"], first: "9", second: "4"})
    assert [bus(n).settings for n in (1, 2)] == [{"squelch": 9}, {"squelch": 4}]


@pytest.mark.parametrize("more", [{"version": "old"}, {"others": "no colon"}, {"like": "1"}])
def test_typed_settings_stay_on_the_page_when_they_are_not_saved(buses, admin_client, more):
    record = bus(1).configuration
    given = {"version": record.version, "managed": "squelch", "value:squelch": "9"}
    page = admin_client.post(f"/admin/configurations/{record.pk}/settings/", given | more)
    assert str(page.context["record"].settings["squelch"]) == "9"
    assert bus(1).configuration.settings == record.settings


def test_a_reason_names_the_value_that_the_radio_gets(buses):
    (radio := bus(1)).settings = {"squelch": 3}
    radio.save()
    radio.configuration.settings |= {"squelch": 1}
    radio.configuration.save()
    explain(radios := [Radio.objects.with_status().get(pk=radio.pk)])
    assert [each.rpartition(" to ")[2] for each in radios[0].reasons] == ["3"]


def test_numbering_and_uniqueness_take_007_for_7(buses, admin_client):
    Radio.objects.filter(pk=bus(1).pk).update(settings={"squelch": "01"}, written_digest="")
    Radio.objects.filter(pk=bus(1).pk).update(patterned=bus(1).patterned | {"squelch": "01"})
    record = bus(1).configuration
    given = {"setting": "squelch", "start": "001", "version": record.version, "agreed": 1}
    admin_client.post(f"/admin/configurations/{record.pk}/own-values/", given)
    assert bus(2).settings == {"squelch": 2}
    record.unique_settings = "squelch"
    record.save()
    (second := bus(2)).settings = {"squelch": 1}
    with pytest.raises(Refused, match="id-taken"):
        second.save()


def test_a_shelved_radio_loses_the_warning_about_its_pattern(buses):
    (radio := bus(1)).label = "Shop"
    radio.save()
    assert StoredFinding.objects.filter(rule="pattern")
    radio.configuration, radio.state = None, "spare"
    radio.save()
    assert not StoredFinding.objects.filter(rule="pattern")


def test_each_button_of_the_table_does_only_its_own_work(buses, admin_client):
    page, cell = (
        f"/admin/configurations/{bus(1).configuration_id}/own-values/",
        f"{bus(1).pk}:squelch",
    )
    given = {"version": bus(1).configuration.version, "columns": "squelch", cell: "3"}
    given |= {"column": "password", "setting": "squelch", "start": "5"}
    assert "Not saved yet" in text_of(admin_client.post(page, given | {"do": "column"}))
    asked = admin_client.post(page, given | {"do": "save"}).context
    admin_client.post(page, given | {"pressed": asked["pressed"], "agreed": asked["outdates"]})
    assert [bus(n).settings for n in (1, 2)] == [{"squelch": 3}, {}]
