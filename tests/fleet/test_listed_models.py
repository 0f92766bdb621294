"""Models that the dealer adds, and that their makers' software programs."""

import re

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from fleet import catalog
from fleet.fleetfile.dump import dump
from fleet.fleetfile.load import load
from fleet.life import steps
from fleet.models import Channel, Configuration, ListedModel, Radio
from fleet.sheets.channels import Channels
from fleet.sheets.forms import export
from programming import worksheets
from programming.models import Attachment, Blob
from records.findings import Refused
from staff.models import User
from tests.dmr import Harbor
from tests.fleets import status
from tests.hotel import list_models

XPR = "Motorola XPR 3500e"


@pytest.fixture
def shop(db):
    shop = Harbor(XPR)
    shop.model = {"name": XPR, "channels": 128, "zones": 8, "name_length": 7, "dmr": True}
    shop.top["models"] = [shop.model]
    return shop


def sheet():
    return worksheets.worksheets([Radio.objects.get(serial="R1")])[0]


def test_it_follows_a_plan_has_a_worksheet_and_is_outdated_like_any_other(shop):
    assert shop.load().warnings == []
    assert sheet().settings[::2] == [("Unit ID", "1001"), ('Talk group "Securit"', "101")]
    first = sheet().channels[0]
    assert (first["Zone"], first["Name"], first["Receive"]) == (
        "Zone 1: Guards",
        "Securit",
        "461.2000",
    )
    for change in (
        lambda: shop.repeater.update(color_code=4),
        lambda: shop.radios[0].update(unit_id=5),
    ):
        worksheets.sign_off(Radio.objects.get(serial="R1"), code := sheet().code, "admin")
        assert status() == "current"
        change()
        shop.load()
        assert (status(), sheet().code != code) == ("out-of-date", True)
    assert not load(dump().encode(), "dump").changed


def test_its_limits_and_its_name_reach_its_configurations(shop, api):
    shop.load()
    address = f"/api/v1/models/{ListedModel.objects.get().pk}/"
    assert api.patch(address, {"name": "XPR", "zones": 1, "dmr": False}).status_code == 200
    own = Configuration.objects.get()
    assert (own.model, [x.channel.name for x in own.modes.all()]) == ("XPR", ["Shuttle"])
    assert api.delete(address).status_code in (400, 409)
    assert "knows" in str(api.post("/api/v1/models/", {"name": "anytone at-d878uv"}).data)
    assert catalog.find("XPR").name == "XPR"


def test_it_keeps_its_name_when_chirp_adds_that_until_it_is_deleted(shop):
    shop.model["name"] = shop.configuration["model"] = "Acme Zoned"
    shop.load()
    list_models()
    assert (catalog.find("Acme Zoned").family, shop.load().changed) == ("listed", {})
    ListedModel.objects.get().delete()
    assert (catalog.find("Acme Zoned").family, Configuration.objects.get().modes.count()) == (
        "chirp",
        1,
    )


def test_an_unknown_model_is_not_taken_for_an_unlike_one(db):
    list_models()
    assert catalog.suggest("XPR 3500e").startswith(" If its maker's software")


def test_a_p25_channel_is_recorded_for_it_and_never_becomes_fm(shop):
    list_models()
    shop.shuttle |= {"mode": "P25", "mode_details": "NAC 293", "rx_tone": None, "tx_tone": None}
    shop.channels.append({"name": "Gate", "rx_mhz": 464.6})
    shop.zones[1]["channels"].append("Gate")
    others = [
        {"name": x, "model": x, "channel_plan": "Hotel"} for x in ("Acme Flat", "AnyTone AT-D878UV")
    ]
    shop.customer["configurations"] += others
    assert ['"Shuttle"' in x.message and "(P25)" in x.message for x in shop.load().warnings] == [
        True
    ] * 2
    assert sheet().channels[2]["Options"].startswith("P25, NAC 293")
    assert b"Shuttle" not in export("channels", None, "chirp")[0]
    assert Channels().load(export("channels", None, "csv")[0], "a.csv").counts["changed"] == 0
    others[1] |= {"channel_plan": None, "modes": [{"number": 1, "channel": "Shuttle"}]}
    assert [each.rule for each in shop.refusal()] == ["model-feature"]
    assert Channel.objects.get(name="Shuttle").other_mode == "P25"


def test_two_scans_sign_it_off_and_its_codeplug_is_kept_in_versions(
    shop, admin_client, api, client
):
    shop.load()
    shown = admin_client.post("/admin/bench/", {"serial": "r1"}).content.decode()
    hidden = dict(re.findall(r'name="(signing|code)" value="(\w+)"', shown))
    assert (status(), "scan it again" in shown) == ("never-programmed", True)
    assert b"worksheet" in admin_client.post("/admin/bench/", {"serial": "R2", **hidden}).content
    assert status("R2") == "never-programmed"
    file = SimpleUploadedFile("a.html", b"<script>1</script>")
    admin_client.post("/admin/bench/", {"serial": "R1", "file": file, **hidden})
    given = {"code": hidden["code"], "file": SimpleUploadedFile("b.ctb", b"second")}
    api.post(f"/api/v1/worksheets/{hidden['signing']}/sign-off/", given, format="multipart")
    assert (status(), [x.name for x in Attachment.objects.all()]) == (
        "current",
        ["b.ctb", "a.html"],
    )
    reply = admin_client.get(address := Attachment.objects.last().get_absolute_url())
    assert (reply.content, reply["Content-Type"]) == (
        b"<script>1</script>",
        "application/octet-stream",
    )
    assert reply["Content-Disposition"].startswith("attachment")
    client.force_login(User.objects.create_user("viewer", role="viewer"))
    assert client.get(address).status_code == 403

    shop.direct["slot"] = 1
    shop.load()
    assert b"have changed" in admin_client.post("/admin/bench/", {"serial": "R1", **hidden}).content
    Radio.objects.get(serial="R2").delete()
    steps.purge(Radio.with_deleted.get(serial="R2"))
    assert Blob.objects.count() == 2


def test_any_radio_has_service_notes(shop, admin_client):
    shop.load()
    radio = Radio.objects.first()
    page = admin_client.post(
        f"/admin/radios/{radio.pk}/notes/", {"text": "New <antenna>"}, follow=True
    )
    assert b"New &lt;antenna&gt;" in page.content
    with pytest.raises(Refused, match="empty"):
        radio.service_notes.create(text=" ")
