import threading

import pytest
from django.db import connection

from fleet.ltr.planning import audience, index
from fleet.models import Customer, TalkGroup
from sites.models import Site
from tests.forms import text_of


def hearers(customer, talker, mode):
    """{(listener, its selected mode): how}"""
    found = audience.of(Customer.objects.get(name__startswith=customer))
    links = (each for each in found.links if (each.talker, each.talker_mode) == (talker, mode))
    return {(each.listener, each.listener_mode): each.how + "!" * each.inhibited for each in links}


def names(heard):
    return {name for name, _ in heard}


def test_construction_everyone_is_on_mode_1_and_the_trucks_cannot_hear_mode_2(example):
    assert hearers("Alder", "Trucks", 1) == {
        **dict.fromkeys([("Office", 1), ("Owner", 1), ("Trucks", 1)], "direct"),
        **dict.fromkeys([("Office", 2), ("Owner", 2)], "scanning"),
    }
    assert names(hearers("Alder", "Owner", 2)) == {"Office"}
    assert names(hearers("Alder", "Office", 2)) == {"Owner"}


def test_courier_each_van_has_the_dispatcher_and_no_other_van(example):
    for number in range(1, 5):
        assert names(hearers("Swift", f"Van {number}", 1)) == {"Dispatcher"}
        assert hearers("Swift", "Dispatcher", number) == {(f"Van {number}", 1): "direct"}


def test_cable_tv_a_crew_hears_another_group_only_while_scanning(example):
    assert list(hearers("Harbor", "All crews", 2).values()) == [
        "scanning",
        "direct",
        "scanning",
        "scanning",
    ]


def test_appliance_the_vans_reach_each_desk_on_its_own_system(example):
    assert hearers("Two", "Vans", 1) == {("City desk", 1): "direct"}
    assert hearers("Two", "Vans", 2) == {("Branch desk", 1): "direct"}
    assert hearers("Two", "Branch desk", 1) == {("Vans", 1): "scanning", ("Vans", 2): "direct"}


@pytest.mark.parametrize(
    ("options", "how"),
    [
        ({"priority_2": {"talk_group": "All"}, "block": {"from": 1, "to": 20}}, "priority"),
        ({"block": {"from": 1, "to": 20}}, "block"),
        ({"transmit_inhibit": {"from": 1, "to": 20}}, "!"),
        (
            {"transmit_inhibit": {"from": 1, "to": 20}, "priority_1": {"talk_group": "All"}},
            "priority!",
        ),
        ({"transmit_inhibit": {"from": 1, "to": 20}, "talk_group": "All"}, "direct"),
        ({"talk_group": "Yard"}, None),
    ],
)
def test_ids_are_checked_in_the_manuals_order(draft, options, how):
    mode = {"number": 1, "talk_group": "Boss"} | options
    draft.customer["configurations"].append(
        draft.configuration | {"name": "B", "modes": [mode], "radios": []}
    )
    draft.load()
    assert hearers("Acme", "Trucks", 1).get(("B", 1)) == how


@pytest.fixture
def rival(draft):
    mode = {"number": 1, "talk_group": "Own", "block": {"from": 1, "to": 12}}
    radios = [{"serial": "X1"}]
    configuration = draft.configuration | {"name": "Spy", "modes": [mode], "radios": radios}
    own = {"name": "Own", "site": "Hill", "home": 3, "id": 14}
    draft.top["customers"].append(
        {"name": "Rival", "talk_groups": [own], "configurations": [configuration]}
    )
    draft.load()


def test_a_mode_that_nobody_hears_and_what_others_hear_are_pointed_out(rival, admin_client, api):
    acme = Customer.objects.get(name="Acme").pk
    page = text_of(admin_client.get("/admin/planning/who-hears/", {"customer": acme}))
    assert 'Nobody of Acme hears mode 1 of "Trucks"' in page
    assert (
        api.get(f"/api/v1/planning/who-hears/{acme}/").json()["overheard"][0]["listener"]
        == "Spy (Rival)"
    )


def test_free_ids_are_on_the_least_loaded_installed_home_and_outside_others_blocks(rival, api):
    def free(**given):
        answer = api.get(f"/api/v1/planning/ids/{Site.objects.get().pk}/next/", given).json()
        return answer.get("errors") or (answer["home_number"], answer["ids"][0])

    assert free() == (7, 1)
    assert free(count=10) == (7, 11)
    assert free(interconnect=True) == (3, 13)
    assert free(home_number=3, count=2) == (3, 15)
    assert free(home_number=3, customer=Customer.objects.get(name="Rival").pk) == (3, 1)
    assert free(count=239)[0]["rule"] == "id-taken"


def test_the_index_shows_holders_and_load(rival, api):
    home = api.get(f"/api/v1/planning/ids/{Site.objects.get().pk}/").json()["homes"][0]
    states = {each["id"]: each["customer"] or each["state"] for each in home["ids"]}
    assert (home["radios"], home["free"]) == (2, 236)
    assert [states[each] for each in (10, 12, 13, 14, 240)] == [
        "Acme",
        "blocked",
        "free",
        "Rival",
        "reserved",
    ]


def test_requests_at_once_get_different_ids(transactional_db, small):
    site, customer = Site.objects.get(), Customer.objects.get()

    def take(name):
        index.allocate(site, customer, name, 2, False, None)
        connection.close()

    threads = [threading.Thread(target=take, args=[f"T{n}"]) for n in range(8)]
    for step in (threading.Thread.start, threading.Thread.join):
        list(map(step, threads))
    assert TalkGroup.objects.filter(name__startswith="T").count() == 16
