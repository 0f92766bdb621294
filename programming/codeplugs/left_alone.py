"""Finding the channels of a zone that are to stay as they are, which are known only by number."""

from collections import Counter
from collections.abc import Mapping

from fleet.personality import AnalogMode
from programming.writing.driver import Unsuitable


def records(
    wanted: Mapping[int, AnalogMode | None],
    held: Mapping[int, tuple[int, AnalogMode]],
    *,
    resized: bool,
    restoring: bool,
) -> dict[int, int]:
    """For each number that is `wanted` with no mode, one of the `held` records. Raises Unsuitable.

    Numbers shift when a channel in front comes or goes. So a record that Fleetplug cannot program
    takes a place that is empty now, or that a programmed channel has moved into. `resized`: other
    software has made the zone longer or shorter.
    """
    places = [number for number, mode in wanted.items() if not mode]
    shifted = [n for n, (_, mode) in held.items() if mode.other and n not in places]
    names = Counter(mode.name for mode in wanted.values() if mode)
    names_held = Counter(mode.name for _, mode in held.values())
    found = {}
    for number in places:
        record, mode = held.get(number, (None, None))
        if mode and not mode.other:
            is_programmed = names_held[mode.name] <= names[mode.name] and (shifted or resized)
            record = None if restoring or is_programmed else record
        if record is None and shifted:
            record = held[shifted.pop(0)][0]
        if record is not None:
            found[number] = record
    ordinary = {record for record, mode in held.values() if not mode.other}
    if resized and shifted and ordinary & set(found.values()):
        raise Unsuitable(
            "One of its zones was changed elsewhere, so the numbers there have shifted. This write "
            f'would erase "{held[shifted[0]][1].name}", which Fleetplug cannot make again. It is '
            f"now channel {shifted[0]} of its zone. List that number as left alone, or put the "
            "zone right with the maker's software."
        )
    return found
