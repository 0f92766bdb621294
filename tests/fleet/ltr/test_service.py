import pytest

from fleet.models import Radio, ServiceRecord
from records.models import StoredFinding
from sites.models import Repeater
from tests.forms import submit, text_of

GOOD = {"sinad_db": 12.1, "distortion_percent": 5, "squelch_dbm": -109.1, "afc_high": True}
GOOD |= {"afc_low": True, "power_w": 18, "frequency_error_hz": -99}


@pytest.mark.parametrize(
    ("edit", "verdict"),
    [
        *[({}, "pass"), ({"power_w": 22}, "pass"), ({"power_w": None}, "incomplete")],
        *[
            ({"sinad_db": 12}, "fail"),
            ({"distortion_percent": 5.1}, "fail"),
            ({"squelch_dbm": -109}, "fail"),
        ],
        *[
            ({"afc_low": False}, "fail"),
            ({"power_w": 22.1}, "fail"),
            ({"frequency_error_hz": -100}, "fail"),
        ],
    ],
)
def test_readings_are_judged_by_the_manuals_limits(edit, verdict):
    assert ServiceRecord(**GOOD | edit).verdict == verdict


def test_the_guided_form_ends_at_a_report(small, admin_client):
    readings = {"radio": Radio.objects.get().pk, "power_w": 17}
    saved = submit(admin_client, "/admin/fleet/servicerecord/add/", readings)
    assert "Power 18 to 22 W 17.0 W Fail" in text_of(admin_client.get(saved.url))


def test_firmware_behind_the_list_is_flagged(small, api):
    def record(**given):
        return api.post("/api/v1/firmware/", given).json()

    radio = Radio.objects.get()
    assert record(radio=radio.pk, part="OPS-520-U1", revision="V1.99")["behind"]
    assert not record(repeater=Repeater.objects.first().pk, part="OPS-1000-U3I", revision="2.06")[
        "behind"
    ]
    assert (
        record(radio=radio.pk, part="OPS-504-U2", revision="V2.00")["errors"][0]["field"] == "part"
    )
    assert StoredFinding.objects.get().rule == "firmware"
    radio.delete()
    assert not StoredFinding.objects.exists()
