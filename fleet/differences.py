"""How one personality differs from another, in a dealer's words."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping
from dataclasses import fields, replace
from typing import Any

from fleet.catalog import BUILT_IN
from fleet.personality import AnalogMode, DmrMode, EspMode, Personality
from fleet.settings.guarding import is_secret
from records.findings import listing
from records.frequencies import megahertz

_WORDS = {
    "rx": "receive",
    "tx": "transmit",
    "id": "ID",
    "hz": "frequency",
    "s": "(s)",
    "min": "(min)",
    "keep": "channels left alone",
    "group": "talk group",
    "admit": "rule for transmitting",
    "other": "mode",
}


# What tells that two are the same channel, the surest first.
_SAME_CHANNEL: list[Callable[[AnalogMode], object]] = [
    lambda mode: mode,
    lambda mode: mode.record,
    lambda mode: mode.name,
    lambda mode: replace(mode, name=""),
]


def describe(old: Personality, new: Personality) -> list[str]:
    if old.master or new.master:
        return ["the bytes to clone differ from the master's"] if old != new else []
    lines = [*_zones(old, new), *_fields(old, new)]
    if old.contacts or new.contacts:
        return list(dict.fromkeys([*lines, *_by_channel(old, new), *_contacts(old, new)]))
    before, after = _by_title(old), _by_title(new)
    moved = _moved(before, after)
    for title in moved.values():
        del before[title]
    # What is lost comes first, since a page may show only the first lines.
    lines += (f"{x} removed: {summary(before.pop(x))}" for x in moved if x in before)
    for title, mode in after.items():
        if title in moved:
            continue
        if type(before.get(title)) is not type(mode):
            lines.append(f"{title} added: {summary(mode)}")
            continue
        if isinstance(mode, EspMode):
            lines += _system(title, before[title], mode)
        lines += (f"{title}: {line}" for line in _fields(before[title], mode))
    lines += (
        f"{title} cleared: {summary(mode)}" for title, mode in before.items() if title not in after
    )
    lines += (f"{was} moves to {now}: {summary(after[now])}" for now, was in moved.items())
    # Each mode at a site tells of the same repeater.
    return list(dict.fromkeys(lines))


def _moved(before: dict[str, Any], after: dict[str, Any]) -> dict[str, str]:
    """For each channel that is as it was, but at another number: where it was."""

    def changed(side: dict[str, Any], other: dict[str, Any]) -> Iterator[tuple[str, AnalogMode]]:
        for title, mode in side.items():
            if isinstance(mode, AnalogMode) and other.get(title) != mode:
                yield title, replace(mode, zone="", number=0)

    left = defaultdict(list)
    for title, mode in changed(before, after):
        left[mode].append(title)
    return {title: left[mode].pop(0) for title, mode in changed(after, before) if left[mode]}


def _zones(old: Personality, new: Personality) -> Iterator[str]:
    if old.zones != new.zones:
        was, now = (
            ", ".join(name or str(n) for n, name in enumerate(x.zone_labels or x.zones, 1))
            or "none"
            for x in (old, new)
        )
        noun = "banks" if any(x.banks for x in (*old.channels, *new.channels)) else "zones"
        yield f"{noun} changed from {was} to {now}"


def _by_channel(old: Personality, new: Personality) -> Iterator[str]:
    """A DMR radio's zones only list its channels. So a channel that has moved has not changed."""
    before, after = _by_zone(old), _by_zone(new)
    gone = {name: _marks(modes) for name, modes in before.items() if name not in after}
    renamed = {}
    for zone in (name for name in after if name not in before):
        marks = _marks(after[zone])
        if (was := next((x for x in gone if marks & gone[x]), None)) is not None:
            renamed[zone] = was
            del gone[was]
    for zone, modes in after.items():
        earlier = before.pop(renamed.get(zone, zone), [])
        left, pairs = dict(enumerate(earlier)), dict[int, int]()
        for key in _SAME_CHANNEL:
            free = {key(x): at for at, x in reversed(left.items())}
            for at, mode in enumerate(modes):
                if at not in pairs and key(mode) and key(mode) in free:
                    del left[pairs.setdefault(at, free.pop(key(mode)))]
        for at, mode in enumerate(modes):
            if at not in pairs:
                yield f'"{zone}" gets the channel {summary(mode)}'
            elif type(own := earlier[pairs[at]]) is not type(mode):
                yield f'"{own.name}" becomes {summary(mode)}'
            else:
                yield from (f'"{mode.name}": {line}' for line in _fields(own, mode))
        yield from (f'"{zone}" loses the channel {summary(mode)}' for mode in left.values())
        if (order := [pairs[at] for at in sorted(pairs)]) != sorted(order):
            yield f'the channels of "{zone}" are in another order'
    for zone, modes in before.items():
        yield f'"{zone}" is removed, with {listing(x.name for x in modes) or "no channel"}'


def _marks(modes: list[AnalogMode]) -> set[object]:
    """Zones that share none of these have no channel in common."""
    return {key(mode) for key in _SAME_CHANNEL for mode in modes if key(mode)}


