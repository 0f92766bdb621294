"""What each family of radios answers for itself. programming/equipment.py has the other half."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cache
from typing import Any

from fleet.catalog import BUILT_IN, Family, RadioModel
from fleet.models import Channel, Configuration, Mode
from fleet.personality import Personality
from fleet.plans import Plan
from records.findings import Finding


@dataclass(frozen=True)
class Description:
    rules: Callable[[Plan, RadioModel], Iterator[Finding]]
    resolver: Callable[[Plan], Personality]
    columns: Callable[[Configuration, RadioModel], Iterator[dict[str, Any]]]  # Of its grid.
    fits: Callable[[Mode, Channel, RadioModel], Iterator[Finding]]  # Why it cannot hold a channel.
    # Its modes hold talk groups and not channels. It has a coverage area, and may have a master.
    trunked: bool = False
    # It is programmed channel by channel, so some can be left alone. Its model lists its features.
    edited_in_place: bool = False
    named_settings: bool = False  # Its settings go by the names that its radios offer.
    serviced: bool = False  # Its radios have service records and firmware on file.


@cache
def _described() -> dict[Family, Description]:
    # These ask for descriptions themselves, and so cannot be imported at the top.
    from fleet import resolve
    from fleet.grid import columns
    from fleet.rules import analog, equipment, esp

    by_maker = Description(equipment.check, resolve.of_analog, columns.analog, equipment.fits)
    return dict.fromkeys(Family, by_maker) | {
        Family.ESP: Description(
            esp.check, resolve.of_esp, columns.trunked, analog.fits, trunked=True, serviced=True
        ),
        Family.CHIRP: Description(
            analog.check,
            resolve.of_analog,
            columns.analog,
            analog.fits,
            edited_in_place=True,
            named_settings=True,
        ),
    }


def described(model: RadioModel) -> Description:
    return _described()[model.family]


def of_model(name: str) -> Description:
    """With no look at CHIRP's list: a name that is not built in can only be from there."""
    return _described()[BUILT_IN[name].family if name in BUILT_IN else Family.CHIRP]
