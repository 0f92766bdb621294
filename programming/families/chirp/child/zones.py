"""Giving an image the zones that a configuration names, and proving that nothing else changed."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Iterator, Sequence
from typing import Any

from chirp.settings import RadioSetting

from . import editing, settings, zoning
from .contents import Contents, Place, fields_of, in_words, value_of
from .errors import Refusal
from .images import Images
from .quirks.zone_table import MOST_ZONES, ZoneTable

Channels = Sequence[dict[str, Any]]
# The settings that say which zones there are, in the drivers that have no table of zones.
_COUNT, _LAYOUT = "zonecount", re.compile(r"zonecount|group-[0-9]+-(name|enable|count)")


def cannot(words: object) -> Refusal:
    return Refusal(
        f"This radio cannot hold these zones: {str(words).rstrip('.')}. Give its configuration "
        "fewer zones or other names, or use another model. [cannot-store]"
    )


def spelled(name: str, letters: str) -> str:
    """As near as a display with those letters can show it."""
    plain = unicodedata.normalize("NFKD", name)
    either = (c if c in letters else c.upper() for c in plain if not unicodedata.combining(c))
    return "".join(c if c in letters else " " for c in either).strip()


def _shown(held: Contents, name: str, length: int) -> str:
    if name in held.zone_names:
        return name
    return spelled(name, "".join(map(chr, range(32, 127))))[:length].rstrip()


def make_room(images: Images, held: Contents, names: Sequence[str], channels: Channels) -> bytes:
    """Before the channels are stored. Afterwards each zone is there, at its position."""
    if isinstance(held.rig, ZoneTable):
        return _arranged(images, held, names, channels)
    if len(names) <= len(held.zones):
        return held.image
    if _COUNT in held.settings:
        return _with_settings(images, held, {_COUNT: len(names)})
    absent = (
        key for key in _groups(held, "enable") if not settings.holds(held.settings[key], [True])
    )
    new = [next(absent) for _ in names[len(held.zones) :]]
    return _with_settings(images, held, dict.fromkeys(new, True))


def finish(images: Images, held: Contents, names: Sequence[str]) -> bytes:
    """After the channels are stored, since those drivers name or drop a zone only then."""
    if isinstance(held.rig, ZoneTable):
        return held.image
    due: dict[str, Any] = {_COUNT: len(names)} if _COUNT in held.settings else {}
    for position, zone in enumerate(held.zones if not due else ()):
        if position >= len(names):
            due[f"group-{int(zone.group)}-enable"] = False
        elif names[position] not in ("", held.zone_names[position]):
            due[f"group-{int(zone.group)}-name"] = _shown(
                held, names[position], zoning.name_length(held.rig)
            )
    return _with_settings(images, held, due)


def _groups(held: Contents, what: str) -> list[str]:
    return [key for key in held.settings if re.fullmatch(rf"group-[0-9]+-{what}", key)]


def _with_settings(images: Images, old: Contents, wanted: dict[str, Any]) -> bytes:
    due = {k: [v] for k, v in wanted.items() if not settings.holds(old.settings[k], [v])}
    if not due:
        return old.image
    try:
        image = images.as_uploaded(settings.stored(images, old.image, due))
        new = images.contents(image)
        wrong = [key for key, value in due.items() if not settings.holds(new.settings[key], value)]
    except Exception as failure:
        raise cannot(str(failure) or type(failure).__name__) from None
    if wrong:
        raise cannot("CHIRP's driver does not store them")
    editing.refuse_side_effects(
        [
            in_words(item, was, now)
            for item, was, now in old.differences(new)
            if not (_LAYOUT.fullmatch(item.name) or str(item.owner).startswith("zone "))
        ]
    )
    return image


def _sources(held: Contents, names: Sequence[str], channels: Channels) -> list[int | None]:
    """For each wanted zone, the present one that it is: by name, or else by its channels."""
    has: list[set[int]] = [set() for _ in held.zones]
    for place, memory in held.used.items():
        has[place.zone].add(int(memory.freq))
    found: list[int | None] = [None] * len(names)
    for position, name in enumerate(names):
        alike = [n for n, each in enumerate(held.zone_names) if name in ("", each)]
        alike = [n for n in alike if n not in found and (name or n == position)]
        found[position] = position if position in alike else next(iter(alike), None)
    for position in (n for n, each in enumerate(found) if each is None):
        wanted = {x["rx_hz"] for x in channels if int(x["zone"] or 1) == position + 1}
        shared = {n: len(wanted & each) for n, each in enumerate(has) if n not in found}
        if any(shared.values()):
            found[position] = max(shared, key=lambda n: shared[n])
    return found


def _arranged(images: Images, old: Contents, names: Sequence[str], channels: Channels) -> bytes:
    if len(names) > MOST_ZONES:
        raise cannot(f"it has room for {MOST_ZONES}")
    names = [_shown(old, each, old.rig.zone_name_length) for each in names]
    sources = _sources(old, names, channels)
    kept = [None if n is None else old.zone_names[n] for n in sources]
    names = [
        x or (f"Zone {n + 1}" if kept[n] is None else kept[n] or "") for n, x in enumerate(names)
    ]
    if sources == list(range(len(old.zones))) and names == old.zone_names:
        return old.image
    rig = images.opened(old.image)
    rig.arrange_zones(
        [(n, None if kept[at] == names[at] else names[at]) for at, n in enumerate(sources)]
    )
    new = images.contents(images.as_uploaded(images.saved(rig)))
    if new.zone_names != names:
        raise cannot(f"it would show {', '.join(new.zone_names)}")
    editing.refuse_side_effects(list(_unasked(old, new, sources)))
    return new.image


def _unasked(old: Contents, new: Contents, sources: list[int | None]) -> Iterator[str]:
    moved = {
        Place(position, place.number): fields_of(memory)
        for position, source in enumerate(sources)
        for place, memory in old.used.items()
        if place.zone == source
    }
    for place in moved.keys() | new.used.keys():
        if moved.get(place) != (fields_of(new.used[place]) if place in new.used else None):
            yield f"{place} changed as its zone moved"
    (old_zones, old_rest), (new_zones, new_rest) = _options(old), _options(new)
    for position, source in enumerate(sources):
        if new_zones[position] != old_zones[source or 0]:
            yield f"the options of zone {position + 1} changed"
    yield from (f"setting {key} changed" for key in old_rest if old_rest[key] != new_rest.get(key))


def _options(held: Contents) -> tuple[list[list[str]], dict[str, str]]:
    """The values of each zone's settings after its name, and of all other settings by path."""

    def flat(group: Any, path: str = "") -> Iterator[tuple[str, str]]:
        for each in group:
            if isinstance(each, RadioSetting):
                yield path + each.get_name(), value_of(each)
            else:
                yield from flat(each, f"{path}{each.get_name()}.")

    every = dict(flat(held.tree))
    zones = [
        [value for key, value in every.items() if key.startswith(f"zones.zone{n}.")][1:]
        for n in range(len(held.zones))
    ]
    return zones, {key: value for key, value in every.items() if not key.startswith("zones.")}
