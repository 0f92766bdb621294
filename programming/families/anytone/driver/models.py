"""The models that are written, and the settings that they offer."""

from typing import NamedTuple

from fleet.catalog import FamilyName, Feature, Lists, RadioModel, Zoning
from fleet.values import tones
from programming.codeplugs.settings import offer, start_up_offers
from programming.codeplugs.tables import Room

NAME = FamilyName("anytone", "Fleetplug's AnyTone driver")
WATTS = (1, 2.5, 5, 7)  # Low, mid, high and turbo. They are nominal, and turbo is 6 W on UHF.
ROOM = Room(channels=4000, zones=250, contacts=10_000, receive_lists=250, scan_lists=250)
CTCSS = ["62.5", *(f"{each / 10:.1f}" for each in tones.STANDARD)]
SCREENS = ("default", "text", "picture")


class Variant(NamedTuple):
    ident: str
    index_at: int  # Of its contacts. Another model has its caller database there.


VARIANTS = {
    "AnyTone AT-D878UV": Variant("D878UV", 0x04340000),
    "AnyTone AT-D878UVII": Variant("D878UV2", 0x04800000),
}
MODELS = {
    name: RadioModel(
        name,
        NAME,
        range(1, 251),
        16,
        frozenset([Feature.ZONES, Feature.RECEIVE_ONLY, Feature.NARROW, Feature.WIDE]),
        bands=((136_000_000, 174_000_000), (400_000_000, 520_000_000)),
        tones=frozenset([*CTCSS[1:], *(f"D{code:03o}" for code in range(1, 0o1000))]),
        driver=variant.ident,
        checked="Whole jobs, on a simulator written from public notes",
        watts=WATTS,
        system="dmr",
        zoning=Zoning(most=ROOM.zones, size=250, channels=ROOM.channels, name_length=16),
        lists=Lists(contacts=ROOM.contacts, heard=64, scanned=50, receive=ROOM.receive_lists),
    )
    for name, variant in VARIANTS.items()
}

_VHF = (136, 174)
# What each band mode transmits on, in MHz. The sources disagree on the others, or are silent.
BAND_MODES = {
    0: (_VHF, (400, 480)),
    1: (_VHF, (400, 480)),
    2: (_VHF, (430, 440)),
    6: (_VHF, (446, 447)),
    7: ((144, 148), (420, 450)),
    8: (_VHF, (400, 470)),
    11: (_VHF, (400, 520)),
    12: (_VHF, (400, 490)),
    13: (_VHF, (403, 470)),
}
RECEIVED = BAND_MODES | dict.fromkeys((7, 13), (_VHF, (400, 480)))
NARROW_ONLY = 1


OFFERS = [
    *start_up_offers(SCREENS),
    offer("time_out_s", "Time-out in seconds (0 is none)", "Use", kind="whole", high=240, step=30),
    offer("squelch", "Squelch level", "Use", kind="whole", high=5),
    offer("lock_menus", "Lock the menus", "Use", kind="flag"),
]
