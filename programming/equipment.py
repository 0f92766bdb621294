"""Which driver serves which radio."""

from collections.abc import Callable
from contextlib import AbstractContextManager
from typing import Any

from fleet import catalog
from fleet.catalog import Family
from fleet.differences import describe
from fleet.master import Master
from fleet.models import Configuration
from fleet.personality import Personality
from programming import chirp_models, models
from programming.drivers import Driver, Unsuitable
from programming.drivers.chirp import driver as chirp
from programming.drivers.chirp import images as chirp_images
from programming.drivers.chirp.process import missing
from programming.drivers.esp import driver as esp
from programming.drivers.esp.layout import Cloning, Layout
from programming.drivers.esp.layoutfile import reference
from programming.drivers.port import PortSettings
from programming.models import Image


def _layouts(configuration: Configuration) -> list[Layout]:
    """The ESP layouts that may write a radio of this configuration, the newest first."""
    if configuration.master:
        return [Cloning(Master.parse(configuration.master), configuration.model)]
    own = models.Layout.objects.exclude(proven_digest="").order_by("-modified_at")
    return [*(each.parsed for each in own if each.proven), reference()]


def connect(
    configuration: Configuration,
    line: PortSettings,
    say: Callable[[str], None],
    seen: bytes | None = None,
    size: int = 0,
    *,
    wait: Callable[[str], None] | None = None,
    seen_header: dict[str, Any] | None = None,
) -> AbstractContextManager[Driver]:
    if not (model := catalog.find(configuration.model)):
        raise Unsuitable(f'There is no model "{configuration.model}". [unknown-model]')
    if model.family is Family.ESP:
        return esp.connect(line, model.name, _layouts(configuration), seen, size)
    if model.family is not Family.CHIRP:
        raise Unsuitable(
            f"No programming protocol is published for the {model.name}. Print its worksheet in "
            "the web admin, program it with the maker's software, and sign it off there."
        )
    if not model.driver:
        raise missing()
    return chirp.connect(
        chirp_models.required(), model, line.url, say, wait=wait, seen_header=seen_header
    )


def decode(image: Image) -> Personality:
    """With no radio attached. Raises DriverError."""
    if not image.header:
        for layout in _layouts(Configuration(model=image.model)):
            if layout.fitting(image.data):
                return layout.decode(image.data, image.model)
        raise Unsuitable("No layout recognizes this memory, so only its bytes can be compared.")
    with chirp_images.opening(chirp_models.required(), image.header) as child:
        return chirp_images.decode(child, image.data, image.model)


def changes(old: Image, new: Image) -> list[str]:
    """All that can be seen to differ, with no radio attached. Raises DriverError."""
    if not old.header or old.header["driver"] != new.header.get("driver"):
        return describe(decode(old), decode(new))
    with chirp_images.opening(chirp_models.required(), new.header) as child:
        return chirp_images.changes(child, old.data, new.data)
