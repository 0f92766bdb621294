"""Promise 11 on real radios' images: nothing changes but what was asked for."""

import subprocess
from dataclasses import replace
from pathlib import Path

import pytest

from benchmarks import chirp_alone
from benchmarks.chirp_images import only_the_tone
from fleet import resolve
from fleet.models import Configuration
from fleet.personality import AnalogMode, Personality
from fleet.plans import plan_of
from programming.families.chirp import checked, images, process
from programming.simulators import models
from tests.real_radios import take_on

MODELS = [
    *("Baofeng BF-888", "Baofeng BF-T1", "Baofeng UV-5R", "Yaesu FT-60"),
    *("Kenwood TK-272G", "Kenwood TK-8102", "Kenwood TK-8180"),
]


@pytest.fixture
def child(chirp):
    with process.Child(chirp) as child:
        yield child


def personality():
    return resolve.personality(plan_of(Configuration.objects.get()))


@pytest.mark.samples
@pytest.mark.parametrize("model", MODELS)
def test_what_was_taken_on_goes_back_unchanged_and_a_tone_changes_alone(
    chirp, child, sample, model
):
    file = sample(model)
    take_on(file)
    opened, taken = images.identify(child, file), personality()
    assert images.encode(child, opened.image, taken) == file.partition(chirp_alone.MARK)[0]

    mode = next(each for each in taken.channels if each.tx_hz)
    new = replace(mode, rx_tone="131.8", tx_tone="131.8")
    channels = tuple(new if each is mode else each for each in taken.channels)
    built = images.encode(child, opened.image, replace(taken, channels=channels))
    files = (images.as_file(each, opened.header) for each in (opened.image, built))
    before, after = chirp_alone.show(chirp.python, opened.header["driver"].split(":")[0], *files)
    assert only_the_tone(before, after, f"{mode.zone or 1}:{mode.number}", "131.8") == []


@pytest.mark.samples
def test_three_new_channels_are_all_in_a_tk_272gs_index(child, sample):
    held = images.identify(child, sample("Kenwood TK-272G")).image
    hz = [151_000_000, 152_000_000, 153_000_000]
    modes = tuple(
        AnalogMode(n, "", "A", each, each) for n, each in zip((1, 2, 30), hz, strict=True)
    )
    image = images.encode(child, held, Personality("", channels=modes))
    slots = [image[0x303 + 4 * n] for n in range(image[0x0F])]
    assert slots == [0, 1, 29]
    stored = (image[0x2000 + 48 * slot + 12 :][:4] for slot in slots)
    assert [int(each[::-1].hex()) * 10 for each in stored] == hz


@pytest.mark.samples
def test_a_channel_that_fleetplug_cannot_program_stays_in_place(chirp, child, sample):
    opened = images.identify(child, sample("Yaesu FT-60"))
    first = opened.personality.channels[0].number
    image = bytearray(opened.image)
    image[0x248 + 16 * (first - 1)] |= 0x10  # AM
    taken = take_on(images.as_file(bytes(image), opened.header))
    assert [f"Channel {first} " in each and "AM" in each for each in taken.notes] == [True]
    built = images.encode(child, bytes(image), personality())
    assert built[:-1] == image[:-1]  # The last byte is the checksum.


@pytest.mark.parametrize(("watts", "high"), [(1, False), (20, False), (45, True), (200, True)])
def test_watts_mean_the_nearest_level(child, watts, high):
    child.ask("use", driver="tk8102:Kenwood_TK-8102")
    mode = AnalogMode(1, "", "A", 464_500_000, 464_500_000, power_w=watts)
    image = images.encode(
        child, models.make("Kenwood TK-8102").image, Personality("", channels=(mode,))
    )
    assert images.decode(child, image, "").channels[0].high_power is high


def test_the_models_page_says_how_far_each_was_checked(chirp, admin_client):
    page = admin_client.get("/admin/models/?q=TK-8102").content.decode()
    assert "Whole jobs, on a simulator" in page
    assert checked.how_far("tk8102:Another") == checked.KIN
    assert checked.how_far("unheard_of:Radio") == checked.UNCHECKED


