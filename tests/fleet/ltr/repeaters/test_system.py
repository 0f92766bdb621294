"""The rules between customers and between sites. Numbers are sections of the planning manual."""

from random import Random

import pytest
import yaml

from fleet import resolve
from fleet.fleetfile.dump import dump
from fleet.ltr.planning import audience, index
from fleet.ltr.repeaters import worksheet
from fleet.models import Configuration, Customer, Radio, SentPersonality
from fleet.plans import plan_of
from records.models import Revision, StoredFinding
from sites import numbering
from sites.bandplan import group_channels
from sites.models import Site
from tests.fleets import put
from tests.forms import edit_url, submit, text_of


def warned(rule):
    return [each.message for each in StoredFinding.objects.filter(rule=rule, severity="warning")]


def plumber(draft, number=2, **mode):
    vans = {"name": "Vans", "model": "ESP504", "coverage_area": "Town"}
    draft.top["customers"].append(
        {
            "name": "Plumber",
            "talk_groups": [{"name": "Vans", "site": "Hill", "home": 3, "id": number}],
            "configurations": [vans | {"modes": [{"number": 1, "talk_group": "Vans"} | mode]}],
        }
    )


def site_on(group, name, letter="A", **more):
    pairs = zip(group_channels(group), numbering.SETS[letter], strict=True)
    repeaters = [{"channel": channel, "number": number} for channel, number in pairs]
    place = {"latitude": 47.0, "longitude": -122.0}
    return {"name": name, "area_bit": 0, "repeaters": repeaters} | place | more


def test_an_inhibit_block_is_avoided_shown_and_warned_of(draft):
    draft.mode["transmit_inhibit"] = {"from": 1, "to": 20}
    draft.load()
    hill = Site.objects.get()
    assert index.next_free(hill, None, 1, number=3)[1] == range(21, 22)
    assert index.next_free(hill, Customer.objects.get(), 1, number=3)[1] == range(1, 2)
    assert index.homes(hill)[0].state(2) == "inhibited"
    plumber(draft)
    put(draft.top | {"customers": draft.top["customers"][1:]})
    assert '"Vans" of Plumber (ID 2)' in warned("inhibit-overlap")[0]
    for customer in Customer.objects.all():
        (link,) = audience.of(customer).locking
        assert (link.talker[:4], link.listener[:6]) == ("Vans", "Trucks")


def test_the_manuals_own_inhibit_block_reaches_250(draft):  # 4.5
    draft.mode["transmit_inhibit"] = {"from": 1, "to": 250}
    assert draft.load().warnings == []


def test_a_dispatch_group_may_have_a_reserved_id_where_the_site_allows_it(draft):  # 3.7.7
    draft.site["reserved_ids"], draft.groups[0]["id"] = True, 245
    assert [each.rule for each in draft.load().warnings] == ["id-range"]


@pytest.mark.parametrize(("north", "hit"), [(47.002, True), (47.004, False)])
def test_groups_1_and_11_on_one_tower_mix(db, north, hit):  # 5.4.1
    put({"format": 1, "sites": [site_on(1, "A"), site_on(11, "B", latitude=north, neighbor=True)]})
    assert sum("channel 11, 41, 71, 101 and 131" in x for x in warned("intermod")) == 2 * hit


@pytest.mark.parametrize(("neighbor", "warnings"), [(False, 0), (True, 2)])
def test_own_sites_under_one_phase_ii_block_may_be_close(db, neighbor, warnings):  # 2.2.2
    near = site_on(2, "B", "B", latitude=47.3, license_block="A", neighbor=neighbor)
    put({"format": 1, "sites": [site_on(2, "A", license_block="A"), near]})
    assert len(warned("co-channel-spacing")) == warnings


@pytest.mark.parametrize(("step", "warnings"), [(1, 1), (4, 0)])
def test_numbers_are_spread_outside_the_trunked_groups_too(db, step, warnings):  # 3.7.2
    repeaters = [{"channel": 21 + n, "number": 1 + step * n} for n in range(5)]
    put({"format": 1, "sites": [{"name": "A", "area_bit": 0, "repeaters": repeaters}]})
    assert len(warned("repeater-set")) == warnings


def test_sets_are_drawn_and_a_second_group_lies_evenly_between_the_first():  # 3.7.2
    firsts = {numbering.propose(group_channels(2), [], dice=Random(n)).sets[0] for n in range(99)}
    assert len(firsts) > 15
    for n in range(9):
        second = numbering.propose(group_channels(7), [], [0], numbering.SETS["A"], dice=Random(n))
        assert sorted(second.numbers.values()) == numbering.SETS["C"]


@pytest.mark.parametrize(
    ("edit", "rule"),
    [
        ({"receive_only": True, "alerts": ["transpond"]}, "transpond"),  # Table 3.1
        ({"talk_group": "Phone", "priority_1": {"talk_group": "Phone"}}, "interconnect"),  # 3.2.12
    ],
)
def test_a_mode_that_cannot_work_as_meant_warns(draft, edit, rule):
    draft.groups.append({"name": "Phone", "site": "Hill", "home": 3, "id": 9, "interconnect": True})
    draft.mode |= edit
    assert [each.rule for each in draft.load().warnings] == [rule]


