"""IDs that are still in radios, although their configurations no longer have them (3.7.7).

A lost radio goes on hearing and calling its talk groups, so their IDs cannot go to anyone else.
"""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from typing import NamedTuple

from django.db.models import Count, F, Min, Q
from django.db.models.functions import Coalesce

from fleet.models import Customer, Radio, SentPersonality, TalkGroup
from fleet.models.radio_queries import Radios
from fleet.personality import EspMode
from records.changes import MOST_KEYS, Change, Review
from records.findings import counted, warning
from records.models import StoredFinding
from sites.models import Repeater, Site

RULE = "id-in-radio"
_BEHIND = Q(configuration=None) | ~Q(written_digest=F("configuration__digest"))
_IDS = ("transmit_id", "receive_id", "priority_1_id", "priority_2_id", "data_id")


# The programming app adds a function that tells of writes which have begun and are not verified:
# for each, the digest, the customer that it is for, and the radio's serial.
unverified: list[Callable[[], Iterable[tuple[str, int | None, str]]]] = []


class Holders(NamedTuple):
    customer: int | None  # For whom they were written.
    radios: int
    serial: str  # Of one of them.


def address(mode: EspMode) -> tuple[int, int, int]:
    """All that a radio knows of its home."""
    channel = next((each.channel for each in mode.repeaters if each.number == mode.home), 0)
    return mode.area_bit, mode.home, channel


def written_modes(homes: Iterable[Repeater]) -> Iterator[tuple[int, list[EspMode], Holders]]:
    """A home's key, and the modes on it that radios hold although their configurations differ."""
    keys = defaultdict(list)
    for home in homes:
        keys[home.site.area_bit, home.number, home.channel].append(home.pk)
    # A radio that is current holds its configuration's talk groups, which hold their own IDs.
    behind = Radio.with_deleted.filter(_BEHIND, ids_released=False).exclude(written_digest="")
    owned = behind.order_by().annotate(owner=Coalesce("written_for", "configuration__customer"))
    rows = list(owned.values_list("written_digest", "owner").annotate(Count("pk"), Min("serial")))
    rows += [(digest, owner, 1, serial) for digest, owner, serial in _unverified()]
    held = SentPersonality.known({digest for digest, *_ in rows})
    for digest, *holders in rows:
        by_home = defaultdict(list)
        for mode in held[digest].modes if digest in held else ():
            for pk in keys.get(address(mode), ()):
                by_home[pk].append(mode)
        yield from ((pk, modes, Holders(*holders)) for pk, modes in by_home.items())


def _unverified() -> list[tuple[str, int | None, str]]:
    return [each for source in unverified for each in source()]


def ids_in(modes: Iterable[EspMode]) -> set[int]:
    return {getattr(mode, name) for mode in modes for name in _IDS} - {0}


def held_in_radios(homes: Iterable[Repeater]) -> dict[int, dict[int, list[Holders]]]:
    """By the home's key, and then by ID."""
    found: dict[int, dict[int, list[Holders]]] = defaultdict(lambda: defaultdict(list))
    for pk, modes, holders in written_modes(homes):
        for number in ids_in(modes):
            found[pk][number].append(holders)
    return found


def behind(radios: Radios) -> set[str]:
    """The digests of what these radios hold, or may hold, in place of their configurations'."""
    written = radios.filter(_BEHIND).exclude(written_digest="")
    cut = set(radios.filter(interrupted=True).values_list("serial", flat=True))
    digests = {digest for digest, _, serial in (_unverified() if cut else ()) if serial in cut}
    return digests | set(written.values_list("written_digest", flat=True))


def touch_sites(change: Change, radios: Radios) -> None:
    """Those that these radios were written for, if they now hold something out of date."""
    held = SentPersonality.known(behind(radios))
    if channels := {address(mode)[2] for each in held.values() for mode in each.modes}:
        for site in Site.objects.filter(repeaters__channel__in=channels).distinct():
            change.touch(site)


def take_back(change: Change) -> None:
    """A radio that returns to service holds its IDs again, and counts at its sites again."""
    radios = change.changed(Radio, "state", new=False)
    customers = change.changed(Customer, "archived", new=False)
    keys = sorted(radios)
    chosen = [Q(pk__in=keys[at : at + MOST_KEYS]) for at in range(0, len(keys), MOST_KEYS)]
    for each in chosen + [Q(configuration__customer__in=customers)] * bool(customers):
        back = Radio.objects.in_service().filter(each)
        back.filter(ids_released=True).update(ids_released=False)
        touch_sites(change, back)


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
