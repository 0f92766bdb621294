"""The rules that keep two radios from having one unit ID, and two customers one talk group."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from itertools import combinations
from typing import Any, TypeVar

from django.db.models import Exists, OuterRef

from fleet import systems
from fleet.dmr.ids import Ids, Unit, Use
from fleet.models import (
    Channel,
    Configuration,
    Customer,
    DmrGroup,
    ListedModel,
    Mode,
    Radio,
    SharedRepeater,
)
from fleet.values import dmr
from records.changes import Change, Review
from records.findings import ERROR, WARNING, Finding, Refused, finding, warning
from records.models import StoredFinding

T = TypeVar("T", Unit, Use)
IN_RADIO = "id-in-radio"
CODES = f"{IN_RADIO} unit-id all-call id-clash"
_CONCERNED = (ListedModel, Radio, Channel, Mode, Configuration, DmrGroup, Customer, SharedRepeater)
_MOST_TOLD = 20


def is_used() -> bool:
    """Most shops have no DMR, and are spared the rest."""
    return (
        DmrGroup.objects.exists()
        or Radio.with_deleted.filter(unit_id__isnull=False).exists()
        or Configuration.objects.filter(model__in=systems.with_unit_ids()).exists()
    )


def _reaches(change: Change) -> bool:
    return (change.everything or any(map(change.touched, _CONCERNED))) and is_used()


def _alike(items: Iterable[T], *keys: str) -> dict[tuple[Any, ...], list[T]]:
    found = defaultdict(list)
    for each in items:
        found[tuple(getattr(each, key) for key in keys)].append(each)
    return found


def refuse_taken(change: Change) -> None:
    if change.keeps_errors or not _reaches(change):
        return
    found = (each for each in _clashes(Ids(), change) if each.severity == ERROR)
    if errors := [each for _, each in zip(range(_MOST_TOLD), found, strict=False)]:
        raise Refused(*errors)


def _clashes(ids: Ids, change: Change) -> Iterator[Finding]:
    """Each on the record that was changed.

    What was only found on a repeater's frequencies warns.
    """
    radios, channels = change.changed(Radio, "unit_id", "state"), change.touched(Channel)
    entered = not (change.as_found or change.keeps_errors)
    typed = (
        change.changed(Channel, "rx_hz", "tx_hz", "color_code", "slot", "group_id")
        if entered
        else ()
    )
    for units in _alike((x for x in ids.units if not x.gone), "number").values():
        for first, later in combinations(sorted(units, key=lambda x: x.radio in radios), 2):
            yield from _unit_clash(ids, first, later)
    for uses in _alike(ids.uses, "repeater", "slot", "number").values():
        for one, other in combinations(sorted(uses, key=lambda x: x.channel in channels), 2):
            if ids.clash(one, other):
                yield _group_clash(ids, one, other, typed=other.channel in typed)


def _unit_clash(ids: Ids, first: Unit, later: Unit) -> Iterator[Finding]:
    together = bool(first.customer) and first.customer == later.customer
    if not (together or (both := first.repeaters & later.repeaters)):
        return
    holder, radio = (Radio.objects.get(pk=each.radio) for each in (first, later))
    where, severity = "", ERROR
    if not together:
        sides = [ids.carried[ids.configurations[each.radio]] for each in (first, later)]
        named = [each for each in both if all(side[each] for side in sides)]
        repeater = SharedRepeater.objects.get(pk=min(named or both))
        where = f' of {holder.assigned.customer}, which uses the repeater "{repeater}" too'
        severity = ERROR if named else WARNING
    message = (
        f'The unit ID {later.number} is held by the radio "{holder}"{where}. The next free ID is '
        f"{next(ids.free_units(later.customer))}."
    )
    yield finding(severity, _code(severity), radio, message, "unit_id")


def _group_clash(ids: Ids, first: Use, later: Use, *, typed: bool) -> Finding:
    holder, channel = (Channel.objects.get(pk=each.channel) for each in (first, later))
    repeater = SharedRepeater.objects.get(pk=first.repeater)
    message = (
        f'In slot {first.slot} of "{repeater}", {holder.customer} has the talk group ID '
        f'{first.number} too, on "{holder}". Use another ID, such as '
        f"{next(ids.free_groups(first.repeater))}. If they are to hear each other, share the group."
    )
    severity = ERROR if typed or (first.follows and later.follows) else WARNING
    return finding(severity, _code(severity), channel, message, "group")


def _code(severity: str) -> str:
    return "id-taken" if severity == ERROR else "id-clash"


def missing_id(radio: Radio, severity: str) -> Finding:
    message = "It has no unit ID, and is not programmed without one. Give it one on its page."
    return finding(severity, "unit-id", radio, message, "unit_id")


def review(change: Change) -> Review:
    if not _reaches(change):
        return
    ids, found = Ids(), dict[Any, list[Finding]]()
    warned = StoredFinding.objects.filter(rule__in=CODES.split())
    for model in (Radio, Channel, DmrGroup):
        keys = warned.filter(kind=model._meta.label_lower).values("record_id")
        found |= {each: [] for each in model.objects.filter(pk__in=keys)}
    lacking = Radio.objects.in_service().filter(configuration__modes__isnull=False).distinct()
    lacking = lacking.filter(configuration__model__in=systems.with_unit_ids(), unit_id=None)
    for each in (
        *(missing_id(radio, WARNING) for radio in lacking),
        *(x for x in _clashes(ids, change) if x.severity == WARNING),
        *_units_in_radios(ids),
        *_groups_in_radios(ids),
        *_all_calls(ids),
        *_doubled_groups(),
    ):
        found.setdefault(each.record, []).append(each)
    yield from found.items()


def _units_in_radios(ids: Ids) -> Iterator[Finding]:
    left = [*(x for x in ids.units if x.gone), *(unit for unit, _ in ids.in_radios)]
    holders = _alike(left, "number")
    for unit in (each for each in ids.units if not each.gone):
        for other in holders.get((unit.number,), ()):
            own = other.customer == unit.customer
            if other.radio != unit.radio and (
                other.gone if own else unit.repeaters & other.repeaters
            ):
                message = (
                    f'The unit ID {unit.number} is still in the radio "{other.serial}". Use '
                    "another ID, reprogram that radio, or release its IDs if it is gone for good."
                )
                if own:  # As when a spare has taken its place.
                    message = (
                        f'The radio "{other.serial}" is gone, and still has the unit ID '
                        f"{unit.number} too. If it will not be used again, release its IDs on its "
                        "page."
                    )
                yield warning(IN_RADIO, Radio.objects.get(pk=unit.radio), message, "unit_id")
                break


def _groups_in_radios(ids: Ids) -> Iterator[Finding]:
    for uses in _alike(ids.every_use, "repeater", "slot", "number").values():
        for use in (each for each in uses if each.channel):
            if other := next((x for x in uses if x.serial and ids.clash(use, x)), None):
                message = (
                    f"The talk group ID {use.number} is still in another customer's radios, such "
                    f'as "{other.serial}", in the same slot of this repeater. Use another ID, '
                    "reprogram those, or release their IDs if they are gone for good."
                )
                yield warning(IN_RADIO, Channel.objects.get(pk=use.channel), message, "group")


def _all_calls(ids: Ids) -> Iterator[Finding]:
    for uses in _alike(ids.uses, "repeater", "slot").values():
        calling = {each.channel: each for each in uses if each.number == dmr.ALL_CALL}
        sending = Channel.objects.filter(group__group_id=dmr.ALL_CALL, receive_only=False)
        for channel in sending.filter(pk__in=calling) if calling else ():
            others = {each.customer or 0 for each in uses} - {channel.customer_id}
            if other := Customer.objects.filter(pk__in=others).first():
                message = (
                    f"It sends an all call, which the radios of {other} hear too, as they are in "
                    "the same slot of the repeater. Use a talk group of this customer's own."
                )
                yield warning("all-call", channel, message, "group")


def _doubled_groups() -> Iterator[Finding]:
    same = DmrGroup.objects.filter(customer=OuterRef("customer"), group_id=OuterRef("group_id"))
    for group in DmrGroup.objects.filter(Exists(same.filter(pk__lt=OuterRef("pk")))):
        message = (
            f"Another talk group of this customer has the ID {group.group_id} too, and a radio "
            "shows only one of the names. Use that group, or another ID."
        )
        yield warning("id-clash", group, message, "group_id")
