"""Seeded writes with random faults, through a Celery worker, judged by the simulators' memory.

python -m benchmarks.soak [WRITES [SEED]]
"""

import json
import random
import sys
import time
from collections import Counter
from contextlib import ExitStack
from dataclasses import dataclass, field
from typing import Any

from fleetplug.cli import installation
from programming.simulators import models
from programming.simulators.faults import Faults, Faulty, Glitch
from programming.simulators.wire import Device, TcpWire
from programming.states import OPEN, SUCCESSES, Action

KINDS: tuple[str, ...] = (
    "none",
    "silence",
    "drop",
    "garble",
    "noise",
    "reports",
    "slow",
    "stuck",
    "swap",
)
KINDS += ("restart", "firmware")


class Esp:
    """What the judge knows of a family, by address and with none of the driver's code."""

    model, owned, first_cell, write = "ESP520", range(0x100, 0x6A5), 0x107, b"pe"
    version, uploads = 3, 4  # A cell that names the firmware; how many writes an update is.

    def mode(self, name: str, number: int) -> dict[str, Any]:
        return {"number": number, "talk_group": name}

    def holds(self, memory: bytes, values: list[int]) -> bool:
        return all(
            memory[0x107 + 72 * n : 0x109 + 72 * n] == bytes([v, v]) for n, v in enumerate(values)
        )


class Kenwood:
    model, owned, first_cell, write = "Kenwood TK-8102", range(0x20, 0xA0), 0x21, b"W\0"
    version, uploads = 0x3C7, 128

    def mode(self, name: str, number: int) -> dict[str, Any]:
        return {"number": number, "channel": name}

    def holds(self, memory: bytes, values: list[int]) -> bool:
        stored = [memory[at : at + 4][::-1].hex() for at in self.owned[::16][: len(values)]]
        return stored == [str(45_000_000 + 2500 * value) for value in values]


class Baofeng(Kenwood):
    model, owned, first_cell, write = "Baofeng BF-888", range(0x10, 0x110), 0x11, b"W\0"
    version, uploads = 0x3DF, 32


@dataclass
class Unit:
    serial: str
    family: Esp | Kenwood
    radio: Device
    wire: TcpWire
    port: Any
    values: list[int] = field(default_factory=list)
    known: bool = False

    def outside(self) -> bytes:
        return bytes(
            self.radio.memory[: self.family.owned.start]
            + self.radio.memory[self.family.owned.stop :]
        )


def _fleet(units: list[Unit]) -> bytes:
    customers = []
    for home, unit in enumerate(units, 1):
        names = [f"G{n}" for n in range(len(unit.values))]
        pairs = list(zip(names, unit.values, strict=True))
        configuration = {
            "name": "C",
            "model": unit.family.model,
            "radios": [{"serial": unit.serial}],
        }
        modes = [unit.family.mode(name, n) for n, name in enumerate(names, 1)]
        own: dict[str, Any] = {
            "channels": [{"name": n, "rx_mhz": f"{450 + v * 0.025:.3f}"} for n, v in pairs]
        }
        if isinstance(unit.family, Esp):
            own = {
                "talk_groups": [{"name": n, "site": "S", "home": home, "id": v} for n, v in pairs]
            }
            configuration["coverage_area"] = "A"
        customers.append(
            {"name": unit.serial, "configurations": [configuration | {"modes": modes}]} | own
        )
    repeaters = [{"number": n, "channel": n} for n in range(1, 21)]
    system = {
        "sites": [{"name": "S", "area_bit": 0, "repeaters": repeaters}],
        "coverage_areas": [{"name": "A", "sites": ["S"]}],
    }
    return json.dumps({"format": 1, "customers": customers} | system).encode()


def _faults(kind: str, unit: Unit, dice: random.Random) -> Faults:
    esp = isinstance(unit.family, Esp)
    writes = dice.randrange(1, unit.family.uploads)
    if kind in ("drop", "garble"):
        flip = 1 << dice.randrange(8) if kind == "garble" else 0
        to_radio = dice.random() < 0.5
        in_a_write = Glitch(
            to_radio, unit.family.write, dice.randrange(10), flip, dice.randrange(1, 4)
        )
        anywhere = Glitch(to_radio, skip=dice.randrange(400 if to_radio else 5000), flip=flip)
        return Faults(glitches=[dice.choice([in_a_write, in_a_write, anywhere])])
    return {
        "silence": Faults(silent_after=writes),
        "noise": Faults(power_up_noise=dice.randbytes(dice.randrange(1, 20))),
        "reports": Faults(reports=esp),
        "slow": Faults(slow_s=0.02 if esp else 0.002),
        "swap": Faults(swap_after=writes, swap_to=models.make(unit.family.model, 10_000 + writes)),
    }.get(kind, Faults())


