import pytest

from fleet.models import Configuration, Radio
from fleet.radios import serials
from tests.forms import text_of


@pytest.mark.parametrize(
    ("text", "meant"),
    [
        ("B3100009-B3100011", ["B3100009", "B3100010", "B3100011"]),
        ("520-1 to 520-3", ["520-1", "520-2", "520-3"]),
        ("520-0099-520-0100", ["520-0099", "520-0100"]),
        ("520-1001", ["520-1001"]),
        ("2016-7001", ["2016-7001"]),
        ('"A1-A3"', ["A1-A3"]),
        ("A1\r\n\r\nA2, A3;A1", ["A1", "A2", "A3"]),
    ],
)
def test_serials_are_read_as_a_dealer_means_them(text, meant):
    assert [serial for serial, _ in serials.read(text)] == meant


@pytest.mark.parametrize("text", ["B9-B1", "B1-B99999999"])
def test_a_range_runs_upward_and_ends(text):
    with pytest.raises(ValueError, match="upward"):
        serials.read(text)


def test_a_range_is_added_with_counted_labels(small, admin_client):
    given = {"configuration": Configuration.objects.get().pk, "serials": "B08-B10"}
    admin_client.post("/admin/radios/add/", given | {"label": "Bus 9"})
    assert list(Radio.objects.filter(serial__startswith="B").values_list("serial", "label")) == [
        ("B08", "Bus 9"),
        ("B09", "Bus 10"),
        ("B10", "Bus 11"),
    ]


def test_a_radio_on_record_elsewhere_is_moved_only_when_that_is_asked(small, admin_client):
    other = Configuration.objects.get().copy()
    given = {"configuration": other.pk, "serials": "r1\nR2"}
    assert "on record already" in text_of(admin_client.post("/admin/radios/add/", given))
    assert Radio.objects.count() == 1
    admin_client.post("/admin/radios/add/", given | {"move": "on"})
    assert [each.serial for each in other.radios.all()] == ["R1", "R2"]


def test_selected_radios_move_at_once(small, admin_client):
    other = Configuration.objects.get().copy()
    chosen = {"action": "move", "_selected_action": [Radio.objects.get().pk]}
    form = admin_client.post("/admin/fleet/radio/", chosen)["Location"]
    admin_client.post(form, {"configuration": other.pk})
    assert Radio.objects.get().configuration == other
