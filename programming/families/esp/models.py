"""The ESP models."""

from fleet.catalog import FamilyName, Feature, RadioModel

NAME = FamilyName("esp", "Fleetplug's ESP driver")


def _esp(name: str, modes: int, *features: Feature) -> RadioModel:
    # No manual gives a name length. 16 is what the reference layout has room for.
    return RadioModel(
        name,
        NAME,
        range(1, modes + 1),
        16,
        frozenset(features),
        ((220_000_000, 222_000_000),),
        checked="Whole jobs, on a simulator written from the ESP520's manual",
        system="ltr",
        noun="mode",
    )


MODELS = [
    _esp("ESP504", 4, Feature.PRIORITY_2),
    _esp("ESP520", 20, Feature.PRIORITY_2),
    _esp("ESP520DX", 20, Feature.PRIORITY_2, Feature.DATA),
    _esp("ESP604", 4, Feature.DATA, Feature.CHANNEL_HOLD),  # Its four modes are assumed.
]
