"""Which driver serves which radio."""

from contextlib import AbstractContextManager

from fleet.models import Configuration
from programming.drivers import Driver
from programming.drivers.esp import driver as esp
from programming.drivers.esp.layoutfile import reference
from programming.drivers.port import PortSettings


def connect(configuration: Configuration, line: PortSettings) -> AbstractContextManager[Driver]:
    return esp.connect(line, configuration.model, reference())
