"""Each fault, on each driver. The simulator's own memory is the judge."""

import time

import pytest

from benchmarks.soak import soak
from fleet.models import Radio
from programming.images.segments import Segments
from programming.models import Image, Memory
from programming.running.journal import TaskJournal
from programming.running.states import Question
from programming.simulators import models
from programming.simulators.faults import Faults, Faulty, Glitch
from programming.writing import procedure
from tests.dmr import D878, DM32, Harbor
from tests.fleets import Buses, set_id, status, with_radios


class Case:
    """A radio that was programmed once, and is now out of date."""

    def __init__(self, workshop, model, serial, outdate, changed):
        self.workshop, self.model, self.serial, self.changed = workshop, model, serial, changed
        self.radio = models.make(model, 1)
        self.wire = workshop.cable(self.radio)
        assert self.run().state == "programmed"
        self.before = self.memory()
        outdate()

    def memory(self, radio=None):
        return bytes((radio or self.radio).memory)

    def run(self, faults=None, action="program", **columns):
        self.wire.device = Faulty(self.radio, faults or Faults())
        return self.workshop.run(self.wire, action, serial=self.serial, **columns)

    @property
    def right(self):
        return self.radio.memory == bytes(
            self.changed.get(at, old) for at, old in enumerate(self.before)
        )

    @property
    def restore_point(self):
        return Memory.objects.get().restore_point.data[-len(self.before) :]


class FlashCase(Case):
    """Its memory is pages by address."""

    def memory(self, radio=None):
        return (radio or self.radio).image

    @property
    def right(self):
        return self.memory() == {
            at: bytes(self.changed.get(at + n, old) for n, old in enumerate(page))
            for at, page in self.before.items()
        }

    @property
    def restore_point(self):
        held = Segments.of(Memory.objects.get().restore_point.data)
        return {at: held.read(at, len(x)).ljust(len(x), b"\xff") for at, x in self.before.items()}


@pytest.fixture
def anytone(workshop):
    (fleet := Harbor()).load()
    fleet.direct["rx_mhz"] = 464.55
    return FlashCase(workshop, D878, "R1", fleet.load, {0x00800082: 0x50})


@pytest.fixture
def dm32(workshop):
    (fleet := Harbor(DM32)).load()
    fleet.direct["rx_mhz"] = 464.55
    return FlashCase(workshop, DM32, "R1", fleet.load, {0x12051: 0x50, 0x12055: 0x50})


@pytest.fixture
def esp(workshop):
    fleet = with_radios(1)
    fleet.configuration["modes"].append({"number": 2, "talk_group": "All"})
    fleet.load()
    changed = dict.fromkeys([0x107, 0x108, 0x14F, 0x150], 99)
    return Case(workshop, "ESP520", "R1", lambda: set_id(99), changed)


@pytest.fixture
def kenwood(workshop, chirp):
    fleet = Buses()
    fleet.load()
    fleet.channels[1]["rx_mhz"] = 464.5  # From 464.55, in both directions.
    return Case(workshop, "Kenwood TK-8102", "B1900001", fleet.load, {0x31: 0, 0x35: 0})


@pytest.fixture(params=["esp", "kenwood", "anytone", "dm32"])
def case(request, workshop):
    return request.getfixturevalue(request.param)


def test_silence_in_a_write_interrupts_it_and_the_restore_point_outlasts_the_rerun(case):
    task = case.run(Faults(silent_after=1 if case.model in ("ESP520", DM32) else 7))
    assert (task.state, status(case.serial)) == ("interrupted", "interrupted")
    assert case.memory() != case.before
    assert case.run().state in ("programmed", "unchanged")
    assert (case.right, status(case.serial), case.restore_point) == (True, "current", case.before)
    assert case.run(action="restore").state == "restored"
    assert case.memory() == case.before


def test_after_an_interruption_the_whole_memory_is_checked_and_mended(esp):
    esp.run(Faults(silent_after=1))
    esp.radio.memory[0x1507:0x1509] = b"\x63\x63"  # Where a garbled address would have put it.
    assert (esp.run().state, esp.right) == ("programmed", True)


def test_any_damage_is_mended_if_the_whole_memory_was_read_before_the_cut(esp):
    esp.run(Faults(silent_after=1, glitches=[Glitch(False, b"de", 30, 1)]))
    esp.radio.memory[0x1507] ^= 0x5A
    assert (esp.run().state, esp.right) == ("programmed", True)