@pytest.mark.parametrize("options", [0b111_00_111, 0b111_11_111, 0b111_01_111])
def test_a_tk_270_keeps_the_options_that_its_driver_would_flip(child, options):
    image = bytearray(b"\xff" * 1024)
    image[0x10:0x20] = bytes.fromhex("00005015 00005015 ffff ffff") + bytes([options, 0, 0, 0xFF])
    image[0x3D0:0x3D8] = b"P0270\x11\x00\x00"[::-1]
    image[0x33C] = 0xFE  # Channel 1 is in use.
    image[0x280:0x285] = b"\x12\x34\xff\xff\xff"  # The channel's DTMF ID.
    child.ask("use", driver="tk270:Kenwood_TK-270")
    (mode,) = images.decode(child, bytes(image), "").channels
    wanted = Personality("", channels=(replace(mode, tx_tone="146.2"),))
    built = images.encode(child, bytes(image), wanted)
    assert built == image[:0x1A] + b"\x62\x14" + image[0x1C:]


# Debian's CHIRP has no driver for these, so the check is run on the bare memory.
FORMAT_CHECK = """
import sys
from chirp import memmap
from child.quirks import kenwood
rig = getattr(kenwood, sys.argv[1])()
rig._mmap = memmap.MemoryMapBytes(sys.stdin.buffer.read())
rig.check_format()
"""


@pytest.mark.samples
@pytest.mark.parametrize(
    ("model", "family", "at", "conventional", "trunked"),
    [
        ("Kenwood TK-880", "Tk280", 0, b"\x03\x00", b"\x00\x03"),
        ("Kenwood TK-481", "Tk481", 0x4E, bytes(4), b"\x01\x00\x00\x00"),
    ],
)
def test_a_kenwood_in_trunked_format_is_refused(
    installed_chirp, sample, model, family, at, conventional, trunked
):
    def complaint(mark):
        image = sample(model)[:at] + mark + sample(model)[at + len(mark) :]
        command = [installed_chirp[0].python, "-c", FORMAT_CHECK, family]
        folder = Path(process.__file__).parent
        return subprocess.run(command, input=image, cwd=folder, capture_output=True).stderr

    assert complaint(conventional) == b""
    assert b"[trunked-format]" in complaint(trunked)


def test_a_wide_channel_gets_25_khz_where_chirps_fm_means_20(child):
    child.ask("use", driver="th9000:TYT_TH9000_144")
    blank = bytearray(0x4000)
    blank[0x100:0x120] = b"\xff" * 32  # No channel is in use.
    hz = 151_625_000
    modes = tuple(AnalogMode(n, "", "A", hz, hz, wide=n == 1) for n in (1, 2))
    image = images.encode(child, bytes(blank), Personality("", channels=modes))
    assert [image[0x2009 + 32 * n] >> 2 & 3 for n in (1, 2)] == [0, 2]  # 25, 20, 12.5 kHz.
    assert [each.wide for each in images.decode(child, image, "").channels] == [True, False]


@pytest.mark.samples
def test_a_channel_that_moves_takes_its_options_along(chirp, child, sample):
    opened = images.identify(child, file := sample("Kenwood TK-272G"))
    first, second, *later = opened.personality.channels
    new = replace(second, number=3, name="NEW", rx_hz=151_625_000, tx_hz=151_625_000)
    moved = (replace(each, number=each.number + 1) for each in later[:3])
    keep = ", ".join(str(each.number) for each in later[4:])
    wanted = Personality("", channels=(first, second, new, *moved), keep=keep)
    built = images.as_file(images.encode(child, opened.image, wanted), opened.header)
    shown = chirp_alone.show(chirp.python, "tk760g", file, built)
    shifted = [
        [
            (place, each["rest"]["name"].strip())
            for place, each in side["channels"].items()
            if any("beat_shift" in k and "True" in str(v) for k, v in each["options"].items())
        ]
        for side in shown
    ]
    assert shifted == [[("1:5", "145_000")], [("1:6", "145_000")]]
