"""Two users with one grid open."""

import pytest

from fleet.models import Channel, ChannelPlan, Configuration
from tests.fleets import Buses
from tests.grids import Grid


@pytest.fixture
def tabs(db, admin_client):
    fleet = Buses()
    fleet.customer["channel_plans"] = [{"name": "All", "channels": ["Routes", "Yard", "Trips"]}]
    fleet.load()
    owners = {"plan": ChannelPlan.objects.get(), "own": Configuration.objects.get(name="Buses")}
    return lambda kind: [Grid(admin_client, owners[kind]) for _ in range(2)]


def names(answer):
    return [row["channel_name"] for row in answer["grid"]["rows"]]


def new(name, number):
    return {"channel_name": name, "rx": "464.5", "number": str(number)}


@pytest.mark.parametrize("kind", ["plan", "own"])
def test_each_keeps_the_cells_and_rows_that_the_other_left_alone(tabs, kind):
    mine, theirs = tabs(kind)
    theirs.edit(0, rx_tone="67.0").rows.append(new("Gate", 4))
    del theirs.rows[1]
    assert "grid" in theirs.merge()
    mine.edit(0, power="low", scan=True).rows.append(new("Dock", 5))
    answer = mine.merge()
    assert names(answer) == ["Routes", "Trips", "Gate", "Dock"]
    first = answer["grid"]["rows"][0]
    assert (first["rx_tone"], first["power"], first["scan"]) == ("67.0", "low", True)


@pytest.mark.parametrize("kind", ["plan", "own"])
def test_it_asks_at_the_cell_that_both_changed_and_then_replaces_only_that(tabs, kind):
    mine, theirs = tabs(kind)
    theirs.edit(1, rx_tone="67.0", power="high").merge()
    (fault,) = mine.edit(1, rx_tone="100.0").merge()["faults"]
    assert (fault["row"], fault["column"], '"67.0"' in fault["message"]) == (1, "rx_tone", True)
    mine.merge()
    assert Channel.objects.values_list("rx_tone", "power").get(name="Yard") == ("100.0", "high")


@pytest.mark.parametrize("kind", ["plan", "own"])
@pytest.mark.parametrize("remover", [0, 1])
def test_it_asks_about_a_row_that_one_removed_and_the_other_changed(tabs, kind, remover):
    both = tabs(kind)
    del both[remover].rows[1]
    both[1 - remover].edit(1, scan=True)
    both[0].merge()
    assert "after you opened it" in both[1].merge()["faults"][0]["message"]
    assert ("Yard" in names(both[1].merge())) == (remover == 0)


def test_a_plans_new_order_stays_unless_both_changed_it(tabs):
    mine, theirs = tabs("plan")
    late, _ = tabs("plan")
    theirs.rows.reverse()
    theirs.merge()
    assert names(mine.edit(0, scan=True).merge()) == ["Trips", "Yard", "Routes"]
    late.rows.append(late.rows.pop(0))
    assert "order was changed" in late.merge()["faults"][0]["message"]


def test_a_row_with_only_a_channels_name_never_changes_that_channel(tabs):
    grid, _ = tabs("own")
    grid.rows[1] = new("Yard", 2)
    assert "has other values (464.5500 D023N" in grid.faults()[1, "channel_name"]


def test_every_position_plan_and_configuration_is_named_first(tabs):
    grid, _ = tabs("own")
    grid.rows.append(grid.rows[2] | {"id": None, "number": "7"})
    (line,) = grid.edit(2, tx="+3").save()["impact"]
    assert "transmit frequency: 457.3125 → 455.3125" in line
    assert 'position 3 in the plan "All" and channels 3 and 7 in the configuration "Buses"' in line
