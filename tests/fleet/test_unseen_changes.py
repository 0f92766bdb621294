"""Nothing is saved that the user was not shown."""

import re

from django.core.files.uploadedfile import SimpleUploadedFile

from fleet.fleetfile.dump import dump
from fleet.models import Channel, Configuration, Customer, Radio
from fleet.personality import AnalogMode, Personality
from programming import adoption
from programming.models import Job
from programming.writing.driver import ReadImage
from records.models import Revision
from sites.models import Repeater
from tests.fleets import Buses, with_radios
from tests.forms import submit, text_of


def tick(client, action, *serials):
    keys = list(Radio.objects.filter(serial__in=serials).values_list("pk", flat=True))
    return client.post("/admin/fleet/radio/", {"action": action, "_selected_action": keys}).url


def test_move_and_program_act_on_the_radios_of_their_own_tab(db, admin_client):
    with_radios(3)
    twin = Configuration.objects.get().copy()
    moving, programming = tick(admin_client, "move", "R1"), tick(admin_client, "program", "R2")
    pages = [admin_client.get(each) for each in (moving, programming)]
    tick(admin_client, "move", "R3")
    submit(admin_client, moving, {"configuration": twin.pk}, shown=pages[0])
    submit(admin_client, programming, {}, shown=pages[1])
    assert [each.serial for each in twin.radios.all()] == ["R1"]
    assert [each.serial for each in Job.objects.get().tasks.all()] == ["R2"]


def test_a_job_has_no_radio_that_came_after_its_page_was_opened(small, admin_client):
    own = Configuration.objects.get()
    opened = admin_client.get(url := f"/admin/program/?configuration={own.pk}")
    Radio(serial="R2", configuration=own).save()
    submit(admin_client, url, {}, shown=opened)
    assert [each.serial for each in Job.objects.get().tasks.all()] == ["R1"]


def test_a_range_over_existing_radios_relabels_none(db, admin_client):
    Buses().load()
    given = {"configuration": Configuration.objects.get(name="Buses").pk, "label": "Coach 1"}
    page = admin_client.post("/admin/radios/add/", given | {"serials": "B1900001-3"}, follow=True)
    labels = Radio.objects.filter(serial__startswith="B").values_list("label", flat=True)
    assert list(labels) == ["Bus 1", "Bus 2", "Coach 3"]
    assert 'B1900002 is still "Bus 2"' in text_of(page)


def test_the_new_site_helper_saves_the_set_that_it_showed(db, admin_client):
    url = "/admin/planning/new-site/"
    for group in range(1, 5):  # With a draw of its own, one set in twenty is the same by chance.
        shown = submit(admin_client, url, {"channels": str(group), "name": f"Hil {group}"})
        submit(admin_client, url, {"name": f"Hill {group}", "save": ""}, shown=shown)
        stored = Repeater.objects.filter(site__name=f"Hill {group}").values_list(
            "channel", "number"
        )
        assert dict(stored) == {
            x["channel"]: x["number"] for x in shown.context["proposal"]["repeaters"]
        }
    shown = submit(admin_client, url, {"channels": "9", "name": "Peak"})
    again = submit(admin_client, url, {"channels": "10", "save": ""}, shown=shown)
    assert "not saved yet" in text_of(again)
    assert not Repeater.objects.filter(site__name="Peak")


def test_loading_an_older_dump_lists_each_value_that_it_takes_back(cli, tmp_path):
    Buses().load()
    (older := tmp_path / "older.yaml").write_text(dump())
    (yard := Channel.objects.get(name="Yard")).rx_hz = 464_600_000
    yard.save()
    Radio.objects.filter(serial="B1900001").update(state="lost")
    said = cli("load", older, "--dry-run").out
    assert re.search(r'"Yard".*464.6000 → 464.5500.*channel 2 in the configuration "Buses"', said)
    assert re.search(r'"B1900001".*Lost → In service', said)


def test_an_import_shows_what_it_reaches_and_is_previewed_again_after_an_edit(db, admin_client):
    Buses().load()
    file = SimpleUploadedFile("a.csv", b"name,rx_mhz,rx_tone\nYard,464.6,D023N\n")
    given = {"kind": "channels", "customer": Channel.objects.first().customer_id, "file": file}
    preview = admin_client.post("/admin/exchange/", given)
    assert 'channel 2 in the configuration "Supervisors"' in text_of(preview)
    Channel.objects.filter(name="Yard").update(rx_tone="67.0")
    again = submit(admin_client, "/admin/exchange/", {"confirm": ""}, shown=preview)
    assert ("67.0 → D023N" in text_of(again), Channel.objects.get(name="Yard").rx_tone) == (
        True,
        "67.0",
    )
    assert submit(admin_client, "/admin/exchange/", {"confirm": ""}, shown=again).status_code == 302


def test_rest_and_revert_name_what_a_channels_change_reaches(db, api, admin_client):
    Buses().load()
    url, reach = f"/api/v1/channels/{Channel.objects.get(name='Trips').pk}/", "channel 3 in the"
    assert reach in api.patch(f"{url}impact/", {"power": "low"}).json()["changes"][0]
    api.patch(url, {"power": "low"})
    assert reach in text_of(
        admin_client.get(f"/admin/history/{Revision.objects.first().pk}/revert/")
    )


def test_memories_with_different_names_are_different_channels(db, chirp):
    def take_on(*names):
        held = (
            AnalogMode(n, name=x, rx_hz=464_500_000, tx_hz=464_500_000)
            for n, x in enumerate(names, 1)
        )
        opened = ReadImage(b"", {}, Personality("Baofeng UV-5R", channels=tuple(held)))
        modes = adoption.adopt(customer, opened, "", "").configuration.modes.all()
        return [each.channel.name for each in modes]

    (customer := Customer(name="New")).save()
    assert take_on("YARD", "DOCK", "YARD") == ["YARD", "DOCK", "YARD"]
    assert take_on("GATE", "YARD", "SHOP") == ["DOCK", "YARD", "SHOP"]
