"""Channels in an image, with no radio attached."""

from __future__ import annotations

import re
from collections.abc import Iterator
from contextlib import suppress
from typing import Any

from . import memories
from .registry import Refusal, zones_of

Channels = dict[int, dict[int, dict[str, Any]]]  # By the zone's position, then by number.


def _numbers(features: Any) -> range:
    return range(features.memory_bounds[0], features.memory_bounds[1] + 1)


def _used(zone: Any) -> Iterator[Any]:
    for number in _numbers(zone.get_features()):
        if not (memory := zone.get_memory(number)).empty:
            yield memory


def channels(rig: Any) -> list[dict[str, Any]]:
    found = []
    for position, zone in enumerate(zones_of(rig)):
        features, name = zone.get_features(), str(position + 1) if position else ""
        found += [{**memories.read(features, each), "zone": name} for each in _used(zone)]
    return found


def by_zone(rig: Any, wanted: list[dict[str, Any]]) -> Channels:
    names = [
        re.sub(r"^zone\s+", "", str(z.VARIANT or "").strip().casefold()) for z in zones_of(rig)
    ]
    placed: Channels = {}
    for channel in wanted:
        name = re.sub(r"^zone\s+", "", channel["zone"].casefold()) or "1"
        if name.isdecimal() and 1 <= int(name) <= len(names):
            position = int(name) - 1
        elif names.count(name) == 1:
            position = names.index(name)
        else:
            known = ", ".join(
                f"{n} ({each})" if each else str(n) for n, each in enumerate(names, 1)
            )
            raise Refusal(f'This radio has no single zone "{channel["zone"]}". It has: {known}.')
        if placed.setdefault(position, {}).setdefault(channel["number"], channel) is not channel:
            raise Refusal(f"Mode {channel['number']} is twice in zone {position + 1}. [mode-count]")
    return placed


def _cannot(number: int, words: object) -> Refusal:
    return Refusal(
        f"This radio cannot hold mode {number} exactly: {str(words).rstrip('.')}. "
        "Change the channel, or use another model. [cannot-store]"
    )


def apply(rig: Any, wanted: Channels) -> None:
    """Zones that are not named are left alone, and so are channels that are right already."""
    for position, own in wanted.items():
        zone = zones_of(rig)[position]
        features, used = zone.get_features(), list(_used(zone))
        for number, channel in sorted(own.items()):
            if number not in (numbers := _numbers(features)):
                raise Refusal(
                    f"This radio has modes {numbers[0]} to {numbers[-1]}, not {number}. "
                    "Renumber it. [mode-count]"
                )
            old = zone.get_memory(number)
            if memories.mismatches(zone, features, old, channel):
                # An erased slot is all ones, which can turn every option on. Copy another's.
                pattern = used[0] if old.empty and used and not old.immutable else old
                try:
                    zone.set_memory(memories.compose(zone, features, pattern, channel))
                except Exception as failure:
                    raise _cannot(number, failure) from None
        for memory in used:
            if memory.number not in own:
                with suppress(Exception):  # `check` reports it, with the way out.
                    zone.erase_memory(memory.number)


def check(rig: Any, wanted: Channels) -> None:
    """`rig` is opened anew from the new image, so this sees what was stored, not what was set."""
    for position, own in wanted.items():
        zone = zones_of(rig)[position]
        features = zone.get_features()
        for number, channel in own.items():
            if wrong := memories.mismatches(zone, features, zone.get_memory(number), channel):
                raise _cannot(number, f"it would hold {', '.join(wrong)}")
        for memory in _used(zone):
            if memory.number not in own:
                raise Refusal(
                    f"This radio cannot clear its channel {memory.number}. "
                    "Give the configuration a mode with that number. [cannot-store]"
                )


def copy(source: Any, target: Any) -> None:
    old, new = zones_of(source), zones_of(target)
    if len(old) != len(new):
        raise Refusal("The radio's zones have changed since that image, so it cannot be put back.")
    for before, now in zip(old, new):  # noqa: B905 (CHIRP's Python may be older than ours)
        kept = {memory.number: memory for memory in _used(before)}
        for memory in kept.values():
            now.set_memory(memory)
        for number in [each.number for each in _used(now) if each.number not in kept]:
            now.erase_memory(number)
