import pytest

from fleet import resolve
from fleet.fleetfile.dump import dump
from fleet.fleetfile.load import load
from fleet.models import Channel, Configuration, Customer, Radio, SentPersonality, SharedRepeater
from fleet.plans import plan_of
from records.findings import Refused
from records.models import Revision, StoredFinding
from tests import fleets
from tests.dmr import Harbor
from tests.forms import edit_url, submit, text_of
from tests.grids import Grid


def customer(name, tone):
    own = {"name": "Vans", "model": "Baofeng UV-5R", "modes": [{"number": 1, "channel": "Main"}]}
    channel = {"name": "Main", "repeater": "Tower", "rx_tone": tone, "tx_tone": tone}
    return {
        "name": name,
        "channels": [channel],
        "configurations": [own | {"radios": [{"serial": f"{name}1"}]}],
    }


@pytest.fixture
def shop(db):
    top = {"format": 1, "customers": [customer("Acme", "67.0"), customer("Bolt", "74.4")]}
    top["shared_repeaters"] = [{"name": "Tower", "rx_mhz": "452.1", "tx_mhz": "457.1"}]
    fleets.put(top)
    for each in Configuration.objects.all():
        SentPersonality.keep(resolve.personality(plan_of(each)))
        each.radios.update(written_digest=each.digest, written_for=each.customer)
    return top


def frequencies():
    return set(Channel.objects.values_list("rx_hz", "tx_hz"))


def test_a_new_frequency_names_everyone_first_then_reaches_them_and_can_be_undone(
    shop, admin_client, api
):
    assert frequencies() == {(452_100_000, 457_100_000)}
    url = f"/admin/fleet/sharedrepeater/{(pk := SharedRepeater.objects.get().pk)}/change/"
    asked = text_of(submit(admin_client, url, {"rx_hz": "452.2"}))
    assert "Acme (1 radio: Acme1) and Bolt (1 radio: Bolt1)" in asked
    assert frequencies() == {(452_100_000, 457_100_000)}

    assert api.patch(f"/api/v1/shared-repeaters/{pk}/", {"rx_hz": 452_200_000}).status_code == 200
    assert (frequencies(), fleets.status("Bolt1")) == ({(452_200_000, 457_100_000)}, "out-of-date")
    assert api.post(f"/api/v1/history/{Revision.objects.first().pk}/revert/").status_code == 200
    assert (frequencies(), fleets.status("Bolt1")) == ({(452_100_000, 457_100_000)}, "current")


def test_a_file_moves_the_repeater_with_its_channels_and_its_dump_loads_unchanged(shop):
    shop["shared_repeaters"][0]["tx_mhz"] = "457.2"
    del shop["customers"][1]
    fleets.put(shop)
    assert frequencies() == {(452_100_000, 457_200_000)}
    report = load((text := dump()).encode(), "dump")
    assert (dump(), +report.changed, text.count("rx_mhz")) == (text, {}, 1)


def test_a_channel_on_a_repeater_takes_no_other_frequency(shop, api, admin_client):
    channel = Channel.objects.first()
    for edit in ({"rx_hz": 460_000_000}, {"tx_hz": 460_000_000}, {"tx_hz": None}):
        assert "Tower" in str(api.patch(f"/api/v1/channels/{channel.pk}/", edit).json()["errors"])
    assert (0, "rx") in Grid(admin_client, Configuration.objects.first()).edit(0, rx="460").faults()
    shop["customers"][0]["channels"][0]["rx_mhz"] = "460"
    with pytest.raises(Refused, match="gives it 452"):
        fleets.put(shop)
    with pytest.raises(Refused, match="used by"):
        channel.repeater.delete()

    new = {"customer": channel.customer_id, "name": "Second"}
    assert api.post("/api/v1/channels/", new).status_code == 400
    assert api.post("/api/v1/channels/", new | {"repeater": channel.repeater_id}).status_code == 201
    assert frequencies() == {(452_100_000, 457_100_000)}


