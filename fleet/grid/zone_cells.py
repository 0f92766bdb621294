"""In a configuration's grid a row has its zone's name. In its records, a mode has the number."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping, Sequence

from fleet import catalog
from fleet.models import Configuration, Mode
from fleet.models.configurations import ZoneNamesField
from fleet.values import positions, zones
from records.findings import listing


def can_be_made(configuration: Configuration, stored_zones: Iterable[str]) -> bool:
    """Modes that name a zone of each radio's own go on meaning that one."""
    model = catalog.find(configuration.model)
    own = configuration.zone_names or all(map(zones.position, stored_zones))
    return bool(model and model.zoning and not model.zoning.banks and own)


def number(configuration: Configuration, modes: Sequence[Mode], stored: Mapping[int, str]) -> None:
    """Saves the configuration's names for the zones of `modes`, which are as they were typed.

    `stored` has the zone of each stored mode, by its key.
    """
    old = configuration.zone_names.splitlines()
    typed = list(dict.fromkeys(each.zone for each in modes))
    by_number = not old and all(map(zones.position, typed))
    if by_number or not can_be_made(configuration, stored.values()):
        return
    was = {pk: zones.position(zone, old) for pk, zone in stored.items()}
    # A zone is known by its former number, or if it is new, by what was typed.
    keys: dict[str, int | str] = {x: zones.position(x, old) or x.casefold() for x in typed}
    names: dict[int | str, str] = {}
    for text, key in keys.items():
        if isinstance(key, int):
            names.setdefault(key, old[key - 1] if key <= len(old) else "")
            continue
        came_from = Counter(was.get(each.pk) for each in modes if each.zone == text)
        renamed = [n for n, _ in came_from.most_common() if n and n not in keys.values()]
        keys[text] = renamed[0] if renamed else key
        names.setdefault(keys[text], text)
    order = list(names)
    for position, name in enumerate(old, 1):  # The grid does not show a zone with no rows.
        if position not in was.values() and position not in order:
            order.insert(position - 1, position)
            names[position] = name
    for mode in modes:
        now = order.index(keys[mode.zone]) + 1
        mode.zone = (
            mode.stored["zone"] if was.get(mode.pk) == now and _is_number(mode) else str(now)
        )
    kept = positions.parse(configuration.keep)
    configuration.keep = positions.write((order.index(z) + 1, n) for z, n in kept if z in order)
    configuration.zone_names = ZoneNamesField.of(names[each] for each in order)
    configuration.save()


def _is_number(mode: Mode) -> bool:
    return not mode.stored["zone"] or mode.stored["zone"].isdecimal()


def in_words(configuration: Configuration) -> str:
    names = configuration.zone_names.splitlines()
    shown = listing((f'"{name}"' if name else f"zone {n}" for n, name in enumerate(names, 1)), 20)
    return f"Its radios will have just these zones: {shown}. Any other zone in them is removed."


def left_alone(configuration: Configuration) -> dict[str, list[int]]:
    """The numbers that stay as each radio has them, by each way that a row can name their zone."""
    names, found = configuration.zone_names.splitlines(), defaultdict(list)
    for zone, number in sorted(positions.parse(configuration.keep)):
        for label in {zones.label(str(zone), names), "" if zone == 1 else str(zone)}:
            found[label].append(number)
    return found


def overridden(configuration: Configuration) -> list[str]:
    """Each channel that was to be left alone, and whose number a row has, in words."""
    if not (kept := positions.parse(configuration.keep)):
        return []
    names = configuration.zone_names.splitlines()
    rows = configuration.modes.values_list("zone", "number")
    taken = kept & {(zones.position(zone, names) or 0, number) for zone, number in rows}
    return [
        f"Channel {number}{f' of zone {zone}' if zone > 1 else ''} was to stay as each radio has "
        "it. A row now has that number, and will erase it in each radio."
        for zone, number in sorted(taken)
    ]
