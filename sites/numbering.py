"""The repeater numbering chart (3.7.2), which spreads a group's five slots over the data bus."""

from collections import defaultdict
from collections.abc import Mapping
from string import ascii_uppercase

from sites.bandplan import group_position

REPEATER_NUMBERS = range(1, 21)
SETS = {
    letter: [(row + 4 * position) % 20 + 1 for position in range(5)]
    for row, letter in enumerate(ascii_uppercase[:20])
}


def by_group(numbers: Mapping[int, int]) -> dict[int, dict[int, int]]:
    """From {channel: repeater number} to {trunked group: {position: repeater number}}."""
    groups: dict[int, dict[int, int]] = defaultdict(dict)
    for channel, number in sorted(numbers.items()):
        if place := group_position(channel):
            groups[place[0]][place[1]] = number
    return dict(groups)


def nearest_set(numbers: Mapping[int, int]) -> tuple[str, bool]:
    """The set that {position: repeater number} fits best, and whether it fits exactly."""

    def matches(letter: str) -> int:
        return sum(SETS[letter][position] == number for position, number in numbers.items())

    best = max(SETS, key=matches)
    return best, matches(best) == len(numbers)
