"""A system is how radios talk. Each has a folder here, and registers one object."""

from abc import ABC, abstractmethod
from collections.abc import Iterator, Sequence
from typing import Any

from fleet import catalog
from fleet.catalog import RadioModel
from fleet.models import Channel, Configuration, Customer, Mode, Radio, SharedRepeater
from fleet.personality import AnalogMode, Personality
from fleet.plans import Plan
from records.findings import Finding


class System(ABC):
    name: str
    # Its modes hold talk groups and not channels. It has a coverage area, and may have a master.
    trunked = False
    has_unit_ids = False  # Each of its radios has an ID of its own.

    @abstractmethod
    def check(self, plan: Plan, model: RadioModel) -> Iterator[Finding]:
        """Its rules, for a configuration that has no misfits."""

    @abstractmethod
    def personality(self, plan: Plan) -> Personality: ...

    @abstractmethod
    def columns(self, configuration: Configuration, model: RadioModel) -> Iterator[dict[str, Any]]:
        """Of its grid."""

    def misfits(self, plan: Plan, model: RadioModel) -> Iterator[Finding]:
        """What the configuration has set that belongs to another system."""
        return iter(())

    def check_clone(self, plan: Plan) -> Iterator[Finding]:
        return iter(())

    def fits(self, mode: Mode, channel: Channel, model: RadioModel) -> Iterator[Finding]:
        """Why the model cannot hold that channel."""
        return iter(())

    def channel_held(self, mode: Mode, model: RadioModel) -> AnalogMode | None:
        """What a radio holds for a mode that has a channel."""
        return None

    def own_values(self, radio: Radio) -> dict[str, Any]:
        """What one radio holds beside its personality and its settings."""
        return {}

    def check_radio(self, radio: Radio) -> Iterator[Finding]:
        """Why it cannot be programmed, although its record can be saved."""
        return iter(())

    def id_obstacle(self, radio: Radio) -> str:
        """Why a radio that is not saved yet cannot have its unit ID, if it cannot."""
        return ""

    def number(self, radios: Sequence[Radio], first: int | None = None) -> None:
        """Gives a unit ID to each that needs one. They have one configuration. Raises Refused."""
        return

    def plan_columns(self, customer: Customer) -> Iterator[dict[str, Any]]:
        """What it adds to the grid of that customer's plans."""
        return iter(())

    def on_repeater(self, repeater: SharedRepeater) -> tuple[str, dict[str, Any]] | None:
        """A template for that repeater's page, and its `part`."""
        return None

    def install(self) -> None:
        """Adds its rules to those that every change runs."""
        return

    def after_task(self, radio: int) -> None:
        """What the radio with this key holds may have changed, although no record did."""
        return

    def pages(self) -> Sequence[Any]:
        return ()

    def routes(self) -> dict[str, Any]:
        return {}


registered: dict[str, System] = {}


def register(system: System) -> None:
    registered[system.name] = system
    system.install()


def of(model: RadioModel) -> System:
    return registered[model.system]


def of_name(model: str) -> System:
    """A model that another program lists has the usual system."""
    known = catalog.fixed(model)
    return registered[known.system if known else RadioModel.system]


def with_unit_ids() -> list[str]:
    """The names of those models."""
    return [name for name, model in catalog.every_fixed().items() if of(model).has_unit_ids]
