"""An example fleet on simulated radios, in a data folder that goes away afterwards."""

import threading
from argparse import Namespace
from contextlib import ExitStack
from importlib.resources import files

from dispatch.codec import Signaling
from dispatch.link import Link, board_for
from dispatch.simulator import Modem
from fleet.fleetfile.load import load
from fleet.models import Configuration, Radio
from fleetplug.cli import servers
from fleetplug.cli.radios import report, watch
from fleetplug.cli.terminal import say
from programming import chirp_models, jobs
from programming.drivers.chirp.process import Child
from programming.models import Bench, Port, Task
from programming.simulators import models
from programming.simulators.wire import TcpWire
from programming.states import Action, State
from programming.worker import Worker
from records.findings import Refused

BAUD = 115_200
KEYS = {"Buses": {"settings.circlekey": "Talk Around"}, "Supervisors": {"button_A_primary": "Scan"}}
TEXTS = {
    "Buses": {"messages.line1": "BUS {number}"},
    "Supervisors": {"pon_msgtype": "Text", "settings.pon_msgtext": "{label}"},
}
SPARES = ("ESP504", "ESP520")


def demo(args: Namespace) -> bool:
    server = None if args.once else _listen(args)
    _load("manual-fleets.yaml")
    chirp_models.refresh()
    if chirp_models.models():
        _load("school-buses.yaml")
        _load("school-license.yaml")
        if chirp_models.installed():
            manage_settings()
    bench = Bench.here()
    with ExitStack() as running:

        def plug_in(name: str, model: str, unit: int) -> Port:
            wire = running.enter_context(TcpWire(models.make(model, unit), BAUD))
            port = Port(bench=bench, name=name, url=wire.url, fast=True)
            port.save()
            return port

        radios = Radio.objects.select_related("configuration")
        tasks = [
            Task(radio=radio, port=plug_in(f"Simulated {radio}", radio.model, radio.pk))
            for radio in radios
        ]
        for model in SPARES:
            plug_in(f"Spare {model}", model, 0)
        say(f"Programming {len(tasks)} simulated radios at {BAUD} baud, faster than real ones.")
        running.enter_context(Worker(bench))
        tasks = watch(jobs.start(Action.PROGRAM, tasks, created_by="demo"))
        report(tasks)
        verified = sum(task.state == State.PROGRAMMED for task in tasks)
        say(f"{verified} of {len(tasks)} radios were programmed and verified.")
        if server:
            _load("other-equipment.yaml")
            modem = running.enter_context(TcpWire(Modem("msk", lively=True)))
            link = Link(board_for("Summit Ready Mix", Signaling.MSK), modem.url, lambda heard: None)
            thread = threading.Thread(target=link.run)
            thread.start()
            running.callback(thread.join)
            running.callback(link.stopped.set)
            say("The demo's data is thrown away when it stops.")
            servers.run(server)
    return verified < len(tasks)


def manage_settings() -> bool:
    """Says whether keys are among them. The 2022 release of CHIRP has none for these models."""
    with Child(chirp_models.required()) as child:
        old = child.ask("use", driver=chirp_models.models()["Kenwood TK-8102"].driver)["old"]
    for own in Configuration.objects.filter(name__in=KEYS):
        own.settings = TEXTS[own.name] | ({} if old else KEYS[own.name])
        own.save()
    return not old


def _load(name: str) -> None:
    load(files("fleetplug").joinpath("examples", name).read_bytes(), name)


def _listen(args: Namespace) -> object:
    try:
        return servers.listen(args.host, servers.DEFAULT_PORT if args.port is None else args.port)
    except Refused:
        if args.port is not None:
            raise
        return servers.listen(args.host, 0)
