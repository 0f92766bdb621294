import time
from argparse import Namespace
from contextlib import ExitStack, suppress

from dispatch.simulator import Modem
from fleetplug.cli.terminal import say
from programming.simulators import models
from programming.simulators.faults import SWITCHES, Faults, Faulty
from programming.simulators.wire import Device, TcpWire
from records.files import read_file
from records.findings import Refused, error


def simulate(args: Namespace) -> None:
    image = read_file(args.image) if args.image else None
    try:
        devices = [_radio(args, unit, image) for unit in range(args.count)]
    except ValueError as problem:
        raise Refused(error("invalid", "simulate", str(problem))) from None
    with ExitStack() as wires, suppress(KeyboardInterrupt):
        say(
            *(
                wires.enter_context(TcpWire(device, args.baud, args.latency / 1000)).url
                for device in devices
            )
        )
        while True:
            time.sleep(1)


def _radio(args: Namespace, unit: int, image: bytes | None) -> Device:
    if args.model.casefold() in ("pyramid 2016", "2016"):
        return Modem(args.signaling, lively=True)
    radio = models.make(args.model, unit, image)
    if not args.fault:
        return radio
    faults = Faults(swap_to=models.make(args.model, unit + args.count))
    for name, number in args.fault:
        SWITCHES[name](faults, radio, number)
    return Faulty(radio, faults)
