"""Which serials a change could have made twins of, or parted."""

from collections.abc import Iterable
from typing import Any

from django.db.models import Count, Q

from fleet.models import Radio
from fleet.models.radio_queries import BARE_SERIAL
from records.changes import MOST_KEYS, Change
from records.models import StoredFinding


def candidates(change: Change) -> Iterable[tuple[Any, int, str]]:
    serials = change.touched(Radio, "serial")
    radios: Any = Radio.objects.order_by()
    if change.everything or len(serials) > MOST_KEYS:
        radios = radios.annotate(bare=BARE_SERIAL)
        shared = radios.values("bare").annotate(times=Count("pk")).filter(times__gt=1)
        warned = StoredFinding.objects.filter(rule="twin", kind="fleet.radio").values("record_id")
        radios = radios.filter(Q(bare__in=shared.values("bare")) | Q(pk__in=warned))
    else:
        radios = radios.like(*serials)
    return list(radios.values_list("bare", "pk", "serial"))
