"""What each family of radios answers for itself. programming/equipment.py has the other half."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cache
from typing import Any

from fleet.catalog import Family, RadioModel
from fleet.models import Configuration
from fleet.personality import Personality
from fleet.plans import Plan
from records.findings import Finding


@dataclass(frozen=True)
class Description:
    rules: Callable[[Plan, RadioModel], Iterator[Finding]]
    resolver: Callable[[Plan], Personality]
    columns: Callable[[Configuration, RadioModel], Iterator[dict[str, Any]]]  # Of its grid.
    # Its modes hold talk groups and not channels. It has a coverage area, and may have a master.
    trunked: bool = False
    # It is programmed channel by channel, so some can be left alone. Its model lists its features.
    edited_in_place: bool = False


@cache
def _described() -> dict[Family, Description]:
    # These ask for descriptions themselves, and so cannot be imported at the top.
    from fleet import resolve
    from fleet.grid import columns
    from fleet.rules import analog, equipment, esp

    by_maker = Description(equipment.check, resolve.of_analog, columns.analog)
    return dict.fromkeys(Family, by_maker) | {
        Family.ESP: Description(esp.check, resolve.of_esp, columns.trunked, trunked=True),
        Family.CHIRP: Description(
            analog.check, resolve.of_analog, columns.analog, edited_in_place=True
        ),
    }


def described(model: RadioModel) -> Description:
    return _described()[model.family]
