"""The targets on serial lines. Simulators run in processes of their own, at 9600 baud."""

import json
import subprocess
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, closing
from statistics import median
from typing import Any

from benchmarks.measuring import esp_fleet, peak_mb, row, simulators, timed
from fleetplug.cli import installation
from programming.cables.port import PortSettings, open_port
from programming.families.esp.driver.codec import MOST_DUMPED, MOST_WRITTEN, Memory
from programming.families.esp.driver.line import Line
from programming.running.states import OPEN, Action, State

SIZE, BAUD = 8192, 9600
_CHIRP_ALONE = """
import builtins, socket, sys, time, serial
builtins._ = str
from chirp import chirp_common
from chirp.drivers import tk8102
start = time.perf_counter()
for url in sys.argv[2:]:
    pipe = serial.serial_for_url(url, timeout=0.25)
    pipe._socket.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    radio = tk8102.KenwoodTK8102Radio(pipe)
    radio.status_fn = lambda status: None
    radio.sync_in()
    memory = chirp_common.Memory()
    memory.number, memory.freq = 1, 464550000
    radio.set_memory(memory)
    radio.sync_out()
    if sys.argv[1] == "compare":
        radio.sync_in()
print(time.perf_counter() - start)
"""


def _read(line: Line) -> None:
    for at in range(0, SIZE, MOST_DUMPED):
        line.dump(Memory.EEPROM, at, min(MOST_DUMPED, SIZE - at))


def _write(line: Line, size: int) -> None:
    for at in range(0, size, MOST_WRITTEN):
        line.program(Memory.EEPROM, at, bytes(min(MOST_WRITTEN, size - at)))


def _on(url: str, *steps: Any, fast: bool = False) -> list[float]:
    settings = PortSettings(url, fast=fast)
    with closing(open_port(settings)) as port:
        line = Line(port, settings)
        return [timed(lambda step=step: step(line)) for step in steps]  # type: ignore[misc]


def _load(fleet: Any) -> None:
    from fleet.fleetfile.load import load

    load(json.dumps(fleet).encode(), "benchmark")


def _job(urls: list[str], prefix: str = "R", first: int = 0) -> float:
    """From asking for it until the last radio is verified, with ports as they are by default."""
    from fleet.models import Radio
    from programming.models import Port, Task
    from programming.running import jobs

    tasks = [
        Task(radio=Radio.objects.get(serial=f"{prefix}{n}"), port=Port.named(url))
        for n, url in enumerate(urls, first)
    ]
    start, job = time.perf_counter(), jobs.start(Action.PROGRAM, tasks)
    while job.tasks.filter(state__in=OPEN).exists():
        time.sleep(0.05)
    assert {task.state for task in job.tasks.all()} == {State.PROGRAMMED}
    return time.perf_counter() - start


def _esp(stack: ExitStack) -> None:
    plain, *urls = simulators(stack, "ESP520", 66)
    slow = simulators(stack, "ESP520", 2, "--latency", 16)
    _load(esp_fleet(65))
    with ThreadPoolExecutor() as pool:  # These mostly wait for the line, and so can overlap.
        naive = pool.submit(_on, plain, _read, lambda line: _write(line, SIZE), _read)
        (echoed,), (fast,) = pool.map(
            lambda n: _on(slow[n], lambda line: _write(line, 950), fast=bool(n)), (0, 1)
        )
        whole = naive.result()
    _job(urls)
    rounds = []
    for group_id in range(11, 16):
        _load(esp_fleet(65, group_id))
        rounds.append((_job(urls[:1]), _job(urls[1:33], first=1)))
    one, many = map(median, zip(*rounds, strict=True))
    peak, crowds = peak_mb(), []
    for group_id in range(16, 19):
        _load(esp_fleet(65, group_id))
        crowds.append(_job(urls[1:], first=1))
    limit, ratio = 3 * SIZE * 10 / BAUD, sum(whole) / one
    row(
        "One field changed on a known ESP520",
        f"{one:.2f} s, {ratio:.1f} times faster",
        f"{sum(whole):.1f} s for all 8 KiB",
        "15 times",
        ratio >= 15,
    )
    row(
        "Reading a whole ESP memory",
        f"{whole[0]:.1f} s, {limit / whole[0]:.0%}",
        f"{limit:.1f} s",
        "90%",
        limit / whole[0] >= 0.9,
    )
    row(
        "Writing 950 bytes the fast way, with 16 ms of latency",
        f"{fast:.1f} s, {echoed / fast:.1f} times faster",
        f"{echoed:.1f} s by each echo",
        "5 times",
        echoed / fast >= 5,
    )
    met = many / one <= 1.25 and peak < 300
    row(
        "32 ESP updates, one worker",
        f"{many:.2f} s, {many / one:.2f} times, {peak:.0f} MB",
        f"{one:.2f} s for one",
        "1.25 times, 300 MB",
        met,
    )
    crowd = median(crowds)
    measured, against = f"{crowd:.2f} s, {crowd / one:.2f} times", f"{one:.2f} s for one"
    row("64 ESP updates, one worker", measured, against, "1.2 times", crowd / one <= 1.2)


def _kenwood(stack: ExitStack, python: str) -> None:
    urls = simulators(stack, "Kenwood TK-8102", 32)
    alone = float(subprocess.check_output([python, "-c", _CHIRP_ALONE, "", *urls[16:]]))
    buses = {
        "name": "Buses",
        "model": "Kenwood TK-8102",
        "modes": [{"number": 1, "channel": "Yard"}],
    }
    radios = {"radios": [{"serial": f"K{n}"} for n in range(16)]}
    channels = [{"name": "Yard", "rx_mhz": "464.55"}]
    school = {"name": "School", "channels": channels, "configurations": [buses | radios]}
    _load(fleet := {"format": 1, "customers": [school]})
    ours = _job(urls[:16], "K")
    row(
        "16 TK-8102s, with backup and verify",
        f"{ours:.1f} s, {alone / ours:.1f} times faster",
        f"{alone:.1f} s for CHIRP alone",
        "5 times",
        alone / ours >= 5,
    )
    rounds = []
    for n in range(3):
        channels[0]["rx_mhz"] = f"464.{n + 1}"
        _load(fleet)
        compared = subprocess.check_output([python, "-c", _CHIRP_ALONE, "compare", urls[16]])
        rounds.append((_job(urls[:1], "K"), float(compared)))
    ours, alone = map(median, zip(*rounds, strict=True))
    measured, against = f"{ours:.2f} s, {ours / alone:.2f} times", f"{alone:.2f} s for CHIRP alone"
    row("An update of a known TK-8102", measured, against, "1.05 times", ours / alone <= 1.05)


def main() -> None:
    with installation.opened(installation.Needs.SCRATCH_DATABASE), ExitStack() as stack:
        from programming.families.chirp import chirp_models
        from programming.models import Bench
        from programming.running.worker import Worker

        chirp_models.refresh()
        stack.enter_context(Worker(Bench.here()))
        _esp(stack)
        if chirp := chirp_models.installed():
            _kenwood(stack, chirp.python)


if __name__ == "__main__":
    main()
