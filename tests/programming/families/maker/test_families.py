import pytest
import yaml
from django.core.management import call_command

from fleet.fleetfile.dump import dump
from fleet.fleetfile.load import load
from fleet.models import Configuration, Customer, Radio
from programming.families.maker import srt
from programming.models import Job
from programming.worksheets import sign_off
from records.models import Revision
from staff.models import User
from tests.fleets import EXAMPLE, Draft, status
from tests.forms import edit_url, submit, text_of


class Equipment(Draft):
    def __init__(self):
        self.top = yaml.safe_load((EXAMPLE.parent / "other-equipment.yaml").read_text())
        mdx, receivers, modem = (each["configurations"][0] for each in self.top["customers"])
        self.channel = self.top["customers"][0]["channels"][0]
        self.mdx, self.srt, self.modem = mdx["settings"], receivers["settings"], modem["settings"]
        self.system, self.area = self.mdx["edacs_systems"][0], self.mdx["ge_marc_areas"][0]
        self.plow, self.pump = mdx["radios"][1]["settings"], receivers["radios"][0]["settings"]


@pytest.fixture
def fleet(db):
    fleet = Equipment()
    fleet.load()
    return fleet


def sheet(api, serial):
    return api.get(f"/api/v1/worksheets/{Radio.objects.get(serial=serial).pk}/").json()


@pytest.mark.parametrize(
    ("part", "edit", "rule", "words"),
    [
        ("channel", {"rx_mhz": 850.9875}, "out-of-band", "851.0125 to 869.9875"),
        ("channel", {"tx_mhz": 809.2}, "out-of-band", "25 kHz"),
        ("channel", {"rx_tone": 218.1}, "tone", "67.0 to 210.7"),
        ("channel", {"rx_tone": "D001N"}, "tone", "no digital code"),
        ("channel", {"tx_tone": ""}, "tone", "Squelch tail"),
        ("mdx", {"carrier_control_s": 480}, "invalid", "30 to 450, in steps of 30"),
        ("mdx", {"carier_control_s": 30}, "unknown-key", '"carrier_control_s"'),
        (
            "system",
            {"channels_mhz": [f"{851.0125 + n / 40:.4f}" for n in range(26)]},
            "invalid",
            "limit is 25",
        ),
        ("system", {"groups": ["16-16-16"]}, "invalid", "11 bits"),
        ("area", {"groups": ["508.6 600 700"]}, "invalid", "two or four tones"),
        ("area", {"busy_tone": "other"}, "invalid", "standard or alternate"),
        ("plow", {"edacs_unit": 5001}, "id-taken", 'Radio "MDX-5001"'),
        ("srt", {"rx_mhz": 125}, "out-of-band", "130 to 950"),
        ("srt", {"rx_mhz": 452.2525}, "cannot-store", "6.25 or 5 kHz"),
        ("srt", {"carrier_mute": True}, "model-feature", 'mode" is audio'),
        ("srt", {"save_on_ms": 150}, "invalid", "0 to 1500, in steps of 100"),
        ("srt", {"serial_data_bits": 7}, "cannot-store", "2 stop bits"),
        ("srt", {"eot_character": "80"}, "invalid", "00 to 7F"),
        ("pump", {"output_address": 1048632}, "duplicate", "a text address too"),
        ("pump", {"text_address_2": 2**21}, "invalid", "0 to 2097151"),
        ("modem", {"ptt_delay_s": 2.6}, "invalid", "0 to 2.5, in steps of 0.1"),
        ("modem", {"console": 16}, "invalid", "1 to 15"),
        ("modem", {"consoles": "AB"}, "model-feature", 'firmware" is dtmf'),
    ],
)
def test_a_setting_out_of_range_is_refused_with_what_is_allowed(fleet, part, edit, rule, words):
    getattr(fleet, part).update(edit)
    finding = fleet.refusal()[0]
    assert (finding.rule, words in finding.message, "line" in finding.subject) == (
        rule,
        True,
        True,
    ), finding


def test_settings_dump_and_load_alike(transactional_db, fleet):
    assert not fleet.load().changed
    text = dump()
    call_command("flush", interactive=False)
    load(text.encode(), "dump")
    assert dump() == text


def test_the_srt_worksheet_follows_the_paging_screen(fleet, api):
    rows = sheet(api, "SRT-6001")["settings"]
    assert rows[:5] == [
        ["Operating mode", "paging"],
        ["Frequency range (MHz)", "406-512"],
        ["RX frequency (MHz)", "452.2500"],
        ["Channel resolution", "6.25 kHz"],
        ["Radio baud rate", "1200"],
    ]
    assert rows[-3:] == [
        ["POCSAG EOT character", "0D"],
        ["POCSAG EOT mode", "insert"],
        ["Suppress POCSAG nulls", "no"],
    ]
    assert ["Pager dig op address", "1048640"] in rows
    assert srt.resolution_hz(452_255_000) == 5000


def test_an_srt_address_of_0_can_have_a_group(fleet, api):
    fleet.pump.clear()
    fleet.pump.update(output_address=0, output_address_group="B")
    fleet.load()
    assert "B" in [value for _, value in sheet(api, "SRT-6001")["settings"]]


def test_history_names_the_one_setting_that_changed(fleet):
    fleet.system["name"] = "State"
    fleet.load()
    assert Revision.objects.first().lines == ["settings edacs_systems 1 name: County → State"]


def test_the_mdx_worksheet_has_its_own_spelling_and_direct_mode(fleet, api):
    repeater, direct = sheet(api, "MDX-5001")["channels"]
    assert (repeater["Transmit"], repeater["TX guard"], direct["Transmit"]) == (
        "809.2125",
        "I023",
        "854.2125 direct",
    )


