"""Restarts, refusals, partial uploads and cloning by hand, through CHIRP's own drivers.

Debian's CHIRP cannot run the transfers of the BF-T1 or the UV-5R, so other radios stand in. It runs
those of the TK-272G and the FT-60 only with Fleetplug's mendings.
"""

import time

import pytest

from benchmarks import chirp_alone
from benchmarks.chirp_jobs import attend
from fleet.models import Channel, Configuration, Customer, Radio
from programming import adoption
from programming.models import Image, Memory
from programming.simulators import models
from programming.simulators.faults import Faults, Faulty, Glitch
from programming.simulators.wire import Device
from tests.fleets import Buses, status
from tests.real_radios import RealRadio, set_tone
from tests.workshop import finished

pytestmark = pytest.mark.samples


@pytest.fixture
def real(workshop, chirp, sample):
    return lambda model: RealRadio(workshop, model, sample(model))


@pytest.mark.parametrize(
    ("model", "module"),
    [
        ("Baofeng BF-888", "h777"),
        ("Kenwood TK-8102", "tk8102"),
        ("Kenwood TK-8180", "tk8180"),
    ],
)
def test_chirp_alone_can_clone_each_simulator(installed_chirp, sample, model, module):
    radio = models.make(model, image=sample(model))
    assert chirp_alone.clone(installed_chirp[0].python, module, sample(model), radio) == ""


def test_a_tk_272g_that_restarts_gets_one_tone_and_keeps_its_index(real):
    radio = real("Kenwood TK-272G")
    radio.device.restart_s = 1.5
    before = radio.device.image
    assert status() == "current"
    set_tone(2, tx_tone="146.2")
    assert status() == "out-of-date"
    assert (radio.run().state, status()) == ("programmed", "current")

    after = radio.device.image
    index = [after[0x300 + 4 * n : 0x304 + 4 * n] for n in range(after[0x0F])]
    records = [after[0x2000 + 48 * slot :][:48] for *_, slot in index]
    assert (len(index), len({slot for *_, slot in index})) == (17, 17)
    assert [record[1] for record in records] == [group for group, *_ in index]
    assert all(record[12:16] != b"\xff" * 4 for record in records)
    tone = 0x2000 + 48 + 24
    assert int.from_bytes(after[tone : tone + 2], "little") == 1462
    assert after[:tone] + after[tone + 2 :] == before[:tone] + before[tone + 2 :]


@pytest.mark.parametrize("restart_s", [0, 1])
def test_a_cut_upload_is_finished_by_the_next_job_and_can_be_undone(real, restart_s):
    radio = real("Baofeng BF-888")
    radio.device.restart_s = restart_s
    before = radio.device.image
    set_tone(1, rx_tone="146.2", tx_tone="146.2")
    assert (radio.run(Faults(silent_after=5)).state, status()) == ("interrupted", "interrupted")
    assert radio.run().state in ("programmed", "unchanged")
    assert (status(), radio.device.image != before) == ("current", True)
    assert (radio.run(action="restore").state, radio.device.image) == ("restored", before)


def test_a_garbled_character_is_mended_on_a_radio_that_restarts(real):
    radio = real("Baofeng BF-888")
    radio.device.restart_s = 1
    set_tone(1, rx_tone="146.2", tx_tone="146.2")
    untouched, glitch = radio.device.image[0x40:], Glitch(True, b"W\x00\x50\x08", 3, 1)
    task = radio.run(Faults(glitches=[glitch]))
    assert (task.state, glitch.hit, radio.device.image[0x40:]) == ("programmed", True, untouched)


def test_the_call_after_a_broken_upload_is_not_stored_as_the_rest_of_a_block(real):
    radio = real("Baofeng BF-888")
    device, gives_up = radio.device, radio.device.idle
    # It waits for the rest of a block for longer than CHIRP waits for its answer.
    device.idle = lambda: gives_up() if time.monotonic() - device._heard_at > 1 else b""
    set_tone(1, rx_tone="146.2", tx_tone="146.2")
    untouched, glitch = device.image[0x20:], Glitch(True, b"W\x00\x20\x08")
    task = radio.run(Faults(glitches=[glitch]))
    assert (task.state, glitch.hit, device.image[0x20:]) == ("programmed", True, untouched)


