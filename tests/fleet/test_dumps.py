"""Every dump loads into an empty installation."""

import pytest
from django.db import transaction

from fleet.fleetfile.dump import dump
from fleet.fleetfile.load import load
from fleet.models import Customer, License
from records.changes import review_everything
from records.findings import Refused
from records.models import StoredFinding
from tests.fleets import Buses, Draft


def licensed_later(fleet):
    fleet.load()
    (held := License(call_sign="WQ1")).save()
    Customer.objects.get().licenses.add(held)


def dumped(make):
    with transaction.atomic():
        make()
        text, findings = dump(), sorted(map(str, StoredFinding.objects.all()))
        transaction.set_rollback(True)
    return text, findings


@pytest.mark.parametrize("fleet", [Buses, Draft])
@pytest.mark.parametrize("newline", ["\n", "\r\n"])
def test_what_was_stored_before_its_license_comes_back_with_its_warning(db, fleet, newline):
    text, findings = dumped(lambda: licensed_later(fleet()))
    load(text.replace("\n", newline).encode(), "dump")
    assert "[unlicensed]" in "".join(findings)
    assert (dump(), sorted(map(str, StoredFinding.objects.all()))) == (text, findings)


def test_an_error_on_record_comes_back_but_a_new_one_is_refused(db, settings):
    def too_near():
        settings.ALIEN_ACCESS_KM, fleet = 1, Draft()
        fleet.top["sites"].append(fleet.site | {"name": "Peak", "latitude": 48.6})
        fleet.load()
        settings.ALIEN_ACCESS_KM = 400
        review_everything()

    text, findings = dumped(too_near)
    with pytest.raises(Refused, match="model-feature"):
        load(
            text.replace("model: ESP520", "model: ESP520\n    channel_hold: true").encode(), "dump"
        )
    load(text.encode(), "dump")
    assert sorted(map(str, StoredFinding.objects.all())) == findings
    assert StoredFinding.objects.filter(rule="alien-access", severity="error").count() == 2


def test_an_edited_dump_brings_no_unlicensed_frequency_into_its_own_installation(db):
    licensed_later(Buses())
    with pytest.raises(Refused, match="unlicensed"):
        load(dump().replace("464.5500", "464.6000").encode(), "dump")
