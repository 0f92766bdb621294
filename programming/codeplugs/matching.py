"""Which of a radio's records each zone and channel of a personality is.

A record has what Fleetplug does not model, above all its key. So a channel has to find its own
record again after it was moved, renamed or retuned, and must not be given another's.
"""

import re
from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Sequence
from dataclasses import dataclass, replace
from itertools import product

from fleet.personality import AnalogMode, DmrMode, Personality
from fleet.values import positions
from programming.codeplugs import left_alone
from programming.codeplugs.tables import NONE, Tables, at_level, level_of

# By zone and then by number, in order. Those that are left alone have no mode.
Layout = dict[int, dict[int, AnalogMode | None]]


@dataclass
class Place:
    """One position of a zone."""

    mode: AnalogMode | None  # As `Tables.mode` would give it. None: it is left alone.
    source: int = NONE  # The radio's record.
    record: int = 0  # As in AnalogMode.


@dataclass
class Zone:
    name: str
    source: int
    places: list[Place]


def _layout(personality: Personality) -> Layout:
    found: Layout = defaultdict(dict)
    for zone, number in positions.parse(personality.keep):
        found[zone][number] = None
    for mode in personality.channels:
        found[int(mode.zone or 1)][mode.number] = mode
    return defaultdict(dict, {zone: dict(sorted(own.items())) for zone, own in found.items()})


class Matcher:
    def __init__(self, held: Tables, before: Personality | None, watts: Sequence[float]) -> None:
        """`before` is what the radio was last given, or was taken on as."""
        self._held, self._before, self._watts = held, before, watts
        self.modes = {number: held.mode(number) for number in held.channels}

    def _plain(self, mode: AnalogMode) -> AnalogMode:
        high, watts = at_level(level_of(mode, self._watts), self._watts)
        return replace(mode, number=0, zone="", high_power=high, power_w=watts)

    def zones(self, wanted: Personality) -> list[Zone]:
        layout, zones = _layout(wanted), []
        named = any(each.record for each in wanted.channels)  # A restored one names no records.
        numbered, by_record = self._as_last_written(last := _layout(self._before or wanted))
        in_order = enumerate(sorted(self._held.zones.items()), 1)
        resized = {n for at, (n, zone) in in_order if len(zone.members) != len(last[at])}
        pairs = zip(wanted.zones, self._zone_sources(wanted.zones, layout), strict=True)
        for position, (name, source) in enumerate(pairs, 1):
            here, places = numbered.get(source, {}), []
            alone = left_alone.records(
                layout[position],
                {number: (record, self.modes[record]) for number, record in here.items()},
                resized=source in resized,
                restoring=bool(wanted.channels) and not named,
            )
            for number, mode in layout[position].items():
                if mode:
                    own, plain = by_record.get(mode.record, []), self._plain(mode)
                    there = here.get(number, NONE)
                    same = there in own or (not own and self.modes.get(there) == plain)
                    near = next((x for x in own if x in here.values()), own[0] if own else NONE)
                    places.append(Place(plain, there if same else near, mode.record))
                elif number in alone:
                    places.append(Place(None, alone[number]))
            stays = named and not name and source != NONE
            zones.append(Zone(self._held.zones[source].name if stays else name, source, places))
        spoken_for = {x for own in by_record.values() for x in own} if named else set()
        if named and not self._before:
            spoken_for |= self._from_the_factory(wanted)
        self._match_the_rest([place for zone in zones for place in zone.places], spoken_for)
        return zones

    def _from_the_factory(self, wanted: Personality) -> set[int]:
        """These show off options such as APRS, which a customer's "Channel 1" is not to get."""
        heard = {each.rx_hz for each in wanted.channels}
        return {
            number
            for number, own in self._held.channels.items()
            if re.fullmatch(r"Channel \d+", own.signal.name)
            and not (own.encrypted or own.signal.rx_hz in heard)
        }

    def _zone_sources(self, names: Sequence[str], layout: Layout) -> list[int]:
        """By its name and a channel in common. The rest were renamed, and go by their channels."""
        zones, found = self._held.zones, dict[int, int]()

        def likeness(pair: tuple[int, int]) -> tuple[int, bool]:
            position, source = pair
            same_name = names[position - 1] == zones[source].name
            return self._in_common(layout[position], source), same_name

        def take(pairs: Iterable[tuple[int, int]]) -> None:
            for position, source in sorted(pairs, key=likeness, reverse=True):
                if position not in found and source not in found.values():
                    found[position] = source

        places = range(1, len(names) + 1)
        named = (x for x in product(places, sorted(zones)) if names[x[0] - 1] == zones[x[1]].name)
        take(pair for pair in named if likeness(pair)[0])
        left = sorted(zones.keys() - found.values())
        take(product((each for each in places if each not in found), left))
        return [found.get(position, NONE) for position in places]

    def _in_common(self, wanted: dict[int, AnalogMode | None], zone: int) -> int:
        """Channels of one name, and those that Fleetplug cannot program at a place left alone."""
        names = {mode.name for mode in wanted.values() if mode}
        held = enumerate((self.modes[x] for x in self._held.zones[zone].members), 1)
        return sum(wanted.get(n, x) is None if x.other else x.name in names for n, x in held)

    def _as_last_written(
        self, last: Layout
    ) -> tuple[dict[int, dict[int, int]], dict[int, list[int]]]:
        """Each zone's records by their numbers in `last`, and those that a Channel had then."""
        numbered, by_record = {}, defaultdict(list)
        for position, source in enumerate(sorted(self._held.zones), 1):
            members, given = self._held.zones[source].members, last[position]
            # A radio closes the gaps between the numbers.
            numbers = given if len(given) == len(members) else range(1, len(members) + 1)
            numbered[source] = dict(zip(numbers, members, strict=True))
            for number, member in numbered[source].items():
                mode = given.get(number)
                if mode and mode.record and self._plain(mode) == self.modes[member]:
                    by_record[mode.record].append(member)
        return numbered, by_record

    def _match_the_rest(self, places: list[Place], spoken_for: set[int]) -> None:
        """By all its values, or else by its name, or else by all but its name.

        A name alone gives no claim to a record that is `spoken_for` by another channel.
        """
        zoned = self._held.zoned
        equal: dict[AnalogMode | None, int] = {}
        for number in sorted(self.modes, key=lambda each: (each not in zoned, each)):
            equal.setdefault(self.modes[number], number)
        taken = {place.source for place in places}
        for place in (each for each in places if each.source == NONE):
            if (number := equal.get(place.mode, NONE)) not in taken:
                place.source = number
        keys: list[tuple[Callable[[AnalogMode], Hashable], set[int]]] = [
            (lambda mode: mode.name and (isinstance(mode, DmrMode), mode.name), zoned - spoken_for),
            (lambda mode: replace(mode, name=""), zoned),
        ]
        for key, among in keys:
            free, given = defaultdict(list), dict[AnalogMode, int]()
            for number in sorted(among - {place.source for place in places}):
                free[key(self.modes[number])].append(number)
            for place in (each for each in places if each.source == NONE) if free else ():
                assert place.mode
                if place.mode not in given and key(place.mode) and free.get(key(place.mode)):
                    given[place.mode] = free[key(place.mode)].pop(0)
                place.source = given.get(place.mode, NONE)
