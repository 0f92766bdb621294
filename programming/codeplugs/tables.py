"""A DMR radio's tables, and the personality that they amount to."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from fleet.personality import AnalogMode, Contact, DmrMode, Personality
from fleet.values import dmr

NONE = -1  # In place of a record's number.
Address = tuple[int, bool]  # A DMR ID, and whether it is a unit's.


@dataclass(frozen=True)
class Channel:
    signal: AnalogMode  # With no place, and with nothing that its contact and lists give.
    contact: int = NONE
    receive_list: int = NONE
    scan_list: int = NONE
    unit: int = 0  # Which of the radio's own IDs it sends.
    sent_color_code: int | None = None  # Where the radio has that apart.
    flaw: str = ""  # Why it would not work as its signal says. Writing it anew mends that.
    reusable: bool = field(default=True, compare=False)  # Its record can be given another signal.
    # The record whose other bytes it has, such as its key. NONE: it is new.
    source: int = field(default=NONE, compare=False)
    encrypted: bool = field(default=False, compare=False)


@dataclass(frozen=True)
class ChannelList:
    """A zone or a scan list."""

    name: str
    members: tuple[int, ...]
    source: int = field(default=NONE, compare=False)
    # Of a scan list that was read: the channels that it gives priority to, or transmits on.
    favored: tuple[int, ...] = field(default=(), compare=False)


@dataclass(frozen=True)
class ReceiveList:
    name: str
    members: tuple[Address, ...]
    source: int = field(default=NONE, compare=False)

    @property
    def groups(self) -> frozenset[int]:
        """A radio hears the all call in any case."""
        return frozenset(x for x, private in self.members if not private) - {dmr.ALL_CALL}


class Room(NamedTuple):
    """How many records each of a radio's tables has."""

    channels: int
    zones: int
    contacts: int
    receive_lists: int
    scan_lists: int
    list_name: int = 16  # Characters.
    gaps: bool = True  # Whether a table may have any.


@dataclass
class Tables:
    """Each by record number, from 0."""

    channels: dict[int, Channel]
    zones: dict[int, ChannelList]
    contacts: dict[int, Contact]
    receive_lists: dict[int, ReceiveList]
    scan_lists: dict[int, ChannelList]
    settings: dict[str, str]  # With the radio's own ID and name.
    unit: int = field(default=0, compare=False)  # The entry that has those.
    alarms: frozenset[int] = field(default=frozenset(), compare=False)  # The channels for those.

    def copy(self) -> "Tables":
        tables = {name: dict(x) for name, x in vars(self).items() if isinstance(x, dict)}
        return replace(self, **tables)  # type: ignore[arg-type]

    @property
    def zones_in_order(self) -> list[ChannelList]:
        return [self.zones[each] for each in sorted(self.zones)]

    @property
    def zoned(self) -> set[int]:
        return {number for zone in self.zones.values() for number in zone.members}

    @property
    def flawed(self) -> set[int]:
        return {x for x in self.zoned if self.channels[x].flaw and not self.mode(x).other}

    def is_scanned(self, number: int) -> bool:
        """It is in the scan list that it names."""
        own = self.scan_lists.get(self.channels[number].scan_list)
        return bool(own and number in own.members)

    def mode(self, number: int) -> AnalogMode:
        """With no place."""
        channel, scan = self.channels[number], self.is_scanned(number)
        if not isinstance(signal := channel.signal, DmrMode):
            return replace(signal, scan=scan) if scan else signal
        contact, other = self.contacts.get(channel.contact), signal.other
        if not contact or contact.private:
            other = "a call to one unit" if contact else "a DMR channel with no talk group"
        elif channel.unit != self.unit:
            other = "a channel that sends another of the radio's IDs"
        group = contact.number if contact else 0
        heard = self.receive_lists.get(channel.receive_list)
        hears = tuple(sorted(heard.groups - {group})) if heard else ()
        return replace(signal, scan=scan, group=group, hears=hears, other=other)

    def identity(self, number: int) -> AnalogMode:
        """What makes it the same channel in another image, whichever lists it has there."""
        mode = replace(self.mode(number), scan=False)
        return replace(mode, hears=()) if isinstance(mode, DmrMode) else mode

    @property
    def keyed(self) -> set[AnalogMode]:
        """The identities of the encrypted channels."""
        return {self.identity(number) for number, own in self.channels.items() if own.encrypted}

    def personality(self, model: str) -> Personality:
        modes = {number: self.mode(number) for number in self.zoned}
        channels = tuple(
            replace(modes[member], zone="" if position == 1 else str(position), number=number)
            for position, zone in enumerate(self.zones_in_order, 1)
            for number, member in enumerate(zone.members, 1)
        )
        return Personality(
            model,
            channels=channels,
            settings=tuple(sorted(self.settings.items())),
            zones=tuple(each.name for each in self.zones_in_order),
            contacts=tuple(self.contacts[each] for each in sorted(self.contacts)),
        )


def main_unit(
    channels: dict[int, Channel], zones: dict[int, ChannelList], ids: Sequence[int]
) -> int:
    """Of a radio's own IDs, the first that a channel in a zone sends."""
    zoned = (channels[number] for zone in zones.values() for number in zone.members)
    sent = {each.unit for each in zoned if isinstance(each.signal, DmrMode)}
    return min(sent & set(ids) or ids, default=0)


def level_of(mode: AnalogMode, watts: Sequence[float]) -> int:
    """Among a model's power levels, from 0."""
    if not mode.power_w:
        return len(watts) - 1 if mode.high_power else 0
    return min(range(len(watts)), key=lambda level: abs(watts[level] - mode.power_w))


def at_level(level: int, watts: Sequence[float]) -> tuple[bool, float]:
    """A mode's `high_power` and `power_w`."""
    return level >= len(watts) - 1, watts[level] if 0 < level < len(watts) - 1 else 0


def moves_to_a_repeater(was: AnalogMode, now: AnalogMode) -> bool:
    """Then the options that bypass a repeater have to go, or it would not be heard."""
    return was.tx_hz in (0, was.rx_hz) and now.tx_hz not in (0, now.rx_hz)
