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


def refuse_losses(backup: Tables, restored: Tables) -> None:
    """Of keys, and of channels that Fleetplug cannot make. Raises Unsuitable."""
    wanted = [backup.identity(number) for number in sorted(backup.zoned)]
    unkeyed = backup.keyed - restored.keyed
    held = {restored.mode(number).name for number in restored.zoned}
    lost = [f'the channel "{x.name}"' for x in wanted if x.other and x.name not in held]
    lost += [f'the key of "{x.name}"' for x in wanted if not x.other and x in unkeyed]
    if lost:
        raise Unsuitable(
            f"The radio was changed elsewhere since that image, so {listing(lost)} would not come "
            "back. If this is certainly the same radio, restore it exactly, which brings back all. "
            "Otherwise program it, and do the rest with the maker's software."
        )
