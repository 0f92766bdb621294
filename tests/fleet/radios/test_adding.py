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
        ("B3200009-11", ["B3200009", "B3200010", "B3200011"]),
        ("B3200001-3200002", ["B3200001", "B3200002"]),
        ("520-1001 thru 02", ["520-1001", "520-1002"]),
        ("B1\u2014B2", ["B1", "B2"]),
        ("B1 \u2212 B2", ["B1", "B2"]),
        ("X1 X2\u00a0X3", ["X1", "X2", "X3"]),
        ("B1 - B2 B7-B8", ["B1", "B2", "B7", "B8"]),
        ("520-1001 520-1005", ["520-1001", "520-1005"]),
        ("SN 100-SN 101", ["SN 100", "SN 101"]),
        ("SN 123", ["SN 123"]),
        ('"X1 X2"', ["X1 X2"]),
        ("MDX-5001", ["MDX-5001"]),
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


@pytest.mark.parametrize(
    "text", ["3200001-24", "B098-102", "504-1010-15", "X1 Bus 1", "A1\u2014B2", "B9 \u2013 B1"]
)
def test_what_could_be_one_serial_or_several_is_asked_about(text):
    with pytest.raises(ValueError, match=r"quotes|upward"):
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
