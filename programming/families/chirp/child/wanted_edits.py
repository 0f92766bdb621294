"""The edits that give an image a configuration's channels, or those of an earlier image."""

from __future__ import annotations

import re
from collections.abc import Iterator
from typing import Any

from . import memories, moves, settings
from .contents import Contents, Place, fields_of, leaves, numbers, value_of
from .editing import Edit, cannot, clearing, copying
from .errors import Refusal


def _by_place(held: Contents, wanted: list[dict[str, Any]]) -> dict[Place, dict[str, Any]]:
    names = [re.sub(r"^zone\s+", "", str(z.VARIANT or "").strip().casefold()) for z in held.zones]
    placed: dict[Place, dict[str, Any]] = {}
    for channel in wanted:
        name = re.sub(r"^zone\s+", "", channel["zone"].casefold()) or "1"
        if name.isdecimal() and 1 <= int(name) <= len(names):
            zone = int(name) - 1
        elif names.count(name) == 1:
            zone = names.index(name)
        else:
            known = ", ".join(
                f"{n} ({each})" if each else str(n) for n, each in enumerate(names, 1)
            )
            raise Refusal(f'This radio has no single zone "{channel["zone"]}". It has: {known}.')
        if (number := channel["number"]) not in (possible := numbers(held.features[zone])):
            raise Refusal(
                f"This radio has modes {possible[0]} to {possible[-1]}, not {number}. "
                "Renumber it. [mode-count]"
            )
        if placed.setdefault(Place(zone, number), channel) is not channel:
            raise Refusal(f"Mode {number} is twice in zone {zone + 1}. [mode-count]")
    return placed


def for_channels(
    held: Contents, wanted: list[dict[str, Any]], keep: set[Place], *, every_zone: bool = False
) -> Iterator[Edit]:
    """Channels that are right are left alone. Unless `every_zone`, so are zones that none names."""
    placed = _by_place(held, wanted)
    for place, channel in sorted(placed.items()):
        if edit := _setting(held, place, channel):
            yield edit
    named = {place.zone for place in [*placed, *keep]}
    for place in (*held.used, *sorted(held.unreadable)):
        if (every_zone or place.zone in named) and place not in placed and place not in keep:
            yield clearing(place)


def _setting(held: Contents, place: Place, channel: dict[str, Any]) -> Edit | None:
    features, memory = held.features[place.zone], held.used.get(place)

    def faults(zone: Any, found: Any) -> list[str]:
        return memories.faults(zone, features, found, channel)

    def anew(zone: Any, old: Any) -> Any:
        options = old.extra if memory or old.immutable else _options_for_new(held, place, old)
        return memories.composed(zone, features, old, channel, options)

    if memory is None:
        return Edit(place, [anew], faults)
    if not (wrong := memories.mismatches(held.zones[place.zone], features, memory, channel)):
        return None
    if "other" in wrong:  # Such as AM: a channel of another kind takes its place.
        return Edit(place, [anew], faults)

    def in_place(zone: Any, old: Any) -> Any:
        return memories.edited(zone, features, old, channel, wrong)

    def without_options(zone: Any, old: Any) -> Any:
        plain = in_place(zone, old)
        plain.extra = []
        return plain

    fields = set().union(*(memories.FIELDS[key] for key in wrong))
    return Edit(place, [in_place, without_options, anew], faults, fields)


def for_options(held: Contents, wanted: list[dict[str, Any]]) -> Iterator[Edit]:
    """Of channels that are in place."""
    for place, channel in sorted(_by_place(held, wanted).items()):
        if due := _wrong_options(held.used[place], channel["options"], place):
            yield _optioning(place, {name: channel["options"][name] for name in due})


def for_moves(old: Contents, new: Contents) -> Iterator[Edit]:
    """Storing a channel leaves the options of its place. Those that moved get their own back."""
    origins = moves.origins(old, new)
    left = {was for now, was in origins.items() if was != now}
    for place, memory in sorted(new.used.items()):
        if origins.get(place, place) != place:
            options = _portable(old, old.used[origins[place]].extra)
        elif place in left:  # A new channel, where one has moved away.
            options = _options_for_new(old, place, memory)
        else:
            continue
        has = dict(leaves(memory.extra))
        due = {
            name: settings.values_of(own)
            for name, own in leaves(options)
            if name in has and value_of(has[name]) != value_of(own)
            if all(each.get_mutable() for each in has[name].values())
        }
        if due:
            yield _optioning(place, due)


def _wrong_options(memory: Any, wanted: dict[str, Any], place: Place) -> list[str]:
    has = dict(leaves(memory.extra))
    if missing := sorted(wanted.keys() - has.keys()):
        raise cannot(place, f"it has no option {missing[0]} there")
    return [name for name, value in wanted.items() if not settings.holds(has[name], value)]


def _optioning(place: Place, wanted: dict[str, Any]) -> Edit:
    def changed(zone: Any, old: Any) -> Any:
        old.immutable = []
        for name, option in leaves(old.extra):
            if name in wanted:
                settings.put(option, wanted[name])
        return old

    def faults(zone: Any, found: Any) -> list[str]:
        return [f"another {name}" for name in _wrong_options(found, wanted, place)]

    return Edit(place, [changed], faults, {f"option {name}" for name in wanted})


def _options_for_new(held: Contents, place: Place, empty: Any) -> Any:
    """An erased slot is all ones, which can turn every option on. So copy the first channel's."""
    first = next((m for at, m in held.used.items() if at.zone == place.zone), empty)
    return _portable(held, first.extra)


def _portable(held: Contents, options: Any) -> Any:
    """Less those by which a driver says where a channel is."""
    return getattr(held.rig, "options_for_new", lambda every: every)(options)


def for_backup(held: Contents, backup: Contents) -> Iterator[Edit]:
    if len(held.zones) != len(backup.zones):
        raise Refusal("The radio's zones have changed since that image, so it cannot be put back.")
    for place, memory in backup.used.items():
        now = fields_of(held.used[place]) if place in held.used else None
        if now != fields_of(memory):
            yield copying(place, memory, now)
    yield from (clearing(place) for place in held.used if place not in backup.used)