def test_a_radio_that_is_swapped_in_during_a_restart_gets_no_write(real, sample):
    radio = real("Baofeng BF-888")
    set_tone(1, rx_tone="146.2", tx_tone="146.2")
    other = models.make("Baofeng BF-888", image=sample("Baofeng BF-888"))
    other.memory[0x200] ^= 1
    radio.device.restart_s = 2.5

    class Swapped(Device):
        """It is put on the cable as soon as the first radio has been read for the last time."""

        def idle(self):
            return first.idle() + other.idle()

        def receive(self, byte):
            return (other if Memory.objects.filter(unfinished__isnull=False) else first).receive(
                byte
            )

    first, radio.wire.device = radio.device, Swapped()
    task = radio.workshop.run(radio.wire)
    assert (other.writes, first.writes, status()) == (0, 0, "out-of-date")
    assert "Another radio" in task.message


@pytest.fixture
def patch_chirp(chirp, settings, tmp_path):
    def patch(script):
        (python := tmp_path / "python").write_text(f"#!{chirp.python}{script}")
        python.chmod(0o755)
        settings.CHIRP_PYTHON = str(python)

    return patch


REFUSING = """
import builtins, sys
builtins._ = str
from chirp import errors
from chirp.drivers import tk8102
def refuse(radio):
    tk8102.do_ident(radio)
    raise errors.RadioError("Image not supported by radio")
tk8102.KenwoodTKx102Radio.sync_out = refuse
del sys.argv[: sys.argv.index("-c") + 1]
exec(sys.argv[0])
"""


def test_a_refused_upload_has_chirps_words_and_leaves_the_status(real, patch_chirp):
    radio = real("Kenwood TK-8102")
    set_tone(1, tx_tone="146.2")
    patch_chirp(REFUSING)
    task = radio.run()
    assert (task.state, status(), radio.device.writes) == ("refused", "out-of-date", 0)
    assert "CHIRP refuses the upload: Image not supported by radio" in task.message
    assert "worn" not in task.message


def test_an_exact_restore_names_the_bytes_that_the_driver_never_sends(real):
    radio = real("Baofeng BF-888")
    radio.run(action="read")
    backup = Image.objects.latest("id")
    radio.device.memory[0x200] ^= 1
    task = radio.run(action="restore", image=backup, accept_changes=True, options={"exact": True})
    assert (task.state, "cannot write $0200" in task.message) == ("failed", True)
    assert ("worn" in task.message, status() == "interrupted") == (False, False)


def test_each_transfer_by_hand_says_which_it_is_and_waits(real):
    radio = real("Yaesu FT-60")
    set_tone(Configuration.objects.get().modes.first().number, tx_tone="146.2")
    task = radio.workshop.start(radio.wire).tasks.get()
    asked = attend(task, radio.device)
    assert [each.partition(".")[0] for each in asked] == [
        "Transfer 1, reading the radio for its backup",
        "Transfer 2, reading it again, to be sure of the last reading",
        "Transfer 3, writing over all the memory of the radio that was just read",
        "Transfer 4, reading it back, to verify the write",
    ]
    assert ["PTT" in each for each in asked] == [True, True, False, True]
    assert (task.state, radio.device.transfers) == ("programmed", 4)


def test_cut_and_garbled_uploads_are_mended_although_they_leave_the_checksum_wrong(real):
    radio = real("Yaesu FT-60")
    set_tone(Configuration.objects.get().modes.first().number, tx_tone="146.2")

    def run(faults):
        radio.wire.device = Faulty(radio.device, faults)
        attend(task := radio.workshop.start(radio.wire).tasks.get(), radio.device)
        memory = radio.device.memory
        return task.state, sum(memory[:0x6FC8]) % 256 == memory[0x6FC8]

    assert run(Faults(silent_after=200)) == ("interrupted", False)
    before, garble = radio.device.image, Glitch(to_radio=True, skip=22_000, flip=1)
    assert (run(Faults(glitches=[garble])), garble.hit) == (("programmed", True), True)
    assert radio.device.image[20_000:22_000] == before[20_000:22_000]


