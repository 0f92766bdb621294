"""Channels that went to another number take their options along, such as busy lockout."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Hashable
from typing import Any

from . import memories
from .contents import Contents, Place

# What tells that two are the same channel, the surest first.
_SAME_CHANNEL: list[Callable[[dict[str, Any]], Hashable]] = [
    lambda x: (x["name"], x["rx_hz"], x["tx_hz"], x["rx_tone"], x["tx_tone"]),
    lambda x: x["name"].strip(),
    lambda x: (x["rx_hz"], x["tx_hz"]),
]
# Where to look for it, the nearest first.
_NEAR: list[Callable[[Place], Hashable]] = [lambda x: x, lambda x: x.zone, lambda x: None]


def origins(old: Contents, new: Contents) -> dict[Place, Place]:
    """Where each of the new image's channels was in the old one, if it was there."""
    before, after = (
        {at: memories.read(side.features[at.zone], x) for at, x in side.used.items()}
        for side in (old, new)
    )
    found: dict[Place, Place] = {}
    for same in _SAME_CHANNEL:
        for near in _NEAR:
            free = defaultdict(list)
            for place in sorted(before.keys() - set(found.values())):
                free[same(before[place]), near(place)].append(place)
            for place in sorted(after.keys() - found.keys()):
                if (key := same(after[place])) and free[key, near(place)]:
                    found[place] = free[key, near(place)].pop(0)
    return found
