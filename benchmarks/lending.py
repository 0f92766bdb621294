"""Lent cables: their speed, and writes with the link cut or held up at random.

python -m benchmarks.lending [soak WRITES SEED]
"""

import json
import os
import random
import subprocess
import sys
import time
import urllib.request
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack
from pathlib import Path
from statistics import median
from typing import Any

from benchmarks.measuring import row, simulators, timed
from fleetplug.cli import installation

ROUND_TRIP_S, SAMPLES = 0.06, Path(os.environ.get("FLEETPLUG_SAMPLES", ""))
# Each model with its simulator's options, and its target at that round trip.
MODELS = {
    "Baofeng UV-5R": (("--image", SAMPLES / "images/Baofeng_UV-5R.img"), 1.7),
    "ESP520": ((), 1.5),
    "AnyTone AT-D878UV": (("--latency", 1), 1.5),
}


def _lend(stack: ExitStack, url: str, secret: str, *devices: str) -> list[Any]:
    from programming.models import Port
    from tests import lent

    command = [sys.executable, "-m", "fleetplug", "cable", url, "--token", secret, *devices]
    process = stack.enter_context(subprocess.Popen(command, stdout=subprocess.DEVNULL))
    stack.callback(process.kill)
    Port.objects.filter(pk__in=[lent.port_of(x).pk for x in devices]).update(fast=True)
    return list(map(lent.port_of, devices))


def _load(model: str, count: int, step: int) -> None:
    from fleet.fleetfile.load import load

    radios = [{"serial": f"{model[-5:]}-{n}"} for n in range(count)]
    own: dict[str, Any] = {"name": "C", "model": model, "radios": radios}
    customer: dict[str, Any] = {"name": model, "configurations": [own]}
    top: dict[str, Any] = {"format": 1, "customers": [customer]}
    if model.startswith("ESP"):
        top["sites"] = [{"name": "S", "area_bit": 0, "repeaters": [{"number": 1, "channel": 1}]}]
        top["coverage_areas"] = [{"name": "A", "sites": ["S"]}]
        customer["talk_groups"] = [{"name": "G", "site": "S", "home": 1, "id": 10 + step}]
        own |= {"coverage_area": "A", "modes": [{"number": 1, "talk_group": "G"}]}
    else:
        customer["channels"] = [{"name": "One", "rx_mhz": f"{461 + step / 10:.1f}"}]
        own["modes"] = [{"number": 1, "channel": "One"}]
        for number, radio in enumerate(radios if model.startswith("Any") else (), 1):
            radio["unit_id"] = str(number)
    load(json.dumps(top).encode(), "benchmark")


def _start(model: str, ports: list[Any]) -> Any:
    from fleet.models import Radio
    from programming.models import Task
    from programming.running import jobs
    from programming.running.states import Action

    radios = (Radio.objects.get(serial=f"{model[-5:]}-{n}") for n in range(len(ports)))
    return jobs.start(
        Action.PROGRAM, [Task(radio=x, port=y) for x, y in zip(radios, ports, strict=True)]
    )


def _job(model: str, ports: list[Any]) -> None:
    from tests.workshop import finished

    for task in finished(_start(model, ports)):
        assert task.state == "programmed", task.message


def _speed(served: int, secret: str) -> None:
    from programming.models import Port
    from tests import lent

    for model, (options, target) in MODELS.items():
        with ExitStack() as stack:
            (device,), link = simulators(stack, model, 1, *options), lent.Link(served)
            Port.objects.filter(pk=Port.named(device).pk).update(fast=True)
            local, (far,) = Port.named(device), _lend(stack, link.url, secret, device)
            seconds = []
            for step, (port, delay_s) in enumerate(
                [(local, 0), (local, 0), (far, 0), (far, ROUND_TRIP_S)]
            ):
                _load(model, 1, step)
                link.delay_s = delay_s / 2
                seconds.append(timed(lambda own=port, name=model: _job(name, [own])))  # type: ignore[misc]
        for what, own, most in (("loopback", seconds[2], 1.1), ("60 ms", seconds[3], target)):
            measured, against = f"{own:.1f} s, {own / seconds[1]:.2f} times", f"{seconds[1]:.1f} s"
            title = f"An update of a known {model} on a lent cable, at {what}"
            row(
                title,
                measured,
                f"{against} on a local port",
                f"{most} times",
                own <= most * seconds[1],
            )


