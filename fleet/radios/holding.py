"""Radios by what they were last written with."""

from collections.abc import Iterable

from django.db.models import F, Q

from fleet import resolve
from fleet.models import Configuration, Radio, SentPersonality
from fleet.models.radio_queries import Radios
from fleet.personality import Personality
from fleet.plans import sound_plans
from sites import bandplan

_MOST_KEYS = 30_000  # As many as SQLite takes.


def _frequencies(held: Personality) -> Iterable[int]:
    channels = [slot.channel for mode in held.modes for slot in mode.repeaters]
    trunked = (
        hz(x)
        for x in channels
        if x in bandplan.CHANNELS
        for hz in (bandplan.base_hz, bandplan.mobile_hz)
    )
    return (*trunked, *(hertz for x in held.channels for hertz in (x.rx_hz, x.tx_hz)))


def _within(held: Personality, span: range) -> set[int]:
    return {hertz for hertz in _frequencies(held) if hertz in span}


def still_holding(span: range) -> Radios:
    """Those that were last given one of these frequencies, and are no longer meant to have it."""
    written = Radio.with_deleted.exclude(written_digest="")
    behind = written.filter(Q(configuration=None) | ~Q(written_digest=F("configuration__digest")))
    sent = SentPersonality.objects.filter(pk__in=behind.values("written_digest"))
    every = ((x.digest, _within(Personality.from_json(x.data), span)) for x in sent.iterator())
    held = {digest: own for digest, own in every if own}
    holding = behind.filter(written_digest__in=list(held)[:_MOST_KEYS])
    theirs = sound_plans(Configuration.objects.filter(pk__in=holding.values("configuration")))
    meant = {pk: _within(resolve.personality(plan), span) for pk, plan in theirs.items()}
    rows = holding.values_list("pk", "written_digest", "configuration")
    losing = [pk for pk, digest, own in rows if held[digest] - meant.get(own, set())]
    return Radio.with_deleted.filter(pk__in=losing[:_MOST_KEYS])
