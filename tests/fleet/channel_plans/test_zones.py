import pytest

from fleet.fleetfile.dump import dump
from fleet.fleetfile.load import load
from fleet.models import ChannelPlan, Configuration, Customer, Mode
from fleet.personality import AnalogMode, Personality
from records.changes import review_everything
from records.findings import Refused
from records.models import StoredFinding
from tests.forms import text_of
from tests.grids import Grid
from tests.hotel import Hotel, list_models, places


@pytest.fixture
def hotel(db):
    list_models()
    hotel = Hotel("Acme Zoned", "Acme Flat", "Acme Banked", "Acme Blocks", "Acme Small")
    hotel.load()
    return hotel


def named(model="Acme Zoned"):
    return Configuration.objects.get(model=model)


def test_each_model_gets_what_it_can_hold(hotel):
    assert places("Acme Zoned") == [
        "1:1 Security",
        "1:2 Direct",
        "2:1 Shuttle",
        "3:1 Pool",
        "3:2 Direct",
    ]
    assert places("Acme Flat") == [":1 Security", ":2 Direct", ":3 Shuttle", ":4 Pool"]
    assert places("Acme Banked") == [
        "1:1 Security",
        "1:2 Direct",
        "2:3 Shuttle",
        "3:4 Pool",
        "3:5 Direct",
    ]
    assert places("Acme Blocks")[1:4] == ["1:2 Direct", "2:11 Shuttle", "3:21 Pool"]
    assert places("Acme Small") == ["1:1 Security", "2:1 Shuttle"]
    finding = StoredFinding.objects.get(rule="plan-fit")
    assert '"Direct" in Guards (no room)' in finding.message and "for its zone" in finding.message


def test_a_configuration_picks_zones_in_its_own_order_and_the_dump_loads_unchanged(hotel):
    for each in hotel.configurations[:2]:
        each["zones"] = ["grounds", "Guards"]
    hotel.load()
    assert named().zone_names == "Grounds\nGuards\n"
    assert places("Acme Flat") == [":1 Pool", ":2 Direct", ":3 Security"]
    report = load((text := dump()).encode(), "dump")
    assert (dump(), +report.changed, report.replaced) == (text, {}, [])


@pytest.mark.parametrize(
    ("edit", "words"),
    [
        (lambda x: x.configurations[0].update(zones=["Guard"]), 'Did you mean "Guards"'),
        (lambda x: x.plan.update(channels=["Pool"]), "either"),
        (lambda x: x.zones[1].update(name="guards"), "Two zones"),
        (lambda x: x.zones[1].update(name="Guards"), "Another zone"),
        (lambda x: x.zones[1].update(channels=[]), "no channel"),
        (lambda x: x.zones[1].update(name="x" * 101), "100"),
        (lambda x: x.configurations[0].update(zone_names=["A"]), "plan names its zones"),
    ],
)
def test_a_fault_in_zones_is_refused_with_its_line(hotel, edit, words):
    before = dump()
    edit(hotel)
    finding = hotel.refusal()[0]
    assert (words in finding.message, "line" in finding.subject) == (True, True), finding
    assert dump() == before


def test_a_renamed_zone_stays_picked_and_outdates_only_radios_that_show_it(hotel, admin_client):
    hotel.configurations[1]["zones"] = ["Front desk"]
    hotel.load()
    digests = dict(Configuration.objects.values_list("model", "digest"))
    grid = Grid(admin_client, ChannelPlan.objects.get())
    grid.rows[2]["zone"] = "Lobby"
    assert "3 zones: Guards (2 channels), Lobby (1 channel)" in str(grid.save()["impact"])
    assert "grid" in grid.merge()
    assert named("Acme Flat").zones == "Lobby\n"
    changed = Configuration.objects.exclude(digest__in=digests.values())
    assert {each.model for each in changed} == {"Acme Zoned", "Acme Banked"}

    grid = Grid(admin_client, ChannelPlan.objects.get())
    del grid.rows[2]
    assert 'picks the zone "Lobby"' in str(grid.faults())


def test_a_zone_that_is_removed_is_named_before_saving(hotel, admin_client):
    grid = Grid(admin_client, ChannelPlan.objects.get())
    del grid.rows[:2]
    assert grid.save()["impact"][0] == 'The zone "Guards" is removed, with its 2 channels.'


def test_two_tabs_that_rename_different_zones_keep_both(hotel, admin_client):
    one, other = (Grid(admin_client, ChannelPlan.objects.get()) for _ in range(2))
    one.rows[2]["zone"] = "Lobby"
    other.rows[0]["zone"] = other.rows[1]["zone"] = "Patrol"
    assert "grid" in one.merge() and "grid" in other.merge()
    assert named().zone_names == "Patrol\nLobby\nGrounds\n"