def _pages(served: int, secret: str) -> None:
    def page_ms() -> float:
        address, headers = (
            f"http://127.0.0.1:{served}/api/v1/radios/",
            {"Authorization": f"Token {secret}"},
        )
        asking = urllib.request.Request(address, headers=headers)
        opener = urllib.request.build_opener(urllib.request.ProxyHandler({}))
        return 1000 * median(timed(lambda: opener.open(asking).read()) for _ in range(60))

    from programming.models import Port
    from tests.workshop import finished

    with ExitStack() as stack:
        devices, found = simulators(stack, "ESP520", 16), []
        _load("ESP520", 16, 9)
        for ports in (
            lambda: list(map(Port.named, devices)),
            lambda: _lend(stack, f"http://127.0.0.1:{served}", secret, *devices),
        ):
            job = _start("ESP520", ports())
            time.sleep(2)
            found.append(page_ms())
            job.tasks.update(cancelling=True)
            finished(job)
    what, against = (
        "A list of radios while 16 lent cables are busy",
        f"{found[0]:.0f} ms with 16 local ones",
    )
    row(what, f"{found[1]:.0f} ms", against, "the same, within a tenth", found[1] <= 1.1 * found[0])


def _life(
    unit: Any, served: int, secret: str, writes: int, seed: str
) -> tuple[Counter[Any], list[str]]:
    """The simulator's memory is the judge, as in the other soak."""
    from django.db import connection

    from programming.cables import near_end
    from programming.models import Memory
    from programming.running.states import SUCCESSES
    from tests import lent
    from tests.workshop import until

    def program() -> Any:
        time.sleep(max(0, link.held_until - time.monotonic()))
        until(lambda: _answers(near_end, unit.port.url))
        unit.port = lent.port_of(unit.wire.url)
        return unit.program()

    dice, link = random.Random(f"{seed} {unit.serial}"), lent.Link(served)
    outcomes, broken = Counter[Any](), []
    with unit.wire, lent.lent(link.url, secret, unit.wire.url) as unit.port:
        unit.prepare()
        unit.edit(dice)
        program()
        unit.edit(dice)
        start, _ = link.passed, program()
        traffic = link.passed - start
        for _ in range(writes):
            unit.edit(dice)
            before, kind = unit.image(), dice.choice(["cut"] * 5 + ["delayed"] * 4 + ["silent"])
            held_s, struck = dice.uniform(0.1, 3) if kind == "delayed" else 14, [0.0]

            def strike(kind: str = kind, held_s: float = held_s, struck: Any = struck) -> None:
                struck[0] = time.monotonic()
                link.cut() if kind == "cut" else link.hold(held_s)

            link.after, link.fault = dice.randrange(traffic), strike
            task, link.fault = program(), None
            took_s, right = time.monotonic() - struck[0], unit.is_right()
            outcomes[unit.model, kind if struck[0] else "none", task.state] += 1
            kept = {
                "false success": right or task.state not in SUCCESSES,
                "cut write not marked": right or unit.image() == before or task.radio.interrupted,
                "over 30 s": task.state in SUCCESSES or took_s <= 30,
            }
            rerun = task if task.state in SUCCESSES else program()
            point = Memory.objects.get(radio__serial=unit.serial).restore_point
            kept["wrong after a rerun"] = rerun.state in SUCCESSES and unit.is_right()
            kept["restore point lost"] = point is not None and unit.is_in(point.data, before)
            words = f"{unit.serial}, {kind}: {task.message} Then: {rerun.message}"
            if broken := [f"{name}: {words}" for name in kept if not kept[name]]:
                break
    connection.close()
    return outcomes, broken


def _answers(near_end: Any, url: str) -> bool:
    try:
        return bool(near_end.lent[url].ask({"do": "nothing"}) and near_end.round_trip_s(url) < 0.1)
    except (KeyError, OSError, near_end.CableLost):
        return False


def _soak(served: int, secret: str, writes: int, seed: str) -> bool:
    from benchmarks.soak_dmr import AnyTone, Dm32
    from benchmarks.soak_radios import Esp

    units = [*map(Esp, range(1, 16)), *map(Dm32, range(1, 5)), AnyTone(1)]
    with ThreadPoolExecutor(len(units)) as pool:
        lives = list(
            pool.map(lambda x: _life(x, served, secret, writes // len(units), seed), units)
        )
    outcomes, broken = sum((x for x, _ in lives), Counter[Any]()), [y for _, x in lives for y in x]
    for key, count in sorted(outcomes.items()):
        print(count, *key, sep="\t")
    print(*broken, f"{outcomes.total()} writes, {len(broken)} broken promises", sep="\n")
    return bool(broken)


def main(part: str = "", writes: str = "500", seed: str = "1") -> bool:
    with installation.opened(installation.Needs.SCRATCH_DATABASE):
        from programming import equipment
        from programming.models import Bench
        from programming.running.worker import Worker
        from tests import lent

        equipment.refresh()
        with Worker(Bench.here()), lent.server() as served:
            if part == "soak":
                return _soak(served, lent.token(), int(writes), seed)
            _speed(served, secret := lent.token())
            _pages(served, secret)
    return False


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
