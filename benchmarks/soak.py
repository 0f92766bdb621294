"""Seeded writes with random faults, through a Celery worker, judged by the simulators' memory.

    python -m benchmarks.soak [WRITES [SEED [anytone | dm32 | CHIRP/tests/images [NAME...]]]]

The writes are shared among 20 ESPs, or 12 DMR radios, or one radio of each of CHIRP's families.
"""

import random
import sys
import threading
from collections import Counter
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any

from benchmarks.soak_dmr import UNITS
from benchmarks.soak_radios import CHIRP_FAMILIES, Cloned, Esp, Unit
from fleetplug.cli import installation
from programming.running.states import SUCCESSES
from programming.simulators.faults import Faults, Faulty, Glitch

KINDS = ["none", "silence", "drop", "garble", "noise", "reports", "slow", "stuck", "swap"]
KINDS += ["restart", "firmware"]
Outcomes = Counter[tuple[str, str, str]]  # By model, fault, and the first run's state.
# CHIRPs that start all at once starve each other, and some drivers wait for only 0.25 s.
_starting = threading.Semaphore(3)


def _faults(kind: str, unit: Unit, dice: random.Random) -> Faults:
    stores = dice.randrange(1, max(unit.stores, 2))
    if kind in ("drop", "garble"):
        flip = 1 << dice.randrange(8) if kind == "garble" else 0
        to_radio = dice.random() < 0.5
        glitch = Glitch(to_radio, skip=dice.randrange(unit.traffic[to_radio]), flip=flip)
        if unit.write_command and dice.random() < 2 / 3:
            skip, time = dice.randrange(10), dice.randrange(1, unit.stores)
            glitch = Glitch(to_radio, unit.write_command, skip, flip, time)
        return Faults(glitches=[glitch])
    if kind == "swap":
        return Faults(swap_after=stores, swap_to=unit.stranger())
    if kind == "restart" and isinstance(unit, Esp):  # Its power dips in mid-write.
        return Faults(swap_after=stores, swap_to=unit.radio, unplugged=dice.randrange(1, 4))
    return {
        "silence": Faults(silent_after=stores),
        "noise": Faults(power_up_noise=dice.randbytes(dice.randrange(1, 20))),
        "reports": Faults(reports=True),
        "slow": Faults(slow_s=0.02 if isinstance(unit, Esp) else 0.002),
    }.get(kind, Faults())


def _faulty_write(unit: Unit, kind: str, dice: random.Random) -> tuple[Any, dict[str, bool]]:
    """The task, and whether each promise was kept."""
    radio, before, usual_s = unit.radio, unit.image(), unit.radio.restart_s
    faults = _faults(kind, unit, dice)
    stranger, stores = faults.swap_to, radio.writes
    unit.wire.device = Faulty(radio, faults)
    radio.stuck = {unit.changing_cell} if kind == "stuck" else set()
    radio.restart_s = dice.uniform(0.2, 3) if kind == "restart" else usual_s
    if kind == "firmware":
        unit.toggle_firmware()
    task = unit.program()
    if kind == "firmware":
        unit.toggle_firmware()
    unit.wire.device, radio.stuck, radio.restart_s = radio, set(), usual_s
    right = unit.is_right()
    return task, {
        "false success": right or task.state not in SUCCESSES,
        "other firmware was written": kind != "firmware" or radio.writes == stores,
        "another radio was written": stranger in (None, radio) or not stranger.writes,
        "bad cell not named": kind != "stuck" or right or "a cell is worn" in task.message,
        "cut write not marked": right or unit.image() == before or task.radio.interrupted,
    }


def _write(unit: Unit, kind: str, dice: random.Random, outcomes: Outcomes) -> Iterator[str]:
    """One with a fault, and one on a clean line. Yields the broken promises."""
    from programming.models import Memory

    unit.edit(dice)
    before = unit.image()
    task, kept = _faulty_write(unit, kind, dice)
    outcomes[unit.model, kind, task.state] += 1
    rerun = task if task.state in SUCCESSES and unit.is_right() else unit.program()
    point = Memory.objects.get(radio__serial=unit.serial).restore_point
    kept["wrong after a rerun"] = rerun.state in SUCCESSES and unit.is_right()
    kept["restore point lost"] = point is not None and unit.is_in(point.data, before)
    for name in (name for name in kept if not kept[name]):
        yield f"{name}: {unit.serial}, {kind}: {task.message} Then: {rerun.message}"


def _life(unit: Unit, writes: int, seed: int) -> tuple[Outcomes, list[str]]:
    """It ends at a broken promise, after which its memory is no longer known."""
    from django.db import connection

    dice, outcomes, broken = random.Random(f"{seed} {unit.serial}"), Outcomes(), list[str]()
    kinds = [each for each in KINDS if each != "reports" or isinstance(unit, Esp)]
    with unit.wire:
        with _starting:
            unit.prepare()
        while outcomes.total() < writes and not broken:
            kind = dice.choice([each for each in kinds if outcomes or each != "firmware"])
            broken += _write(unit, kind, dice, outcomes)
    connection.close()
    print(unit.serial, outcomes.total(), *broken, file=sys.stderr, flush=True)
    return outcomes, broken


def soak(
    writes: int, seed: int, esps: int = 20, others: tuple[Unit, ...] = ()
) -> tuple[Outcomes, list[str]]:
    """Needs a worker for this machine's bench. Returns the outcomes, and the broken promises."""
    units = others or [Esp(n + 1) for n in range(esps)]
    shares = {unit: len(range(n, writes, len(units))) for n, unit in enumerate(units)}
    with ThreadPoolExecutor(len(shares)) as pool:
        lives = list(pool.map(lambda unit: _life(unit, shares[unit], seed), shares))
    return sum((own for own, _ in lives), Outcomes()), [x for _, own in lives for x in own]


def main(writes: str = "1000", seed: str = "1", folder: str = "", *names: str) -> bool:
    with installation.opened(installation.Needs.SCRATCH_DATABASE):
        from programming.families.chirp import chirp_models
        from programming.models import Bench
        from programming.running.worker import Worker

        chirp_models.refresh()
        others: tuple[Unit, ...] = ()
        if folder in UNITS:
            others = tuple(UNITS[folder](number) for number in range(1, 13))
        elif folder:
            paths = (Path(folder, f"{name}.img") for name in names or CHIRP_FAMILIES)
            others = tuple(Cloned(chirp_models.required(), path) for path in paths)
        with Worker(Bench.here()):
            outcomes, broken = soak(int(writes), int(seed), others=others)
    for key, count in sorted(outcomes.items()):
        print(count, *key, sep="\t")
    print(*broken, f"{outcomes.total()} writes, {len(broken)} broken promises", sep="\n")
    return bool(broken)


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
