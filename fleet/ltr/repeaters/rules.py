"""Warnings that pass when radios are programmed or repeaters signed off, not by an edit."""

from collections import defaultdict

from django.db.models import Q, QuerySet
from django.db.models.query import EmptyQuerySet

from fleet.ltr.repeaters import growing
from fleet.ltr.repeaters.worksheet import key_of, worksheets
from fleet.models import Configuration, Customer, Radio, Reservation, SignOff, Status, TalkGroup
from records.changes import MOST_KEYS, Change, Review
from records.findings import counted, listing, warning
from records.models import StoredFinding
from sites.models import Repeater, Site

NOT_CARRIED, VALIDATOR, UNSIGNED = "repeater-not-carried", "validator", "repeater-settings"


def _edited(change: Change) -> set[int]:
    return change.touched(Site) | change.touched(Repeater, "site_id")


def _warned(rule: str) -> QuerySet[StoredFinding, int]:
    return StoredFinding.objects.filter(rule=rule).values_list("record_id", flat=True)


def review_carried(change: Change) -> Review:
    reached = Q(pk__in=(edited := _edited(change)))
    if not (
        edited or change.everything or any(map(change.touched, (Radio, Customer, Configuration)))
    ):
        return
    sites = Site.objects.filter(
        Q() if change.everything else reached | Q(pk__in=_warned(NOT_CARRIED))
    )
    for site in sites.prefetch_related("repeaters"):
        lack, alike = growing.lacking(site), defaultdict(list)
        for repeater in (each for each in site.repeaters.all() if each.installed):
            alike[growing.radios_without(lack, repeater.number)].append(repeater.number)
        every = {each.number for each in site.repeaters.all()}
        messages = (
            _not_carried(radios, numbers, cut_off=lack[frozenset(every)] == radios)
            for radios, numbers in alike.items()
            if radios
        )
        yield site, [warning(NOT_CARRIED, site, each, "repeaters") for each in messages]


def _not_carried(radios: int, numbers: list[int], cut_off: bool) -> str:
    who, which = counted(radios, "radio"), listing(sorted(numbers), 20)
    if cut_off:
        return (
            f"The site's present area bit or home repeater is not yet in {who}, which cannot use "
            "the site at all. Program those radios, or put the old value back until then."
        )
    one = len(numbers) == 1
    return (
        f"{f'Repeater {which} is' if one else f'Repeaters {which} are'} on the air, but not yet in "
        f"{who}, which will lose the calls trunked there. Program those radios, or mark "
        f"{'it' if one else 'them'} as not installed until then."
    )


def _reached(change: Change) -> QuerySet[Site]:
    """Where a worksheet may have changed."""
    homes = change.touched(TalkGroup, "home_id") | change.touched(Reservation, "home_id")
    if not (change.everything or homes or _edited(change) or change.touched(Customer)):
        return Site.objects.none()
    sites = Site.objects.all()
    if not (change.everything or change.touched(Customer) or len(homes) > MOST_KEYS):
        own = Repeater.objects.filter(pk__in=homes).values("site")
        sites = sites.filter(Q(pk__in=_edited(change)) | Q(pk__in=own))
    return sites


def review_validators(change: Change) -> Review:
    sites = _reached(change)
    off = TalkGroup.objects.filter(pk__in=_warned(VALIDATOR), home__site__call_validator=False)
    yield from ((each, []) for each in (() if isinstance(sites, EmptyQuerySet) else off))
    for site in sites.filter(call_validator=True):
        sheets = [each for each in worksheets(site) if each.repeater.installed]
        for group in TalkGroup.objects.filter(home__site=site).select_related("home", "customer"):
            key = key_of(group.home.number, group.group_id)
            due = any(
                key in x.wanted["valid"] and not (x.last and key in x.last.held["valid"])
                for x in sheets
            )
            message = (
                f"It is not yet in the validator at {site}, so its calls are refused. Program the "
                "controllers from the site's repeater worksheets, and sign those off."
            )
            yield group, [warning(VALIDATOR, group, message, "group_id")] * due


def review_sign_offs(change: Change) -> Review:
    """Silent at a site where nobody has signed a repeater off."""
    signed = SignOff.objects.values("repeater__site")
    for site in _reached(change).filter(Q(pk__in=signed) | Q(pk__in=_warned(UNSIGNED))):
        sheets = worksheets(site)
        due = [x for x in sheets if x.repeater.installed and x.status != Status.CURRENT]
        reasons = list(dict.fromkeys(each for x in due for each in x.reasons or ["It is new"]))
        message = (
            f"Repeater {listing(sorted(x.repeater.number for x in due), 20)} does not hold its "
            f"worksheet. {'. '.join(reasons[:3])}. Program it, and sign the worksheet off."
        )
        shown = bool(due) and any(each.last for each in sheets)
        yield site, [warning(UNSIGNED, site, message, "repeaters")] * shown
