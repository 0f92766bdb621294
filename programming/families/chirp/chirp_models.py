"""This machine's CHIRP, and the catalog's share of models that come from CHIRP."""

import logging
import sys
from contextlib import suppress
from functools import lru_cache
from pathlib import Path
from typing import Any

from django.conf import settings
from django.db import transaction
from django.db.models import F, QuerySet

from fleet.catalog import ANY_MODES, FamilyName, Feature, RadioModel, Zoning
from fleet.models import Configuration, SettingList
from programming import held_settings
from programming.families.chirp import checked, images, process
from programming.models import ChirpCatalog, Image, Kind
from programming.writing.driver import DriverError
from records.changes import change, locked

log = logging.getLogger(__name__)
NAME = FamilyName("chirp", "CHIRP")
POINTER = "current"  # A file that names the folder of the installed copy.
_found: dict[tuple[str, float, str], process.Chirp] = {}
_FEATURES = {
    "zones": Feature.ZONES,
    "receive_only": Feature.RECEIVE_ONLY,
    "narrow": Feature.NARROW,
    "wide": Feature.WIDE,
}


def home() -> Path:
    return Path(settings.DATA_DIR, "chirp")


def own_copy() -> str:
    """The folder of the CHIRP that Fleetplug has installed, if it has."""
    with suppress(OSError):
        return str(home() / (home() / POINTER).read_text())
    return ""


def installed() -> process.Chirp | None:
    folder = "" if settings.CHIRP_PYTHON else own_copy()
    key = (sys.executable if folder else settings.CHIRP_PYTHON, settings.CHIRP_TIMEOUT_S, folder)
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
    catch_up(chirp)
    if ChirpCatalog.objects.filter(signature=chirp.signature).exists():
        return
    try:
        with process.Child(chirp) as child:
            entries = child.ask("catalog")
    except DriverError as failure:
        log.warning("CHIRP under %s cannot list its models: %s", chirp.python, failure)
        return
    take_in(chirp.signature, entries)


def take_in(signature: str, entries: list[dict[str, Any]]) -> None:
    """An upgrade outdates no radio. Where a model's new facts would, it keeps its old ones."""
    with locked():
        if ChirpCatalog.objects.filter(signature=signature).exists():
            return
        old = _entries(ChirpCatalog.objects.all())
        current = Configuration.objects.filter(radios__written_digest=F("digest"))
        before = set(current.values_list("pk", "model", "digest"))
        with transaction.atomic():
            _store(signature, entries)
            after = set(Configuration.objects.values_list("pk", "model", "digest"))
            outdated = {model for _, model, _ in before - after} & old.keys()
            transaction.set_rollback(bool(outdated))
        if outdated:
            kept = {x["name"]: old[x["name"]] for x in entries if x["name"] in outdated}
            _store(signature, [kept.get(x["name"], x) | {"driver": x["driver"]} for x in entries])


def _store(signature: str, entries: list[dict[str, Any]]) -> None:
    with change() as current:
        ChirpCatalog.objects.create(signature=signature, entries=entries)
        _merged.cache_clear()
        current.everything = True


def models() -> dict[str, RadioModel]:
    return _merged(tuple(ChirpCatalog.objects.order_by("pk").values_list("signature", flat=True)))


@lru_cache(maxsize=2)
def _merged(signatures: tuple[str, ...]) -> dict[str, RadioModel]:
    merged = _entries(ChirpCatalog.objects.filter(signature__in=signatures))
    return {name: as_model(merged[name]) for name in sorted(merged, key=str.casefold)}


def _entries(releases: QuerySet[ChirpCatalog]) -> dict[str, dict[str, Any]]:
    """Where releases differ, the one that knows more models is taken for the newer."""
    lists = sorted(releases.order_by("pk").values_list("entries", flat=True), key=len)
    return {entry["name"]: entry for entries in lists for entry in entries}


def as_model(entry: dict[str, Any]) -> RadioModel:
    first, last = entry.get("modes", (ANY_MODES[0], ANY_MODES[-1]))
    return RadioModel(
        name=entry["name"],
        family=NAME,
        modes=range(first, last + 1),
        name_length=entry.get("name_length", 100),
        features=frozenset(feature for key, feature in _FEATURES.items() if entry.get(key, True)),
        bands=tuple((low, high) for low, high in entry.get("bands", ())),
        tones=frozenset(entry.get("tones", ())),
        driver=entry["driver"],
        watts=tuple(entry.get("watts", ())),
        zoning=Zoning(**entry["zoning"]) if entry.get("zoning") else None,
        checked=checked.how_far(entry["driver"]),
    )


def catch_up(chirp: process.Chirp) -> None:
    """For models whose images were all stored by a release that kept no list, or less in it."""
    listed = SettingList.objects.exclude(has_secrets=None)
    unlisted = Image.objects.exclude(model__in=listed.values("model"))
    unlisted = unlisted.filter(family=NAME).exclude(kind=Kind.UNCONFIRMED)
    for model in set(unlisted.order_by().values_list("model", flat=True).distinct()):
        image = unlisted.filter(model=model).latest("pk")
        try:
            with images.opening(chirp, image.header) as child:
                held_settings.keep(model, image.radio, images.settings_in(child, image.data))
        except DriverError as failure:
            log.info("The settings of the %s cannot be listed: %s", model, failure)
            SettingList.take_in(model, [], secret=True)  # For all that is known.