def test_own_zones_are_moved_and_renamed_in_the_grid_with_what_is_left_alone(hotel, admin_client):
    own = named()
    own.channel_plan, own.keep = None, "2:3"
    own.save()
    grid, digest = Grid(admin_client, own), named().digest
    assert "grid" in grid.save() and named().digest == digest
    grid = Grid(admin_client, own)
    grid.rows.insert(0, grid.rows.pop(2) | {"zone": "Lobby"})
    assert 'just these zones: "Lobby", "Guards" and "Grounds"' in grid.save()["impact"][0]
    assert "grid" in grid.merge()
    assert (places("Acme Zoned")[:2], named().keep) == (["1:1 Shuttle", "2:1 Security"], "3")


def test_rest_keeps_zones_unless_told_to_drop_them(hotel, api):
    url = f"/api/v1/channel-plans/{ChannelPlan.objects.get().pk}/"
    plan = api.get(url).json()
    assert api.put(url, plan).json()["zones"] == plan["zones"]
    assert api.patch(url, {"channels": plan["channels"][:2]}).status_code == 409
    assert api.put(url, plan | {"zones": plan["zones"][::-1]}).status_code == 200
    assert api.get(f"/api/v1/configurations/{named().pk}/").json()["zone_names"][0] == "Grounds"
    assert api.patch(url, {"zones": []}).status_code == 200
    assert places("Acme Zoned") == [":1 Pool", ":2 Direct", ":3 Shuttle", ":4 Security"]


def test_the_card_and_the_matrix_show_zones(hotel, admin_client):
    card = text_of(admin_client.get(f"/admin/configurations/{named().pk}/card/"))
    assert "Zone 2: Front desk 1 Shuttle" in card
    card = text_of(admin_client.get(f"/admin/configurations/{named('Acme Blocks').pk}/card/"))
    assert "Bank 2: Front desk 11 Shuttle" in card
    matrix = text_of(admin_client.get(f"/admin/customers/{Customer.objects.get().pk}/channels/"))
    assert "2 in Guards, 2 in Grounds" in matrix


LIST = "Bank,Name,Receive,Transmit\nGuards,Gate,461.2,466.2\n,Direct,464.5,\nDesk,Direct,464.5,\n"


def test_an_import_and_an_export_keep_zones(cli, tmp_path):
    list_models()
    Customer(name="Harbor").save()
    (file := tmp_path / "list.csv").write_text(LIST)
    command = ["import", "channels", file, "--customer", "Harbor"]
    for model in ("Acme Zoned", "Acme Banked"):
        run = cli(*command, "--configuration", model, "--model", model)
        assert run.code == 0, run.err
        assert named(model).zone_names == "Guards\nDesk\n"
    assert places("Acme Zoned") == ["1:1 Gate", "1:2 Direct", "2:1 Direct"]
    assert places("Acme Banked") == ["1:1 Gate", "1:2 Direct", "2:3 Direct"]

    assert cli("export", "channels", "--output", file).code == 0
    assert cli(*command, "--plan", "Main").code == 0
    entries = ChannelPlan.objects.get().entries.all()
    assert [(x.zone, x.channel.name, x.channel.sent_hz) for x in entries] == [
        ("Guards", "Gate", 466_200_000),
        ("Guards", "Direct", 464_500_000),
        ("Desk", "Direct", 464_500_000),
    ]


@pytest.fixture
def released(db):
    """Modes that name their zones by number, in a configuration with no names for them."""
    list_models()
    own = {"name": "Old", "model": "Acme Zoned"}
    own["modes"] = [{"number": 1, "zone": zone, "channel": "Pool"} for zone in ("2", "10", "")]
    (hotel := Hotel()).configurations.append(own)
    hotel.load()
    return hotel


def test_released_modes_keep_their_digest_and_are_shown_in_order(released, admin_client):
    pool = {"number": 1, "name": "Pool", "rx_hz": 464_550_000, "tx_hz": 464_550_000, "scan": False}
    channels = tuple(AnalogMode(zone=zone, **pool) for zone in ("", "10", "2"))
    assert named().digest == Personality("Acme Zoned", channels=channels).digest
    assert [row["zone"] for row in Grid(admin_client, named()).rows] == ["", "2", "10"]


def test_no_zone_and_zone_1_cannot_hold_one_number_but_a_stored_pair_only_warns(released):
    (mode := Mode.objects.get(zone="10")).zone = "1"
    with pytest.raises(Refused, match="first zone too"):
        mode.save()
    Mode.objects.filter(zone="10").update(zone="1")
    assert [x.severity for x in review_everything() if x.rule == "mode-count"] == ["warning"]
