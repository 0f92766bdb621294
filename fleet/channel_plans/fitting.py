"""What one model makes of a plan: zones, banks or a flat list, less what it cannot hold."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from fleet import systems
from fleet.catalog import RadioModel, Zoning
from fleet.models import Channel, Configuration, Mode, PlanEntry
from records.findings import Finding, counted, listing

NO_ROOM, NO_ZONE = "no room", "no room for its zone"
Zones = dict[str, list[PlanEntry]]


class Fit(NamedTuple):
    taken: list[tuple[int, PlanEntry]]  # With their numbers in the radio.
    left_out: list[tuple[PlanEntry, str]]  # With the reason.
    zones: Sequence[str] = ()  # The names of the radio's zones or banks. None: it has a flat list.


def takes_plans(model: RadioModel) -> bool:
    return not systems.of(model).trunked and bool(model.modes)


def picked(configuration: Configuration, entries: Sequence[PlanEntry]) -> Zones:
    """The zones that it picks, in its order. A plan with no zones has one with no name."""
    every: Zones = {}
    for entry in entries:
        every.setdefault(entry.zone, []).append(entry)
    names = {name.casefold(): name for name in every}
    picks = [names.get(each.casefold()) for each in configuration.zones.splitlines() if each]
    return {name: every[name] for name in picks if name} if picks else every


def fit(configuration: Configuration, model: RadioModel, entries: Sequence[PlanEntry]) -> Fit:
    able: Zones = {}
    left_out, faults = [], judge(configuration, model)
    for name, own in picked(configuration, entries).items():
        for entry in own:
            if why := _obstacle(entry.channel, faults(entry.channel)):
                left_out.append((entry, why))
            else:
                able.setdefault(name, []).append(entry)
    if model.zoning and any(able):
        return _zoned(model, model.zoning, able, left_out)
    flat = [entry for own in able.values() for entry in own]
    if any(able):  # A channel that is in several zones is in a flat list once.
        firsts = {entry.channel_id: entry for entry in reversed(flat)}
        flat = [entry for entry in flat if firsts[entry.channel_id] is entry]
    first = model.first_of(len(flat))
    room = model.modes[-1] + 1 - first
    left_out += [(entry, NO_ROOM) for entry in flat[room:]]
    return Fit(list(enumerate(flat[:room], first)), left_out)


def _zoned(
    model: RadioModel, zoning: Zoning, able: Zones, left_out: list[tuple[PlanEntry, str]]
) -> Fit:
    taken: list[tuple[int, PlanEntry]] = []
    names: list[str] = []
    start = model.first_of(sum(map(len, able.values())))
    total = zoning.channels or model.modes[-1] + 1 - start
    for name, own in able.items():
        if len(names) == (zoning.most or None):
            left_out += [(entry, NO_ZONE) for entry in own]
            continue
        if not zoning.banks:
            first = 1
        elif zoning.size:
            first = model.modes[0] + len(names) * zoning.size
        else:
            first = start + len(taken)
        room = min(zoning.size or total, total - len(taken))
        taken += enumerate(own[:room], first)
        left_out += [(entry, NO_ROOM) for entry in own[room:]]
        names += [name] if room else []
    return Fit(taken, left_out, names)


def judge(configuration: Configuration, model: RadioModel) -> Callable[[Channel], list[Finding]]:
    """Gives a function that says why the model cannot hold a channel."""
    mode, system = Mode(configuration=configuration, number=1), systems.of(model)

    def faults(channel: Channel) -> list[Finding]:
        mode.channel = channel  # One mode serves them all, as making one takes longer than this.
        return list(system.fits(mode, channel, model))

    return faults


def _obstacle(channel: Channel, faults: list[Finding]) -> str:
    rules = [each.rule for each in faults]
    if "model-feature" in rules and (channel.slot or channel.other_mode):
        return channel.other_mode or "DMR"
    return "out of band" if "out-of-band" in rules else "cannot store it" if rules else ""


def in_words(model: RadioModel, fitted: Fit) -> str:
    entries = [entry for _, entry in fitted.taken]
    if fitted.zones and model.zoning:
        sizes = (
            f"{name} ({counted(sum(x.zone == name for x in entries), 'channel')})"
            for name in fitted.zones
        )
        words = f"gets {counted(len(fitted.zones), model.zoning.noun)}: {listing(sizes, 12)}."
        words += "" if model.zoning.named else " It cannot show their names."
        most = model.zoning.name_length
        if cut := [f'"{x}" to "{x[:most].rstrip()}"' for x in fitted.zones if 0 < most < len(x)]:
            words += f" Its display cuts {listing(cut)}."
    elif sources := list(dict.fromkeys(entry.zone for entry in entries if entry.zone)):
        words = f"has no zones, and gets one list of {counted(len(entries), 'channel')}"
        words += f" from {listing(sources, 12)}."
    else:
        words = f"gets {counted(len(entries), 'channel')}."
    if lost := list(dict.fromkeys(f'"{entry.channel}"' for entry, _ in fitted.left_out)):
        words += f" It leaves out {listing(lost)}."
    return f"The {model.name} {words}"
