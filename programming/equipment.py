"""Which driver serves which radio."""

from collections.abc import Callable
from contextlib import AbstractContextManager

from fleet import catalog
from fleet.catalog import Family
from fleet.models import Configuration
from fleet.personality import Personality
from programming import chirp_models
from programming.drivers import Driver, Unsuitable
from programming.drivers.chirp import driver as chirp
from programming.drivers.chirp import images as chirp_images
from programming.drivers.chirp.process import Child, missing
from programming.drivers.esp import driver as esp
from programming.drivers.esp.layoutfile import reference
from programming.drivers.port import PortSettings
from programming.models import Image


def connect(
    configuration: Configuration, line: PortSettings, say: Callable[[str], None]
) -> AbstractContextManager[Driver]:
    if not (model := catalog.find(configuration.model)):
        raise Unsuitable(f'There is no model "{configuration.model}". [unknown-model]')
    if model.family is Family.ESP:
        return esp.connect(line, model.name, reference())
    if not model.driver:
        raise missing()
    return chirp.connect(chirp_models.required(), model, line.url, say)


def decode(image: Image) -> Personality:
    """With no radio attached. Raises DriverError."""
    if not image.header:
        reference().recognize(image.data, image.model)
        return reference().decode(image.data, image.model)
    with Child(chirp_models.required()) as child:
        child.ask("use", driver=image.header["driver"])
        return chirp_images.decode(child, image.data, image.model)
