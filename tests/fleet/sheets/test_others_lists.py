"""Lists in other programs' formats, each of which stands for a kind of mistake."""

import io
import zipfile
from pathlib import Path

import pytest

from fleet.models import Channel, Customer
from fleet.sheets.channels import Channels
from fleet.sheets.mapping import Choices
from records.findings import Refused
from records.tables.writing import as_xlsx

CASES = Path(__file__).with_name("cases")
HILL, TOWER, CALL = (
    "HILL 146.94 146.34 100.0/",
    "TOWER 442.1 447.1 131.8/131.8",
    "CALL 146.52 146.52 /",
)
ADMS = {"3": "rx_mhz", "4": "tx_mhz", "11": "name", "12": "tone_mode", "13": "ctcss"}
ADMS |= {str(n): "ignore" for n in range(1, 29) if str(n) not in ADMS}


@pytest.fixture
def bring(db):
    (customer := Customer(name="C")).save()

    def load(name, columns=None, data=None):
        sheet = Channels(customer, Choices(columns=columns or {}, plan="P"))
        result = sheet.load(data or (CASES / name).read_bytes(), name)
        if result.errors:
            raise Refused(*result.errors)
        return result

    return load


def held():
    return [
        f"{x.name} {x.rx_hz / 1e6:.9g} {x.sent_hz / 1e6:.9g} {x.sent_tone}/{x.rx_tone}"
        for x in Channel.objects.order_by("pk")
    ]


RIGHT = {
    "radioreference.csv": [
        "BUS RPT 461.025 466.025 114.8/114.8",
        "CUSTOD 464.55 464.55 D023N/D023N",
        "OFFICE 151.625 151.625 /",
    ],
    "blank-transmit.csv": [
        "BASE RPT 154.085 158.73 131.8/",
        "TAC 2 155.16 155.16 D023N/D023N",
        "COUNTY 155.67 0 /",
        "WEATHER 162.55 0 /",
    ],
    "repeaterbook-free.csv": [
        "Northfield 145.23 144.63 100.0/",
        "Eastfield 443.1 448.1 D032N/D032N",
        "Southfield 442.6 447.6 127.3/127.3",
    ],
    "repeaterbook-long.csv": [
        "Northfield 145.23 144.63 100.0/",
        "Eastfield 146.91 146.31 94.8/94.8",
        "Southfield 145.31 144.71 123.0/",
    ],
    "tone-squelch-leftover.csv": ["HILL 146.94 146.34 100.0/100.0", "TOWER 442.1 447.1 131.8/"],
    "receive-transmit.csv": ["Lobby 461.0375 466.0375 94.8/94.8", "Dock 464.5 464.5 /"],
    "kpg-d1n-paste.tsv": ["BASE RPT 154.085 158.73 131.8/", "TAC 2 155.16 155.16 /"],
    "kenwood-mcp.hmk": [CALL, HILL, TOWER],
    "level-with-watts.csv": [HILL, CALL],
    "hertz.csv": ["GATE 464.5 464.5 100.0/100.0", "DOCK 461.0375 461.0375 /"],
    "harmless-columns.csv": ["GATE 464.5 464.5 100.0/100.0", "DOCK 461.0375 466.0375 146.2/"],
    "numbers-with-no-heading.csv": [HILL, "TOWER 442.1 447.1 131.8/", CALL],
    "icom-position.csv": ["Northfield 146.94 146.34 100.0/", "Northfield (2) 442.1 447.1 131.8/"],
}


@pytest.mark.parametrize("name", RIGHT)
def test_it_comes_in_right_with_no_help(bring, name):
    bring(name)
    assert held() == RIGHT[name]


def test_levels_and_bandwidths_are_read_beside_other_words(bring):
    bring("level-with-watts.csv")
    bring("harmless-columns.csv")
    rows = Channel.objects.order_by("pk").values_list("power", "bandwidth")
    assert list(rows) == [("high", "wide"), ("low", "wide"), *[("low", "narrow")] * 2]


@pytest.mark.parametrize(
    ("name", "words"),
    [
        ("blank-transmit.csv", "taken as receive-only"),
        ("radioreference.csv", "taken as simplex"),
        ("hertz.csv", "taken to be in hertz"),
    ],
)
def test_a_guess_on_transmitting_comes_first(bring, name, words):
    assert words in bring(name).notes[0]


@pytest.mark.parametrize(
    ("name", "words"),
    [
        ("no-header.csv", "It has no header"),
        ("adms-no-header.csv", "It has no header"),
        ("minus-with-no-amount.csv", "direction, but no offset"),
        ("listen-only-in-notes.csv", '"Listen only" on line 5'),
    ],
)
def test_it_stops_and_says_why_once(bring, name, words):
    with pytest.raises(Refused) as refused:
        bring(name)
    assert [words in each.message for each in refused.value.findings] == [True]


def test_a_list_with_no_header_loses_no_row_and_teaches_nothing(bring):
    assert (
        bring("no-header.csv", {"1": "name", "2": "rx_mhz", "Column 3": "tone"}).counts["new"] == 4
    )
    bring("adms-no-header.csv", ADMS)
    assert held()[4:] == [HILL, TOWER, CALL]
    with pytest.raises(Refused, match="no header"):
        bring("no-header.csv")


def repacked(data, change):
    with (
        zipfile.ZipFile(io.BytesIO(data)) as old,
        zipfile.ZipFile(file := io.BytesIO(), "w") as new,
    ):
        for name in old.namelist():
            new.writestr(name, change(old.read(name)))
    return file.getvalue()


def test_xlsx_in_strict_form_is_read(bring):
    def strict(xml):
        for part in (b"spreadsheetml", b"officeDocument", b"drawingml"):
            usual = b"http://schemas.openxmlformats.org/%s/2006/" % part
            xml = xml.replace(usual, b"http://purl.oclc.org/ooxml/%s/" % part)
        return xml

    bring("a.xlsx", data=repacked(as_xlsx([["name", "rx_mhz"], ["Gate", 464.5]]), strict))
    assert held() == ["Gate 464.5 464.5 /"]


def test_an_ods_cell_with_only_a_string_value_is_read(bring):
    cell = '<cell value-type="string" string-value="{}"/>'.format
    rows = (
        f"<table-row>{cell(x)}{cell(y)}</table-row>" for x, y in [("name", "rx"), ("Gate", 464.5)]
    )
    with zipfile.ZipFile(file := io.BytesIO(), "w") as ods:
        ods.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        ods.writestr("content.xml", f'<table name="S">{"".join(rows)}</table>')
    bring("a.ods", data=file.getvalue())
    assert held() == ["Gate 464.5 464.5 /"]
