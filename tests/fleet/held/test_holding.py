"""Saves that wait for their day."""

import json
import re
from datetime import timedelta

import pytest
from django.utils import timezone

from fleet.held import holding
from fleet.models import Channel, ChannelPlan, HeldChange, SharedRepeater
from records.models import Revision

TOMORROW = timezone.localdate() + timedelta(2)  # Even if midnight passes meanwhile.


def save_grid(client, hold="", name="Shuttle", **cells):
    address = ChannelPlan.objects.get().get_absolute_url()
    page = client.get(address).content.decode()
    grid = json.loads(re.search(r'id="grid-data"[^>]*>(.*?)</script>', page)[1])
    rows = [x | cells | {"edited": True} if x["channel_name"] == name else x for x in grid["rows"]]
    given = {"rows": rows, "opened": grid, "hold": str(hold)}
    answer = client.post(address, given, "application/json").json()
    if "impact" in answer:
        answer = client.post(
            address, given | {"agreed": answer["impact"]}, "application/json"
        ).json()
    return answer


def its_day_comes():
    HeldChange.objects.update(due_on=timezone.localdate() - timedelta(3))
    holding.apply_due()
    return HeldChange.objects.first()


def press(client, held, do, **more):
    shown = client.get(held.get_absolute_url()).context["shown"]
    client.post(held.get_absolute_url(), {"do": do, "shown": shown} | more)
    held.refresh_from_db()


@pytest.fixture
def held(harbor, admin_client):
    harbor.load()
    revisions = Revision.objects.count()
    assert "address" in save_grid(admin_client, TOMORROW, rx="452.2")
    holding.apply_due()
    assert (shuttle().rx_hz, Revision.objects.count()) == (452_100_000, revisions)
    return HeldChange.objects.get()


def shuttle():
    return Channel.objects.get(name="Shuttle")


def test_it_shows_on_its_records_and_applies_once_beside_other_changes(held, admin_client):
    plan = ChannelPlan.objects.get()
    for address in (
        "/admin/",
        *(x.get_absolute_url() for x in (plan, shuttle(), plan.configurations.get())),
    ):
        assert held.get_absolute_url() in admin_client.get(address).content.decode(), address
    save_grid(admin_client, rx_tone="100.0")
    assert (its_day_comes().state, shuttle().rx_hz, shuttle().rx_tone) == (
        "applied",
        452_200_000,
        "100.0",
    )
    assert Revision.objects.first().user == "admin"
    save_grid(admin_client, rx="452.3")
    its_day_comes()
    assert shuttle().rx_hz == 452_300_000
    assert (
        "Harbor: 0 of 2 radios are done"
        in admin_client.get(held.get_absolute_url()).content.decode()
    )


@pytest.mark.parametrize("meanwhile", ["same value", "rule", "deleted"])
def test_it_is_not_applied_if_things_changed_and_the_dashboard_says_so(
    harbor, admin_client, meanwhile
):
    harbor.load()
    save_grid(admin_client, TOMORROW, name="Direct", channel_name="Spare", rx="464.6")
    if meanwhile == "same value":
        save_grid(admin_client, name="Direct", rx="464.7")
    elif meanwhile == "rule":
        Channel(customer=shuttle().customer, name="Spare", rx_hz=465_000_000).save()
    else:
        HeldChange.objects.update(record_id=999)
    before = list(Channel.objects.order_by("pk").values())
    assert (its_day_comes().state, list(Channel.objects.order_by("pk").values())) == (
        "failed",
        before,
    )
    assert "was not applied" in admin_client.get("/admin/").content.decode()
    press(admin_client, HeldChange.objects.get(), "note")
    assert "was not applied" not in admin_client.get("/admin/").content.decode()


def test_it_gets_another_date_is_applied_now_or_is_dropped(held, admin_client):
    stale = admin_client.get(held.get_absolute_url()).context["shown"]
    press(admin_client, held, "move", due_on=TOMORROW + timedelta(7))
    press(admin_client, held, "move", due_on="2001-01-01")
    admin_client.post(held.get_absolute_url(), {"do": "apply", "shown": stale})
    assert (held.due_on, shuttle().rx_hz) == (TOMORROW + timedelta(7), 452_100_000)
    press(admin_client, held, "drop")
    assert (its_day_comes().state, shuttle().rx_hz) == ("dropped", 452_100_000)
    save_grid(admin_client, TOMORROW, rx="452.4")
    press(admin_client, HeldChange.objects.get(state="waiting"), "apply")
    assert shuttle().rx_hz == 452_400_000


@pytest.mark.parametrize(
    ("hold", "rx", "words"),
    [
        ("2001-01-01", "452.2", "after today"),
        ("x", "452.2", "after today"),
        (TOMORROW, "abc", "MHz"),
    ],
)
def test_a_bad_one_is_refused_at_once(harbor, admin_client, hold, rx, words):
    harbor.load()
    assert words in save_grid(admin_client, hold, rx=rx)["faults"][0]["message"]
    assert (HeldChange.objects.count(), shuttle().rx_hz) == (0, 452_100_000)


@pytest.mark.parametrize(
    ("meanwhile", "state", "hertz"),
    [({"notes": "x"}, "applied", 461_300_000), ({"rx_hz": 461_400_000}, "failed", 461_200_000)],
)
def test_a_repeaters_form_is_held_too(harbor, admin_client, meanwhile, state, hertz):
    harbor.load()
    address = f"/admin/fleet/sharedrepeater/{SharedRepeater.objects.get().pk}/change/"
    given = {
        "name": "Tower",
        "rx_hz": "461.3",
        "tx_hz": "466.2",
        "color_code": 3,
        "_hold": TOMORROW,
    }
    impact = admin_client.post(address, given).context["impact"]
    assert admin_client.post(address, given | {"_outdates": impact.total}).status_code == 302
    assert SharedRepeater.objects.get().rx_hz == 461_200_000
    SharedRepeater.objects.update(**meanwhile)
    assert (its_day_comes().state, Channel.objects.get(name="Security").rx_hz) == (state, hertz)
