import re

import pytest
import yaml
from django.urls import reverse

from benchmarks import plans
from fleet.fleetfile.dump import dump
from fleet.fleetfile.load import load
from fleet.models import Channel, ChannelPlan, Configuration, Customer
from fleet.pages.listing import lines
from fleet.pages.records import wanted_by
from records.findings import Refused
from records.history.reverting import revert
from records.models import Revision, StoredFinding
from staff.models import User
from tests.fleets import put
from tests.forms import edit_url, text_of
from tests.grids import Grid

UHF = [f"U{n}" for n in range(1, 10)]


@pytest.fixture
def school(chirp):
    """The TK-8108 has eight channels, on UHF alone. The UV-5R has 128, on both bands."""
    channels = [{"name": name, "rx_mhz": f"461.{n}"} for n, name in enumerate(UHF, 1)]
    customer = {
        "name": "School",
        "channels": [*channels, {"name": "V", "rx_mhz": "151.625"}],
        "channel_plans": [{"name": "Main", "channels": ["U1", "V", *UHF[1:]]}],
        "configurations": [
            {"name": "Buses", "model": "Kenwood TK-8108", "channel_plan": "Main"},
            {"name": "Yard", "model": "Baofeng UV-5R", "channel_plan": "Main"},
        ],
    }
    put(top := {"format": 1, "customers": [customer]})
    return top


def held(name):
    return [each.channel.name for each in Configuration.objects.get(name=name).modes.all()]


def test_each_model_takes_what_it_can_and_says_what_it_leaves_out(school, admin_client):
    assert held("Yard") == ["U1", "V", *UHF[1:]]
    assert held("Buses") == UHF[:8]
    message = StoredFinding.objects.get(rule="plan-fit").message
    assert '"V" (out of band); "U9" (no room)' in message
    page = text_of(admin_client.get(f"/admin/customers/{Customer.objects.get().pk}/channels/"))
    assert "out of band" in page.lower()


def test_a_moved_channel_reaches_all_and_can_be_reverted(school, admin_client, admin_user):
    grid = Grid(admin_client, ChannelPlan.objects.get())
    grid.rows.insert(0, grid.rows.pop())
    (told,) = grid.save()["impact"]
    assert '"U8" (no room)' in told
    assert "grid" in grid.save([told])
    assert (held("Buses")[:2], held("Yard")[:3]) == (["U9", "U1"], ["U9", "U1", "V"])
    revert(Revision.objects.first(), admin_user)
    assert (held("Buses"), held("Yard")[-1]) == (UHF[:8], "U9")


def test_a_channel_that_is_retuned_into_the_band_joins(school):
    channel = Channel.objects.get(name="V")
    channel.rx_hz = 464_500_000
    channel.save()
    assert held("Buses")[:2] == ["U1", "V"]


def test_a_followers_modes_are_not_edited_by_hand(school):
    with pytest.raises(Refused, match='follows the plan "Main"'):
        Configuration.objects.get(name="Buses").modes.first().delete()


def test_a_dump_names_the_plan_and_loads_unchanged(school):
    top, before = yaml.safe_load(dump()), Revision.objects.count()
    assert all("modes" not in each for each in top["customers"][0]["configurations"])
    put(top)
    assert Revision.objects.count() == before


def test_modes_beside_a_plan_are_refused(school):
    school["customers"][0]["configurations"][0]["modes"] = [{"number": 1, "channel": "U2"}]
    with pytest.raises(Refused, match="follows a channel plan"):
        put(school)


def test_rest_reorders_a_plan(school, api):
    plan = api.get("/api/v1/channel-plans/").json()["results"][0]
    answer = api.patch(f"/api/v1/channel-plans/{plan['id']}/", {"channels": plan["channels"][::-1]})
    assert answer.status_code == 200
    assert held("Buses") == UHF[:0:-1]


@pytest.mark.parametrize(
    ("cell", "typo", "words"),
    [("rx", "46.1", "uses 46.1000 MHz"), ("rx_tone", "141.4", "uses the tone 141.4")],
)
def test_a_typo_that_drops_a_channel_is_told_before_and_after_the_save(
    school, admin_client, cell, typo, words
):
    grid = Grid(admin_client, ChannelPlan.objects.get()).edit(0, **{cell: typo})
    asked = grid.save()
    assert [(x["row"], x["column"], words in x["message"]) for x in asked["marks"]] == [
        (0, cell, True)
    ]
    assert sum('leaves out "U1"' in x and "move up" in x for x in asked["impact"]) == 2
    assert held("Yard")[0] == "U1"
    shown = grid.save(asked["impact"])["grid"]["faults"]
    assert sum('leaves out "U1"' in each["message"] for each in shown) == 2


