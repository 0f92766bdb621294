import pytest

from fleet.models import Channel, Configuration, Mode, Radio
from records.models import Revision
from tests.fleets import Buses
from tests.grids import Grid


@pytest.fixture
def buses(db, admin_client):
    (draft := Buses()).load()
    return Grid(admin_client, Configuration.objects.get(name=draft.configuration["name"]))


def test_a_mode_is_offered_only_its_customers_talk_groups_within_coverage(example, admin_client):
    grid = Grid(admin_client, Configuration.objects.get(name="City desk"))
    offered = " ".join(words for _, words in grid.columns["talk_group"]["options"])
    assert "City service (Cougar Mountain, home 15, ID 56)" in offered
    assert "Branch service" not in offered
    assert "All call" not in offered


@pytest.mark.parametrize(
    ("model", "has", "lacks", "capacity"),
    [("ESP504", "priority_2", "data", 4), ("ESP604", "data", "priority_2", 4)],
)
def test_only_what_the_model_has_is_offered(draft, admin_client, model, has, lacks, capacity):
    draft.configuration["model"] = model
    draft.load()
    grid = Grid(admin_client, Configuration.objects.get())
    assert (has in grid.columns, lacks in grid.columns) == (True, False)
    assert grid.data["capacity"] == capacity


def test_an_analog_radio_has_no_trunking_columns(buses):
    assert not buses.columns.keys() & {"talk_group", "priority_1", "trunked"}


def test_saving_untouched_rows_changes_nothing(example, buses, admin_client):
    before = Revision.objects.count()
    for configuration in Configuration.objects.all():
        assert "grid" in Grid(admin_client, configuration).save()
    assert Revision.objects.count() == before


def test_modes_can_trade_numbers(draft, admin_client):
    draft.configuration["modes"].append({"number": 2, "talk_group": "Yard"})
    draft.load()
    Grid(admin_client, Configuration.objects.get()).edit(0, number="2").edit(1, number="1").save()
    assert Mode.objects.get(number=1).talk_group.name == "Yard"


def test_each_fault_is_at_its_cell_and_nothing_is_saved(buses):
    before = Revision.objects.count()
    buses.edit(0, rx_tone="999").edit(1, tx="banana", number="x")
    buses.rows.append({"number": "9", "channel_name": "New", "rx": ""})
    assert buses.faults().keys() == {
        (0, "rx_tone"),
        (1, "tx"),
        (1, "number"),
        (len(buses.rows) - 1, "rx"),
    }
    assert Revision.objects.count() == before


@pytest.mark.parametrize(
    ("cells", "column"),
    [
        ({"number": "21"}, "number"),
        ({"block": "20-19"}, "block"),
        ({"talkaround": 1}, "talkaround"),
    ],
)
def test_a_broken_rule_is_at_its_cell(small, admin_client, cells, column):
    assert Grid(admin_client, Configuration.objects.get()).edit(0, **cells).faults().keys() == {
        (0, column)
    }


def test_a_channel_is_made_in_place_with_an_offset(buses):
    row = {"number": "7", "channel_name": "Depot", "rx": "461.1", "tx": "+5", "tx_tone": "1Z"}
    buses.rows.append(row)
    assert "grid" in buses.save()
    channel = Mode.objects.get(number=7).channel
    assert (channel.rx_hz, channel.tx_hz, channel.tx_tone) == (461_100_000, 466_100_000, "100.0")


def test_an_edit_is_held_until_its_impact_is_agreed_to(buses):
    for configuration in Configuration.objects.all():
        configuration.radios.update(written_digest=configuration.digest)
    impact = buses.edit(0, rx_tone="67.0").save()["impact"]
    assert impact[0].startswith(f"{Radio.objects.count()} radios of")
    assert "receive tone: 146.2 → 67.0" in impact[1]
    assert all(
        f'channel 1 in the configuration "{x}"' in impact[1] for x in ("Buses", "Supervisors")
    )
    assert not Channel.objects.filter(rx_tone="67.0").exists()
    assert "grid" in buses.save(impact)
    assert Channel.objects.filter(rx_tone="67.0").count() == 1


def test_what_someone_else_saved_meanwhile_is_not_overwritten(buses):
    channel = Channel.objects.get(pk=buses.rows[0]["channel"])
    channel.rx_tone = "71.9"
    channel.save()
    assert "meanwhile" in buses.edit(0, power="1").faults()[0, "channel_name"]


@pytest.mark.parametrize(
    "rows", [5, [5], [{"id": [], "channel": {}, "number": [], "rx": {"a": 1}, "name": "\0"}]]
)
def test_rows_that_the_page_never_sends_are_refused(buses, rows):
    buses.rows = rows
    assert buses.faults()


@pytest.mark.parametrize("at", [0, 9])
def test_a_new_row_does_not_change_the_channel_of_another_row(buses, at):
    name, number = buses.rows[0]["channel_name"], "7"
    buses.rows.insert(
        at, {"number": number, "channel_name": name.upper(), "rx": "463.5", "edited": True}
    )
    assert "has this name with other values" in str(buses.faults())


def test_a_row_with_no_name_does_not_change_a_channel_that_is_named_as_its_frequency(buses):
    customer = Configuration.objects.first().customer
    Channel(customer=customer, name="463.5", rx_hz=463_500_000, tx_hz=468_500_000).save()
    buses.rows.append({"number": "7", "rx": "463.5", "edited": True})
    assert "a name of its own" in str(buses.faults())
