"""Whole jobs on each of CHIRP's test images that has a simulator, through a Celery worker.

    FLEETPLUG_CHIRP_PYTHON=... python -m benchmarks.chirp_jobs CHIRP/tests/images [NAME...]

CHIRP alone first downloads and uploads the simulator. Then the image is taken on, one tone is
changed, and the radio is programmed, programmed again, verified and restored.
"""

import sys
import time
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any

from benchmarks import chirp_alone
from benchmarks.chirp_images import chosen, only_the_tone, other_tone, take_on
from fleetplug.cli import installation
from programming.families.chirp import images, process
from programming.families.chirp.simulators.yaesu import ByHand
from programming.running.states import OPEN, Action
from programming.simulators import models
from programming.simulators.wire import TcpWire
from programming.writing.driver import DriverError
from records.findings import Refused

AT_ONCE = 12  # Most of the time goes to the drivers' own pauses.
STEPS = (
    (Action.PROGRAM, "programmed"),
    (Action.PROGRAM, "unchanged"),
    (Action.VERIFY, "verified"),
    (Action.RESTORE, "restored"),
)


def attend(task: Any, radio: Any) -> list[str]:
    """Does what a technician would until the task ends. Returns what it was asked."""
    from programming.running import jobs

    asked, pressed = [], ""
    while task.state in OPEN:
        if task.awaiting and isinstance(radio, ByHand):
            asked.append(task.message)
            if "writing" in task.message.partition(".")[0]:
                radio.press("receive")
            jobs.proceed(task, task.awaiting)
        elif "press its key now" in task.message and task.message != pressed:
            pressed = task.message
            radio.press("send")
        time.sleep(0.2)
        task.refresh_from_db(fields=["state", "awaiting", "message"])
    task.refresh_from_db()
    return asked


def change_a_tone(configuration: Any) -> tuple[str, str]:
    """Returns the channel's place and its new tone."""
    if not (modes := list(configuration.modes.all())):
        raise DriverError("It has no channel with a record.")
    mode = min(modes, key=lambda each: each.channel.receive_only)
    channel = mode.channel
    mode.name = "" if mode.unnamed else mode.name or channel.name
    # Other modes may share the channel, so this one gets a copy.
    channel.pk, channel.name, channel._state.adding = None, "Changed", True
    channel.rx_tone = channel.tx_tone = other_tone(channel.rx_tone)
    channel.save()
    mode.channel = channel
    mode.save()
    return f"{mode.zone or 1}:{mode.number}", channel.rx_tone


def _jobs(chirp: process.Chirp, path: Path, opened: images.Opened, radio: Any) -> str:
    from fleet.models import Radio
    from programming.models import Bench, Port, Task
    from programming.running import jobs

    place, tone = change_a_tone(configuration := take_on(path))
    (record := Radio(configuration=configuration, serial=path.stem)).save()
    states = [radio.image]
    with TcpWire(radio, 0) as wire:
        (port := Port(bench=Bench.here(), name=path.stem, url=wire.url)).save()
        for action, expected in STEPS:
            task = jobs.start(action, [Task(radio=record, port=port)]).tasks.get()
            attend(task, radio)
            if task.state != expected:
                return f"{task.state}, not {expected}: {task.message}"
            states.append(radio.image)
        port.delete()
    before, programmed, again, verified, restored = states
    files = (images.as_file(each, opened.header) for each in (before, programmed, restored))
    module = opened.header["driver"].partition(":")[0]
    old, new, last = chirp_alone.show(chirp.python, module, *files)
    wrong = only_the_tone(old, new, place, tone) + chirp_alone.differences(old, last)
    wrong += ["written again"] * (not programmed == again == verified)
    # A driver may stamp an image as it uploads, but then the result has to say so.
    wrong += ["not restored"] * (restored != before and "of its own" not in task.message)
    return "FALSE SUCCESS: " + "; ".join(wrong[:5]) if wrong else ""


def run(chirp: process.Chirp, path: Path) -> tuple[str, str, str]:
    """CHIRP's name for the driver, the result, and the reason."""
    file = path.read_bytes()
    opened = images.open_file(chirp, file)
    driver, model = opened.header["driver"], opened.personality.model
    if model not in models.NAMES:
        return driver, "no simulator", ""
    module, image = driver.partition(":")[0], opened.image
    if isinstance(models.make(model, image=image), ByHand):  # Some files were saved after an edit.
        image = chirp_alone.sealed(chirp.python, module, file)
    radios: list[Any] = [models.make(model, image=image) for _ in range(2)]
    if wrong := chirp_alone.clone(chirp.python, module, file, radios[0]):
        return driver, "simulator not proven", wrong
    try:
        wrong = _jobs(chirp, path, opened, radios[1])
    except (DriverError, Refused) as refusal:
        return driver, "refused", " ".join(str(refusal).split())
    return driver, "failed" if wrong else "whole", wrong


def _attempt(chirp: process.Chirp, path: Path) -> tuple[str, str, str]:
    try:
        return run(chirp, path)
    except (DriverError, ValueError, chirp_alone.NotJudged) as failure:
        return "", "not opened", str(failure)


def main(folder: str, *names: str) -> int:
    with installation.opened(installation.Needs.SCRATCH_DATABASE):
        from programming.families.chirp import chirp_models
        from programming.models import Bench
        from programming.running.worker import Worker

        chirp_models.refresh()
        chirp, paths, tally = chirp_models.required(), list(chosen(folder, names)), Counter[str]()
        with Worker(Bench.here()), ThreadPoolExecutor(AT_ONCE) as pool:
            results = pool.map(lambda path: _attempt(chirp, path), paths)
            for path, (driver, result, why) in zip(paths, results, strict=True):
                tally[result] += 1
                print(path.stem, driver, "jobs", result, why, sep="\t", flush=True)
    print("jobs:", ", ".join(f"{count} {result}" for result, count in tally.most_common()))
    return bool(tally["failed"])


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