@pytest.mark.parametrize("fault", ["line error", "cut"])
def test_a_retuning_that_a_routine_update_did_not_read_is_not_taken_for_damage(esp, fault):
    esp.radio.memory[0x1507] ^= 0x5A
    tuning = esp.radio.memory[0x700:]
    faults = (
        Faults(silent_after=1) if fault == "cut" else Faults(glitches=[Glitch(False, b"pe", 7, 1)])
    )
    assert esp.run(faults).state == "interrupted"
    assert esp.run().question == "changed"
    esp.run(accept_changes=True)
    assert (status(), esp.radio.memory[0x700:]) == ("current", tuning)


def test_a_swap_during_the_first_backup_stores_no_mixture(workshop):
    with_radios(1)
    first = models.make("ESP520", 1)
    faulty = Faulty(first, Faults(swap_to=models.make("ESP520", 2)))
    wire, receive = workshop.cable(faulty), first.receive

    def until_half_way(byte):
        if b"deff0ff0" in first.commands:
            faulty.faults.swap_after = 0
        return receive(byte)

    first.receive = until_half_way
    task = workshop.run(wire, "read")
    assert ("Another radio" in task.message, Image.objects.count()) == (True, 0)


def test_an_interrupted_radio_left_on_the_cable_is_not_taken_for_the_next(esp):
    esp.run(Faults(silent_after=1))
    Radio(serial="R2", configuration=Radio.objects.get().configuration).save()
    esp.serial, left = "R2", bytes(esp.radio.memory)
    assert (esp.run().question, esp.radio.memory) == (Question.STILL_CONNECTED, left)


def test_not_even_an_exact_restore_writes_another_model(esp):
    esp.radio = models.make("ESP604")
    task = esp.run(action="restore", accept_changes=True, options={"exact": True})
    assert (task.state, "is an ESP604" in task.message, esp.radio.writes) == ("refused", True, 0)


def test_a_radio_swapped_in_while_the_database_is_slow_gets_no_write(esp, monkeypatch):
    other, writing = models.make("ESP520", 2), TaskJournal.writing

    def slowly(*args):
        writing(*args)
        esp.wire.device = other
        time.sleep(procedure.SWAP_S)

    monkeypatch.setattr(TaskJournal, "writing", slowly)
    assert (esp.run().state, other.writes, status()) == ("failed", 0, "out-of-date")


@pytest.mark.parametrize("accept", [False, True])
def test_a_first_write_that_was_cut_is_not_finished_on_other_firmware(workshop, accept):
    with_radios(1)
    radio = models.make("ESP520", 1)
    wire = workshop.cable(Faulty(radio, Faults(silent_after=1)))
    assert workshop.run(wire).state == "interrupted"
    wire.device = radio
    radio.memory[:18] = b"FLEETPLUG SIM 520X"
    radio.memory[0x1500:0x1504] = b"TUNE"
    repaired = bytes(radio.memory)
    for action in ("restore", "program"):
        task = workshop.run(wire, action, accept_changes=accept)
        assert (task.state, radio.memory, "exact" in task.message) == ("refused", repaired, False)


def test_an_interrupted_restore_keeps_its_restore_point(esp):
    esp.run()
    assert esp.run(Faults(silent_after=1), "restore").state == "interrupted"
    assert esp.run(action="restore").state == "restored"
    assert esp.radio.memory == esp.before


@pytest.mark.parametrize("fast", [False, True])
@pytest.mark.parametrize("flip", [0, 1], ids=["dropped", "garbled"])
@pytest.mark.parametrize("to_radio", [True, False], ids=["sent", "echoed"])
@pytest.mark.parametrize("skip", [2, 7], ids=["address", "data"])
def test_an_esp_write_survives_a_bad_character(esp, skip, to_radio, flip, fast):
    glitch = Glitch(to_radio, b"pe", skip, flip)
    task = esp.run(Faults(glitches=[glitch]), options={"line": {"fast": fast}})
    assert (glitch.hit, task.state, esp.right) == (True, "programmed", True)
    assert esp.radio.commands[-1].startswith(b"de201fe0")  # It went on to check the whole memory.


