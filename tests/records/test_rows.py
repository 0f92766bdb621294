"""These rest on Django's private interface, so an upgrade of Django shows here first."""

from fleet.models import Configuration, Customer, Mode, Radio
from records.models import rows
from sites.models import CoverageArea


def test_inserted_rows_get_their_own_keys_and_that_of_a_record_saved_since(small):
    spare = Configuration(customer=Customer.objects.get(), name="Vans", model="ESP520")
    radios = [Radio(configuration=spare, serial=f"V{n}", label=f"Van {n}'s") for n in (2, 1)]
    Configuration.objects.bulk_create([spare])
    for radio in radios:
        radio.modified_at = spare.modified_at
    rows.insert(radios)
    stored = Radio.objects.filter(configuration=spare).order_by("pk")
    assert list(stored.values_list("pk", "serial", "label")) == [
        (radios[0].pk, "V2", "Van 2's"),
        (radios[1].pk, "V1", "Van 1's"),
    ]


def test_a_withdrawn_row_takes_nothing_along(small):
    trucks = Configuration.objects.get()
    rows.withdraw([trucks])
    counts = [each.objects.count() for each in (Configuration, Mode, Radio)]
    Configuration.objects.bulk_create([trucks])
    assert counts == [0, 1, 1]


def test_what_goes_with_a_record_includes_rows_that_django_would_delete_unseen(small):
    town = CoverageArea.objects.get()
    Configuration.objects.update(coverage_area=None)
    assert list(rows.deleted_with(town)) == [CoverageArea.sites.through.objects.get()]
