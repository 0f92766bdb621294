from collections.abc import Callable, Mapping, Sequence
from contextlib import AbstractContextManager
from importlib import import_module
from typing import Any

from fleet.catalog import RadioModel
from fleet.ltr.master import Master
from fleet.models import Configuration
from fleet.personality import Personality
from programming import models as stored
from programming.cables.port import PortSettings
from programming.equipment import Family, Link
from programming.families.esp import console_task, imagefiles
from programming.families.esp.driver import driver
from programming.families.esp.driver.layout import Cloning, Layout
from programming.families.esp.driver.layoutfile import reference
from programming.families.esp.driver.line import probe
from programming.families.esp.models import MODELS, NAME
from programming.running.states import Action, State
from programming.writing.driver import Driver, LineFailure
from programming.writing.procedure import Outcome


def _layouts(configuration: Configuration) -> list[Layout]:
    """The layouts that may write a radio of this configuration, the newest first."""
    if configuration.master:
        return [Cloning(Master.parse(configuration.master), configuration.model)]
    own = stored.Layout.objects.exclude(proven_digest="").order_by("-modified_at")
    return [*(each.parsed for each in own if each.proven), reference()]


def _test(journal: Any, line: PortSettings) -> Outcome:
    """With no model named, it is a test of the port alone."""
    words = probe(line)
    if "no ESP radio" in words and (model := journal.task.options.get("model")):
        raise LineFailure(f"The port opens, but no {model} answers on it.")
    more = " To test another radio, give its model." if "no ESP radio" in words else ""
    return Outcome(State.VERIFIED, words + more)


class Esp(Family):
    name = NAME
    models = MODELS
    serviced = has_layouts = True

    def connect(
        self, configuration: Configuration, model: RadioModel, link: Link
    ) -> AbstractContextManager[Driver]:
        layouts = _layouts(configuration)
        return driver.connect(link.line, model.name, layouts, link.past.seen, link.size)

    def decode(self, image: stored.Image) -> Personality:
        for layout in _layouts(Configuration(model=image.model)):
            if layout.fitting(image.data):
                return layout.decode(image.data, image.model)
        return super().decode(image)

    def read_upload(self, data: bytes, name: str) -> bytes:
        return imagefiles.parse(data, name)

    def tasks(self) -> Mapping[Action, Callable[[Any, PortSettings], Any]]:
        return {
            Action.CONSOLE: console_task.run,
            Action.TEST: _test,
        }

    def furnish_demo(self, load: Callable[[str], None]) -> Sequence[str]:
        load("manual-fleets.yaml")
        return ["ESP504", "ESP520"]

    # Pages can be imported only once every app is ready.

    def register_admin(self) -> None:
        import_module("programming.families.esp.admin")

    def pages(self) -> Sequence[Any]:
        from programming.families.esp import urls

        return urls.urlpatterns

    def routes(self) -> dict[str, Any]:
        from programming.families.esp import urls

        return urls.ROUTES


FAMILIES = [Esp()]
