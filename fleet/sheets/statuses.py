"""The words that inventories have for a radio's state."""

from fleet.models import Life
from records.tables.headers import heading_key

_WORDS = {
    Life.IN_SERVICE: "active, in use, used, issued, checked out, deployed, assigned, installed, "
    "in field, operational, working, ok, good, rented, on rent, on loan",
    Life.SPARE: "available, in stock, stock, shelf, on shelf, unassigned, loaner, storage, "
    "in storage, checked in, reserve",
    Life.IN_REPAIR: "repair, repairs, out for repair, needs repair, being repaired, rma, depot, "
    "broken, damaged, faulty, defective, maintenance, in maintenance, in shop",
    Life.LOST: "missing, stolen, lost or stolen, lost/stolen",
    Life.RETIRED: "scrapped, scrap, disposed, decommissioned, destroyed, dead, beyond repair, "
    "obsolete, written off, surplus",
}
OWN = {heading_key(each): each for each in Life.values}
_KNOWN = {heading_key(x): state.value for state, words in _WORDS.items() for x in words.split(",")}


def state_for(word: str) -> str:
    """Empty, if the word could mean several, as "Inactive" and "Out of service" can."""
    return OWN.get(key := heading_key(word)) or _KNOWN.get(key, "")
