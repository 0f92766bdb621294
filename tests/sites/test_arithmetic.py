"""Figures from SEA's system planning manual."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from sites import antenna, bandplan, geography, limits, numbering


@pytest.mark.parametrize(
    ("channel", "base"),
    [
        (1, 220.0025),
        (40, 220.1975),
        (81, 220.4025),
        (121, 220.6025),
        (166, 220.8275),
        (200, 220.9975),
    ],
)
def test_table_2_1(channel, base):
    assert (bandplan.base_hz(channel), bandplan.mobile_hz(channel)) == (
        round(base * 1e6),
        round(base * 1e6) + 10**6,
    )


def test_table_2_2():
    assert bandplan.group_channels(1) == [1, 31, 61, 91, 121]
    assert bandplan.group_channels(13) == [13, 43, 73, 103, 133]
    assert bandplan.group_channels(20) == [20, 50, 80, 110, 140]
    assert sum(bool(bandplan.group_position(channel)) for channel in bandplan.CHANNELS) == 100


def test_table_2_6():
    tops = [150, 225, 300, 450, 600, 750, 900, 1050]
    assert [limits.erp_limit_w(top) for top in tops] == [500, 250, 125, 60, 30, 20, 15, 10]
    assert [limits.erp_limit_w(top + 1) for top in tops] == [250, 125, 60, 30, 20, 15, 10, 5]


def test_the_numbering_chart():
    rows = {
        "A": [1, 5, 9, 13, 17],
        "F": [6, 10, 14, 18, 2],
        "M": [13, 17, 1, 5, 9],
        "T": [20, 4, 8, 12, 16],
    }
    assert rows.items() <= numbering.SETS.items()
    assert len(numbering.SETS) == 20


def test_table_5_2():
    assert antenna.intermod_channels(1) == [11, 41, 71, 101, 131, 161, 191]
    assert antenna.intermod_channels(10) == [20, 50, 80, 110, 140, 170, 200]
    assert antenna.intermod_channels(11) == [21, 51, 81, 111, 141, 171]
    assert antenna.intermod_channels(20) == [30, 60, 90, 120, 150, 180]


def test_table_5_1_and_the_pair_that_it_omits():
    found = {
        (sender, victim): hit.direct
        for sender in bandplan.GROUPS
        for victim in bandplan.GROUPS
        for hit in antenna.intermod_hits({sender, *bandplan.group_channels(victim)})
        if hit.source == f"group {sender}"
    }
    table = {
        (g, g + 10 + side): not side for g in range(1, 12) for side in (-1, 0, 1) if g + side <= 10
    }
    assert found == table | {(20, 1): False}


@pytest.mark.parametrize(
    ("channels", "losses", "chart"),
    [
        (10, [3.0, 4.6], [42.4, 17.4, 29.5, 294.8, 1737.8]),
        (15, [1.0, 4.8], [44.2, 26.3, 36.3, 544.0, 5918.1]),
        (10, [1.0, 7.5, 1.5], [40.0, 10.0, 22.4, 223.6, 1000.0]),
    ],
)
def test_the_combiner_charts(channels, losses, chart):
    budget = antenna.combiner_budget(channels, 100, losses)
    assert [round(each, 1) for each in list(vars(budget).values())[2:7]] == chart
    assert budget.average_w == pytest.approx(
        {1737.8: 54.9, 5918.1: 124.7, 1000: 31.6}[chart[-1]], abs=0.1
    )


def test_the_72_and_75_mhz_example():
    hits = antenna.fixed_station_hits(72_900_000, 75_500_000, [2, 61, 62, 63])
    assert [(h.product_hz, h.channel, h.direct) for h in hits] == [
        (221_300_000, 61, True),
        (221_300_000, 62, False),
    ]


@pytest.mark.parametrize(
    ("text", "value"),
    [
        *[("-122.5", -122.5), ("122,5 W", -122.5), ("122 30 W", -122.5), ("W122°30'36\"", -122.51)],
        *[("122-30-36.0 W", -122.51), ("-0 30", -0.5), ("8:15:00 e", 8.25)],
    ],
)
def test_coordinates_are_read_in_both_forms(text, value):
    assert geography.degrees(text, "EW") == value


@pytest.mark.parametrize("text", ["122 60 W", "-122 W", "47 N", "122.5 30", "west", "1 2 3 4"])
def test_a_doubtful_coordinate_is_refused(text):
    with pytest.raises(ValueError, match="not a coordinate"):
        geography.degrees(text, "EW")


def test_distances_are_geodesic():
    # A quarter of the WGS 84 meridian.
    assert geography.distance_km((0, 0), (90, 0)) == pytest.approx(10_001.966, abs=0.001)


@given(st.sampled_from(list(bandplan.LICENSE_BLOCKS)), st.lists(st.integers(0, 1), max_size=12))
def test_sites_on_one_block_are_numbered_apart(block, fixed_bits):
    rivals = []
    for bit in fixed_bits:
        chosen = numbering.propose(bandplan.LICENSE_BLOCKS[block], rivals, [bit])
        assert len(set(chosen.numbers.values())) == len(bandplan.LICENSE_BLOCKS[block])
        assert all(
            numbering.nearest_set(each)[1] for each in numbering.by_group(chosen.numbers).values()
        )
        assert not any(
            r.area_bit == bit and r.numbers.items() & chosen.numbers.items() for r in rivals
        )
        rivals.append(numbering.Rival(chosen.numbers, bit, near=True))
