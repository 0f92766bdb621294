"""This machine's CHIRP, and the catalog's share of models that come from CHIRP."""

import logging
from functools import lru_cache
from typing import Any

from django.conf import settings

from fleet.catalog import ANY_MODES, Family, Feature, RadioModel
from programming import held_settings
from programming.drivers import DriverError
from programming.drivers.chirp import checked, process
from programming.models import ChirpCatalog
from records.changes import change

log = logging.getLogger(__name__)
_found: dict[tuple[str, float], process.Chirp] = {}
_FEATURES = {
    "zones": Feature.ZONES,
    "receive_only": Feature.RECEIVE_ONLY,
    "narrow": Feature.NARROW,
    "wide": Feature.WIDE,
}


def installed() -> process.Chirp | None:
    key = (settings.CHIRP_PYTHON, settings.CHIRP_TIMEOUT_S)
    if key not in _found and (chirp := process.find(*key)):
        _found[key] = chirp
    return _found.get(key)


def required() -> process.Chirp:
    if chirp := installed():
        return chirp
    raise process.missing()


def refresh() -> None:
    """Take in the models of this machine's CHIRP, unless that release is known."""
    if not (chirp := installed()):
        return
    held_settings.catch_up(chirp)
    if ChirpCatalog.objects.filter(signature=chirp.signature).exists():
        return
    try:
        with process.Child(chirp) as child:
            entries = child.ask("catalog")
    except DriverError as failure:
        log.warning("CHIRP under %s cannot list its models: %s", chirp.python, failure)
        return
    with change() as current:
        ChirpCatalog.objects.get_or_create(signature=chirp.signature, defaults={"entries": entries})
        current.everything = True


def models() -> dict[str, RadioModel]:
    return _merged(tuple(ChirpCatalog.objects.order_by("pk").values_list("signature", flat=True)))


@lru_cache(maxsize=2)
def _merged(signatures: tuple[str, ...]) -> dict[str, RadioModel]:
    """Where releases differ, the one that knows more models is taken for the newer."""
    releases = ChirpCatalog.objects.filter(signature__in=signatures).order_by("pk")
    lists = sorted(releases.values_list("entries", flat=True), key=len)
    merged = {entry["name"]: as_model(entry) for entries in lists for entry in entries}
    return dict(sorted(merged.items(), key=lambda item: item[0].casefold()))


def as_model(entry: dict[str, Any]) -> RadioModel:
    first, last = entry.get("modes", (ANY_MODES[0], ANY_MODES[-1]))
    return RadioModel(
        name=entry["name"],
        family=Family.CHIRP,
        modes=range(first, last + 1),
        name_length=entry.get("name_length", 100),
        features=frozenset(feature for key, feature in _FEATURES.items() if entry.get(key, True)),
        bands=tuple((low, high) for low, high in entry.get("bands", ())),
        tones=frozenset(entry.get("tones", ())),
        driver=entry["driver"],
        watts=tuple(entry.get("watts", ())),
        checked=checked.how_far(entry["driver"]),
    )
