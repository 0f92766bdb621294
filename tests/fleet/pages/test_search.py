import pytest

from fleet import resolve
from fleet.models import Channel, Configuration, Customer, Radio, SentPersonality
from fleet.plans import plan_of
from tests.fleets import Buses
from tests.forms import text_of


@pytest.fixture
def buses(db):
    Buses().load()
    own = Configuration.objects.order_by("pk").first()
    Customer.objects.update(name="Valley Transit", phone="(541) 555-0142 ext. 7")
    Radio.objects.update(label="")
    for serial, label in (("A", "Bus 12"), ("B", "Bus 120"), ("C", "Van 12")):
        Radio(configuration=own, serial=f"SN-{serial}", label=label).save()
    return own


def found(client, text):
    sections = client.get("/admin/find/", {"q": text}).context["sections"]
    return {title: [str(record) for record, _ in own] for title, own, _ in sections}


@pytest.mark.parametrize("text", ["Bus12", "bus-012", "valley bus 12", "12 BUS transit"])
def test_a_label_is_found_in_any_spelling(buses, admin_client, text):
    assert found(admin_client, text) == {"Radios": ["SN-A"]}


def test_spacing_punctuation_and_accents_do_not_count(buses, admin_client):
    Customer.objects.update(name="O'Brien Café")
    Radio.objects.filter(serial="SN-C").update(label="Front-Desk 01")
    for text in ("frontdesk", "frontdesk1", "obrien front desk"):
        assert found(admin_client, text) == {"Radios": ["SN-C"]}
    assert found(admin_client, "obrien cafe") == {"Customers": ["O'Brien Café"]}


def test_a_unit_id_finds_the_lost_radio_that_still_has_it(buses, admin_client):
    Radio.objects.filter(serial="SN-C").update(state="lost", written_settings={"unit_id": 1004})
    assert found(admin_client, "1004") == {"Radios with that unit ID": ["SN-C"]}


@pytest.mark.parametrize("text", ["5415550142", "541.555.0142", "+1 541 555 0142", "555 0142"])
def test_a_phone_number_is_found_in_any_spelling(buses, admin_client, text):
    assert found(admin_client, text) == {"Customers": ["Valley Transit"]}
    assert found(admin_client, text.replace("0142", "0143")) == {}


def test_a_deleted_or_lost_radio_is_found_and_says_so_first(buses, admin_client):
    Radio.objects.get(serial="SN-A").delete()
    Radio.objects.filter(serial="SN-C").update(state="lost")
    assert "Deleted SN-A Bus 12" in text_of(admin_client.get("/admin/find/?q=valley+bus12"))
    for address in ("find/?q=van12", "fleet/radio/", f"configurations/{buses.pk}/radios/"):
        assert "Lost SN-C" in text_of(admin_client.get(f"/admin/{address}"))


def test_an_archived_customer_says_so_first(buses, admin_client):
    Customer.objects.update(archived=True)
    for record in (buses, buses.customer, buses.radios.first(), buses.modes.first().channel):
        page = admin_client.get(record.get_absolute_url()).text
        assert "Valley Transit is archived" in page.split('<div class="fp">')[1][:400]
    assert "Archived customer Valley" in text_of(admin_client.get("/admin/fleet/configuration/"))


def test_a_frequency_leads_to_the_radios_that_still_hold_it(buses, admin_client):
    SentPersonality.keep(held := resolve.personality(plan_of(buses)))
    Radio.objects.filter(serial="SN-A").update(written_digest=held.digest)
    channel = Channel.objects.get(pk=buses.modes.first().channel_id)
    old = f"{channel.rx_hz / 1e6:.4f}"
    assert "Radios that still hold it, from before a change" not in found(admin_client, old)
    channel.rx_hz += 1_000_000
    channel.save()
    assert found(admin_client, old)["Radios that still hold it, from before a change"] == ["SN-A"]
    same = f"{buses.modes.exclude(channel=channel).last().channel.rx_hz / 1e6:.4f}"
    assert "Radios that still hold it, from before a change" not in found(admin_client, same)
    channel.rx_hz -= 987_500  # The old frequency and the new now start alike.
    channel.save()
    assert found(admin_client, old[:5])["Radios that still hold it, from before a change"] == [
        "SN-A"
    ]
    listed = admin_client.get("/admin/fleet/radio/", {"holds": old}).context["cl"].result_list
    assert [each.serial for each in listed] == ["SN-A"]


def test_a_radio_whose_contents_are_not_known_may_hold_any_frequency(buses, admin_client):
    Radio.objects.filter(serial="SN-B").update(written_digest="unknown")
    title = "Radios that may hold it, because Fleetplug does not know what is in them"
    assert found(admin_client, "446.0")[title] == ["SN-B"]
