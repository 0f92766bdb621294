"""Reading what was typed into the search: a frequency, a tone, an ID, a label or a phone number."""

import re
from contextlib import suppress

from django.db.models import Q

from fleet.models import Configuration, Customer
from fleet.values import tones
from records.frequencies import hertz

NOTHING = Q(pk=0)
_MOST_WORDS = 6
_LEAST_DIGITS = 7  # Of a phone number.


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


def with_tone(text: str) -> Q:
    """A bare number such as 23 is more likely an ID than a DCS code."""
    with suppress(tones.BadTone):
        if (tone := tones.parse(text)) and not text.isdigit():
            return Q(rx_tone=tone) | Q(tx_tone=tone)
    return NOTHING


def addressed(text: str) -> Q:
    """A trunked talk group, as "20", "ID 20", or with its home as "7-20"."""
    if not (found := re.fullmatch(r"(?i)(?:id\s*)?(?:([0-9]{1,2})\s*[-/:]\s*)?([0-9]{1,3})", text)):
        return NOTHING
    return Q(group_id=int(found[2])) & (Q(home__number=int(found[1])) if found[1] else Q())


def labelled(text: str) -> Q:
    """Radios by words of their label and of their customer's name, as "valley bus12"."""
    words = re.findall(r"[^\W\d_]+|[0-9]+", text)
    if not 2 <= len(words) <= _MOST_WORDS or all(map(str.isdigit, words)):
        return NOTHING
    match, in_label = Q(), Q()
    for word in words:
        if word.isdigit():  # So that 12 is neither 112 nor 120.
            number = word.lstrip("0") or "0"
            own = Q(label__contains=number) & Q(label__regex=f"(^|[^0-9])0*{number}([^0-9]|$)")
        else:
            own = Q(label__icontains=word)
        owned = Configuration.objects.filter(customer__name__icontains=word).values("pk")
        match &= own | Q(configuration__in=owned) | Q(deleted_from__in=owned)
        in_label |= own
    return in_label & match


def with_phone(text: str) -> Q:
    """Customers, whatever stands between the digits, and with or without a country's code."""
    digits = re.sub(r"[^0-9]", "", text).lstrip("0")
    if len(digits) < _LEAST_DIGITS or not re.fullmatch(r"[0-9\s()+./\u2010-\u2015-]+", text):
        return NOTHING
    keys = []
    for pk, phone in Customer.objects.exclude(phone="").values_list("pk", "phone"):
        own = re.sub(r"[^0-9]", "", re.split(r"[A-Za-z]+\W*[0-9]{1,5}$", phone)[0]).lstrip("0")
        if digits in own or (len(own) >= _LEAST_DIGITS and digits.endswith(own)):
            keys.append(pk)
    return Q(pk__in=keys[:1000])
