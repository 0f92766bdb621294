"""Equipment with no published programming protocol. Fleetplug checks its settings and prints them;
the maker's software programs it. One family is one module here, and its entries in the catalog."""

from fleet import catalog
from fleet.catalog import Family
from fleet.families import mdx, pyramid, srt
from fleet.families.settings import Form

_FORMS = {Family.MDX: mdx.Mdx(), Family.SRT: srt.Srt(), Family.PYRAMID: pyramid.Modem()}
NONE = Form()


def form_of(model: str) -> Form:
    """NONE for a model that Fleetplug programs itself."""
    known = catalog.BUILT_IN.get(model)
    return _FORMS.get(known.family, NONE) if known else NONE


def by_maker(model: str) -> bool:
    """Whether its maker's software programs it."""
    return form_of(model) is not NONE
