"""All that CHIRP can show of an image, as plain values. This is how a new image is judged."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import cached_property
from typing import Any, NamedTuple

from chirp.settings import RadioSetting

from . import memories, zoning
from .memory_map import bytes_of
from .registry import zones_of

_FIELDS = (
    *("name", "freq", "duplex", "offset", "mode", "tuning_step", "skip", "power", "comment"),
    *("tmode", "rtone", "ctone", "dtcs", "rx_dtcs", "cross_mode", "dtcs_polarity"),
    *("dv_urcall", "dv_rpt1call", "dv_rpt2call", "dv_code"),
)
# As in fleet/settings/guarding.py, which this Python cannot import. A test holds them equal.
SECRET = re.compile(
    r"passw|passcode|pwd|pswd|(?<![a-z])(psw|pw|pin)(?![a-z])|kill|stun|reviv"
    r"|dbd_code|remote_wake|^dtmf2?\.(wakeup|code3)$|crypt.*key"
)


class Place(NamedTuple):
    zone: int  # From 0.
    number: int

    def __str__(self) -> str:
        return f"mode {self.number}" + (f" of zone {self.zone + 1}" if self.zone else "")


class Item(NamedTuple):
    """One thing that CHIRP shows."""

    owner: Place | str  # A channel, or words for something else.
    name: str


def numbers(features: Any) -> range:
    return range(features.memory_bounds[0], features.memory_bounds[1] + 1)


def leaves(group: Any) -> Iterator[tuple[str, Any]]:
    for each in group or ():
        if isinstance(each, RadioSetting):
            yield each.get_name(), each
        else:
            yield from leaves(each)


def value_of(setting: Any) -> str:
    return ", ".join(str(each.get_value()).rstrip() for each in setting.values())


def fields_of(memory: Any) -> dict[str, str]:
    if memory.empty:
        return {}
    shown = {name: str(getattr(memory, name)) for name in _FIELDS if hasattr(memory, name)}
    return shown | {f"option {name}": value_of(each) for name, each in leaves(memory.extra)}


class Contents:
    """Of an image that was opened anew, and is only read."""

    def __init__(self, image: bytes, rig: Any, alive: Callable[[], None]) -> None:
        self.image, self.rig, self._alive = image, rig, alive
        self._unreadable: set[Place] = set()

    @cached_property
    def zones(self) -> list[Any]:
        return zones_of(self.rig)

    @cached_property
    def features(self) -> list[Any]:
        return [zone.get_features() for zone in self.zones]

    @cached_property
    def used(self) -> dict[Place, Any]:
        found, failures = {}, []
        for position, zone in enumerate(self.zones):
            for number in numbers(self.features[position]):
                self._alive()
                try:
                    if not (memory := zone.get_memory(number)).empty:
                        found[Place(position, number)] = memory
                except Exception as failure:
                    failures.append(failure)
                    self._unreadable.add(Place(position, number))
        if len(failures) > len(
            found
        ):  # Then it is the memory that is damaged, or of another model.
            raise failures[0]
        return found

    @property
    def unreadable(self) -> set[Place]:
        """The places on which the driver fails."""
        assert self.used is not None
        return self._unreadable

    @cached_property
    def repaired(self) -> bytes:
        """The bytes after the channels were read. Some drivers repair what they find amiss."""
        assert self.used is not None
        return bytes_of(self.rig)

    def channels(self) -> list[dict[str, Any]]:
        found = {at: memories.read(self.features[at.zone], x) for at, x in self.used.items()}
        found.update({at: {"other": "a memory that CHIRP cannot read"} for at in self.unreadable})
        return [
            found[place]
            | {"number": place.number, "zone": str(place.zone + 1) if place.zone else ""}
            | {"banks": ", ".join(map(str, sorted(self.banks.get(place, ()))))}
            for place in sorted(found)
        ]

    @cached_property
    def banks(self) -> dict[Place, set[int]]:
        """Those of each channel, from 1. None, where its number alone says which it is in."""
        found: dict[Place, set[int]] = {place: set() for place in self.used}
        if (model := zoning.bank_model(self.rig)) is not None and not zoning.is_fixed(model):
            with suppress(Exception):
                numbers = {str(x.get_index()): n for n, x in enumerate(model.get_mappings(), 1)}
                for place, memory in self.used.items():
                    self._alive()
                    own = model.get_memory_mappings(memory)
                    found[place] = {numbers[str(each.get_index())] for each in own}
        return found

    @cached_property
    def bank_names(self) -> list[str]:
        banks = zoning.bank_model(self.rig).get_mappings()
        return [zoning.tidy(x.get_name()) if hasattr(x, "set_name") else "" for x in banks]

    @cached_property
    def zone_names(self) -> list[str]:
        """Of its zones, or of its banks up to the last that is in use."""
        if zoning.has_zones(self.rig):
            return [zoning.zone_name(self.rig, zone) for zone in self.zones]
        last = max((n for each in self.banks.values() for n in each), default=0)
        return self.bank_names[:last] if last else []

    @cached_property
    def tree(self) -> Any:
        """Empty for a driver whose settings fail on this image, as they then do in CHIRP."""
        assert self.repaired
        with suppress(Exception):
            if self.rig.get_features().has_settings:
                list(leaves(tree := self.rig.get_settings()))  # It may fail only now.
                return tree
        return ()

    @cached_property
    def settings(self) -> dict[str, Any]:
        found: dict[str, Any] = {}
        for name, setting in leaves(self.tree):
            while name in found:
                name += "'"
            found[name] = setting
        return found

    @cached_property
    def firmware(self) -> dict[str, str]:
        """The versions that the driver finds in the memory, and does not let anyone edit."""
        return {
            name: value_of(each)
            for name, each in self.settings.items()
            if any(word in f"{name} {each.get_shortname()}".lower() for word in ("firmware", "fw_"))
            and not any(value.get_mutable() for value in each.values())
        }

    @cached_property
    def shown(self) -> dict[Item, str]:
        items = {
            Item(place, name): value
            for place, memory in self.used.items()
            for name, value in fields_of(memory).items()
        }
        items |= {Item(place, "contents"): "unreadable" for place in self.unreadable}
        items |= {Item("setting", name): value_of(each) for name, each in self.settings.items()}
        for position, zone in enumerate(self.zones):
            self._alive()
            items |= self._specials(position, zone) | self._banks(position, zone)
            items[Item(f"zone {position + 1}", "name")] = str(zone.VARIANT or "")
        return items

    def _specials(self, position: int, zone: Any) -> dict[Item, str]:
        items: dict[Item, str] = {}
        for name in self.features[position].valid_special_chans or ():
            owner = f"special channel {name}" + (f" of zone {position + 1}" if position else "")
            with suppress(Exception):
                items |= {Item(owner, k): v for k, v in fields_of(zone.get_memory(name)).items()}
        return items

    def _banks(self, position: int, zone: Any) -> dict[Item, str]:
        items = {}
        with suppress(Exception):
            for model in zone.get_mapping_models():
                kind = str(model.get_name()).lower()
                for n, bank in enumerate(model.get_mappings(), 1):
                    items[Item(f"{kind} {position + 1}.{n}", "name")] = str(bank.get_name())
                for place, memory in self.used.items():
                    if place.zone == position:
                        self._alive()
                        banks = model.get_memory_mappings(memory)
                        items[Item(place, kind)] = ", ".join(str(b.get_index()) for b in banks)
        return items

    def differences(self, new: Contents) -> Iterator[tuple[Item, str, str]]:
        for item in self.shown | new.shown:
            if (was := self.shown.get(item, "")) != (now := new.shown.get(item, "")):
                yield item, was, now


def in_words(item: Item, was: str, now: str) -> str:
    name = item.name.replace("_", " ") if item.owner != "setting" else item.name
    what = f"setting {name}" if item.owner == "setting" else f"{item.owner}: {name}"
    if SECRET.search(item.name.lower()):
        return f"{what} changed"
    return f"{what} changed from {was or 'none'} to {now or 'none'}"
