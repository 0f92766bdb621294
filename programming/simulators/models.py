"""Which simulator stands for which model."""

from programming import families
from programming.simulators.wire import Device

NAMES = [name for module in families.parts("simulators") for name in module.NAMES]


def make(model: str, unit: int = 0, image: bytes | None = None) -> Device:
    """Raises ValueError. Units differ in their tuning, unless they are given one image."""
    wanted = " ".join(model.split()).casefold()
    for module in families.parts("simulators"):
        for name in (each for each in module.NAMES if each.casefold() == wanted):
            device: Device = module.make(name, unit, image)
            return device
    raise ValueError(f'There is no simulator for "{model}". Use one of: {", ".join(NAMES)}.')
