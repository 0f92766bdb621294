"""A channel card for the cab, and barcode labels."""

from collections.abc import Iterable
from typing import Any

from barcode import Code128
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404

from fleet.models import Configuration, Radio, Shop
from fleet.pages.listing import lines
from fleet.pages.records import wanted_by
from fleet.radios import selection
from records.pages import key, page, show

MOST_LABELS = 1_000
_QUIET = 10  # Modules of blank on either side, which a scanner needs.


@page()
def card(request: HttpRequest, pk: int) -> HttpResponse:
    record = get_object_or_404(Configuration, pk=pk)
    held = wanted_by(record)
    context = {"record": record, "lines": lines(held) if held else [], "shop": Shop.objects.first()}
    return show(request, "fleet/card.html", f"Channel card of {record}", **context)


class _Code128(Code128):
    def _try_to_optimize(self, encoded: list[int]) -> list[int]:
        """python-barcode 0.16 takes a leading "99" for a change of code set, and drops it."""
        return encoded if self.code.startswith("99") else super()._try_to_optimize(encoded)


def _bars(text: str) -> dict[str, Any] | None:
    """Code 128 has nothing beyond ASCII."""
    if not text.isascii():
        return None
    (modules,) = _Code128(text).build()
    path = "".join(f"M{at + _QUIET} 0h1v1h-1z" for at, bar in enumerate(modules) if bar == "1")
    return {"width": len(modules) + 2 * _QUIET, "path": path}


def show_labels(
    request: HttpRequest, title: str, labels: Iterable[tuple[str, str]]
) -> HttpResponse:
    """Each is the text to scan, and words to go under it."""
    drawn = [(text, words, _bars(text)) for text, words in labels]
    return show(request, "fleet/labels.html", title, labels=drawn, most=MOST_LABELS)


@page()
def radio_labels(request: HttpRequest) -> HttpResponse:
    radios = Radio.objects.filter(pk__in=selection.ticked(request)[:MOST_LABELS])
    for name in request.GET.keys() & {"pk", "configuration", "configuration__customer"}:
        radios = Radio.objects.filter(**{name: key(request.GET[name])})
    rows = radios.values_list("serial", "label", "configuration__customer__name")[:MOST_LABELS]
    labels = ((serial, ", ".join(filter(None, words))) for serial, *words in rows)
    return show_labels(request, "Labels for radios", labels)
