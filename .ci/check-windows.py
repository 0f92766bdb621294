"""Under Wine: the demo, a second serve, installing CHIRP, and a radio on a COM port."""

import json
import os
import re
import subprocess
import sys
import tempfile
from pathlib import Path

from programming.simulators import models
from programming.simulators.wire import PtyWire

python, archive = sys.argv[1:]
folder = Path(tempfile.mkdtemp(dir=Path(python).parent.parent))
env = {k: v for k, v in os.environ.items() if not k.startswith(("FLEETPLUG", "PYTHON"))}
env["FLEETPLUG_DATA"] = "Z:" + str(folder / "Données de Fleetplug").replace("/", "\\")
env["LC_ALL"] = "C.UTF-8"


def start(*args):
    # Under Wine, Python's streams have to be pipes.
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "stderr": subprocess.STDOUT}
    command = ["wine", python, "-m", "fleetplug", *map(str, args)]
    return subprocess.Popen(command, env=env, cwd=folder, encoding="utf-8", **pipes)


def run(*args, code=0):
    # Beside the tests, Wine gets so little of the processor that the demo can take ten minutes.
    said = (process := start(*args)).communicate(timeout=1200)[0]
    assert process.returncode == code, said
    print(f"fleetplug {args[0]}: {said.strip().splitlines()[-1]}", flush=True)
    return said


# A pseudo-terminal has no parity, so this is a model that needs none.
with PtyWire(radio := models.make("Baofeng BF-888", 1)) as wire:
    key = r"HKLM\Software\Wine\Ports"
    subprocess.run(["wine", "reg", "add", key, "/v", "COM5", "/d", wire.url, "/f"], check=True)
    subprocess.run(["wineserver", "-k"], check=False)
    subprocess.run(["wineserver", "-w"], check=True)

    assert re.search(r"\b(\d+) of \1 radios were programmed", run("demo", "--once"))
    assert "CHIRP is installed" in run("chirp", "install", f"Z:{Path(archive).resolve()}")
    vans = {"name": "Vans", "model": "Baofeng BF-888", "radios": [{"serial": "B1"}]}
    customer = {"name": "Acme", "channels": [{"name": "Yard", "rx_mhz": "464.55"}]}
    customer["configurations"] = [vans | {"modes": [{"number": 1, "channel": "Yard"}]}]
    (folder / "fleet.json").write_text(json.dumps({"format": 1, "customers": [customer]}))
    run("load", "fleet.json")
    assert "does not exist" in run("program", "B1=COM77", "--json", code=1)
    assert "Written and verified" in run("program", "B1=COM5", "--json")
    assert bytes.fromhex("00504546") in radio.memory  # 464.55000, in the radio's reversed BCD.

server = start("serve", "--port", 0)
port = next(found[1] for line in server.stdout if (found := re.search(r"is at .*:(\d+)/", line)))
assert "still running" in run("serve", "--port", port, code=1)