def _by_zone(personality: Personality) -> dict[str, list[AnalogMode]]:
    """With no places."""
    names = [
        f"{x} ({n})" if personality.zones.index(x) < n - 1 else x
        for n, x in enumerate(personality.zones, 1)
    ]
    found: dict[str, list[AnalogMode]] = {name: [] for name in names}
    for mode in personality.channels:
        name = names[at] if (at := int(mode.zone or 1) - 1) < len(names) else "Zone 1"
        found.setdefault(name, []).append(replace(mode, zone="", number=0))
    return found


def _contacts(old: Personality, new: Personality) -> Iterator[str]:
    itself = dict(new.settings).get("unit_id")  # A radio gets no contact for that.
    before, after = (
        {
            f"{'unit' if x.private else 'talk group'} {x.number}": x.name
            for x in side.contacts
            if not (x.private and str(x.number) == itself)
        }
        for side in (old, new)
    )
    for title, name in after.items():
        if title not in before:
            yield f'contact "{name}" added, for {title}'
        elif before[title] != name:
            yield f'contact "{before[title]}" renamed to "{name}"'
    for title in (each for each in before if each not in after):
        yield f'contact "{before[title]}" dropped, for {title}'


def _by_title(personality: Personality) -> dict[str, Any]:
    modes: list[EspMode | AnalogMode] = [*personality.modes, *personality.channels]
    return {_title(mode): mode for mode in modes}


def _title(mode: EspMode | AnalogMode) -> str:
    zone = getattr(mode, "zone", "")
    return f"mode {mode.number}" + (f" of zone {zone}" if zone else "")


def summary(mode: EspMode | AnalogMode) -> str:
    if isinstance(mode, EspMode):
        parts = [mode.name, mode.site, f"home {mode.home}", f"ID {mode.receive_id}"]
    else:
        sent = f"transmit {megahertz(mode.tx_hz)} {mode.tx_tone}" if mode.tx_hz else "receive only"
        parts = [
            mode.channel or mode.name,
            f"receive {megahertz(mode.rx_hz)} {mode.rx_tone}",
            sent,
            mode.other,
        ]
    if isinstance(mode, DmrMode):
        parts += [f"color code {mode.color_code}", f"slot {mode.slot}", f"talk group {mode.group}"]
    return ", ".join(part.strip() for part in parts if part)


def _system(title: str, old: EspMode, new: EspMode) -> Iterator[str]:
    if old.repeaters == new.repeaters:
        return
    before, after = ({slot.number: slot for slot in mode.repeaters} for mode in (old, new))
    if old.site != new.site and old.site and new.site:
        yield f"{title} moved from {old.site} to {new.site}"
        return
    where = f"at {new.site}" if new.site and old.trunked == new.trunked else f"in {title}"
    for number in sorted(before.keys() | after.keys()):
        if number not in before or number not in after:
            yield f"repeater {number} {'added' if number in after else 'removed'} {where}"
        else:
            changes = _fields(before[number], after[number])
            yield from (f"repeater {number} {where}: {line}" for line in changes)


def _fields(old: Any, new: Any) -> Iterator[str]:
    is_channel = isinstance(new, AnalogMode)
    if is_channel and _power(old) != _power(new):
        yield f"power changed from {_power(old)} to {_power(new)}"
    if is_channel and old.wide != new.wide:
        yield f"bandwidth changed from {'narrow to wide' if new.wide else 'wide to narrow'}"
    for field in fields(new):
        if is_channel and field.name in ("high_power", "power_w", "wide"):
            continue
        was, now = getattr(old, field.name), getattr(new, field.name)
        if field.name == "settings":
            yield from describe_settings(dict(was), dict(now))
        elif field.name == "hears" and was != now:
            was, now = (", ".join(map(str, each)) or "none" for each in (was, now))
            yield f"other talk groups that it hears changed from {was} to {now}"
        elif field.compare and was != now and not isinstance(now, tuple):
            label = " ".join(_WORDS.get(word, word) for word in field.name.split("_"))
            if isinstance(now, bool):
                yield f"{label} turned {'on' if now else 'off'}"
            else:
                yield f"{label} changed from {_shown(field.name, was)} to {_shown(field.name, now)}"


def _power(mode: AnalogMode) -> str:
    return f"{mode.power_w:g} W" if mode.power_w else "high" if mode.high_power else "low"


def describe_settings(old: Mapping[str, Any], new: Mapping[str, Any]) -> Iterator[str]:
    for key in {**old, **new}:
        if old.get(key) != new.get(key):
            was, now = ("none" if x.get(key) in (None, "", []) else x[key] for x in (old, new))
            name = key if "." in key else key.replace("unit_id", "unit ID").replace("_", " ")
            values = f" from {was} to {now}" if key in old else f" to {now}"
            yield f"{name} changed" + ("" if is_secret(key) else values)


def _shown(name: str, value: Any) -> str:
    if not value:
        return "none" if value == "" or name.endswith(("_id", "_hz", "_from", "_to")) else "0"
    return megahertz(value) if name.endswith("_hz") else str(value)


def for_model(words: str, model: str) -> str:
    """For a page. Only SEA calls a position a mode, but files and REST call it so for all."""
    if model in BUILT_IN and BUILT_IN[model].noun == "mode":
        return words
    return re.sub(r"\b([Mm])ode (?=[0-9])", lambda m: f"{'cC'[m[1] == 'M']}hannel ", words)