def test_the_offered_tone_is_clear_of_records_and_of_radios_that_have_left(shop, api, admin_client):
    def offered():
        return api.get(f"/api/v1/shared-repeaters/{repeater.pk}/tones/").json()["next_free"]

    repeater = SharedRepeater.objects.get()
    assert offered() == "79.7"  # 71.9 and 77.0 are next to tones in use.
    (radio := Radio.objects.get(serial="Bolt1")).delete()
    Configuration.objects.get(customer__name="Bolt").delete()
    Channel.objects.get(customer__name="Bolt").delete()
    page = admin_client.get(repeater.get_absolute_url())
    assert (offered(), "Still in radios" in text_of(page)) == ("79.7", True)
    panel = text_of(admin_client.get(f"/admin/shared-repeaters/{repeater.pk}/panel/"))
    assert ("67.0 67.0 Acme" in panel, "Bolt" in panel) == (True, False)

    acme = Channel.objects.get().customer_id
    assert submit(admin_client, page.context["give"], {"customer": acme}).status_code == 302
    given = Channel.objects.get(name="Tower")
    assert (given.sent_hz, given.tx_tone) == (457_100_000, "79.7")
    assert not StoredFinding.objects.filter(rule="tone-conflict")
    Radio.with_deleted.filter(pk=radio.pk).update(ids_released=True)
    assert offered() == "74.4"


def test_a_clash_shows_before_the_grid_saves_and_then_on_the_panels_list(shop, admin_client):
    grid = Grid(admin_client, Configuration.objects.get(customer__name="Bolt"))
    assert "has the tone 67.0 too" in str(grid.edit(0, tx_tone="67.0").save()["impact"])
    grid.merge()
    panel = admin_client.get(f"/admin/shared-repeaters/{SharedRepeater.objects.get().pk}/panel/")
    assert "Acme has 67.0, which is the same as 67.0 of Bolt" in text_of(panel)


def test_its_license_covers_its_channels(shop):
    rows = [{"mhz": "452.1", "station_class": "FB4"}, {"mhz": "457.1", "station_class": "MO"}]
    other = {"call_sign": "WQAA111", "frequencies": [{"mhz": "464.5", "station_class": "MO"}]}
    shop["licenses"] = [{"call_sign": "WQBB222", "frequencies": rows}, other]
    shop["customers"][0]["licenses"] = ["WQAA111"]
    fleets.put(shop)
    assert StoredFinding.objects.filter(rule="unlicensed").count() == 1
    shop["shared_repeaters"][0]["license"] = "WQBB222"
    fleets.put(shop)
    assert not StoredFinding.objects.filter(rule="unlicensed")


def test_a_channel_with_its_frequencies_is_named_before_a_change_and_can_be_tied(
    db, api, admin_client
):
    (tower := SharedRepeater(name="Tower", rx_hz=461_200_000, tx_hz=466_200_000)).save()
    (customer := Customer(name="Hotel")).save()
    (own := Channel(customer=customer, name="Main", rx_hz=tower.rx_hz, tx_hz=tower.tx_hz)).save()
    Channel(customer=customer, name="Direct", rx_hz=tower.rx_hz).save()

    def impact():
        address = f"/api/v1/shared-repeaters/{tower.pk}/impact/"
        return api.patch(address, {"rx_hz": 461_300_000}).json()["changes"][0]

    assert 'It misses "Main" of Hotel, which' in impact()
    assert list(admin_client.get(tower.get_absolute_url()).context["strays"]) == [own]
    admin_client.post(tower.get_absolute_url(), {"channel": own.pk})
    assert (own.reread().repeater, "misses" in impact()) == (tower, False)


def test_a_repeaters_form_takes_an_offset_and_names_an_archived_customer(db, admin_client):
    Harbor().load()
    Customer.objects.update(archived=True)
    repeater = SharedRepeater.objects.get()
    asked = submit(admin_client, edit_url(repeater), {"rx_hz": "461.3", "tx_hz": "+5"})
    assert "466.2000 → 466.3000" in (page := text_of(asked))
    assert "Harbor (archived, so its radios keep what they hold)" in page
    assert "Harbor Archived" in text_of(admin_client.get(repeater.get_absolute_url()))
