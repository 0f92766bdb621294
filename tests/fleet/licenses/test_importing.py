import io
from datetime import date

import pytest

from fleet.licenses import importing, pairing, uls
from fleet.models import Channel, Customer, License
from records.findings import Refused
from tests.fleet.licenses.files import license_rows, zipped
from tests.forms import submit

UHF = [("461.03750000", "FB2"), ("461.03750000", "MO"), ("466.03750000", "MO"), ("464.5", "MO")]


@pytest.mark.samples
def test_real_microwave_rows_come_in_as_they_stand(cli, samples):
    file = samples / "uls" / "microwave-daily.zip"
    assert cli("import", "licenses", file, "--call-sign", "wmf430", "WMQ785", "WPJF595").code == 0
    assert [
        (x.call_sign, x.holder, x.service, x.status, x.expires, row.hz, row.emissions, row.watts)
        for x in License.objects.all()
        for row in x.frequencies.all()
    ] == [
        (
            "WMF430",
            "KEY PLUS BROADCASTING, LLC",
            "AS",
            "active",
            date(2021, 6, 1),
            946_500_000,
            "500KF9W",
            None,
        ),
        (
            "WMQ785",
            "Verizon Wireless (VAW) LLC",
            "CF",
            "cancelled",
            date(2021, 2, 1),
            18_925_000_000,
            "6M30F7W",
            None,
        ),
        (
            "WPJF595",
            "Verizon Wireless (VAW) LLC",
            "CF",
            "cancelled",
            date(2021, 2, 1),
            6_368_345_000,
            "3M50D7W",
            None,
        ),
    ]
    assert "WMQ785 is unchanged" in cli("import", "licenses", file).out


@pytest.mark.parametrize("chunk", [300, 311, uls.CHUNK])
def test_pipes_line_breaks_and_a_reissued_call_sign(monkeypatch, chunk):
    monkeypatch.setattr(uls, "CHUNK", chunk)
    file = zipped(
        *(license_rows(n, f"KA{n}", UHF, name="WQAB123") for n in range(100, 110)),
        license_rows(7, "WQAB123", UHF[:1], name="Café | Bar\r\nInc."),
        license_rows(1, "WQAB123", UHF, status="C"),
    )
    (found,) = uls.read(file, "l.zip", {"WQAB123"}).values()
    assert (found.columns["holder"], found.columns["status"]) == ("Café | Bar Inc.", "active")
    assert [(x["hz"], x["emissions"], x["watts"], x["units"]) for x in found.frequencies] == [
        (461_037_500, "11K2F3E", 35, 2)
    ]


def test_importing_again_says_what_changed_and_for_which_channels(db):
    (customer := Customer(name="Acme")).save()
    importing.load(zipped(license_rows(1, "WQAB123", UHF)), "a", ["WQAB123"], customer=customer)
    Channel(customer=customer, name="Yard", rx_hz=464_500_000).save()
    again = zipped(license_rows(1, "WQAB123", UHF[:3], expires="06/30/2046"))
    words = "\n".join(importing.load(again, "b", []))
    assert "expires: 2036-06-30 → 2046-06-30" in words
    assert '464.5000 MHz MO in the license "WQAB123" deleted' in words
    assert 'That affects Channel "Yard" of Acme' in words


def test_a_damaged_file_or_a_missing_call_sign_changes_nothing(db):
    rows = license_rows(1, "WQAB123", UHF)
    whole = zipped(rows).read()
    files = [b"", whole[:-30], whole[:50] + b"\xff\xff" + whole[52:]]
    files += [
        zipped(rows | {"FR": x}).read()
        for x in ("FR|1|||WQAB123|", "junk", rows["FR"].replace("464.5", "NaN"))
    ]
    for file in files:
        with pytest.raises(Refused, match="Download it from the FCC again"):
            importing.load(io.BytesIO(file), "l.zip", ["WQAB123"])
    with pytest.raises(Refused, match="no license KZZ999"):
        importing.load(io.BytesIO(whole), "l.zip", ["WQAB123", "KZZ999"])
    assert not License.objects.exists()


def test_channels_are_made_with_outputs_paired_to_inputs(admin_client):
    (customer := Customer(name="Acme")).save()
    vhf = [("151.955", "FB2"), ("158.4", "FX1"), ("158.4", "MO"), ("154.515", "MO")]
    file = zipped(license_rows(1, "WQAB123", UHF), license_rows(2, "KAA100", vhf))
    given = {"file": file, "call_signs": "WQAB123, KAA100", "customer": customer.pk}
    admin_client.post("/admin/licenses/import/", given)
    assert [each[1:] for each in pairing.proposals(License.objects.first())] == [
        (151_955_000, 158_400_000),
        (154_515_000, None),
    ]
    url = f"/admin/customers/{customer.pk}/licenses/{License.objects.last().pk}/channels/"
    submit(admin_client, url, {"chosen": [0, 1, 2], "tone-0": "146.2"})
    assert [(x.name, x.sent_hz, x.tx_tone) for x in Channel.objects.all()] == [
        ("Repeater 461.0375", 466_037_500, "146.2"),
        ("Simplex 464.5000", 464_500_000, ""),
        ("Talkaround 461.0375", 461_037_500, ""),
    ]
