"""Radios by what they were last written with."""

from collections.abc import Iterable

from django.db.models import F, Q

from fleet.models import Radio, SentPersonality
from fleet.models.radio_queries import Radios
from fleet.personality import Personality
from sites import bandplan


def _frequencies(held: Personality) -> Iterable[int]:
    channels = [slot.channel for mode in held.modes for slot in mode.repeaters]
    trunked = (
        hz(x)
        for x in channels
        if x in bandplan.CHANNELS
        for hz in (bandplan.base_hz, bandplan.mobile_hz)
    )
    return (*trunked, *(hertz for x in held.channels for hertz in (x.rx_hz, x.tx_hz)))


def still_holding(span: range) -> Radios:
    """Those that were last given one of these frequencies, and whose records have changed since."""
    written = Radio.with_deleted.exclude(written_digest="")
    behind = written.filter(Q(configuration=None) | ~Q(written_digest=F("configuration__digest")))
    sent = SentPersonality.objects.filter(pk__in=behind.values("written_digest"))
    digests = [
        row.digest
        for row in sent.iterator()
        if any(hertz in span for hertz in _frequencies(Personality.from_json(row.data)))
    ]
    return behind.filter(written_digest__in=digests[:30_000])  # As many as SQLite takes.
