"""Measures every target, and prints a table: python -m benchmarks [PART...]

Set FLEETPLUG_CHIRP_PYTHON for the rows on CHIRP. Others need PostgreSQL and Chromium.
"""

import subprocess
import sys

from tests import services

PARTS = ["lines", "scale", "million", "loading", "grid", "plans", "clients", "images", "dmr"]
PARTS += ["moving_in", "lending"]


def _run(module: str, *args: str) -> None:
    # A process each, so that each has its own database and its own peak of memory.
    subprocess.run([sys.executable, "-m", f"benchmarks.{module}", *args], check=True)


def main(*parts: str) -> None:
    print("| What | Measured | Against | Target | Met |\n|---|---|---|---|---|", flush=True)
    for part in parts or PARTS:
        _run(part)
        if part == "clients":
            with services.Postgres() as server:
                _run(part, server.url)


main(*sys.argv[1:])
