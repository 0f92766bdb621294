"""Stores a small shop with a release's own code, for later releases to open.

    cd CHECKOUT_OF_THE_RELEASE && PYTHONPATH=. python PATH/make.py PATH/format-N

It needs CHIRP. Every radio is a simulator with invented memory.
"""

import gzip
import json
import os
import subprocess
import sys
import tempfile
from pathlib import Path

from fleetplug.cli import installation

EXAMPLES = Path("fleetplug/examples")
ODD = """
format: 1
customers:
  - name: Müller & Söhne
    channels: [{name: Yard, rx_mhz: 464.5}, {name: YARD, rx_mhz: 464.55, power: high}]
    configurations:
      - {name: "=Vans", model: Pyramid 2016, radios: [{serial: b1}, {serial: B1}, {serial: "007"}]}
  - name: MÜLLER & SÖHNE
"""


def run(*args):
    command = [sys.executable, "-m", "fleetplug", *map(str, args)]
    return subprocess.run(command, capture_output=True, text=True).stdout


def program(action, serial, radio):
    from programming.simulators.wire import TcpWire

    with TcpWire(radio, 0) as wire:
        print(run(action, f"{serial}={wire.url}", "--fast"), end="")


def furnish():
    from django.test import Client

    from fleet.models import Radio, TalkGroup
    from programming.models import Image
    from programming.simulators import models
    from programming.simulators.faults import Faults, Faulty
    from staff.models import User

    (odd := Path("odd.yaml")).write_text(ODD)  # History keeps the path, so it is a relative one.
    for file in (*sorted(EXAMPLES.glob("*.yaml")), odd):
        run("load", file)
    odd.unlink()
    run("token", "admin")
    client = Client(HTTP_HOST="localhost")
    client.force_login(User.objects.get())

    def send(route, method="post", **body):
        answer = getattr(client, method)(f"/api/v1/{route}/", body, "application/json")
        assert answer.status_code < 300, answer.content
        return answer.json()

    program("program", "504-1002", models.make("ESP504", 1))
    program("program", "520-1001", models.make("ESP520", 2))
    program("program", "504-1003", Faulty(models.make("ESP504", 3), Faults(silent_after=2)))
    program("read", "504-1004", models.make("ESP504", 4))
    program("program", "B1900001", models.make("Kenwood TK-8102"))
    plow = Radio.objects.get(serial="MDX-5001").pk
    send(f"worksheets/{plow}/sign-off", code=send(f"worksheets/{plow}", "get")["code"])
    used = Radio.objects.get(serial="520-1001").configuration.modes.last().talk_group_id
    send(f"talk-groups/{TalkGroup.objects.get(pk=used).pk}", "patch", group_id=200)
    text = Path("programming/drivers/esp/reference.toml").read_text()
    layout = send("layouts", name="Own", text=text)["id"]
    send(f"layouts/{layout}/samples", image=Image.objects.get(radio__serial="504-1004").pk)
    radio = Radio.objects.get(serial="520-1001").pk
    send("firmware", radio=radio, part="OPS-520-U1", revision="V1.99")
    send("dispatch/boards", name="Main")
    return lambda: send("service-records", radio=radio, power_w=19.5, date="2026-11-02")


def main(target):
    from django.db import connection

    from programming.models import ChirpCatalog

    folder, add_service_record = Path(os.environ["FLEETPLUG_DATA"]), furnish()
    (target / "fleet.yaml").write_text(run("dump"))
    kept = ("Kenwood TK-8102", "Kenwood TK-8180")  # Of CHIRP's several hundred models.
    entries = [each for each in ChirpCatalog.objects.get().entries if each["name"] in kept]
    ChirpCatalog.objects.update(entries=entries, signature="of the fixture")
    os.environ["FLEETPLUG_CHIRP_PYTHON"] = "none"
    run("backup", target / "backup.zip")
    add_service_record()  # Format 1's backup could not hold one.
    answers = subprocess.check_output([sys.executable, Path(__file__).with_name("answers.py")])
    answers = json.loads(answers) | {"status": json.loads(run("status", "--json"))}
    (target / "answers.json.gz").write_bytes(gzip.compress(json.dumps(answers).encode()))
    connection.cursor().execute("DELETE FROM django_session")
    connection.cursor().execute("VACUUM INTO %s", [str(folder / "copy")])
    (target / "fleetplug.sqlite3.gz").write_bytes(gzip.compress((folder / "copy").read_bytes()))


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        os.environ["FLEETPLUG_DATA"] = scratch
        with installation.opened(installation.Needs.DATABASE):
            main(Path(sys.argv[1]))
