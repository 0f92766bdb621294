"""Which driver serves which radio."""

from collections.abc import Callable
from contextlib import AbstractContextManager
from typing import NamedTuple

from fleet import catalog
from fleet.catalog import Family, RadioModel
from fleet.differences import describe
from fleet.master import Master
from fleet.models import Configuration
from fleet.personality import Personality
from programming import chirp_models, models
from programming.drivers import Driver, Past, Unsuitable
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


class Link(NamedTuple):
    """How a radio is reached, and what is known of it."""

    line: PortSettings
    say: Callable[[str], None]
    wait: Callable[[str], None] | None
    past: Past
    size: int


class Description:
    """A family that its maker's software programs. fleet/families/ has the other half."""

    has_layouts = False  # Its images are bare memory, which can be uploaded and learned from.
    can_be_taken_on = False

    def connect(
        self, configuration: Configuration, model: RadioModel, link: Link
    ) -> AbstractContextManager[Driver]:
        raise Unsuitable(
            f"No programming protocol is published for the {model.name}. Print its worksheet in "
            "the web admin, program it with the maker's software, and sign it off there."
        )

    def decode(self, image: Image) -> Personality:
        raise Unsuitable("No layout recognizes this memory, so only its bytes can be compared.")


class _Esp(Description):
    has_layouts = True

    def connect(
        self, configuration: Configuration, model: RadioModel, link: Link
    ) -> AbstractContextManager[Driver]:
        return esp.connect(
            link.line, model.name, _layouts(configuration), link.past.seen, link.size
        )

    def decode(self, image: Image) -> Personality:
        for layout in _layouts(Configuration(model=image.model)):
            if layout.fitting(image.data):
                return layout.decode(image.data, image.model)
        return super().decode(image)


class _Chirp(Description):
    can_be_taken_on = True

    def connect(
        self, configuration: Configuration, model: RadioModel, link: Link
    ) -> AbstractContextManager[Driver]:
        if not model.driver:
            raise missing()
        found, url = chirp_models.required(), link.line.url
        return chirp.connect(found, model, url, link.say, wait=link.wait, past=link.past)

    def decode(self, image: Image) -> Personality:
        with chirp_images.opening(chirp_models.required(), image.header) as child:
            return chirp_images.decode(child, image.data, image.model)


_DESCRIBED = {Family.ESP: _Esp(), Family.CHIRP: _Chirp()}


def described(model: RadioModel | None) -> Description:
    return (model and _DESCRIBED.get(model.family)) or Description()


def connect(
    configuration: Configuration,
    line: PortSettings,
    say: Callable[[str], None],
    seen: bytes | None = None,
    size: int = 0,
    *,
    wait: Callable[[str], None] | None = None,
    past: Past | None = None,
) -> AbstractContextManager[Driver]:
    if not (model := catalog.find(configuration.model)):
        raise Unsuitable(f'There is no model "{configuration.model}". [unknown-model]')
    link = Link(line, say, wait, past or Past(seen), size)
    return described(model).connect(configuration, model, link)


def decode(image: Image) -> Personality:
    """With no radio attached. Raises DriverError."""
    # An image outlives its model's entry in the catalog, and only CHIRP's have a header.
    return _DESCRIBED[Family.CHIRP if image.header else Family.ESP].decode(image)


def changes(old: Image, new: Image) -> list[str]:
    """All that can be seen to differ, with no radio attached. Raises DriverError."""
    if not old.header or old.header["driver"] != new.header.get("driver"):
        return describe(decode(old), decode(new))
    with chirp_images.opening(chirp_models.required(), new.header) as child:
        return chirp_images.changes(child, old.data, new.data)