@pytest.mark.parametrize(
    ("to_radio", "after", "skip", "flip"),
    [
        pytest.param(True, b"\x06W", 0, 3, id="address garbled, into the tuning"),
        pytest.param(True, b"W\x03\x48\x08", 1, 1, id="tuning data garbled"),
        pytest.param(True, b"W\x00\x30\x08", 1, 0, id="data dropped"),
        pytest.param(False, b"W\x03\x48\x08", 1, 1, id="reading garbled"),
        pytest.param(False, b"W\x03\x48\x08", 1, 0, id="reading dropped"),
    ],
)
def test_a_kenwood_write_survives_a_bad_character(kenwood, to_radio, after, skip, flip):
    glitch = Glitch(to_radio, after, skip, flip, time=9 if after == b"\x06W" else 1)
    task = kenwood.run(Faults(glitches=[glitch]))
    assert (glitch.hit, task.state, kenwood.right) == (True, "programmed", True)


@pytest.mark.parametrize(
    ("to_radio", "after", "skip", "flip"),
    [
        pytest.param(True, b"W\x00\x80\x00\x80", 3, 1, id="data garbled"),
        pytest.param(True, b"W\x00\x80\x00\x80", 5, 0, id="data dropped"),
        pytest.param(False, b"QX\x06", 3, 1, id="ident garbled"),
        pytest.param(False, b"W\x00\x80\x00\x00", 9, 1, id="reading garbled"),
    ],
)
def test_an_anytone_write_survives_a_bad_character(anytone, to_radio, after, skip, flip):
    task = anytone.run(Faults(glitches=[glitch := Glitch(to_radio, after, skip, flip)]))
    assert (glitch.hit, task.state, anytone.right) == (True, "programmed", True)


def test_a_garbled_reading_never_becomes_the_backup(workshop):
    with_radios(1)
    radio, glitch = models.make("ESP520"), Glitch(False, b"deff0ff0", 2, 1)
    workshop.run(workshop.cable(Faulty(radio, Faults(glitches=[glitch]))), "read")
    assert (glitch.hit, Memory.objects.get().seen.data) == (True, radio.memory)


def test_noise_at_power_up_and_a_slow_radio_do_no_harm(case, monkeypatch):
    # It comes late, or opening the port would throw it away unseen.
    connect = Faulty.connect
    monkeypatch.setattr(Faulty, "connect", lambda self: time.sleep(0.1) or connect(self))
    task = case.run(Faults(power_up_noise=b"\xff\r\n!\xd9\xaa\x06", slow_s=0.003))
    assert (task.state, case.right) == ("programmed", True)


def test_status_reports_between_commands_are_no_line_errors(esp):
    esp.radio.commands.clear()
    assert (esp.run(Faults(reports=True)).state, esp.right) == ("programmed", True)
    assert len(esp.radio.commands) < 30


def test_a_bad_cell_is_reported_by_address(case):
    cell = min(case.changed)
    case.radio.stuck.add(cell)
    task = case.run()
    assert (task.state, status(case.serial)) == ("failed", "interrupted")
    assert f"${cell + len(getattr(case.radio, 'header', b'')):04X}" in task.message
    assert case.restore_point == case.before


def test_a_radio_swapped_in_gets_no_write_then_or_on_the_rerun(case):
    other = models.make(case.model, 2)
    factory = case.memory(other)
    assert case.run(Faults(swap_after=1, swap_to=other)).state == "interrupted"
    first, case.radio = case.radio, other
    assert (case.run().state, case.memory(other)) == ("refused", factory)
    case.radio = first
    assert (case.run().state, case.right) == ("programmed", True)


def test_a_twin_that_differs_only_in_its_serial_is_not_taken_for_damage(kenwood):
    kenwood.run(Faults(silent_after=1))
    kenwood.radio.memory[0x3EF] += 1
    twin = bytes(kenwood.radio.memory)
    assert (kenwood.run().question, kenwood.radio.memory) == ("changed", twin)
    exactly = {"action": "restore", "accept_changes": True, "options": {"exact": True}}
    assert (kenwood.run(**exactly).state, kenwood.radio.memory) == ("restored", kenwood.before)


def test_a_slice_of_the_soak(workshop):
    tally, broken = soak(24, seed=2, esps=12)
    assert (tally.total(), broken) == (24, [])
