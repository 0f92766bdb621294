"""The radio models that Fleetplug knows, and what each can hold."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from enum import StrEnum
from typing import ClassVar

from records.findings import listing, suggestion

ANY_MODES = range(100_000)


class FamilyName(str):
    """Stands for a family where its object cannot, as in a driver. There is one of each name."""

    _known: ClassVar[dict[str, "FamilyName"]] = {}
    tool: str  # What programs its radios, in words.

    def __new__(cls, name: str, tool: str = "") -> "FamilyName":
        own = cls._known.setdefault(name, super().__new__(cls, name))
        own.tool = tool or getattr(own, "tool", name)
        return own


class Feature(StrEnum):
    PRIORITY_2 = "priority 2 ID"
    DATA = "data ID"
    CHANNEL_HOLD = "channel hold"
    ZONES = "zones"
    RECEIVE_ONLY = "receive-only channels"
    NARROW = "narrow bandwidth"
    WIDE = "wide bandwidth"


@dataclass(frozen=True)
class Zoning:
    """How a model groups its channels. A limit of 0 is not known."""

    banks: bool = False  # Its channels are one list, and each is in some banks. Else it has zones.
    most: int = 0  # Zones or banks.
    size: int = 0  # Channels in one. Banks that have a size are fixed blocks of the list.
    channels: int = 0  # In all its zones together.
    named: bool = True  # Its display shows their names.
    name_length: int = 0

    @property
    def noun(self) -> str:
        return "bank" if self.banks else "zone"


@dataclass(frozen=True)
class Lists:
    """How much a DMR model's lists hold. A limit of 0 is not known."""

    contacts: int = 0
    heard: int = 0  # Talk groups on one channel.
    scanned: int = 0  # Channels in one zone's scan list.
    receive: int = 0  # Receive lists: one for each set of talk groups that a channel hears.


@dataclass(frozen=True)
class RadioModel:
    name: str
    family: FamilyName
    modes: range  # The numbers that its modes may have.
    name_length: int
    features: frozenset[Feature] = frozenset()
    bands: tuple[tuple[int, int], ...] = ()  # In hertz, with both ends. Empty: not known.
    tones: frozenset[str] = frozenset()  # Those it can hold, with DCS as "D023". Empty: any.
    driver: str = ""  # Its family's own name for the driver, once that is known to be there.
    checked: str = "Against its manual"  # How far Fleetplug's support has been tried.
    watts: tuple[float, ...] = ()  # Its power levels, as its driver has them. Empty: not known.
    system: str = "analog"  # How it talks. fleet/systems.py has what that means.
    noun: str = "channel"  # What its maker calls a position of its selector.
    zoning: Zoning | None = None  # None: it has one flat list.
    lists: Lists = Lists()

    def nearest_watts(self, watts: float) -> float | None:
        level = min(self.watts, key=lambda level: abs(level - watts), default=None)
        return level and round(level, 1 if level > 1 else 2)

    def first_of(self, count: int) -> int:
        """Some radios count their modes from 0, but people count from 1 while there is room."""
        return 1 if not self.modes or count in self.modes else self.modes[0]

    @property
    def capacity(self) -> int | None:
        """Its number of modes, unless only a radio's own image can tell."""
        return None if self.modes == ANY_MODES else len(self.modes)


# Families fill these in as they register.
BUILT_IN: dict[str, RadioModel] = {}
sources: list[Callable[[], Mapping[str, RadioModel]]] = []  # Of models that another program lists.
dealers: list[Callable[[], Mapping[str, RadioModel]]] = []  # Of those that the dealer has added.
stand_ins: list[Callable[[str], RadioModel | None]] = []  # For a name that no list has.


def from_programs() -> dict[str, RadioModel]:
    return {name: model for source in sources for name, model in source().items()}


def recorded() -> dict[str, RadioModel]:
    """The dealer's own."""
    return {name: model for source in dealers for name, model in source().items()}


def fixed(name: str) -> RadioModel | None:
    """A model that no other program has to be asked for."""
    if name in BUILT_IN or not name:
        return BUILT_IN.get(name)
    return next(filter(None, (source().get(name) for source in dealers)), None)


def every_fixed() -> dict[str, RadioModel]:
    return recorded() | BUILT_IN


def models() -> dict[str, RadioModel]:
    """A dealer's model keeps its name, although another program lists that later."""
    first = BUILT_IN | {name: x for name, x in recorded().items() if name not in BUILT_IN}
    return first | {name: model for name, model in from_programs().items() if name not in first}


def find(name: str) -> RadioModel | None:
    """The model of that name, whatever its letter case and spacing."""
    if own := fixed(name):
        return own
    known = models()
    if name in known:
        return known[name]
    wanted = _folded(name)
    if model := next((each for each in known.values() if _folded(each.name) == wanted), None):
        return model
    return next(filter(None, (stand_in(name) for stand_in in stand_ins)), None)


def search(words: str) -> list[RadioModel]:
    wanted = [_folded(word).replace("-", "") for word in words.split()]
    return [
        model
        for model in models().values()
        if all(word in _folded(model.name).replace("-", "") for word in wanted)
    ]


def without_make(name: str) -> list[str]:
    """The models that it could mean. A dealer often leaves the make out."""
    wanted = _folded(name).replace("-", "")
    forms = ((x, _folded(part)) for x in models() for part in (x, x.partition(" ")[2]))
    return list(dict.fromkeys(x for x, form in forms if wanted and form.replace("-", "") == wanted))


def suggest(name: str) -> str:
    """A sentence that offers the nearest models, or says how to add one."""
    if alike := [f'"{each}"' for each in without_make(name)]:
        return f" Did you mean {' or '.join(alike[:4])}?"
    adding = " If its maker's software programs it, add it as a model of your own."
    return suggestion(name, models(), cutoff=0.7) + adding


def _folded(name: str) -> str:
    return "".join(name.casefold().split())


def band_words(model: RadioModel) -> str:
    spans = (f"{low / 1e6:.10g}-{high / 1e6:.10g}" for low, high in model.bands)
    return f"{listing(spans)} MHz" if model.bands else ""
