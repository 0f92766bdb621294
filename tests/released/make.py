"""Stores a small shop with a release's own code, for later releases to open.

    cd CHECKOUT_OF_THE_RELEASE && PYTHONPATH=. python PATH/make.py PATH/format-N

It needs CHIRP, and makes the newest released format. Every radio is a simulator with invented
memory.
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
# What the second format added.
LATER = """
format: 1
sites:
  - name: Ridge
    area_bit: 1
    call_validator: true
    repeaters:
      - {number: 3, channel: 9, controller: TC-1, sync_master: true, hang_time_ms: 500}
      - {number: 7, channel: 39, installed: false}
    reservations: [{home: 3, from: 200, to: 209, holder: Roamers}]
licenses:
  - call_sign: WXYZ001
    holder: Harbor Hotel
    service: IG
    expires: 2099-06-30
    frequencies:
      - {mhz: 464.5, station_class: MO, emissions: [11K2F3E], watts: 35, units: 25}
      - {mhz: 466.2, station_class: MO, emissions: [11K2F3E]}
  - {call_sign: WXYZ002, holder: Former Cabs, status: cancelled}
customers:
  - {name: Former Cabs, archived: true, licenses: [WXYZ002]}
  - name: Harbor Hotel
    licenses: [WXYZ001]
    talk_groups: [{name: Vans, site: Ridge, home: 3, id: 12, shared_with: [Former Cabs]}]
    channels:
      - {name: Desk, rx_mhz: 461.2, tx_mhz: 466.2, rx_tone: 127.3, tx_tone: 127.3, power: high}
      - {name: Dock, rx_mhz: 464.5, power: 5}
      - {name: City, rx_mhz: 453.1, exempt: Mutual aid}
    channel_plans: [{name: Hotel, channels: [Desk, Dock, City], scanned: [Desk]}]
    configurations:
      - name: Shuttles
        model: Kenwood TK-8102
        channel_plan: Hotel
        settings: {messages.line1: "VAN {number}", messages.line2: HOTEL}
        unique_settings: [messages.line1]
        radios:
          - {serial: H1, label: Van 1}
          - {serial: H2, label: Van 2, settings: {messages.line2: AIRPORT}}
          - {serial: H3, label: Van 3, state: lost}
          - {serial: H4, label: Van 4, state: in-repair}
          - {serial: H5, label: Van 5}
      - name: Managers
        model: Kenwood TK-8180
        keep: 7-9, 2:14
        modes:
          - {number: 1, channel: Desk}
          - {zone: "1", number: 2, channel: Dock, unnamed: true}
          - {zone: "2", number: 1, channel: Dock, name: LOADING}
          - {zone: "10", number: 1, channel: City}
          - {zone: Night, number: 1, channel: Desk, scan: true}
        radios: [{serial: H6}]
radios: [{serial: S1, state: spare}, {serial: S2, state: retired}]
"""


def run(*args):
    command = [sys.executable, "-m", "fleetplug", *map(str, args)]
    return subprocess.run(command, stdout=subprocess.PIPE, text=True).stdout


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
    from sites.models import Repeater
    from staff.models import User

    for file in sorted(EXAMPLES.glob("*.yaml")):
        run("load", file)
    for text in (ODD, LATER):
        (own := Path("own.yaml")).write_text(text)  # History keeps the path, so it is relative.
        assert run("load", own).startswith("New")
        own.unlink()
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
    for serial in ("H1", "H2", "H5"):
        program("program", serial, models.make("Kenwood TK-8102"))
    send(f"radios/{Radio.objects.get(serial='H1').pk}", "patch", label="Van 11")
    assert client.delete(f"/api/v1/radios/{Radio.objects.get(serial='H5').pk}/").status_code == 204
    sheet = f"repeater-worksheets/{Repeater.objects.get(site__name='Ridge', number=3).pk}"
    send(f"{sheet}/sign-off", code=send(sheet, "get")["code"])
    send("dispatch/boards", name="Main")
    plow = Radio.objects.get(serial="MDX-5001").pk
    send(f"worksheets/{plow}/sign-off", code=send(f"worksheets/{plow}", "get")["code"])
    used = Radio.objects.get(serial="520-1001").configuration.modes.last().talk_group_id
    send(f"talk-groups/{TalkGroup.objects.get(pk=used).pk}", "patch", group_id=200)
    text = Path("programming/families/esp/driver/reference.toml").read_text()
    layout = send("layouts", name="Own", text=text)["id"]
    send(f"layouts/{layout}/samples", image=Image.objects.get(radio__serial="504-1004").pk)
    radio = Radio.objects.get(serial="520-1001").pk
    send("firmware", radio=radio, part="OPS-520-U1", revision="V1.99")
    send("service-records", radio=radio, power_w=19.5, date="2026-11-02")


def main(target):
    from django.db import connection

    from programming.models import ChirpCatalog

    folder = Path(os.environ["FLEETPLUG_DATA"])
    furnish()
    (target / "fleet.yaml").write_text(run("dump"))
    kept = ("Kenwood TK-8102", "Kenwood TK-8180")  # Of CHIRP's several hundred models.
    entries = [each for each in ChirpCatalog.objects.get().entries if each["name"] in kept]
    ChirpCatalog.objects.update(entries=entries, signature="of the fixture")
    os.environ["FLEETPLUG_CHIRP_PYTHON"] = "none"
    run("backup", target / "backup.zip")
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
