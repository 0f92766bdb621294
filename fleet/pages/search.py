"""One search, for whatever a dealer has in hand: a serial, a name, a frequency, a tone or an ID."""

import re
from collections.abc import Iterator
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
from fleet.models.radio_queries import SETTLED, UNKNOWN_DIGEST, WITH_OWN_VALUES
from fleet.pages.spellings import (
    Names,
    addressed,
    frequencies,
    labelled,
    on_frequency,
    with_phone,
    with_tone,
)
from fleet.radios.holding import still_holding
from fleet.settings.guarding import concealed
from records.frequencies import megahertz
from records.pages import page, show
from sites import bandplan
from sites.models import Repeater, Site

SHOWN = 25
Found = list[tuple[Any, str]]  # Records, each with words that tell it from the others.


STILL_HELD = "Radios that still hold it, from before a change"
MAY_HOLD = "Radios that may hold it, because Fleetplug does not know what is in them"
_OWNERS = ("configuration__customer", "deleted_from__customer")


def _radio(radio: Radio) -> tuple[Radio, str]:
    own = radio.configuration or radio.deleted_from
    return radio, ", ".join(filter(None, [radio.label, str(own or "")]))


def _sections(text: str) -> Iterator[tuple[str, Found]]:
    def some(records: Any, match: Q, *related: str) -> Any:
        # Unordered, so that the database can stop at the first that it finds.
        found = records.filter(match).select_related(*related).order_by()[: SHOWN + 1]
        return sorted(found, key=str)

    named, names = Q(name__icontains=text), Names()
    match = Q(serial__icontains=text) | Q(label__icontains=text)
    match |= Q(pk__in=Radio.objects.with_text(text)[: SHOWN + 1])
    radios = some(Radio.with_deleted, match | labelled(text, names), *_OWNERS)
    yield "Radios", list(map(_radio, radios))
    match = named | Q(contact__icontains=text) | Q(phone__icontains=text) | with_phone(text)
    match |= Q(pk__in=names.having(text))
    yield "Customers", [(x, f"{x.contact} {x.phone}") for x in some(Customer.objects, match)]
    channels = some(Channel.objects, named | on_frequency(text) | with_tone(text), "customer")
    channels.sort(key=lambda each: each.rx_hz if frequencies(text) else 0)
    yield "Channels", [(x, f"{x.customer}: {x.summary}, {x.sent_words}") for x in channels]
    if re.search("[.,]", text) and (span := frequencies(text)):
        behind = some(still_holding(span), Q(), *_OWNERS)
        yield STILL_HELD, list(map(_radio, behind))
        unknown = some(Radio.objects, Q(written_digest=UNKNOWN_DIGEST), *_OWNERS)
        yield MAY_HOLD, list(map(_radio, unknown))
    groups = some(TalkGroup.objects, named | addressed(text), "customer", "home__site")
    yield "Talk groups", [(x, f"{x.customer}: {x.address}") for x in groups]
    given = re.fullmatch(r"(?i)(?:id|tg|unit)?\s*([0-9]{1,8})", text)
    number = int(given[1]) if given else 0
    groups = some(DmrGroup.objects, named | Q(group_id=number), "customer")
    yield "DMR talk groups", [(x, f"{x.customer}: ID {x.group_id}") for x in groups]
    units = some(Radio.objects, Q(unit_id=number), *_OWNERS) if number else []
    left = (
        some(Radio.with_deleted, ~SETTLED & Q(written_settings__unit_id=number), *_OWNERS)
        if number
        else []
    )
    units += [each for each in left if each not in units]  # Such as one that a spare has replaced.
    yield "Radios with that unit ID", list(map(_radio, units))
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
    return show(
        request, "fleet/search.html", "Search", text=text, sections=sections, still_held=STILL_HELD
    )