def test_a_data_mode_warns_while_scan_is_on_even_off_the_list(draft):  # 3.9.1
    draft.configuration |= {"model": "ESP520DX", "scan": True}
    draft.mode["data"] = {"talk_group": "Boss"}
    draft.configuration["modes"].append({"number": 2, "talk_group": "Yard", "scan": True})
    draft.load()
    assert warned("data-scan")[0].endswith("Turn scan off.")


def test_a_trunked_mode_may_carry_its_home_alone(draft):  # 3.6.1
    draft.mode["home_only"] = True
    draft.load()
    (mode,) = resolve.personality(plan_of(Configuration.objects.get())).modes
    assert (mode.trunked, [each.number for each in mode.repeaters]) == (True, [3])


@pytest.mark.parametrize(("masters", "warnings"), [(None, 0), (0, 1), (1, 0), (2, 1)])
def test_one_controller_is_the_sync_master(draft, masters, warnings):  # 3.7.4
    for at, repeater in enumerate(draft.repeaters if masters is not None else ()):
        repeater |= {"controller": "Zetron 49", "sync_master": at < masters}
    draft.load()
    assert len(warned("sync-master")) == warnings


def test_a_repeater_that_no_radio_carries_is_told_before_it_is_saved(small, admin_client):  # 3.7.8
    SentPersonality.keep(held := resolve.personality(plan_of(Configuration.objects.get())))
    Radio.objects.update(written_digest=held.digest)
    small.repeaters.append({"number": 15, "channel": 92, "installed": False})
    small.load()
    url, on_air = edit_url(Site.objects.get()), {"repeaters-3-installed": "on"}
    assert "Repeater 15 is on the air, but not yet in 1 radio" in text_of(
        submit(admin_client, url, on_air)
    )
    assert not warned("repeater-not-carried")
    submit(admin_client, url, on_air | {"_outdates": "0"})
    assert warned("repeater-not-carried")


def sign_all():
    for sheet in worksheet.worksheets(Site.objects.get()):
        worksheet.sign_off(sheet.repeater, sheet.code, "me")


def test_the_validator_follows_new_and_departed_customers(draft, api):  # 3.3.1.1
    draft.site |= {"call_validator": True, "call_sign": "WPAB123"}
    draft.load()
    sign_all()
    assert not StoredFinding.objects.exists()
    first = worksheet.worksheets(hill := Site.objects.get())[0]
    assert first.wanted["settings"].items() >= {
        ("Transmit frequency", "220.0075 MHz"),  # Table 2.1
        ("Receive frequency", "221.0075 MHz"),
        ("Station ID", "WPAB123, every 30 minutes"),
    }
    plumber(draft)
    draft.customer["archived"] = True
    draft.load()
    assert [x[:39] for x in warned("validator")] == ["It is not yet in the validator at Hill,"]
    url = f"/api/v1/repeater-worksheets/{first.repeater.pk}/"
    assert api.get(url).json()["reasons"][:2] == [
        "Add home 3, ID 2 to the validator (Plumber: Vans)",
        "Remove home 3, ID 10 from the validator (Acme: All)",
    ]
    assert api.get(f"/api/v1/planning/valid-ids/{hill.pk}/").content.splitlines()[1:3] == [
        b"3,2,Plumber: Vans,no,valid",
        b"3,10,Acme: All,no,remove",
    ]
    assert api.post(f"{url}sign-off/", {"code": first.code}).status_code == 409
    sign_all()
    assert not StoredFinding.objects.exists()


def test_reserved_ids_are_given_to_nobody(draft):  # 3.7.1
    draft.site["reservations"] = [{"home": 3, "from": 1, "to": 9, "holder": "Roamers"}]
    draft.load()
    assert index.next_free(Site.objects.get(), None, 1, number=3)[1] == range(12, 13)
    assert "IDs 1-9 for Roamers" in audience.of(Customer.objects.get()).reserved[0]
    plumber(draft)
    assert "for Roamers" in draft.refusal()[0].message


def test_an_agreed_share_raises_no_warning_and_is_dumped(draft):  # 3.7.1
    plumber(draft, priority_1={"talk_group": "All of Acme"}, block={"from": 2, "to": 10})
    assert draft.refusal()
    draft.groups[0]["shared_with"] = ["Plumber"]
    assert draft.load().warnings == []
    heard = audience.of(Customer.objects.get(name="Acme"))
    assert ([each.how for each in heard.shared], heard.overheard) == (["priority"], [])
    before = Revision.objects.count()
    put(yaml.safe_load(dump()))
    assert Revision.objects.count() == before
    draft.groups[0]["shared_with"], draft.top["customers"][1:] = [], []
    assert draft.refusal()[0].rule == "wrong-customer"