def test_a_sign_off_gives_status_reasons_and_rollouts(fleet, api, admin_client):
    def sign(code):
        return api.post(
            f"/api/v1/worksheets/{Radio.objects.get(serial='MDX-5002').pk}/sign-off/",
            {"code": code},
        )

    old = sheet(api, "MDX-5002")["code"]
    assert (sign(old).json()["state"], status("MDX-5002")) == ("programmed", "current")
    fleet.plow["edacs_unit"] = 77
    fleet.load()
    assert status("MDX-5002") == "out-of-date"
    fleet.mdx["carrier_control_s"] = 60
    fleet.load()
    assert api.get("/api/v1/radios/by-serial/MDX-5002/").json()["reasons"] == [
        "carrier control s changed from 90 to 60",
        "edacs unit changed from 5002 to 77",
    ]
    job = api.post("/api/v1/jobs/", {"outdated": True}).json()["id"]
    assert sign(old).status_code == 409
    submit(admin_client, f"/admin/worksheets/?radio={Radio.objects.get(serial='MDX-5002').pk}", {})
    assert (Job.objects.with_tallies().get(pk=job).state, status("MDX-5002")) == ("done", "current")


def test_fleetplug_itself_does_not_program_them(workshop, fleet):
    assert "maker's software" in workshop.run(workshop.cable(), serial="MDX-5001").message


def test_the_admin_has_typed_fields_for_them(fleet, admin_client, client):
    before = dump()
    client.force_login(User.objects.create(username="viewer", role="viewer"))
    for record in (*Configuration.objects.all(), *Radio.objects.all()):
        assert submit(admin_client, edit_url(record), {}).status_code == 302
        assert client.get(edit_url(record)).status_code == 200
    assert dump() == before

    plows = edit_url(Configuration.objects.get(name="Plows"))
    assert "30 to 450" in text_of(submit(admin_client, plows, {"setting_carrier_control_s": 1}))
    added = {"name": "City", "channels_mhz": "866,025\r\n867.0375, 868.05", "groups": "1-1-1"}
    submit(
        admin_client,
        plows,
        {f"setting_edacs_systems_1_{key}": value for key, value in added.items()},
    )
    assert Configuration.objects.get(name="Plows").settings["edacs_systems"][1]["channels_mhz"] == [
        "866.0250",
        "867.0375",
        "868.0500",
    ]

    new = {
        "customer": Customer.objects.first().pk,
        "name": "Signs",
        "setting_rx_mhz": "153.35",
        "setting_operating_mode": "audio",
    }
    submit(admin_client, "/admin/fleet/configuration/add/?model=SRT150R", new)
    assert Configuration.objects.get(name="Signs").settings == {
        "operating_mode": "audio",
        "rx_mhz": "153.3500",
    }


def test_rest_names_the_setting(fleet, api):
    url = f"/api/v1/configurations/{Configuration.objects.get(model='Pyramid 2016').pk}/"
    assert api.patch(url, {"settings": {"consoles": "aB"}}).json()["settings"]["consoles"] == "aBcd"
    assert api.patch(url, {"settings": {"consoles": "ac"}}).json()["settings"] == {
        "consoles": "AbCd"
    }
    assert (
        api.patch(url, {"settings": {"ptt_delay_s": 0.25}}).json()["errors"][0]["field"]
        == "settings.ptt_delay_s"
    )


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("output 0 for 1 s, output 1 for 2 s", "0a1b"),
        ("output 0 for 10 ms, output 1 for 310 ms", "0A1_"),
        ("output 1 on, output 0 off, output 0 for 31 s", "1@000\x7f"),
    ],
)
def test_srt_output_messages(words, message):
    assert (srt.output_message(words), srt.output_words(message)) == (message, words)


@pytest.mark.parametrize(
    "given", [{"words": "output 0 for 0.5 s"}, {"words": "output 2 on"}, {"message": "0`"}]
)
def test_what_no_output_message_can_say_is_refused(api, given):
    assert api.get("/api/v1/planning/srt-outputs/", given).status_code == 400


def test_each_mdx_has_tones_of_its_own_and_an_area_separate_sets(fleet, api):
    fleet.area |= {"call_channels_mhz": [863.0125], "decode_channels_mhz": [864.0125]}
    fleet.plow["ge_marc_tones"] = "508.6 1001.1"
    fleet.load()
    printed = str(sheet(api, "MDX-5002"))
    assert all(each in printed for each in ("508.6 1001.1", "Only for calling", "864.0125"))
    other = fleet.top["customers"][0]["configurations"][0]["radios"][0]
    other["settings"]["ge_marc_tones"] = "508.6 1001.1"
    assert fleet.refusal()[0].rule == "id-taken"


def test_an_error_in_a_row_is_at_its_field(fleet, admin_client):
    field = "setting_ge_marc_areas_0_groups"
    page = submit(admin_client, edit_url(Configuration.objects.get(name="Plows")), {field: "1 2"})
    assert list(page.context["adminform"].form.errors) == [field]


def test_a_special_order_warns_and_so_does_a_move_beyond_the_aligned_window(fleet, api):
    def warned(mhz):
        fleet.srt["rx_mhz"] = mhz
        return [x.message for x in fleet.load().warnings if x.rule == "out-of-band"]

    assert "special order" in warned(400)[0]
    assert warned(452.25) == []
    receiver = Radio.objects.get(serial="SRT-6001")
    sign_off(receiver, sheet(api, receiver.serial)["code"], "me")
    assert warned(462.25) == []
    assert "window of 10 MHz" in warned(462.5)[0]