def test_an_image_does_not_go_back_to_a_radio_that_reports_another_version(workshop, chirp):
    fleet = Buses()
    fleet.load()
    wire = workshop.cable(models.make("Kenwood TK-8102"))
    cut = Faulty(wire.device, Faults(silent_after=7))
    radio, wire.device = wire.device, cut
    assert workshop.run(wire, serial="B1900001").state == "interrupted"
    wire.device, radio.identity = radio, b"M81020\xff\x01"
    radio.memory[0x340:0x350] = tuning = bytes(range(16))
    for action in ("restore", "program"):
        task = workshop.run(wire, action, serial="B1900001")
        assert (task.state, "firmware or model differs" in task.message) == ("refused", True)
        assert "exact" not in task.message
    assert workshop.run(wire, "restore", serial="B1900001", accept_changes=True).state == "refused"
    assert workshop.run(wire, serial="B1900001", accept_changes=True).state in (
        "programmed",
        "unchanged",
    )
    assert radio.memory[0x340:0x350] == tuning


def test_a_model_that_changes_the_line_warns_on_a_socket(real):
    assert "rfc2217://" in real("Kenwood TK-8102").run(action="read").message


def test_a_model_with_a_plain_line_does_not_warn(real):
    assert "rfc2217://" not in real("Baofeng BF-888").run(action="read").message


@pytest.mark.parametrize("model", ["Baofeng BF-888", "Kenwood TK-8180"])
def test_a_silent_port_is_neither_a_wrong_model_nor_a_hung_driver(real, model):
    task = real(model).run(Faults(silent_after=0))
    assert (task.state, "does not answer: nothing came" in task.message) == ("failed", True)
    assert (Radio.objects.get().interrupted, Channel.objects.exists()) == (False, True)


def test_an_image_of_format_1_learns_what_the_radio_reports_before_it_is_written(workshop, chirp):
    Buses().load()
    wire = workshop.cable(radio := models.make("Kenwood TK-8102"))
    for _ in range(2):
        workshop.run(wire, "read", serial="B1900001")
    for image in (old := list(Image.objects.order_by("pk"))):
        del image.header["greeting"]
        image.save()
    wire.device = Faulty(radio, Faults(silent_after=7))
    assert workshop.run(wire, serial="B1900001").state == "interrupted"
    wire.device, radio.identity, writes = radio, b"M81020\xff\x01", radio.writes
    for more in ({}, {"image": old[0], "accept_changes": True}):
        assert "firmware" in workshop.run(wire, "restore", serial="B1900001", **more).message
    assert radio.writes == writes


MEDDLING = REFUSING.replace(
    REFUSING[REFUSING.index("def refuse") : REFUSING.index("del sys")],
    """
greet, upload = tk8102.do_ident, tk8102.KenwoodTKx102Radio.sync_out
def meddle(radio):
    greet(radio)
    radio._memobj.memory[2].rx_freq = 45500000
def sync_out(radio):
    tk8102.do_ident = meddle
    try:
        upload(radio)
    finally:
        tk8102.do_ident = greet
tk8102.KenwoodTKx102Radio.sync_out = sync_out
""",
)


def test_a_driver_that_changes_a_channel_in_mid_upload_is_no_success(real, patch_chirp):
    radio = real("Kenwood TK-8102")
    set_tone(1, tx_tone="146.2")
    patch_chirp(MEDDLING)
    task = radio.run()
    assert (task.state, "changed more as it uploaded: mode 3" in task.message) == (
        "interrupted",
        True,
    )


def test_taking_on_the_radio_that_is_still_on_the_cable_says_so(workshop, chirp):
    Buses().load()
    workshop.run(wire := workshop.cable(models.make("Kenwood TK-8102")), serial="B1900001")
    job = adoption.from_port(
        Customer.objects.get(), "Kenwood TK-8102", workshop.port(wire), "", "N"
    )
    assert "equals that of B1900001" in finished(job)[0].message


def test_undoing_the_first_write_gives_back_what_the_radio_was_taken_on_as(real):
    radio = real("Baofeng BF-888")
    taken_on = Radio.objects.get().written_digest
    set_tone(1, rx_tone="146.2", tx_tone="146.2")
    assert [radio.run(action=x).state for x in ("program", "restore")] == ["programmed", "restored"]
    assert Radio.objects.get().written_digest == taken_on
