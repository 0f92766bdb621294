"""Which simulator stands for which model."""

from programming.simulators import esp, kenwood
from programming.simulators.wire import Device

_KENWOODS: dict[str, type[kenwood.Tk8102 | kenwood.Tk8180]] = {
    "Kenwood TK-8102": kenwood.Tk8102,
    "Kenwood TK-8180": kenwood.Tk8180,
}
NAMES = [*esp.SIGNATURES, *_KENWOODS]
_END_OF_MEMORY = b"\x00\xffchirp"  # In an .img file.


def make(model: str, unit: int = 0, image: bytes | None = None) -> Device:
    """Raises ValueError. Units differ in their tuning, unless they are given one image."""
    known = {name.casefold(): name for name in NAMES}
    if not (name := known.get(model.strip().casefold())):
        raise ValueError(f'There is no simulator for "{model}". Use one of: {", ".join(NAMES)}.')
    if kind := _KENWOODS.get(name):
        return kind(kind.blank(unit) if image is None else image.partition(_END_OF_MEMORY)[0])
    if image is not None and not 1 <= len(image) <= 0x10000:
        raise ValueError(f"The image has {len(image):,} bytes. An ESP's memory has 1 to 65,536.")
    return esp.EspRadio(image or esp.factory_image(name, unit))
