"""An example fleet on simulated radios, in a data folder that goes away afterwards."""

import threading
from argparse import Namespace
from contextlib import ExitStack
from importlib.resources import files

from dispatch.codec import Signaling
from dispatch.link import Link, board_for
from dispatch.simulator import Modem
from fleet.fleetfile.load import load
from fleet.models import Radio
from fleetplug.cli import servers
from fleetplug.cli.radios import report, watch
from programming import equipment
from programming.models import Bench, Port, Task
from programming.running import jobs
from programming.running.states import Action, State
from programming.running.worker import Worker
from programming.simulators import models
from programming.simulators.wire import TcpWire
from records.findings import Refused
from records.terminal import say

BAUD = 115_200


def demo(args: Namespace) -> bool:
    server = None if args.once else _listen(args)
    equipment.refresh()
    spares = [model for family in equipment.every_family() for model in family.furnish_demo(_load)]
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
        for model in spares:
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


def _load(name: str) -> None:
    load(files("fleetplug").joinpath("examples", name).read_bytes(), name)


def _listen(args: Namespace) -> object:
    try:
        return servers.listen(args.host, servers.DEFAULT_PORT if args.port is None else args.port)
    except Refused:
        if args.port is not None:
            raise
        return servers.listen(args.host, 0)