def test_power_is_shown_as_the_radio_sends_it(school, admin_client):
    """The lowest level is 1 W in CHIRP's UV-5R, and 5 W in its TK-8108. Its 2022 release cuts
    that to a whole 36 dBm, which is 4 W."""
    school["customers"][0]["channels"][0]["power"] = 2
    put(school)
    for name, watts in (("Buses", "[45] W"), ("Yard", "1 W")):
        personality = wanted_by(Configuration.objects.get(name=name))
        assert re.fullmatch(f"narrow, {watts}", lines(personality)[0].options)
    warned = StoredFinding.objects.get(rule="power-level")
    assert re.search('TK-8108 will send [45] W, its nearest level, on "U1"', warned.message)


def test_a_channel_that_has_moved_since_it_was_added_is_not_reverted_by_its_place(
    school, admin_user
):
    plan, channels = (
        ChannelPlan.objects.create(customer=Customer.objects.get(), name="P"),
        list(Channel.objects.all()[:3]),
    )
    plan.set_channels([(each, False) for each in channels[:2]])
    plan.set_channels([(each, False) for each in channels])
    appended = Revision.objects.first()
    plan.set_channels([(each, False) for each in reversed(channels)])
    with pytest.raises(Refused, match="edited since"):
        revert(appended, admin_user)


def test_rest_does_not_take_modes_for_a_follower(school, api):
    modes = [{"number": 1, "channel": Channel.objects.get(name="U9").pk}]
    url = f"/api/v1/configurations/{Configuration.objects.get(name='Buses').pk}/"
    assert "follows the plan" in str(api.patch(url, {"modes": modes}).data)


@pytest.mark.parametrize("kind", [Channel, ChannelPlan])
def test_a_plan_and_its_channel_stay_with_one_customer(db, kind):
    own, other = (Customer.objects.create(name=name) for name in ("Own", "Other"))
    channel = Channel.objects.create(customer=own, name="A", rx_hz=461_100_000)
    ChannelPlan.objects.create(customer=own, name="P").set_channels([(channel, False)])
    (moved := kind.objects.get()).customer = other
    with pytest.raises(Refused, match="wrong-customer"):
        moved.save()


def test_a_channel_that_is_there_twice_is_dumped_as_it_is_scanned(school):
    plan, channel = ChannelPlan.objects.get(), Channel.objects.get(name="U1")
    plan.set_channels([(channel, True), (channel, False)])
    before = list(plan.entries.values_list("scan"))
    put(yaml.safe_load(dump()))
    assert list(plan.entries.values_list("scan")) == before == [(True,), (True,)]


def test_a_new_mdx_follows_the_chosen_plan(db, admin_client):
    customer = Customer.objects.create(name="Own")
    channel = Channel.objects.create(
        customer=customer, name="A", rx_hz=851_012_500, tx_hz=806_012_500
    )
    (plan := ChannelPlan.objects.create(customer=customer, name="P")).set_channels(
        [(channel, False)]
    )
    given = f"customer={customer.pk}&name=M&model=Ericsson+MDX&channel_plan={plan.pk}&next=1"
    admin_client.post(f"{reverse('new-configuration')}?{given}")
    assert held("M") == ["A"]
    assert b'name="channel_plan"' in admin_client.get(edit_url(Configuration.objects.get())).content


def test_rest_scans_only_what_is_in_the_plan(school, api):
    given = {"channels": [Channel.objects.first().pk], "scanned": [Channel.objects.last().pk]}
    assert (
        api.patch(f"/api/v1/channel-plans/{ChannelPlan.objects.get().pk}/", given).status_code
        == 400
    )


def test_a_tick_is_reverted_on_its_own_channel_wherever_that_is_now(school, admin_user):
    plan, (one, other) = (
        ChannelPlan.objects.create(customer=Customer.objects.get(), name="P"),
        Channel.objects.all()[:2],
    )
    plan.set_channels([(one, False), (other, True)])
    plan.set_channels([(one, True), (other, True)])
    ticked = Revision.objects.first()
    plan.set_channels([(other, True), (one, True)])
    revert(ticked, admin_user)
    assert [(x.channel, x.scan) for x in plan.entries.all()] == [(other, True), (one, False)]


def test_reverting_a_plans_save_costs_no_query_for_each_position(db, admin_client):
    costs = []
    for size in (10, 30):
        load(plans.fleet(name := f"Plan of {size}", size), "plans")
        digests = set(Configuration.objects.values_list("pk", "digest"))
        (_, saving), (_, opening) = plans.remove_first(admin_client, name)
        follower = Configuration.objects.filter(customer__name=name).first()
        assert [x.channel.name for x in follower.modes.all()] == [f"C{n}" for n in range(1, size)]
        gone = Revision.objects.filter(kind="fleet.channelplan", action="deleted").first()
        assert gone.changes["channel"][0] == "C0"
        revert(Revision.objects.latest("pk"), User.objects.get())
        assert set(Configuration.objects.values_list("pk", "digest")) == digests
        costs.append((saving, opening))
    assert costs[0] == costs[1]
