"""Who has which unit ID and talk group: on record, and in radios that are gone or out of date."""

from collections import defaultdict
from collections.abc import Collection, Iterator
from functools import cached_property
from itertools import count
from typing import Any, NamedTuple

from django.db.models import Q

from fleet.models import Channel, DmrGroup, Life, Mode, Radio, SentPersonality, SharedRepeater
from fleet.personality import DmrMode
from fleet.values import dmr

_BLOCK = 1000  # A customer's first unit ID starts a block of this many.


class Unit(NamedTuple):
    number: int
    radio: int
    serial: str
    customer: int | None
    repeaters: frozenset[int]  # The shared ones that it carries.
    gone: bool = False  # It is lost, retired or deleted, or its customer has left.


class Use(NamedTuple):
    """A talk group in one slot of a shared repeater."""

    repeater: int
    slot: int
    number: int
    customer: int | None
    channel: int = 0  # 0: only a radio has it.
    serial: str = ""  # Of that radio.
    follows: bool = False  # The channel names the repeater, and does not just have its values.


class Ids:
    """Of one moment."""

    @cached_property
    def _repeaters(self) -> dict[tuple[Any, ...], int]:
        rows = SharedRepeater.objects.exclude(color_code=None)
        return {x[1:]: x[0] for x in rows.values_list("pk", "rx_hz", "tx_hz", "color_code")}

    @cached_property
    def uses(self) -> list[Use]:
        near = Channel.objects.filter(rx_hz__in={x[0] for x in self._repeaters}).exclude(slot=None)
        heard = defaultdict(list)
        links = Channel.hears.through.objects.filter(channel__in=near)
        for pk, number in links.values_list("channel", "dmrgroup__group_id"):
            heard[pk].append(number)
        columns = ("pk", "customer", "slot", "group__group_id", "repeater")
        rows = near.values_list(*columns, "rx_hz", "tx_hz", "color_code")
        return [
            Use(repeater, slot, number, customer, pk, follows=bool(named))
            for pk, customer, slot, group, named, *signal in rows
            if (repeater := named or self._repeaters.get(tuple(signal)))
            for number in dict.fromkeys(filter(None, [group, *heard[pk]]))
        ]

    @cached_property
    def carried(self) -> dict[int | None, dict[int, bool]]:
        """For each configuration, its repeaters, and whether a channel of it names each."""
        on = {each.channel: each for each in self.uses}
        found: dict[int | None, dict[int, bool]] = defaultdict(dict)
        digital = Mode.objects.filter(channel__slot__isnull=False) if on else Mode.objects.none()
        for owner, channel in digital.values_list("configuration", "channel"):
            if use := on.get(channel or 0):
                found[owner][use.repeater] = use.follows or found[owner].get(use.repeater, False)
        return found

    @cached_property
    def _radios(self) -> list[Any]:
        known = Q(unit_id__isnull=False) | Q(written_settings__has_key=dmr.UNIT_ID)
        owner = ("configuration__customer", "configuration__customer__archived")
        columns = ("pk", "serial", "unit_id", "state", "deleted_at", "configuration", *owner)
        written = ("written_for", "written_digest", "written_settings", "configuration__digest")
        rows = Radio.with_deleted.filter(known).order_by("modified_at", "pk")
        return list(rows.values_list(*columns, *written, "ids_released", named=True))

    @cached_property
    def configurations(self) -> dict[int, int | None]:
        """Of each radio that has a unit ID."""
        return {row.pk: row.configuration for row in self._radios}

    @cached_property
    def units(self) -> list[Unit]:
        """Those on record, in the order of their radios' last changes."""
        return [
            Unit(
                row.unit_id,
                row.pk,
                row.serial,
                row.configuration__customer or (row.written_for if _is_gone(row) else None),
                frozenset(self.carried[row.configuration]),
                _is_gone(row),
            )
            for row in self._radios
            if row.unit_id and not (_is_gone(row) and row.ids_released)
        ]

    @cached_property
    def in_radios(self) -> list[tuple[Unit, set[Use]]]:
        """What radios were last written with, where their records say something else."""
        behind = [
            row
            for row in self._radios
            if dmr.UNIT_ID in row.written_settings
            and not row.ids_released
            and (row.written_digest, row.written_settings[dmr.UNIT_ID])
            != (row.configuration__digest, row.unit_id)
        ]
        on_air = {
            digest: {
                (repeater, mode.slot, number)
                for mode in held.channels
                if isinstance(mode, DmrMode)
                and (repeater := self._repeaters.get((mode.rx_hz, mode.tx_hz, mode.color_code)))
                for number in (mode.group, *mode.hears)
            }
            for digest, held in SentPersonality.known({x.written_digest for x in behind}).items()
        }
        found = []
        for row in behind:
            groups, number = on_air.get(row.written_digest, ()), row.written_settings[dmr.UNIT_ID]
            repeaters = frozenset(each[0] for each in groups)
            unit = Unit(number, row.pk, row.serial, row.written_for, repeaters, _is_gone(row))
            found.append((unit, {Use(*x, row.written_for, serial=row.serial) for x in groups}))
        return found

    @property
    def every_unit(self) -> list[Unit]:
        return [*self.units, *(unit for unit, _ in self.in_radios)]

    @property
    def every_use(self) -> list[Use]:
        return [*self.uses, *(use for _, own in self.in_radios for use in sorted(own, key=str))]

    @cached_property
    def _agreements(self) -> set[tuple[int, frozenset[int | None]]]:
        parties: dict[tuple[int, int], set[int]] = defaultdict(set)
        links = DmrGroup.shared_with.through.objects
        columns = ("dmrgroup__group_id", "dmrgroup__customer", "customer")
        for number, owner, other in links.values_list(*columns):
            parties[number, owner] |= {owner, other}
        return {(number, frozenset(own)) for (number, _), own in parties.items()}

    def clash(self, one: Use, other: Use) -> bool:
        """For two with the same ID in the same slot."""
        both = {one.customer, other.customer}
        agreed = any(x == one.number and both <= own for x, own in self._agreements)
        return len(both) > 1 and one.number != dmr.ALL_CALL and not agreed

    def free_units(self, customer: int | None = None) -> Iterator[int]:
        """No radio in the shop has these, so that they fit on any repeater.

        They follow the customer's own. A customer with none starts at 1001, 2001, and so on.
        """
        taken = {each.number for each in self.every_unit}
        own = (each.number for each in self.units if customer and each.customer == customer)
        blocks = {each // _BLOCK for each in taken}
        last = max(own, default=0) or next(n for n in count(1) if n not in blocks) * _BLOCK
        return _unused(last + 1, taken)

    def free_groups(self, repeater: int) -> Iterator[int]:
        """In neither slot, so that a customer can be moved from one to the other."""
        taken = {each.number for each in self.every_use if each.repeater == repeater}
        customers = {each.customer for each in self.uses if each.repeater == repeater}
        theirs = DmrGroup.objects.filter(customer__in=customers).values_list("group_id", flat=True)
        return _unused(min(taken - {dmr.ALL_CALL}, default=101), taken | set(theirs))


def _is_gone(row: Any) -> bool:
    left = row.deleted_at or row.configuration__customer__archived
    return bool(left) or row.state in (Life.LOST, Life.RETIRED)


def _unused(first: int, taken: Collection[int]) -> Iterator[int]:
    for numbers in (range(first, dmr.HIGHEST_ID + 1), range(1, first)):
        yield from (each for each in numbers if each not in taken)
