import pytest
from django.core.management import call_command

from fleet.fleetfile.dump import dump
from fleet.fleetfile.load import load
from fleet.models import Channel, Configuration, Mode
from records.models import StoredFinding
from tests.fleets import Buses
from tests.forms import edit_url, submit, text_of


@pytest.fixture
def buses(db):
    return Buses()


def found(rule):
    return list(StoredFinding.objects.filter(rule=rule))


def test_without_chirp_the_records_load_and_say_how_to_get_it(buses):
    buses.load()
    assert "chirp install" in found("needs-chirp")[0].message


def test_channels_and_zones_dump_and_load_alike(transactional_db, buses):
    buses.supervisors["modes"].append({"number": 1, "zone": "North", "channel": "Trips"})
    buses.channels.append({"name": "Weather", "rx_mhz": "162,55", "receive_only": True})
    buses.load()
    first = dump()
    assert "rx_mhz: 461.0375" in first
    assert not buses.load().changed
    call_command("flush", interactive=False)
    load(first.encode(), "dump")
    assert dump() == first
    assert Channel.objects.get(name="Weather").rx_hz == 162_550_000


def test_one_edit_reaches_every_configuration_that_carries_the_channel(buses, admin_client):
    buses.load()
    before = set(Configuration.objects.values_list("digest", flat=True))
    url = edit_url(Channel.objects.get(name="Yard"))
    assert submit(admin_client, url, {}).status_code == 302
    assert before == set(Configuration.objects.values_list("digest", flat=True))
    asked = submit(admin_client, url, {"rx_hz": "464.5"})
    assert "464.5500 → 464.5000" in text_of(asked)
    assert 'channel 2 in the configuration "Supervisors"' in text_of(asked)
    submit(admin_client, url, {}, shown=asked)
    assert Channel.objects.get(name="Yard").rx_hz == 464_500_000
    assert not before & set(Configuration.objects.values_list("digest", flat=True))


def test_a_bad_tone_is_refused_everywhere(buses, api, admin_client):
    buses.load()
    channel = Channel.objects.first()
    assert "[tone]" in text_of(submit(admin_client, edit_url(channel), {"rx_tone": "60.0"}))
    response = api.patch(f"/api/v1/channels/{channel.pk}/", {"rx_tone": "D089N"})
    assert response.json()["errors"][0]["rule"] == "tone"
    buses.channels[0]["tx_tone"] = 300.1
    assert [each.rule for each in buses.refusal()] == ["tone"]


@pytest.mark.parametrize(
    ("rule", "edit"),
    [
        ("out-of-band", lambda fleet: fleet.channels[2].update(tx_mhz=155.1)),
        ("cannot-store", lambda fleet: fleet.channels[1].update(receive_only=True)),
        ("mode-count", lambda fleet: fleet.configuration["modes"][2].update(number=9)),
        ("model-feature", lambda fleet: fleet.configuration["modes"][2].update(zone="2")),
        ("model-feature", lambda fleet: fleet.configuration["modes"][2].update(alerts=["horn"])),
        ("model-feature", lambda fleet: fleet.configuration.update(time_out_s=60)),
        ("unknown-model", lambda fleet: fleet.configuration.update(model="Kenwood TK-8103")),
    ],
)
def test_what_the_model_cannot_hold_is_refused(chirp, buses, rule, edit):
    edit(buses)
    assert [each.rule for each in buses.refusal()] == [rule]


def test_an_esp_takes_no_channel(small, api):
    small.customer["channels"] = [{"name": "Yard", "rx_mhz": 464.5}]
    small.load()
    edit = {"talk_group": None, "channel": Channel.objects.get().pk}
    response = api.patch(f"/api/v1/modes/{Mode.objects.get().pk}/", edit)
    assert response.json()["errors"][0]["rule"] == "model-feature"


def test_names_that_the_display_cuts_alike_warn(chirp, buses):
    for mode, end in zip(buses.supervisors["modes"], ("north", "south"), strict=True):
        mode["name"] = f"Bus routes, {end}"
    buses.load()
    assert "12 characters" in found("name-clash")[0].message


@pytest.mark.parametrize(
    ("one", "other", "conflict"),
    [
        ("146.2", "151.4", True),
        ("146.2", "156.7", False),
        ("D023N", "D340N", True),
        ("D023N", "D047I", True),
        ("D023N", "D047N", False),
        ("146.2", "146.2", False),
        ("118.8", "", True),
        ("100.0", "", False),
    ],
)
def test_tones_that_a_receiver_could_confuse_warn(buses, one, other, conflict):
    buses.channels.append({"name": "A", "rx_mhz": 469.5, "rx_tone": one})
    buses.load()
    buses.channels.append({"name": "B", "rx_mhz": 469.5, "rx_tone": other})
    buses.load()
    assert any('"A"' in each.subject for each in found("tone-conflict")) == conflict
    Channel.objects.get(name="A").delete()
    assert not found("tone-conflict")


def test_the_catalog_is_searchable(chirp, api, admin_client):
    (model,) = api.get("/api/v1/catalog/", {"search": "kenwood tk8102"}).json()["results"]
    assert (model["name"], model["channels"], model["name_length"]) == ("Kenwood TK-8102", 4, 0)
    assert "400-500 MHz" in text_of(admin_client.get("/admin/models/", {"q": "8102"}))
