"""Who has which tone on a shared repeater, and which is free."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from itertools import combinations
from typing import NamedTuple

from django.conf import settings
from django.db.models import Count, F, Q

from fleet.models import Channel, Radio, SentPersonality, SharedRepeater
from fleet.personality import DmrMode
from fleet.values import tones


class Holder(NamedTuple):
    customer: str
    tx_tone: str  # What its radios send, which the repeater's tone panel has to take.
    rx_tone: str
    channel: Channel | None  # None: no record has it any more, but radios do.
    radios: int


def on_record(repeater: SharedRepeater) -> list[Holder]:
    """Also the channels that only have one of its frequencies, as `tone-conflict` counts those."""
    hertz = {repeater.rx_hz, repeater.tx_hz}
    channels = Channel.objects.filter(
        Q(rx_hz__in=hertz) | Q(tx_hz__in=hertz), slot=None, other_mode=""
    )
    serving = Q(modes__configuration__radios__in=Radio.objects.in_service())
    counted = channels.select_related("customer").annotate(
        radios=Count("modes__configuration__radios", filter=serving, distinct=True)
    )
    return _sorted(
        Holder(each.customer.name, each.sent_tone, each.rx_tone, each, each.radios)
        for each in counted
    )


def every_holder(repeater: SharedRepeater) -> list[Holder]:
    """Those on record, and then the tones that only radios still have."""
    recorded = on_record(repeater)
    known = {each[:3] for each in recorded}
    return [*recorded, *(each for each in _in_radios(repeater) if each[:3] not in known)]


def _in_radios(repeater: SharedRepeater) -> list[Holder]:
    """Tones that radios were last written with, where that is not their present configuration."""
    hertz, found = {repeater.rx_hz, repeater.tx_hz}, Counter[tuple[str, str, str]]()
    written = Radio.with_deleted.filter(ids_released=False).exclude(written_digest="")
    behind = written.filter(Q(configuration=None) | ~Q(written_digest=F("configuration__digest")))
    rows = (
        behind.order_by().values_list("written_digest", "written_for__name").annotate(Count("pk"))
    )
    held = SentPersonality.known({digest for digest, _, _ in rows})
    for digest, customer, count in rows:
        modes = held[digest].channels if digest in held else ()
        analog = (each for each in modes if not isinstance(each, DmrMode))
        for pair in {(x.tx_tone, x.rx_tone) for x in analog if hertz & {x.rx_hz, x.tx_hz}}:
            found[customer or "A deleted customer", *pair] += count
    return _sorted(Holder(*x, None, count) for x, count in found.items())


def _sorted(holders: Iterable[Holder]) -> list[Holder]:
    def rank(holder: Holder) -> tuple[bool, str, str]:
        tone = holder.tx_tone or holder.rx_tone
        return tones.is_dcs(tone), tone.rjust(5), holder.customer

    return sorted(holders, key=rank)


def clashes(holders: Sequence[Holder]) -> list[str]:
    """A sentence for each two customers whose radios may open each other's squelch."""
    found = (
        f"{one.customer} has {own}, which is {how} {theirs} of {other.customer}. Give one of them "
        "another tone."
        for one, other in combinations(holders, 2)
        for own, theirs in ((one.tx_tone, other.tx_tone), (one.rx_tone, other.rx_tone))
        if one.customer != other.customer and (how := tones.confusion(own, theirs))
    )
    return list(dict.fromkeys(found))


def free(holders: Iterable[Holder]) -> Iterator[str]:
    """Those that `tone-conflict` has nothing against, CTCSS before DCS."""
    taken = {tone for each in holders for tone in (each.tx_tone, each.rx_tone)}
    for tone in tones.COMMON:
        clear = not any(tones.confusion(tone, each) for each in taken)
        if clear and tone not in tones.HUM[settings.MAINS_HZ]:
            yield tone
