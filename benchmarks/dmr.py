"""The AnyTone's targets, on the real radio's memory in FLEETPLUG_SAMPLES.

python -m benchmarks.dmr [cuts]
"""

import os
import random
import sys
import tempfile
import zlib
from contextlib import ExitStack, suppress
from dataclasses import replace
from pathlib import Path
from typing import Any

from benchmarks.measuring import peak_mb, row, simulators, timed
from fleet.personality import Contact, DmrMode, Personality
from fleetplug.cli import installation
from programming.families.anytone.driver import driver, images
from programming.simulators import models
from programming.simulators.faults import Faults, Faulty
from programming.simulators.wire import PtyWire
from programming.writing.driver import LineFailure

MODEL = "AnyTone AT-D878UV"
SAMPLE = Path(os.environ.get("FLEETPLUG_SAMPLES", ""), "dmr/d878uv.sparse")


def _radio() -> Any:
    return models.make(MODEL, 1, SAMPLE.read_bytes())


def _run(pairs: dict[str, str]) -> float:
    from fleet.models import Radio
    from programming.models import Port, Task
    from programming.running import jobs
    from programming.running.states import SUCCESSES, Action
    from tests.workshop import finished

    tasks = [
        Task(radio=Radio.objects.get(serial=x), port=Port.named(url)) for x, url in pairs.items()
    ]
    ended: list[Any] = []
    seconds = timed(lambda: ended.extend(finished(jobs.start(Action.PROGRAM, tasks))))
    assert all(each.state in SUCCESSES for each in ended), [each.message for each in ended]
    return seconds


def _retune() -> None:
    from fleet.models import Channel

    channel = Channel.objects.get(name="TG9 DB0LDS TS2")
    channel.rx_hz += 12_500
    channel.save()


def _jobs(stack: ExitStack, image: bytes) -> None:
    from fleet.models import Customer, Radio
    from programming import adoption
    from programming.families.anytone.driver import dfu
    from tests import dmr

    (customer := Customer(name="Club")).save()
    own = adoption.from_file(customer, dfu.write(image), "sample", serial="R").configuration
    wire = stack.enter_context(PtyWire(radio := _radio(), latency_s=0.001))
    _run({"R": wire.url})
    _retune()
    frames, ours = radio.frames, _run({"R": wire.url})
    frames = radio.frames - frames
    with tempfile.TemporaryDirectory() as folder, dmr.on_usb(radio, Path(folder), 0.001) as run:
        run("dmrconf", "read", "out.yaml")
        theirs = timed(lambda: run("dmrconf", "write", "out.yaml"))
    what = "One AnyTone channel changed, with backup and read-back"
    row(f"{what}: frames", f"{frames:,}", "", "4,000", frames <= 4000)
    row(
        "The same, at 1 ms a frame",
        f"{ours:.1f} s",
        f"`dmrconf write`, {theirs:.1f} s",
        "less",
        ours < theirs,
    )

    urls = simulators(stack, MODEL, 16, "--image", SAMPLE, "--latency", 1)
    pairs = {f"N{n}": url for n, url in enumerate(urls)}
    for number, serial in enumerate(pairs, 2001):
        Radio(configuration=own, serial=serial, unit_id=number).save()
    _run(pairs)
    _retune()
    many = _run(pairs)
    _retune()
    one = _run({"N0": urls[0]})
    row("The same for 16 at once", f"{many:.1f} s", f"one, {one:.1f} s", "2 times", many <= 2 * one)
    row("Memory for those", f"{peak_mb():.0f} MB", "", "400 MB", peak_mb() <= 400)


def _full() -> None:
    from tests.dmr import Desk

    (desk := Desk(driver.connect, models.make(MODEL), MODEL)).run()
    image = desk.seen
    plain = DmrMode(0, rx_hz=461_000_000, tx_hz=466_000_000, color_code=1, admit="color-code")
    channels = tuple(
        replace(plain, zone=str(n // 20 + 1), number=n % 20 + 1, name=f"C{n}", group=1000 + n % 200)
        for n in range(4000)
    )
    contacts = tuple(Contact(1000 + n, n >= 200, f"Name {n}") for n in range(9999))
    zones = tuple(f"Zone {n}" for n in range(200))
    wanted = Personality(MODEL, channels=channels, zones=zones, contacts=contacts)
    seconds = timed(lambda: images.build(image, wanted))
    row(
        "Building an AnyTone of 4,000 channels and 10,000 contacts",
        f"{seconds:.2f} s",
        "",
        "2 s",
        seconds < 2,
    )


def _cuts(count: int = 200) -> None:
    """A customer's channels go over the sample's, which has random bytes added to each unit."""
    from tests.dmr import Desk, Harbor, wanted

    def fresh() -> Any:
        radio, dice = _radio(), random.Random(0)
        for unit in sorted({address - address % 0x40000 for address in radio.image}):
            radio.poke(unit + 0x1F600, dice.randbytes(100))
        return Desk(driver.connect, radio, MODEL)

    Harbor().load()
    (whole := fresh()).run()
    read, personality, lost = (whole.seen, whole.header), wanted(), 0
    whole.run(personality)
    for turn, cut in enumerate(random.Random(1).sample(range(1, whole.radio.writes), count)):
        desk = fresh()
        (desk.seen, desk.header), desk.radio.erase_size = read, 0x4000 if turn % 2 else 0x40000
        with suppress(LineFailure):
            desk.run(personality, Faulty(desk.radio, Faults(silent_after=cut)))
        lost += not desk.run(personality).holds or desk.radio.image != whole.radio.image
    what = f"AnyTone writes cut at one of {whole.radio.writes:,} frames, and not mended exactly"
    row(what, f"{lost} of {count}", "", "0", not lost)


def main(part: str = "") -> None:
    with installation.opened(installation.Needs.SCRATCH_DATABASE), ExitStack() as stack:
        from programming.models import Bench
        from programming.running.worker import Worker
        from tests.dmr import Desk

        if part == "cuts":
            _cuts()
            return
        (desk := Desk(driver.connect, _radio(), MODEL)).run()
        size = len(zlib.compress(desk.seen))
        row("A real AnyTone's stored image", f"{size / 1000:.0f} KB", "", "100 KB", size < 100_000)
        stack.enter_context(Worker(Bench.here()))
        _jobs(stack, desk.seen)
        _full()


if __name__ == "__main__":
    main(*sys.argv[1:])
