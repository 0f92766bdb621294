"""What the benchmarks share."""

import resource
import subprocess
import sys
import time
from collections.abc import Callable
from contextlib import ExitStack
from typing import Any


def row(what: str, measured: str, against: str, target: str, met: bool) -> None:
    print(f"| {what} | {measured} | {against} | {target} | {'yes' if met else 'NO'} |", flush=True)


def timed(work: Callable[[], Any]) -> float:
    start = time.perf_counter()
    work()
    return time.perf_counter() - start


def peak_mb() -> float:
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024


def started(stack: ExitStack, *args: object, **options: Any) -> Any:
    """A Fleetplug command in a process of its own. Returns its standard output."""
    command = [sys.executable, "-m", "fleetplug", *map(str, args)]
    process = stack.enter_context(
        subprocess.Popen(command, stdout=subprocess.PIPE, text=True, **options)
    )
    stack.callback(process.kill)
    return process.stdout


def simulators(stack: ExitStack, model: str, count: int, *more: object) -> list[str]:
    """Paced at the radio's real rate."""
    lines = started(stack, "simulate", model, "--count", count, *more)
    return [lines.readline().strip() for _ in range(count)]


def esp_fleet(radios: int, group_id: int = 10) -> dict[str, Any]:
    repeaters = [{"number": 3 + 4 * n, "channel": 2 + 30 * n} for n in range(5)]
    trucks = {"name": "Trucks", "model": "ESP520", "coverage_area": "Town"}
    rest = {
        "modes": [{"number": 1, "talk_group": "All"}],
        "radios": [{"serial": f"R{n}"} for n in range(radios)],
    }
    group = {"name": "All", "site": "Hill", "home": 3, "id": group_id}
    return {
        "format": 1,
        "sites": [{"name": "Hill", "area_bit": 0, "repeaters": repeaters}],
        "coverage_areas": [{"name": "Town", "sites": ["Hill"]}],
        "customers": [{"name": "Acme", "talk_groups": [group], "configurations": [trucks | rest]}],
    }
