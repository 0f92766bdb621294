"""What goes back from a stored image into a radio that was changed elsewhere since."""

from collections.abc import Collection
from dataclasses import replace

from fleet.personality import DmrMode, Personality
from fleet.values import dmr, positions
from programming.codeplugs.tables import Tables
from programming.writing.driver import Unsuitable
from records.findings import listing


def programming(held: Personality, managed: Collection[str]) -> Personality:
    """Its zones and channels, its own ID, and the settings that are managed.

    A channel that Fleetplug does not program stays as the radio now has it.
    """
    modes = tuple(each for each in held.channels if not each.other)
    groups = {x for mode in modes if isinstance(mode, DmrMode) for x in (mode.group, *mode.hears)}
    own = {*managed, dmr.UNIT_ID, dmr.UNIT_NAME}
    return replace(
        held,
        channels=modes,
        keep=positions.write((int(x.zone or 1), x.number) for x in held.channels if x.other),
        contacts=tuple(x for x in held.contacts if x.private or x.number in groups),
        settings=tuple(each for each in held.settings if each[0] in own),
    )


def refuse_lost_keys(backup: Tables, restored: Tables) -> None:
    """Its users would take a channel for encrypted that is not. Raises Unsuitable."""
    kept = {each.signal for each in restored.channels.values() if each.encrypted}
    zoned = (backup.channels[x] for x in sorted(backup.zoned) if not backup.mode(x).other)
    if lost := [f'"{x.signal.name}"' for x in zoned if x.encrypted and x.signal not in kept]:
        raise Unsuitable(
            f"In that image, {listing(lost)} had a key, and would come back with none, because "
            "the radio was changed elsewhere since. If this is certainly the same radio, restore "
            "it exactly, which brings its keys back. Otherwise program it, and then set its keys."
        )