def _program(units: list[Unit]) -> list[Any]:
    from fleet.models import Radio
    from programming import jobs
    from programming.models import Task

    tasks = [Task(radio=Radio.objects.get(serial=each.serial), port=each.port) for each in units]
    job = jobs.start(Action.PROGRAM, tasks)
    while job.tasks.filter(state__in=OPEN).exists():
        time.sleep(0.05)
    return list(job.tasks.all())


def _round(units: list[Unit], dice: random.Random, tally: Counter[str], broken: list[str]) -> None:
    from fleet.fleetfile.load import load
    from programming.models import Memory

    cases = []
    for unit in units:
        unit.values = dice.sample([v for v in range(1, 240) if v not in unit.values], 4)
        kind = dice.choice([x for x in KINDS if unit.known or x != "firmware"])
        faults = _faults(kind, unit, dice)
        unit.radio.stuck = {unit.family.first_cell} if kind == "stuck" else set()
        unit.wire.device = Faulty(unit.radio, faults)
        cases.append((kind, faults.swap_to, bytes(unit.radio.memory), unit.outside()))
        unit.radio.restart_s = dice.uniform(0.2, 1.5) * (kind == "restart")
        unit.radio.memory[unit.family.version] ^= kind == "firmware"
    load(_fleet(units), "soak")
    first = _program(units)
    for unit, task, (kind, other, before, outside) in zip(units, first, cases, strict=True):
        unit.radio.memory[unit.family.version] ^= kind == "firmware"
        if kind == "firmware" and unit.radio.memory != before:
            broken.append(f"other firmware was written unasked: {unit.serial}")
        tally[f"{unit.family.model}, {kind}: {task.state}"] += 1
        right = (
            unit.family.holds(bytes(unit.radio.memory), unit.values) and unit.outside() == outside
        )
        if task.state in SUCCESSES and not right:
            broken.append(f"false success: {unit.serial}, {kind}")
        if (
            kind == "stuck"
            and not right
            and "$00" not in task.message
            and "$01" not in task.message
        ):
            broken.append(f"bad cell not named: {unit.serial}: {task.message}")
        if other and other.writes:
            broken.append(f"another radio was written: {unit.serial}")
        unit.radio.stuck, unit.radio.restart_s = set(), 0
        unit.wire.device, unit.known = unit.radio, True
    for unit, task, (kind, _, before, outside) in zip(units, _program(units), cases, strict=True):
        point = Memory.objects.get(radio__serial=unit.serial).restore_point
        checks = {
            "wrong after a rerun": task.state in SUCCESSES
            and unit.family.holds(bytes(unit.radio.memory), unit.values),
            "changed outside the layout": unit.outside() == outside,
            "restore point lost": point is not None and point.data[-len(before) :] == before,
        }
        broken += (
            f"{name}: {unit.serial}, {kind}: {task.message}"
            for name, ok in checks.items()
            if not ok
        )


def soak(
    writes: int, seed: int, esps: int = 18, kenwoods: int = 0, baofengs: int = 0
) -> tuple[Counter[str], list[str]]:
    """Needs a worker for this machine's bench. Returns the outcomes, and the broken promises."""
    from programming.models import Bench, Port

    dice, tally, broken, units = random.Random(seed), Counter[str](), list[str](), []
    families: list[Esp | Kenwood] = [*[Esp()] * esps, *[Kenwood()] * kenwoods]
    families += [Baofeng()] * baofengs
    with ExitStack() as wires:
        for number, family in enumerate(families):
            radio = models.make(family.model, number)
            wire = wires.enter_context(TcpWire(radio, 0))
            port = Port(bench=Bench.here(), name=wire.url, url=wire.url, fast=number % 3 > 0)
            port.save()
            units.append(Unit(f"R{number}", family, radio, wire, port))
        while (left := writes - tally.total()) > 0:
            _round(units[:left], dice, tally, broken)
    return tally, broken


def main(writes: int = 1000, seed: int = 1) -> bool:
    with installation.opened(installation.Needs.SCRATCH_DATABASE):
        from programming import chirp_models
        from programming.models import Bench
        from programming.worker import Worker

        chirp_models.refresh()
        with Worker(Bench.here()):
            each = 2 * bool(chirp_models.installed())
            tally, broken = soak(writes, seed, esps=20, kenwoods=each, baofengs=each)
    print(*(f"{count:5} {what}" for what, count in sorted(tally.items())), *broken, sep="\n")
    print(f"{tally.total()} writes, {len(broken)} broken promises")
    return bool(broken)


if __name__ == "__main__":
    sys.exit(main(*map(int, sys.argv[1:])))
