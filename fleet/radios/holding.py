"""Radios by what they were last written with."""

from collections.abc import Iterable

from django.db.models import F, Q

from fleet import resolve
from fleet.models import Configuration, Radio, SentPersonality
from fleet.models.radio_queries import Radios
from fleet.personality import Personality
from fleet.plans import sound_plans
from sites import bandplan

_MOST_KEYS = 15_000  # Two such lists are as many as SQLite takes.


def _frequencies(held: Personality) -> Iterable[int]:
    channels = [slot.channel for mode in held.modes for slot in mode.repeaters]
    trunked = (
        hz(x)
        for x in channels
        if x in bandplan.CHANNELS
        for hz in (bandplan.base_hz, bandplan.mobile_hz)
    )
    return (*trunked, *(hertz for x in held.channels for hertz in (x.rx_hz, x.tx_hz)))


def _has(held: Personality, span: range) -> bool:
    return any(hertz in span for hertz in _frequencies(held))


def still_holding(span: range) -> Radios:
    """Those that were last given one of these frequencies, and are no longer meant to have it."""
    written = Radio.with_deleted.exclude(written_digest="")
    behind = written.filter(Q(configuration=None) | ~Q(written_digest=F("configuration__digest")))
    sent = SentPersonality.objects.filter(pk__in=behind.values("written_digest"))
    digests = [x.digest for x in sent.iterator() if _has(Personality.from_json(x.data), span)]
    holding = behind.filter(written_digest__in=digests[:_MOST_KEYS])
    theirs = sound_plans(Configuration.objects.filter(pk__in=holding.values("configuration")))
    meant = [pk for pk, plan in theirs.items() if _has(resolve.personality(plan), span)]
    return holding.exclude(configuration__in=meant[:_MOST_KEYS])
