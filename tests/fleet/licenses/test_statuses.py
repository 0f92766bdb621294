import pytest

from fleet.fleetfile.dump import dump
from fleet.fleetfile.load import load
from fleet.licenses import importing
from fleet.models import Customer, License
from tests.fleet.licenses.files import license_rows, row, zipped

YARD = [("464.5", "MO")]


@pytest.mark.parametrize("status", ["P", "X", "L", "Q", "", "C", "E", "T"])
def test_only_the_status_a_is_in_force(db, status):
    file = zipped(license_rows(1, "WQ1", YARD, status), license_rows(2, "WQ2", YARD))
    importing.load(file, "l.zip", ["WQ1", "WQ2"])
    load(dump().encode(), "dump")
    assert [each.in_force for each in License.objects.all()] == [False, True]


@pytest.mark.parametrize("status", ["T", "X", "Q"])
def test_a_frequency_that_is_not_active_is_taken_off_and_named(db, status):
    importing.load(zipped(rows := license_rows(1, "WQ1", YARD)), "l.zip", ["WQ1"])
    rows["FR"] = row("FR", 1, "WQ1", 30, f7=1, f8=1, f9="MO", f11="464.5", f28=status)
    assert "464.5000 MHz" in importing.load(zipped(rows), "l.zip", [])[0]
    assert not License.objects.get().frequencies.all()


def test_with_no_call_sign_no_license_is_linked_to_the_customer(db):
    file = zipped(license_rows(1, "WQ1", YARD))
    importing.load(file, "l.zip", ["WQ1"])
    (customer := Customer(name="New")).save()
    assert "No license was linked" in importing.load(file, "l.zip", [], customer=customer)[-1]
    assert not customer.licenses.all()
