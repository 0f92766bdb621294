"""The model, and the settings that it offers."""

from fleet.catalog import FamilyName, Feature, Lists, RadioModel, Zoning
from programming.codeplugs.settings import start_up_offers
from programming.codeplugs.tables import Room

NAME = FamilyName("dm32", "Fleetplug's DM-32UV driver")
WATTS = (1, 4, 10)  # Low, mid and high. Some sources say 8, but a license has to cover the most.
SCREENS = ("default", "text")
OFFERS = start_up_offers(SCREENS)
# With every block in place. It holds 32 scan lists, but a channel can name only the first 15.
ROOM = Room(4000, 250, 800, receive_lists=32, scan_lists=15, list_name=11, gaps=False)
MODEL = RadioModel(
    "Baofeng DM-32UV",
    NAME,
    range(1, 65),
    16,
    frozenset([Feature.ZONES, Feature.RECEIVE_ONLY, Feature.NARROW, Feature.WIDE]),
    bands=((136_000_000, 174_000_000), (400_000_000, 470_000_000)),
    driver="DP570UV",
    checked="Whole jobs, on a simulator that answers as two recorded radios did",
    watts=WATTS,
    system="dmr",
    zoning=Zoning(most=ROOM.zones, size=64, channels=ROOM.channels, name_length=16),
    lists=Lists(contacts=ROOM.contacts, heard=32, scanned=15, receive=ROOM.receive_lists),
)
