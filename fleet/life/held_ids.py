"""IDs that are still in radios, although their configurations no longer have them (3.7.7).

A lost radio goes on hearing and calling its talk groups, so their IDs cannot go to anyone else.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from django.db.models import Count, F, Min, Q
from django.db.models.functions import Coalesce

from fleet.models import Radio, SentPersonality, TalkGroup
from fleet.personality import EspMode
from records.changes import MOST_KEYS, Change, Review
from records.findings import counted, warning
from records.models import StoredFinding
from sites.models import Repeater, Site

RULE = "id-in-radio"
_IDS = ("transmit_id", "receive_id", "priority_1_id", "priority_2_id", "data_id")


class Holders(NamedTuple):
    customer: int | None  # For whom they were written.
    radios: int
    serial: str  # Of one of them.


def address(mode: EspMode) -> tuple[int, int, int]:
    """All that a radio knows of its home."""
    channel = next((each.channel for each in mode.repeaters if each.number == mode.home), 0)
    return mode.area_bit, mode.home, channel


def held_in_radios(homes: Iterable[Repeater]) -> dict[int, dict[int, list[Holders]]]:
    """By the home's key, and then by ID."""
    found: dict[int, dict[int, list[Holders]]] = defaultdict(lambda: defaultdict(list))
    keys = defaultdict(list)
    for home in homes:
        keys[home.site.area_bit, home.number, home.channel].append(home.pk)
    # A radio that is current holds its configuration's talk groups, which hold their own IDs.
    behind = Radio.with_deleted.filter(
        Q(configuration=None) | ~Q(written_digest=F("configuration__digest")), ids_released=False
    ).exclude(written_digest="")
    owned = behind.order_by().annotate(owner=Coalesce("written_for", "configuration__customer"))
    rows = list(owned.values_list("written_digest", "owner").annotate(Count("pk"), Min("serial")))
    held = SentPersonality.known({digest for digest, *_ in rows})
    for digest, *holders in rows:
        modes = held[digest].modes if digest in held else ()
        numbers = {(address(mode), getattr(mode, name)) for mode in modes for name in _IDS}
        for place, number in numbers:
            for pk in keys.get(place, ()) if number else ():
                found[pk][number].append(Holders(*holders))
    return found


def _reached(change: Change) -> Iterator[TalkGroup]:
    groups = TalkGroup.objects.select_related("customer", "home__site")
    edited = change.touched(TalkGroup)
    if (
        change.everything
        or len(edited) > MOST_KEYS
        or change.touched(Site)
        or change.touched(Repeater)
    ):
        yield from groups
    elif edited or change.touched(Radio):
        warned = StoredFinding.objects.filter(rule=RULE).values("record_id")
        yield from groups.filter(Q(pk__in=edited) | Q(pk__in=warned))


def review(change: Change) -> Review:
    if not (groups := list(_reached(change))):
        return
    held = held_in_radios({group.home for group in groups})
    for group in groups:
        holders = held[group.home_id].get(group.group_id, ())
        others = [each for each in holders if each.customer != group.customer_id]
        agreed = set(group.shared_with.values_list("pk", flat=True)) if others else ()
        if not (others := [each for each in others if each.customer not in agreed]):
            yield group, []
            continue
        message = (
            f"{group.address} is still in {counted(sum(each.radios for each in others), 'radio')} "
            f'of another customer, such as "{min(each.serial for each in others)}". Use another '
            "ID, reprogram those, or release their IDs if they are gone for good."
        )
        yield group, [warning(RULE, group, message, "group_id")]
