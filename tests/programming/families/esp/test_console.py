import json

import pytest

from programming.families.esp.driver import codec, console, reports
from programming.families.esp.driver.remote import CONTROLS
from programming.models import Job
from programming.simulators.faults import Faults, Faulty, Glitch
from tests.workshop import finished, until

# Put together from the tables in part IV of the manual.
RECEIVE = bytes.fromhex("d9 aa 20 08 20 83 10 10 30 4f 07 03 70")
TRANSMIT = bytes.fromhex("d9 b8 c0 40 00 02 06 2a 80 0b 25")
LIST = bytes.fromhex("d9 c6 00 90 08 41 11 02 4a")


def test_the_three_reports_are_decoded():
    heard, sent, listing = map(reports.decode, (RECEIVE, TRANSMIT, LIST))
    assert (heard["context"], heard["mode"], heard["received_id"], heard["repeater"]) == (
        "receive",
        3,
        79,
        7,
    )
    assert heard["flags"] == [
        "squelch_open",
        "call_light",
        "scan_switch",
        "talkaround",
        "home_key",
        "receive_power",
        "horn_output",
    ]
    assert (sent["transmit_id"], sent["received_id"], sent["transmit_task"], sent["repeater"]) == (
        42,
        None,
        "talking",
        11,
    )
    assert (listing["context"], listing["mode"], listing["scan_list"]) == ("list", 1, 1)


@pytest.mark.parametrize(
    ("data", "checksum", "intact"),
    [
        (0x00, 0x80, True),
        (0x00, 0x00, False),
        (0x80, 0x00, True),
        (0x80, 0x80, True),
        (0x81, 0x01, True),
        (0x81, 0x81, False),
    ],
)
def test_both_readings_of_the_checksum_are_accepted(data, checksum, intact):
    assert codec.is_intact(bytes([0xD9, 0xC6, data, 0, 0, 0, 0, 0, checksum])) == intact


def test_no_id_is_0_or_254():
    assert (
        reports.decode(bytes.fromhex("d9 aa 00 00 00 01 00 00 00 fe 00 00 7f"))["received_id"]
        is None
    )


def test_a_damaged_report_is_told_and_the_next_is_still_read():
    _, (damaged, good) = codec.Splitter().feed(RECEIVE[:4] + RECEIVE[7:] + TRANSMIT)
    with pytest.raises(reports.Damaged, match="checksum"):
        reports.decode(damaged)
    assert good == TRANSMIT


class Session:
    def __init__(self, workshop, api):
        self.api, self.wire = api, workshop.cable()
        self.radio, self.ram = self.wire.device, self.wire.device.ram
        self.ram[0xC1], self.ram[0xDF] = 0x30, 0x55  # What the manual says to leave alone.
        opened = api.post("/api/v1/consoles/", {"port": workshop.port(self.wire).pk}).json()
        self.url = f"/api/v1/consoles/{opened['id']}/"
        until(lambda: self.look()["controls"])

    def look(self):
        return self.api.get(self.url).json()

    def send(self, control, value=1, **more):
        return self.api.post(f"{self.url}commands/", {"control": control, "value": value} | more)

    def key(self):
        self.send("ptt", confirm=True)
        until(lambda: b"pr01c131" in self.radio.commands)

    def close(self):
        self.api.delete(self.url)
        return finished(Job.objects.get())[0]


@pytest.fixture
def session(workshop, api):
    return Session(workshop, api)


def test_each_control_sets_its_own_bits_and_closing_gives_them_back(session):
    numbers = {"channel": 200, "mode": 20, "receive_id": 7, "transmit_id": 250}
    for name in sorted(CONTROLS.keys() - {"ptt", "reset", "report_now"}):
        session.send(name, numbers.get(name, 1))
    until(lambda: b"pr01d801" in session.radio.commands and not session.ram[0xD8])
    assert session.ram[0xC0:0xC4] + session.ram[0xDA:0xDC] == bytes([0x5B, 0x3E, 200, 0x94, 7, 250])
    pressed = [line[-2:] for line in session.radio.commands if line.startswith(b"pr01d8")]
    assert pressed == b"08 00 10 00 02 00 04 00 01 00".split()
    assert {b"pr01c004", b"pr01c001"} <= set(session.radio.commands)  # The latter is the manual's.
    until(lambda: session.look()["reports"][0]["mode"] == 20)
    assert session.close().state == "read"
    assert {at: value for at, value in enumerate(session.ram) if value} == {0xC1: 0x30, 0xDF: 0x55}


def test_opening_a_port_that_has_a_console_goes_back_to_it(session, admin_client):
    task = Job.objects.get().tasks.get()
    answer = admin_client.post("/admin/console/", {"port": task.port_id})
    assert (answer.url, Job.objects.count()) == (f"/admin/console/{task.job_id}/", 1)


def test_test_mode_follows_a_soft_reset(session):
    session.send("test")
    session.send("reset")
    until(lambda: session.radio.resets and session.ram[0xE0] and session.send("report_now"))
    until(lambda: "test_mode" in session.look()["reports"][0]["flags"])
    assert session.radio.resets == 1
    session.send("mode", 5)
    until(lambda: session.radio.mode == 5)
    assert session.close().state == "read"
    assert (session.radio.test_mode, session.radio.mode) == (False, 1)


def test_ptt_needs_a_confirmation_and_values_have_limits(session):
    assert session.send("ptt").json()["errors"][0]["field"] == "confirm"
    assert "0 to 200" in session.send("channel", 201).json()["errors"][0]["message"]


@pytest.mark.parametrize("why", ["time", "unwatched", "line error", "closed"])
def test_ptt_is_released(session, monkeypatch, why):
    monkeypatch.setattr(console, "PTT_S", 0.3 if why == "time" else 999)
    monkeypatch.setattr(console, "UNWATCHED_PTT_S", 0.3 if why == "unwatched" else 999)
    session.key()
    if why == "line error":
        session.wire.device = Faulty(session.radio, Faults(glitches=[Glitch(False, b"pr", 1, 1)]))
        session.send("horn")
    elif why == "closed":
        session.close()
    until(lambda: session.ram[0xC1] == 0x30)


def test_ptt_is_released_even_if_nothing_comes_back_from_the_radio(session):
    session.key()
    receive = session.radio.receive
    session.radio.receive = lambda byte: receive(byte)[:0]
    assert ("switch it off" in session.close().message, session.ram[0xC1]) == (True, 0x30)


def test_monitor_prints_reports_as_they_come(installation, cables):
    wire = cables.cable()
    process = installation.start("monitor", wire.url, "--json")
    assert json.loads(process.stdout.readline())["received_id"] is None
    wire.device.heard_id = 42
    assert json.loads(process.stdout.readline())["received_id"] == 42
    process.terminate()
    assert (process.wait(), wire.device.ram[0xE0]) == (0, 0)
