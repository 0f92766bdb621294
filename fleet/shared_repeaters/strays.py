"""Channels that have a shared repeater's frequencies, as after an import, and do not follow it."""

from django.db.models import Q, QuerySet

from fleet.models import Channel, SharedRepeater
from records.changes import change
from records.models import save_together


def on(rx_hz: int, tx_hz: int, color_code: int | None) -> QuerySet[Channel]:
    sent = Q(tx_hz=tx_hz) | Q(receive_only=True) | (Q(tx_hz=None) if tx_hz == rx_hz else Q())
    coded = Q(slot=None) | Q(color_code=color_code)
    found = Channel.objects.filter(sent, coded, repeater=None, rx_hz=rx_hz, other_mode="")
    return found.select_related("customer").order_by("customer__name", "name")


def of(repeater: SharedRepeater) -> QuerySet[Channel]:
    return on(repeater.rx_hz, repeater.tx_hz, repeater.color_code)


def tie(repeater: SharedRepeater, keys: list[int]) -> int:
    """Says how many that were. No radio goes out of date."""
    with change():
        channels = list(of(repeater).filter(pk__in=keys))
        for each in channels:
            each.repeater = repeater
        save_together(channels)
    return len(channels)
