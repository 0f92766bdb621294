"""20 REST clients read and write all through a job on 32 ports: clients [DATABASE_URL]"""

import json
import os
import re
import subprocess
import sys
import tempfile
import time
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack
from itertools import count
from pathlib import Path
from typing import Any
from urllib.request import Request, urlopen

from benchmarks.measuring import esp_fleet, row, simulators, started


def main(database: str = "") -> None:
    with ExitStack() as stack:
        folder = Path(stack.enter_context(tempfile.TemporaryDirectory()))
        os.environ.update(FLEETPLUG_DATA=str(folder), DATABASE_URL=database, REDIS_URL="")
        (folder / "fleet.json").write_text(json.dumps(esp_fleet(32)))
        started(stack, "load", folder / "fleet.json").read()
        token = started(stack, "token", "admin", stderr=subprocess.DEVNULL).read().strip()
        (address,) = re.findall(r"http\S+", started(stack, "serve", "--port", 0).readline())

        def call(route: str, body: Any = None) -> Any:
            headers = {"Authorization": f"Token {token}", "Content-Type": "application/json"}
            data = None if body is None else json.dumps(body).encode()
            return json.load(urlopen(Request(f"{address}api/v1/{route}", data, headers)))

        ports = call(
            "ports/", [{"name": url, "url": url} for url in simulators(stack, "ESP520", 32)]
        )
        job = call(
            "jobs/",
            {"tasks": [{"serial": f"R{n}", "port": port["id"]} for n, port in enumerate(ports)]},
        )

        def client(number: int) -> Counter[str]:
            tally, deadline = Counter[str](), time.monotonic() + 600
            for turn in count():
                try:
                    call("customers/", {"name": f"Client {number}, {turn}"})
                    call("radios/")
                    tally["answered"] += 3
                    if call(f"jobs/{job['id']}/")["state"] != "running":
                        break
                except OSError:
                    tally["errors"] += 1
                assert time.monotonic() < deadline
            return tally

        with ThreadPoolExecutor(20) as pool:
            tally = sum(pool.map(client, range(20)), Counter[str]())
        done = call(f"jobs/{job['id']}/")["done"]
    measured = f"{tally['answered']:,} requests, {tally['errors']} errors, {done} of 32 verified"
    what = f"20 REST clients during a 32-port job, {'PostgreSQL' if database else 'SQLite'}"
    row(what, measured, "", "no error", done == 32 and not tally["errors"])


if __name__ == "__main__":
    main(*sys.argv[1:])
