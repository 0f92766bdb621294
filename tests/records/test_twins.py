import pytest

from fleet.models import Customer, Radio, TalkGroup
from records.models import StoredFinding
from tests.fleets import put


def twins():
    return sorted(each.subject for each in StoredFinding.objects.filter(rule="twin"))


def bring(cli, tmp_path, kind, text):
    (tmp_path / "a.csv").write_text(text)
    run = cli("import", kind, tmp_path / "a.csv")
    assert run.code == 0, run.err
    return run


@pytest.mark.parametrize("name", ["ALL", " a l l ", "all"])
def test_a_name_in_another_case_or_spacing_means_the_stored_record(cli, small, tmp_path, name):
    bring(cli, tmp_path, "talk-groups", f"customer,name,site,home,id\nACME,{name},hill,3,12\n")
    assert (TalkGroup.objects.count(), TalkGroup.objects.get(name="All").group_id) == (3, 12)


def test_twins_that_a_fleet_file_names_side_by_side_both_stay(small):
    modem = {"name": "Modem", "model": "Pyramid 2016", "radios": [{"serial": x} for x in "bB"]}
    put({"format": 1, "customers": [{"name": "ACME", "configurations": [modem]}]})
    assert [each.name for each in Customer.objects.all()] == ["Acme"]
    assert twins() == ['Radio "B"', 'Radio "b"']
    Radio.objects.get(serial="b").delete()
    assert twins() == []


def test_serials_that_differ_in_case_or_leading_zeros_are_twins(cli, small, tmp_path):
    serials = ["b19", "B19", "417", "000417"]
    rows = "".join(f"{each},Acme,Trucks\n" for each in serials)
    run = bring(cli, tmp_path, "radios", "Serial,Customer,Config\n" + rows)
    assert (Radio.objects.count(), (run.out + run.err).count("[twin]")) == (5, 4)
    assert twins() == sorted(f'Radio "{each}"' for each in serials)


def test_a_form_does_not_make_a_twin_but_may_change_a_names_case(small, api):
    (problem,) = api.post("/api/v1/customers/", {"name": "AC ME"}).json()["errors"]
    assert (problem["rule"], 'Customer "Acme"' in problem["message"]) == ("duplicate", True)
    url = f"/api/v1/customers/{Customer.objects.get().pk}/"
    assert api.patch(url, {"name": "ACME"}).status_code == 200
