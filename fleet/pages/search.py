"""One search, for whatever a dealer has in hand: a serial, a name, a frequency, a tone or an ID."""

import re
from collections.abc import Iterator
from contextlib import suppress
from typing import Any

from django.db.models import Q
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect

from fleet.models import (
    Channel,
    ChannelPlan,
    Configuration,
    Customer,
    DmrGroup,
    License,
    Radio,
    TalkGroup,
)
from fleet.models.radio_queries import WITH_OWN_VALUES
from fleet.settings.guarding import concealed
from fleet.values import tones
from records.frequencies import hertz, megahertz
from records.pages import page, show
from sites import bandplan
from sites.models import Repeater, Site

SHOWN = 25
Found = list[tuple[Any, str]]  # Records, each with words that tell it from the others.


def frequencies(text: str) -> range:
    """Those that start as it does, so that 461.08 finds 461.0875."""
    with suppress(ValueError):
        start = hertz(text)
        decimals = re.search(r"[.,]([0-9]*)", text)
        return range(start, start + 10 ** max(0, 6 - len(decimals[1]) if decimals else 6))
    return range(0)


def on_frequency(text: str) -> Q:
    ends = (span[0], span[-1]) if (span := frequencies(text)) else (0, 0)
    return Q(rx_hz__range=ends) | Q(tx_hz__range=ends)


def _with_tone(text: str) -> Q:
    """A bare number such as 23 is more likely an ID than a DCS code."""
    with suppress(tones.BadTone):
        if (tone := tones.parse(text)) and not text.isdigit():
            return Q(rx_tone=tone) | Q(tx_tone=tone)
    return Q(pk=0)


def _sections(text: str) -> Iterator[tuple[str, Found]]:
    def some(records: Any, match: Q, *related: str) -> Any:
        # Unordered, so that the database can stop at the first that it finds.
        found = records.filter(match).select_related(*related).order_by()[: SHOWN + 1]
        return sorted(found, key=str)

    named = Q(name__icontains=text)
    match = Q(serial__icontains=text) | Q(label__icontains=text)
    match |= Q(pk__in=Radio.objects.with_text(text)[: SHOWN + 1])
    radios = some(Radio.objects, match, "configuration__customer")
    yield "Radios", [(x, f"{x.label} {x.configuration or x.get_state_display()}") for x in radios]
    match = named | Q(contact__icontains=text) | Q(phone__icontains=text)
    yield "Customers", [(x, f"{x.contact} {x.phone}") for x in some(Customer.objects, match)]
    channels = some(Channel.objects, named | on_frequency(text) | _with_tone(text), "customer")
    yield "Channels", [(x, f"{x.customer}: {x.summary}, {x.sent_words}") for x in channels]
    groups = some(TalkGroup.objects, named | _addressed(text), "customer", "home__site")
    yield "Talk groups", [(x, f"{x.customer}: {x.address}") for x in groups]
    given = re.fullmatch(r"(?i)(?:id|tg|unit)?\s*([0-9]{1,8})", text)
    number = int(given[1]) if given else 0
    groups = some(DmrGroup.objects, named | Q(group_id=number), "customer")
    yield "DMR talk groups", [(x, f"{x.customer}: ID {x.group_id}") for x in groups]
    units = some(Radio.objects, Q(unit_id=number), "configuration__customer") if number else []
    yield "Radios with that unit ID", [(x, f"{x.label} {x.configuration or ''}") for x in units]
    configurations = some(Configuration.objects, named | Q(model__icontains=text), "customer")
    yield "Configurations", [(x, x.model) for x in configurations]
    yield (
        "Channel plans",
        [(x, x.customer.name) for x in some(ChannelPlan.objects, named, "customer")],
    )
    match = Q(call_sign__icontains=text) | Q(holder__icontains=text)
    yield "Licenses", [(x, f"{x.holder}, {x.term}") for x in some(License.objects, match)]
    yield "Sites", [(x, x.call_sign) for x in some(Site.objects, named | Q(call_sign__iexact=text))]
    span = frequencies(text)
    on_air = [
        c for c in bandplan.CHANNELS if bandplan.base_hz(c) in span or bandplan.mobile_hz(c) in span
    ]
    repeaters = some(Repeater.objects, Q(channel__in=on_air), "site")
    yield (
        "Repeaters",
        [(x, f"{megahertz(x.base_hz)} / {megahertz(x.mobile_hz)}") for x in repeaters],
    )
    if text.isascii() and text.isdigit():
        whole = (f": {text},", f": {text}}}", f': "{text}"')  # A value, as JSON text has it.
        match = Q(pk=0)
        for each in whole:
            match |= Q(settings__icontains=each) | Q(patterned__icontains=each)
        own = some(Radio.objects, WITH_OWN_VALUES & match)
        holding = [
            x for x in own if x not in units and text in map(str, concealed(x.own_values).values())
        ]
        yield "Radios with that ID of their own", [(x, x.label) for x in holding]


def _addressed(text: str) -> Q:
    """As "20", "ID 20", or with its home as "7-20"."""
    if not (found := re.fullmatch(r"(?i)(?:id\s*)?(?:([0-9]{1,2})\s*[-/:]\s*)?([0-9]{1,3})", text)):
        return Q(pk=0)
    return Q(group_id=int(found[2])) & (Q(home__number=int(found[1])) if found[1] else Q())


@page()
def find(request: HttpRequest) -> HttpResponse:
    text = request.GET.get("q", "").strip()[:100]
    radio = Radio.objects.by_serial(text) if text else None
    if radio and not re.fullmatch(r"[0-9]{1,3}", text):  # So short a number may be an ID too.
        return redirect(radio)
    sections = [
        (title, found[:SHOWN], len(found) > SHOWN)
        for title, found in (_sections(text) if text else ())
        if found
    ]
    return show(request, "fleet/search.html", "Search", text=text, sections=sections)
