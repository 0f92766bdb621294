"""The repeater numbering chart (3.7.2), which spreads a group's five slots over the data bus."""

from collections import defaultdict
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from itertools import permutations
from random import Random
from string import ascii_uppercase

from sites.bandplan import group_position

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


@dataclass(frozen=True)
class Rival:
    """Another site that a new one must be told apart from."""

    numbers: Mapping[int, int]  # By channel.
    area_bit: int
    near: bool  # Within reach of its mobiles, or at an unknown distance.


@dataclass(frozen=True)
class Numbering:
    area_bit: int
    sets: list[str]
    numbers: dict[int, int]  # By channel.


def _fives(channels: Sequence[int]) -> list[dict[int, int]]:
    """{channel: position} for each trunked group, and for each five of the other channels."""
    groups: dict[int, dict[int, int]] = defaultdict(dict)
    others = [channel for channel in channels if not group_position(channel)]
    for channel in channels:
        group, position = group_position(channel) or divmod(others.index(channel) + 1000, 5)
        groups[group][channel] = position
    return list(groups.values())


def _least_gap(numbers: Collection[int]) -> int:
    """Between two time slots, going round."""
    ordered = sorted(numbers)
    return min((b - a) % 20 or 20 for a, b in zip(ordered, [*ordered[1:], ordered[0]], strict=True))


def crowded(numbers: Mapping[int, int]) -> list[list[int]]:
    """Each five channels outside the trunked groups whose numbers are not spread like a set's."""
    others = sorted(channel for channel in numbers if not group_position(channel))
    if not others or _least_gap(numbers.values()) >= 20 // len(numbers):
        return []
    return [list(five) for five in _fives(others) if len({numbers[x] % 4 for x in five}) > 1]


def _cost(numbers: Mapping[int, int], area_bit: int, rivals: Sequence[Rival]) -> tuple[int, ...]:
    """Lowest for what differs from every rival in both its numbers and its area bit."""
    sharing = [each for each in rivals if each.numbers.keys() & numbers.keys()]
    alike = [each for each in sharing if each.numbers.items() & numbers.items()]
    return (
        sum(each.near and each.area_bit == area_bit for each in alike),
        sum(each.area_bit == area_bit for each in alike),
        sum(each.near for each in alike),
        sum(each.near and each.area_bit == area_bit for each in sharing),
    )


def propose(
    channels: Sequence[int],
    rivals: Sequence[Rival],
    area_bits: Sequence[int] = (0, 1),
    taken: Collection[int] = (),
    *,
    dice: Random | None = None,
) -> Numbering | None:
    """Sets and an area bit that let no near rival's mobiles in, if there are any.

    With dice, it draws among those that are equally good, as two dealers who both take set A clash.
    """
    # Every fourth row of the chart has the same five numbers, so a site has room for four groups.
    free = [list(SETS)[row::4] for row in range(4) if not set(SETS["ABCD"[row]]) & set(taken)]
    if dice:
        free = [dice.sample(letters, len(letters)) for letters in dice.sample(free, len(free))]
    groups, found = _fives(channels), []
    for area_bit in area_bits:
        for families in permutations(free, len(groups)):
            sets, numbers = [], dict[int, int]()
            for group, letters in zip(groups, families, strict=True):
                rows = {x: {channel: SETS[x][at] for channel, at in group.items()} for x in letters}
                costs = {x: _cost(row, area_bit, rivals) for x, row in rows.items()}
                sets.append(min(costs, key=costs.__getitem__))
                numbers |= rows[sets[-1]]
            clashes, *rest = _cost(numbers, area_bit, rivals)
            crowding = -_least_gap([*taken, *numbers.values()]) if numbers else 0
            found.append(((clashes, crowding, *rest), Numbering(area_bit, sets, numbers)))
    cost, best = min(found, key=lambda each: each[0], default=((1,), None))
    return None if cost[0] else best
