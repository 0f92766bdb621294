"""DMR fleets and radios to test with, and two outside programs that judge them.

`dmrconf` is qdmr's, and `dmrconfig` is OpenRTX's. Neither shares any code with Fleetplug.
"""

import os
import re
import shutil
import subprocess
from contextlib import contextmanager

import yaml

from fleet import resolve
from fleet.models import Radio
from fleet.plans import plan_of
from programming.cables.port import PortSettings
from programming.running.states import Action
from programming.simulators.wire import PtyWire
from programming.writing import procedure
from programming.writing.driver import LastSeen
from programming.writing.procedure import KnownMemory, Order
from tests.fleets import Draft

D878, D878II = "AnyTone AT-D878UV", "AnyTone AT-D878UVII"
DM32 = "Baofeng DM-32UV"


class Harbor(Draft):
    """One customer on a shared repeater, with two radios of one model."""

    def __init__(self, model=D878):
        self.repeater = {"name": "Tower", "rx_mhz": 461.2, "tx_mhz": 466.2, "color_code": 3}
        self.groups = [{"name": "Security", "id": 101}, {"name": "Engineering", "id": 102}]
        self.security = {"name": "Security", "repeater": "Tower", "slot": 1, "group": "Security"}
        self.security["hears"] = ["Engineering"]
        self.direct = {"name": "Direct", "rx_mhz": 464.5, "color_code": 1, "slot": 2}
        self.direct |= {"group": "Security", "admit": "always", "power": "high"}
        self.shuttle = {"name": "Shuttle", "rx_mhz": 452.1, "tx_mhz": 457.1}
        self.shuttle |= {"rx_tone": "127.3", "tx_tone": "D023I"}
        self.channels = [self.security, self.direct, self.shuttle]
        self.zones = [
            {"name": "Guards", "channels": ["Security", "Direct"]},
            {"name": "Front desk", "channels": ["Shuttle", "Direct"]},
        ]
        self.plan = {"name": "Hotel", "zones": self.zones, "scanned": ["Security", "Direct"]}
        self.radios = [
            {"serial": f"R{n}", "label": f"Guard {n}", "unit_id": 1000 + n} for n in (1, 2)
        ]
        self.configuration = {"name": "Guards", "model": model, "channel_plan": "Hotel"}
        self.configuration["radios"] = self.radios
        self.customer = {"name": "Harbor", "dmr_groups": self.groups, "channels": self.channels}
        self.customer |= {"channel_plans": [self.plan], "configurations": [self.configuration]}
        self.top = {"format": 1, "shared_repeaters": [self.repeater], "customers": [self.customer]}

    def rival(self, slot=1, group=201, unit=2001):
        """Another customer on the same repeater."""
        channel = {"name": "Yard", "repeater": "Tower", "slot": slot, "group": "Yard"}
        own = {"name": "Trucks", "model": D878, "modes": [{"number": 1, "channel": "Yard"}]}
        own["radios"] = [{"serial": "T1", "unit_id": unit}]
        rival = {"name": "Towing", "dmr_groups": [{"name": "Yard", "id": group}]}
        self.top["customers"].append(
            rival := rival | {"channels": [channel], "configurations": [own]}
        )
        return rival


def missing():
    return [x for x in ("dmrconf", "dmrconfig", "umockdev-run") if not shutil.which(x)]


def run(folder, *command):
    env = os.environ | {"QT_QPA_PLATFORM": "offscreen", "HOME": str(folder)}
    done = subprocess.run(command, cwd=folder, env=env, capture_output=True, text=True, timeout=170)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


_USB = """P: /devices/usb1/1-1/1-1:1.0/tty/ttyACM0
N: ttyACM0
E: DEVNAME=/dev/ttyACM0
E: SUBSYSTEM=tty
E: ID_VENDOR_ID=28e9
E: ID_MODEL_ID=018a
L: device=../../../1-1:1.0

P: /devices/usb1/1-1/1-1:1.0
E: DEVTYPE=usb_interface
E: DRIVER=cdc_acm
E: SUBSYSTEM=usb
L: driver=../../../../bus/usb/drivers/cdc_acm

P: /devices/usb1/1-1
E: DEVTYPE=usb_device
E: SUBSYSTEM=usb
A: idVendor=28e9
A: idProduct=018a
"""


