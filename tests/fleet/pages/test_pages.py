import re

import pytest

from fleet.models import Channel, Configuration, Customer, Radio, Shop, TalkGroup
from tests.fleets import Buses
from tests.forms import text_of


@pytest.fixture
def both(small):
    (buses := Buses()).channels[0]["rx_mhz"] = "461.0875"
    buses.channels[0] |= {"rx_tone": "203.5", "tx_tone": "D754I"}
    buses.load()
    return buses


@pytest.mark.parametrize(
    ("words", "section"),
    [
        ("461.0875", "Channels"),
        ("461,08", "Channels"),
        ("203.5", "Channels"),
        ("dcs 754 inverted", "Channels"),
        ("acm", "Customers"),
        ("3-11", "Talk groups"),
        ("ID 11", "Talk groups"),
        ("220.0075", "Repeaters"),  # Channel 2.
    ],
)
def test_one_search_finds_whatever_is_in_hand(both, admin_client, words, section):
    page = admin_client.get("/admin/find/", {"q": words})
    assert [(title, len(found)) for title, found, _ in page.context["sections"]] == [(section, 1)]


def test_a_scanned_serial_opens_its_radio(small, admin_client):
    found = admin_client.get("/admin/find/", {"q": "r1"})
    assert found["Location"] == Radio.objects.get().get_absolute_url()


def test_a_channel_and_a_talk_group_say_where_they_are_used(both, admin_client):
    channel = Channel.objects.get(name=both.channels[0]["name"])
    assert both.supervisors["name"] in text_of(admin_client.get(channel.get_absolute_url()))
    group = TalkGroup.objects.get(name="All")
    assert "Trucks" in text_of(admin_client.get(group.get_absolute_url()))


def test_a_customers_page_has_none_of_anothers(both, admin_client):
    page = text_of(admin_client.get(Customer.objects.get(name="Acme").get_absolute_url()))
    assert "Trucks" in page
    assert both.supervisors["name"] not in page


def test_the_card_has_the_shop_and_the_channels(both, admin_client):
    Shop(name="Valley <Radio>").save()
    buses = Configuration.objects.get(name=both.configuration["name"])
    card = admin_client.get(f"/admin/configurations/{buses.pk}/card/")
    assert b"Valley &lt;Radio&gt;" in card.content
    assert both.channels[0]["name"] in text_of(card)


def test_a_label_is_code_128(small, admin_client):
    page = admin_client.get("/admin/radios/labels/", {"pk": Radio.objects.get().pk})
    bars = {int(at) - 10 for at in re.findall(r"M(\d+) 0h1", page.content.decode())}
    # Start B, "R" (50), "1" (17), the check (104 + 50 + 2 * 17) % 103 = 85, and the stop.
    symbols = ["11010010000", "11000101110", "10011100110", "10011110010", "1100011101011"]
    assert "".join("01"[at in bars] for at in range(max(bars) + 1)) == "".join(symbols)


def test_a_label_keeps_a_leading_99(small, admin_client):
    (radio := Radio(serial="9912", state="spare")).save()
    page = admin_client.get("/admin/radios/labels/", {"pk": radio.pk})
    bars = {int(at) - 10 for at in re.findall(r"M(\d+) 0h1", page.content.decode())}
    # Start C, 99, 12, the check (105 + 99 + 2 * 12) % 103 = 22, and the stop.
    symbols = ["11010011100", "10111011110", "10110011100", "11001110100", "1100011101011"]
    assert "".join("01"[at in bars] for at in range(max(bars) + 1)) == "".join(symbols)


@pytest.mark.parametrize("settings", [{"ani": 12}, {"ani": 12, "z": 1}, {"ani": "12"}])
def test_an_own_id_is_found_among_many_that_contain_it(db, admin_client, settings):
    for n in range(1200, 1240):
        Radio(serial=f"S{n - 1000}0", state="spare", settings={"ani": n}).save()
    Radio(serial="WANTED", state="spare", settings=settings).save()
    assert "WANTED" in text_of(admin_client.get("/admin/find/", {"q": "12"}))
