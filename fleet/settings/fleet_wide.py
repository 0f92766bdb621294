"""The settings that a configuration's radios were last found with, side by side."""

from collections import defaultdict
from collections.abc import Callable
from typing import Any

from fleet.models import Configuration, Radio

# The programming app adds a function from radios to each one's settings, by its key.
sources: list[Callable[[Any], dict[int, dict[str, str]]]] = []


def held_by(radios: Any) -> dict[Radio, dict[str, str]]:
    found = {pk: held for source in sources for pk, held in source(radios).items()}
    return {radio: found[radio.pk] for radio in radios if radio.pk in found}


def spread(configuration: Configuration) -> dict[str, list[tuple[str, list[Radio]]]]:
    """For each setting, the values in the fleet with their radios, the commonest first."""
    found: dict[str, dict[str, list[Radio]]] = defaultdict(lambda: defaultdict(list))
    for radio, held in held_by(configuration.radios.all()).items():
        for key, value in held.items():
            found[key][value].append(radio)
    return {key: sorted(by.items(), key=lambda each: -len(each[1])) for key, by in found.items()}
