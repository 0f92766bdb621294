import csv
from itertools import combinations, pairwise

import pytest

from fleet.values import tones


@pytest.mark.parametrize(
    ("text", "tone"),
    [
        *[("146.2", "146.2"), ("67", "67.0"), ("100", "100.0"), ("88,50 Hz", "88.5"), ("", "")],
        *[("D023N", "D023N"), ("d023", "D023N"), ("23", "D023N"), ("023", "D023N")],
        *[("D023I", "D023I"), ("I023", "D023I"), ("DCS 754 R", "D754I"), ("754", "D754N")],
        *[("100.0 PL", "100.0"), ("023 DPL", "D023N"), ("114 DPL", "D114N"), ("QT 88.5", "88.5")],
        *[("1Z", "100.0"), ("xz", "67.0"), ("PL 4B", "146.2"), ("203.5 (M1)", "203.5")],
        *[("DQT 754I", "D754I"), ("DPL-023 inv", "D023I"), ("TPL 71.9", "71.9"), ("0Z", "254.1")],
        *[("N/A", ""), ("0", ""), ("0.0", ""), ("-", ""), ("CSQ†", ""), ("Carrier", "")],
    ],
)
def test_tones_are_read_as_people_write_them(text, tone):
    assert tones.parse(text) == tone


@pytest.mark.parametrize(
    "text",
    [
        "66.9",
        "254.2",
        "146.25",
        "D028N",
        "D1023",
        "131",
        "x",
        "100.0 DPL",
        "023 PL",
        "100.0 1A",
        "023N DPL I",
    ],
)
def test_what_is_no_tone_or_could_be_two_is_refused(text):
    with pytest.raises(tones.BadTone):
        tones.parse(text)


def test_the_word_of_023():
    assert tones.dcs_word("D023N") == 0x763813


@pytest.mark.samples
def test_equivalent_codes_are_those_of_the_published_table(samples):
    every = [f"{code:03o}" for code in range(512)]
    rows = list(csv.DictReader((samples / "dcs-codes.csv").read_text().splitlines()))
    assert len(rows) > 80
    for row in rows:
        own = tones.dcs_class(f"D{row['code']}N")
        for polarity, column in (("N", "equivalents"), ("I", "inverted_equivalents")):
            same = {code for code in every if tones.dcs_class(f"D{code}{polarity}") == own}
            assert same - {row["code"]} == set(row[column].split()), row


def test_the_neighbors_in_the_manuals_table_are_adjacent_and_no_others():
    table = """67.0 71.9 74.4 77.0 79.7 82.5 85.4 88.5 91.5 94.8 97.4 100.0 103.5 107.2 110.9 114.8
        118.8 123.0 127.3 131.8 136.5 141.3 146.2 151.4 156.7 162.2 167.9 173.8 179.9 186.2 192.8
        203.5 210.7""".split()  # noqa: SIM905
    adjacent = [pair for pair in combinations(table, 2) if tones.confusion(*pair)]
    assert adjacent == list(pairwise(table))
