"""Simulated radios on real sockets, and jobs on them."""

import time

from fleet.models import Radio
from programming.models import Bench, Port, Task
from programming.running import jobs
from programming.running.states import OPEN, Action
from programming.simulators import models
from programming.simulators.wire import TcpWire


def until(condition, seconds=180):
    """Wait for something that has to happen. The limit only keeps a failure from hanging."""
    deadline = time.monotonic() + seconds
    while not (result := condition()):
        assert time.monotonic() < deadline, "it never happened"
        time.sleep(0.05)
    return result


def finished(job):
    until(lambda: not job.tasks.filter(state__in=OPEN).exists())
    return list(job.tasks.filter(retried=False))


class Workshop:
    def __init__(self, stack):
        self._stack = stack
        self._units = 0

    def cable(self, device=None, baud=0, kind=TcpWire):
        """A wire with a radio on it, which `wire.device` can swap."""
        self._units += 1
        device = device or models.make("ESP520", self._units)
        return self._stack.enter_context(kind(device, baud))

    def port(self, wire, **columns):
        defaults = {"name": wire.url, "fast": True, "timeout_ms": 500}
        if port := Port.objects.filter(url=wire.url).first():
            return port
        port = Port(bench=Bench.here(), url=wire.url, **defaults | columns)
        port.save()
        return port

    def start(self, wire, action="program", serial="R1", dry_run=False, **columns):
        task = Task(radio=Radio.objects.get(serial=serial), port=self.port(wire), **columns)
        return jobs.start(Action(action), [task], dry_run=dry_run)

    def run(self, *args, **options):
        return finished(self.start(*args, **options))[0]
