"""The radio models that Fleetplug knows, and what each can hold."""

from dataclasses import dataclass
from enum import StrEnum


class Family(StrEnum):
    ESP = "esp"


class Feature(StrEnum):
    PRIORITY_2 = "priority 2 ID"
    DATA = "data ID"
    CHANNEL_HOLD = "channel hold"


@dataclass(frozen=True)
class RadioModel:
    name: str
    family: Family
    modes: int
    name_length: int
    features: frozenset[Feature] = frozenset()


def _esp(name: str, modes: int, *features: Feature) -> RadioModel:
    # No manual gives a name length. 16 is what the reference layout has room for.
    return RadioModel(name, Family.ESP, modes, 16, frozenset(features))


ESP_MODELS = [
    _esp("ESP504", 4, Feature.PRIORITY_2),
    _esp("ESP520", 20, Feature.PRIORITY_2),
    _esp("ESP520DX", 20, Feature.PRIORITY_2, Feature.DATA),
    _esp("ESP604", 4, Feature.DATA, Feature.CHANNEL_HOLD),  # Its four modes are assumed.
]


def models() -> dict[str, RadioModel]:
    return {model.name: model for model in ESP_MODELS}


def find(name: str) -> RadioModel | None:
    """The model of that name, whatever its letter case and spacing."""
    known = models()
    if name in known:
        return known[name]
    return next((model for model in known.values() if _folded(model.name) == _folded(name)), None)


def _folded(name: str) -> str:
    return "".join(name.casefold().split())
