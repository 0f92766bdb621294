"""The zone and the channel that the radio is on, and starts on. Out of range, it shows none."""

from programming.codeplugs.fields import Bits, set_bits
from programming.codeplugs.tables import NONE, Tables
from programming.families.anytone.driver import memory_map as where
from programming.families.anytone.driver.flash import Flash
from programming.families.anytone.driver.memory_map import Settings

_VFO = 0xFF  # As the channel to start on.


def _position(side: int, zone: int) -> Bits:
    return Bits(Settings.positions[side] + 2 * zone, 16)


def are_in_range(flash: Flash, tables: Tables) -> bool:
    block = flash.read(where.SETTINGS)
    sizes = {number: len(zone.members) for number, zone in tables.zones.items() if zone.members}
    return all(
        Settings.zones[side].read(block) in sizes
        and all(_position(side, zone).read(block) < size for zone, size in sizes.items())
        for side in (0, 1)
    )


def follow(flash: Flash, old: Tables, new: Tables) -> None:
    """Each stays on its zone and its channel, wherever those now are, or else goes to the first."""
    before = flash.read(where.SETTINGS)
    block, moved = bytearray(before), old.zones != new.zones
    filled = {zone.source: number for number, zone in new.zones.items() if zone.members}
    first = _hide(flash, old, new) if moved else min(filled.values())
    filled.pop(NONE, None)

    def position(zone: int, was: int) -> int:
        own = new.zones[zone]
        earlier = old.zones[own.source].members if own.source != NONE else ()
        if was < len(earlier) and own.members[was : was + 1] == earlier[was : was + 1]:
            return was
        return (
            own.members.index(earlier[was]) if set(earlier[was : was + 1]) & {*own.members} else 0
        )

    for side in (0, 1):
        Settings.zones[side].write(block, filled.get(Settings.zones[side].read(before), first))
        for number, zone in (each for each in new.zones.items() if each[1].members):
            was = _position(side, zone.source).read(before) if zone.source != NONE else 0
            _position(side, number).write(block, position(number, was))
        if moved:
            if (favored := Settings.priority_zones[side].read(before)) in old.zones:
                Settings.priority_zones[side].write(block, filled.get(favored, NONE))
            zone_field, field = Settings.start_zones[side], Settings.start_positions[side]
            zone_field.write(block, start := filled.get(zone_field.read(before), first))
            if (was := field.read(before)) != _VFO:
                field.write(block, position(start, was) if zone_field.read(before) in filled else 0)
    flash.write(where.SETTINGS.start, block)


def _hide(flash: Flash, old: Tables, new: Tables) -> int:
    """A hidden zone stays so, unless none would be left to show. Returns the first that shows."""
    bitmap = bytearray(flash.read(where.HIDDEN_ZONES))
    # Firmware that cannot hide zones leaves this erased.
    was = () if set(bitmap) == {0xFF} else set_bits(bitmap, where.ZONES.most)
    hidden = {
        n for n, x in new.zones.items() if x.source in was and x.name == old.zones[x.source].name
    }
    filled = {number for number, zone in new.zones.items() if zone.members}
    first = min(filled - hidden or filled)
    for number in old.zones.keys() | new.zones.keys():
        Bits(number // 8, 1, number % 8).write(bitmap, number in hidden - {first})
    flash.write(where.HIDDEN_ZONES.start, bitmap)
    return first
