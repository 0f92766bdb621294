import sys
import time
from argparse import Namespace
from collections.abc import Sequence
from contextlib import ExitStack, suppress

from dispatch.simulator import Modem
from programming.simulators import models
from programming.simulators.faults import SWITCHES, Faults, Faulty
from programming.simulators.wire import Device, HasKeys, TcpWire
from records.files import read_file
from records.findings import Refused, error
from records.terminal import say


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
        if keyed := [each for each in map(_bare, devices) if isinstance(each, HasKeys)]:
            _press_keys(keyed)
        while True:
            time.sleep(1)


def _bare(device: Device) -> Device:
    return device.radio if isinstance(device, Faulty) else device


def _press_keys(radios: Sequence[HasKeys]) -> None:
    advice = 'This model is cloned by hand. Type "send" or "receive" to press that key.'
    print(advice, file=sys.stderr)
    for line in sys.stdin:
        if (key := line.strip().casefold()) not in ("send", "receive"):
            print(advice, file=sys.stderr)
            continue
        for radio in radios:
            radio.press(key)


def _radio(args: Namespace, unit: int, image: bytes | None) -> Device:
    if args.model.casefold() in ("pyramid 2016", "2016"):
        return Modem(args.signaling, lively=True)
    radio = models.make(args.model, unit, image)
    if not args.fault:
        return radio
    other = models.make(args.model, unit + args.count, image)
    if other.memory == radio.memory:
        other.memory[-1] ^= 1
    faults = Faults(swap_to=other)
    for name, number in args.fault:
        SWITCHES[name](faults, radio, number)
    return Faulty(radio, faults)
