import time
from argparse import Namespace
from contextlib import ExitStack, suppress

from fleetplug.cli.terminal import say
from programming.simulators import models
from programming.simulators.wire import TcpWire
from records.files import read_file
from records.findings import Refused, error


def simulate(args: Namespace) -> None:
    image = read_file(args.image) if args.image else None
    try:
        devices = [models.make(args.model, unit, image) for unit in range(args.count)]
    except ValueError as problem:
        raise Refused(error("invalid", "simulate", str(problem))) from None
    with ExitStack() as wires, suppress(KeyboardInterrupt):
        say(*(wires.enter_context(TcpWire(device, args.baud)).url for device in devices))
        while True:
            time.sleep(1)
