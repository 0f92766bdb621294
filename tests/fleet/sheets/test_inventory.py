"""A shop's own list of radios, with its customers, models, statuses and columns."""

import datetime
import io
from pathlib import Path

import pytest
from openpyxl import Workbook

from fleet.fleetfile.dump import dump
from fleet.fleetfile.load import load
from fleet.models import Configuration, Customer, ListedModel, Radio
from fleet.sheets.forms import export
from fleet.sheets.mapping import Choices
from fleet.sheets.radios import Radios
from programming.running.runner import _checked
from programming.worksheets import worksheets
from records.findings import Refused
from tests.hotel import Hotel, list_models

SHEET = """Serial,Customer,Make,Model,Status,Department,Asset tag
A1,Harbor,Motorola,XPR 3500e,Active,Sécurité,=H-1
A2,harbor,,Motorola XPR 3500e,Stolen,Sécurité,H-2
A3,Harbor,,Zoned,In stock,Spa,
A4,New Mill,Acme,Flat,,Yard,true
A5,,Hytera,PD602,Spare,,
"""
FIELDS = {"Department": "field", "Asset tag": "field"}


@pytest.fixture
def hotel(db):
    list_models()
    Hotel().load()


def bring(text=SHEET, dry_run=False, **choices):
    return Radios(None, Choices(**choices)).load(text.encode(), "stock.csv", dry_run)


def test_it_makes_customers_and_models_only_when_asked_and_a_dry_run_makes_none(hotel):
    assert "--create" in bring().errors[0].message
    preview = bring(create=True, dry_run=True)
    assert (preview.errors, Customer.objects.count(), ListedModel.objects.count()) == ([], 1, 0)
    assert 'radios of Harbor are to have the channels of its plan "Hotel"' in preview.notes[0]
    assert "New customers: New Mill." in preview.notes
    assert "Ignored the columns Department and Asset tag." in preview.notes
    bring(create=True)
    assert [
        (x.model, x.state, x.configuration and x.assigned.modes.count())
        for x in Radio.objects.all()
    ] == [
        ("Motorola XPR 3500e", "in-service", 4),
        ("Motorola XPR 3500e", "lost", 4),
        ("Acme Zoned", "spare", 5),
        ("Acme Flat", "in-service", 0),
        ("", "spare", None),
    ]
    assert Radio.objects.get(serial="A5").fields == {"Model": "Hytera PD602"}
    assert bring(create=True).counts["unchanged"] == 5
    assert not load(dump().encode(), "dump").changed


def test_other_columns_become_fields_that_are_searched_filtered_and_exported(
    hotel, api, admin_client
):
    bring(create=True, columns=FIELDS)

    def listed(query):
        return [each["serial"] for each in api.get("/api/v1/radios/", query).data["results"]]

    assert listed({"field": "Department=Sécurité"}) == ["A1", "A2"]
    assert (listed({"field": "Asset tag=true"}), listed({"search": "H-2"})) == (["A4"], ["A2"])
    for address in ("find/?q=h-2", "fleet/radio/?q=h-2", "fleet/radio/?field=Asset+tag%3DH-2"):
        page = admin_client.get(f"/admin/{address}").content
        assert (b"A2</a>" in page, b"A1</a>" in page) == (True, False), address
    file = export("radios", None, "csv")[0].decode("utf-8-sig")
    assert ("Asset tag,Department,field: Model" in file, "'=H-1" in file) == (True, True)
    assert bring(file).counts["unchanged"] == 5
    assert bring(file.replace("H-2", "")).counts["changed"] == 1
    assert not load(dump().encode(), "dump").changed
    first = f"/api/v1/radios/{Radio.objects.first().pk}/"
    for bad in ([], {"a": {}}, {"7": "x"}, {"a": "\0"}):
        assert api.patch(first, {"fields": bad}).status_code == 400


def test_a_warrantys_date_is_kept_as_a_date(hotel):
    (book := Workbook()).active.append(["Serial", "Status", "Warranty"])
    book.active.append(["S1", "spare", datetime.date(2027, 3, 1)])
    book.save(file := io.BytesIO())
    Radios(None, Choices(keep_columns=True)).load(file.getvalue(), "a.xlsx")
    assert Radio.objects.get().fields == {"Warranty": "2027-03-01"}


def test_status_words_are_mapped_or_asked_about_and_never_dropped(db):
    vans = "{name: Vans, model: Acme Van, modes: [{number: 1, channel: A}]}"
    mill = f"{{name: Mill, channels: [{{name: A, rx_mhz: 461.1}}], configurations: [{vans}]}}"
    models = "[{name: Acme Van, channels: 16}]"
    load(f"format: 1\nmodels: {models}\ncustomers: [{mill}]".encode(), "base")
    text = Path(__file__).with_name("cases").joinpath("inventory-status.csv").read_text()
    text = text.replace("Checked Out", "Inactive").replace("Kenwood TK-8180", "Acme Van")
    assert '"Inactive" is no state' in bring(text, configuration="Vans").errors[0].message
    result = bring(text, configuration="Vans", states={"inactive": "in-repair"})
    assert result.notes[0] == 'Guess for line 2: "Available" was taken for "Spare".'
    states = ["spare", "in-repair", "retired", "lost"]
    assert list(Radio.objects.values_list("state", flat=True)) == states


def test_a_configuration_with_no_channels_on_record_is_never_sent(hotel):
    bring("Serial,Customer,Model\nA1,Mill,Motorola CP200\n", create=True)
    own = Configuration.objects.get(unrecorded=True)
    for check in (lambda: worksheets(list(own.radios.all())), lambda: _checked(own, "", None)):
        with pytest.raises(Refused, match="not on record yet"):
            check()
