import json
from datetime import timedelta

import pytest
from django.utils import timezone

from dispatch import board as boards
from dispatch.codec import Heard, MskDecoder, Signaling, encode
from dispatch.link import board_for
from dispatch.models import Board, Call, Vehicle
from dispatch.simulator import Modem
from records.findings import Refused
from tests.workshop import until


@pytest.fixture
def hear(db):
    board, now = board_for("Main", Signaling.MSK), timezone.now()

    def record(*heard, after_s=0, **more):
        return boards.record(
            board, Heard(*heard, console=1, **more), now + timedelta(seconds=after_s)
        )

    record.board, record.now = board, now
    return record


def shown(board):
    rows = boards.rows(board, list(board.vehicles.all()))
    return {tag: [each.number for each in vehicles] for tag, vehicles in rows if vehicles}


def test_vehicles_stand_in_order_of_arrival_and_a_request_keeps_their_status(hear):
    for second, heard in enumerate(
        [(9, "status", 2), (5, "status", 1), (5, "status", 2), (9, "ack", 2), (9, "status", 0)]
    ):
        hear(*heard, after_s=second)
    assert shown(hear.board) == {"Loading": [9, 5], "Dispatch request": [9]}


def test_a_time_stamp_is_subtracted_and_a_late_call_undoes_no_later_one(hear):
    hear(9, "status", 3, 15)
    assert Vehicle.objects.get().since == hear.now - timedelta(minutes=15)
    hear(9, "status", 2, 40)
    assert (Vehicle.objects.get().status, Call.objects.count()) == (3, 2)


def test_a_retry_is_logged_only_if_the_first_try_was_missed(hear):
    tries = [hear(9, "emergency", 2, retry=True), hear(9, "emergency", 2, retry=True, after_s=6)]
    assert [*tries, hear(9, "emergency", 2, after_s=12)] == [True, False, True]


def test_a_retry_is_known_by_its_time_stamp_whatever_was_answered_between(hear):
    hear(9, "status", 5)
    hear(9, "ack", 5, after_s=3)
    assert not hear(9, "status", 5, retry=True, after_s=6)
    assert not hear(9, "status", 5, 10, retry=True, after_s=620)
    hear(10, "status", 3, 30)
    assert hear(10, "status", 3, 2, retry=True, after_s=8)


def test_a_retry_raises_an_emergency_that_was_cleared(hear):
    hear(9, "emergency", 2)
    boards.clear(Vehicle.objects.get(), "emergency", "admin")
    assert hear(9, "emergency", 2, retry=True, after_s=90)
    assert Vehicle.objects.get().emergency_at


def test_an_emergency_stays_until_someone_clears_it(hear, api):
    hear(9, "emergency", 2)
    hear(9, "status", 3)
    url = f"/api/v1/dispatch/vehicles/{Vehicle.objects.get().pk}/"
    assert api.post(f"{url}clear/", {"what": "status"}).json()["emergency_at"]
    assert api.delete(url).status_code == 409
    assert not api.post(f"{url}clear/", {"what": "emergency"}).json()["emergency_at"]
    assert (Call.objects.first().kind, Call.objects.first().user) == ("emergency-cleared", "admin")


def test_the_log_exports_as_csv_and_for_billing(hear, api):
    hear(159, "status", 6)
    hear(159, "ani", 6)
    api.patch(f"/api/v1/dispatch/vehicles/{Vehicle.objects.get().pk}/", {"driver": "=1+1"})
    url = f"/api/v1/dispatch/boards/{hear.board.pk}/"
    assert api.get(f"{url}log/?billing=true").content == b"1-159-6-00\n\r"
    assert b",159,'=1+1,status,6,Finished," in api.get(f"{url}log/").content
    assert (
        "not connected"
        in api.post(f"{url}send/", {"vehicle": 159, "kind": "horn"}).json()["errors"][0]["message"]
    )


@pytest.mark.parametrize("signaling", ["dtmf", "msk"])
def test_the_command_skips_noise_and_reconnects(installation, cables, signaling):
    modem = Modem(signaling)
    wire = cables.cable(modem)
    process = installation.start("dispatch", wire.url, "--signaling", signaling, "--json")
    modem.outbox.append(b"\xff\x00junk")
    modem.report(101, status=4, delay_min=15)
    first = json.loads(process.stdout.readline())
    assert [first[key] for key in ("vehicle", "kind", "status", "delay_min")] == [
        101,
        "status",
        4,
        15,
    ]

    def pulled():
        del modem.idle
        raise OSError

    modem.idle = pulled
    until(lambda: "idle" not in vars(modem))
    modem.report(102, "emergency")
    assert json.loads(process.stdout.readline())["kind"] == "emergency"


def test_a_2017s_emergency_is_raised_and_its_inputs_are_no_status(hear):
    (heard,) = MskDecoder().feed(bytes.fromhex("A1 02 00 12 F0 00"))
    boards.record(hear.board, heard, hear.now)
    truck = Vehicle.objects.get(number=512)
    assert (truck.emergency_at, truck.status, truck.inputs, truck.outputs) == (
        hear.now,
        None,
        2,
        0xF0,
    )
    with pytest.raises(Refused, match="is for a 2012"):
        boards.send(hear.board, "horn", "512", "", "me")


@pytest.mark.parametrize(
    ("kind", "text", "word"),
    [
        ("set-output", "3", "A1 02 00 50 03 00"),
        ("clear-output", "3@15", "A1 02 00 6F 03 00"),
        ("outputs", "255", "A1 02 00 70 FF 00"),
        ("gps-interval", "5", "A1 02 00 A0 05 00"),
        ("gps-history", "", "A1 02 00 B0 00 00"),
        ("stun", "1", "A1 02 00 C0 01 00"),
    ],
)
def test_a_2017s_commands_have_the_manuals_function_codes(kind, text, word):
    assert encode(Signaling.MSK, kind, "512", text) == bytes.fromhex(f"01 {word}")


def test_the_log_is_exported_by_day_and_vehicle(hear, api):
    for day in range(3):
        for truck in (5, 9):
            hear(truck, "status", day + 1, after_s=day * 86_400)
    second = timezone.localdate(hear.now + timedelta(days=1))
    url = f"/api/v1/dispatch/boards/{hear.board.pk}/log/"
    chosen = {"billing": "true", "since": second, "until": second, "vehicle": 9}
    assert api.get(url, chosen).content == b"1-009-2-00\n\r"
    assert api.get(url, {"since": "soon"}).status_code == 400


def test_a_double_click_sends_a_text_once(hear, admin_client, monkeypatch):
    monkeypatch.setattr(Board, "connected", True)
    monkeypatch.setattr(timezone, "now", lambda: hear.now)
    for text in ("Come in", "Come in", "Wait"):
        admin_client.post("/admin/board/", {"vehicle": "7", "kind": "text", "text": text})
    assert sorted(Call.objects.values_list("text", flat=True)) == ["Come in", "Wait"]
