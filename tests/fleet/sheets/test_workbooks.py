"""LibreOffice saved cases/shop.xlsx as shop.xls and shop.ods."""

import io
import zipfile

import pytest

from fleet.models import Radio
from programming.families.esp.driver import layoutfile
from records.findings import Refused
from records.tables.reading import Table
from tests.fleet.sheets.test_lists import CASES, _base, bring, stored  # noqa: F401
from tests.processes import ROOT


@pytest.mark.parametrize("kind", ["xlsx", "xls", "ods"])
def test_each_kind_of_workbook_gives_the_same(kind):
    notes = " ".join(bring(f"shop.{kind}").notes)
    assert stored() == [
        "Yard 461.1/146.2 466.1/146.2 n low",
        "Dock  2 461.2/146.2 466.2/146.2 n low",
        "Old 461.3/D023N 466.3/D023N n low",
    ]
    assert all(x in notes for x in ('same: "Old", on line 6', 'sheet "Channels"', "is a total"))
    assert bring(f"shop.{kind}", "radios", configuration="Trucks").summary == "1 new"
    assert Radio.objects.get().serial == "000417"
    assert "made a date" in bring(f"shop.{kind}", sheets=["draft"]).errors[0].message


@pytest.mark.parametrize("name", ["two-sheets.xlsx", "old-sheet-wins.xlsx"])
def test_with_several_sheets_it_asks_which(name):
    with pytest.raises(Refused, match="Say which to read"):
        bring(name, "radios")


def test_the_sheets_that_are_chosen_are_read_and_named():
    result = bring("two-sheets.xlsx", "radios", sheets=["Mobiles", "portables"])
    assert (result.summary, result.notes) == (
        "5 new",
        ['Read the sheet "Mobiles" and "Portables".'],
    )
    result = bring("old-sheet-wins.xlsx", "radios", sheets=["Current"])
    assert result.notes == ['Read the sheet "Current", and not "Retired 2019".']
    with pytest.raises(Refused, match='It has "Mobiles" and "Portables"'):
        bring("two-sheets.xlsx", "radios", sheets=["Other"])


def test_a_hidden_row_and_a_total_are_named():
    assert '"SOLD1"' in bring("hidden-row.xlsx", "radios").notes[0]
    Radio.objects.all().delete()
    result = bring("total.xlsx", "radios")
    assert (result.summary, '"Total"' in result.notes[0]) == ("2 new and 1 skipped", True)


def ods(rows):
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet", 0)
        archive.writestr("content.xml", f'<table name="a">{rows}</table>')
    return file.getvalue()


CELL = '<table-cell number-columns-repeated="999999999"><p>a<s c="999999999"/></p></table-cell>'


@pytest.mark.parametrize(
    ("make", "words"),
    [
        (lambda: ods(f'<table-row number-rows-repeated="999999999">{CELL}</table-row>'), "200,000"),
        (lambda: ods(" " * 201_000_000), "200 MB"),
        (lambda: ods("<table-row>"), "damaged"),
        (lambda: (CASES / "shop.xls").read_bytes()[:3000], "damaged"),
        (lambda: (CASES / "shop.xls").read_bytes() + bytes(20_000_000), "20 MB"),
        (lambda: b'serial,label\n1,"a" b\n', "stands inside"),
    ],
)
def test_the_limits_hold_and_a_fault_is_named(make, words):
    with pytest.raises(Refused, match=words):
        Table(make(), "f", {"serial": ()}).rows()


def test_a_layout_may_start_with_a_byte_order_mark():
    text = (ROOT / "programming/families/esp/driver/reference.toml").read_text()
    assert layoutfile.parse(f"\ufeff{text}") == layoutfile.parse(text)