@contextmanager
def on_usb(radio, folder, latency_s=0):
    """Runs a judge for which the simulated radio is the only USB device that there is."""
    (folder / "usb").write_text(_USB)
    script = 'mkdir -p $UMOCKDEV_DIR/dev/bus/usb; ln -sf $0 $UMOCKDEV_DIR/dev/ttyACM0; exec "$@"'
    with PtyWire(radio, latency_s=latency_s) as wire:
        start = ("umockdev-run", "-d", "usb", "--", "sh", "-c", script, wire.url)
        yield lambda *command: run(folder, *start, *command)


def by_dmrconf(path):
    """Its channels, each with the IDs in place of the references; and the whole file."""
    plug = yaml.load(path.read_text(), yaml.BaseLoader)
    ids = {x["dmr"]["id"]: int(x["dmr"]["number"]) for x in plug["contacts"] if "dmr" in x}
    lists = {x["id"]: {ids[y] for y in x["contacts"]} for x in plug.get("groupLists", ())}
    channels = [own | {"kind": kind} for each in plug["channels"] for kind, own in each.items()]
    for each in channels:
        each["group"], each["heard"] = (
            ids.get(each.get("contact")),
            lists.get(each.get("groupList")),
        )
    return channels, plug


def by_dmrconfig(text):
    """Each of its tables by the first word of its heading, as rows of words."""
    tables, rows = {}, None
    for line in text.splitlines():
        if heading := re.match(r"(Digital|Analog|Zone|Scanlist|Contact|Grouplist) +Name", line):
            rows = tables.setdefault(heading[1], [])
        elif re.match(r" *[0-9]+ ", line) and rows is not None:
            rows.append(line.partition("#")[0].split())
    return tables


class Wired:
    """A port with a simulated radio right behind it, for tests of thousands of frames."""

    def __init__(self, device):
        self.device, self._heard = device, bytearray(device.connect())

    def write(self, data):
        self._heard += b"".join(map(self.device.receive, data))

    def read(self, count):
        data, self._heard = bytes(self._heard[:count]), self._heard[count:]
        if len(data) < count:
            self.device.idle()
        return data

    def read_until(self, end, count):
        return self.read(min(count, self._heard.find(end) + len(end)))

    def close(self):
        pass


class Desk:
    """The procedure and a driver with no database. It keeps what a journal would."""

    def __init__(self, connect, radio, model):
        self._connect, self.radio, self.model = connect, radio, model
        self.seen = self.unfinished = self.given = None
        self.header, self.changes = {}, []

    def progress(self, *_):
        pass

    keep = progress

    def found(self, image, foreign):
        self.seen, self.header = image, self._driver.header

    def plan(self, changes):
        self.changes = changes

    def writing(self, wanted, read_whole):
        self.unfinished = wanted

    def run(self, personality=None, device=None, **order):
        line = PortSettings("wired", opener=lambda _: Wired(device or self.radio))
        past = LastSeen(self.seen, self.header, (), bool(self.unfinished), self.given)
        known = self.seen and KnownMemory("R", self.seen, self.unfinished, header=self.header)
        action, self.changes = Action.PROGRAM if personality else Action.READ, []
        action = Action.RESTORE if "backup" in order else action
        with self._connect(self.model, line, str, past) as self._driver:
            outcome = procedure.run(Order(action, personality, known, **order), self._driver, self)
        if outcome.holds:
            self.seen, self.unfinished, self.given = outcome.holds, None, personality
        return outcome


def wanted(serial="R1"):
    radio = Radio.objects.get(serial=serial)
    return resolve.with_own_values(resolve.personality(plan_of(radio.assigned)), radio.own_values)
