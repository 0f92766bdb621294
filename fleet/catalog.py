"""The radio models that Fleetplug knows, and what each can hold."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from enum import StrEnum

ANY_MODES = range(100_000)


class Family(StrEnum):
    ESP = "esp"
    CHIRP = "chirp"
    MDX = "mdx"
    SRT = "srt"
    PYRAMID = "pyramid"

    @property
    def tool(self) -> str:
        return {"esp": "Fleetplug's ESP driver", "chirp": "CHIRP"}.get(self, "The maker's software")


class Feature(StrEnum):
    PRIORITY_2 = "priority 2 ID"
    DATA = "data ID"
    CHANNEL_HOLD = "channel hold"
    ZONES = "zones"
    RECEIVE_ONLY = "receive-only channels"
    NARROW = "narrow bandwidth"
    WIDE = "wide bandwidth"


@dataclass(frozen=True)
class RadioModel:
    name: str
    family: Family
    modes: range  # The numbers that its modes may have.
    name_length: int
    features: frozenset[Feature] = frozenset()
    bands: tuple[tuple[int, int], ...] = ()  # In hertz, with both ends. Empty: not known.
    tones: frozenset[str] = frozenset()  # Those it can hold, with DCS as "D023". Empty: any.
    driver: str = ""  # CHIRP's module and its name for the class, as "tk8102:Kenwood_TK-8102".
    checked: str = "Against its manual"  # How far Fleetplug's support has been tried.
    watts: tuple[float, ...] = ()  # Its power levels, as its driver has them. Empty: not known.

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


def _esp(name: str, modes: int, *features: Feature) -> RadioModel:
    # No manual gives a name length. 16 is what the reference layout has room for.
    return RadioModel(
        name,
        Family.ESP,
        range(1, modes + 1),
        16,
        frozenset(features),
        ((220_000_000, 222_000_000),),
        checked="Whole jobs, on a simulator written from the ESP520's manual",
    )


ESP_MODELS = [
    _esp("ESP504", 4, Feature.PRIORITY_2),
    _esp("ESP520", 20, Feature.PRIORITY_2),
    _esp("ESP520DX", 20, Feature.PRIORITY_2, Feature.DATA),
    _esp("ESP604", 4, Feature.DATA, Feature.CHANNEL_HOLD),  # Its four modes are assumed.
]
_SRT_BANDS_MHZ = {
    150: (138, 175),
    280: (260, 285),
    320: (320, 340),
    450: (406, 512),
    950: (820, 950),
}
_OTHER_MODELS = [
    # Its manual gives neither a number of modes nor a name length.
    RadioModel(
        "Ericsson MDX",
        Family.MDX,
        ANY_MODES,
        40,
        bands=((806_012_500, 824_987_500), (851_012_500, 869_987_500)),
    ),
    *(
        RadioModel(f"SRT{number}R", Family.SRT, range(0), 0, bands=((low * 10**6, high * 10**6),))
        for number, (low, high) in _SRT_BANDS_MHZ.items()
    ),
    RadioModel("Pyramid 2016", Family.PYRAMID, range(0), 0),
]
BUILT_IN = {model.name: model for model in (*ESP_MODELS, *_OTHER_MODELS)}

# The programming app puts CHIRP's models here.
sources: list[Callable[[], Mapping[str, RadioModel]]] = []

GET_CHIRP = (
    "Install CHIRP (chirpmyradio.com, or your system's chirp package), and if Fleetplug does not "
    "find it, set FLEETPLUG_CHIRP_PYTHON to a Python that can import it."
)


def models() -> dict[str, RadioModel]:
    return BUILT_IN | {name: model for source in sources for name, model in source().items()}


def find(name: str) -> RadioModel | None:
    """The model of that name, whatever its letter case and spacing."""
    if name in BUILT_IN:
        return BUILT_IN[name]
    known = models()
    if name in known:
        return known[name]
    wanted = _folded(name)
    if model := next((each for each in known.values() if _folded(each.name) == wanted), None):
        return model
    # Records can be kept before CHIRP is there to say what "Vendor Model" can hold.
    if len(known) == len(BUILT_IN) and " " in name.strip():
        return RadioModel(name, Family.CHIRP, ANY_MODES, 100, frozenset(Feature), checked="")
    return None


def search(words: str) -> list[RadioModel]:
    wanted = [_folded(word).replace("-", "") for word in words.split()]
    return [
        model
        for model in models().values()
        if all(word in _folded(model.name).replace("-", "") for word in wanted)
    ]


def _folded(name: str) -> str:
    return "".join(name.casefold().split())
