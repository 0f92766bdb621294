"""Reading what was typed into the search: a frequency, a tone, an ID, a label or a phone number."""

import re
import unicodedata
from contextlib import suppress

from django.db.models import Q

from fleet.models import Configuration, Customer
from fleet.values import tones
from records.frequencies import hertz

NOTHING = Q(pk=0)
_MOST_WORDS, _MOST_CUSTOMERS = 6, 1000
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


def _bare(text: str) -> str:
    """Only its letters and digits, with no accents."""
    return "".join(filter(str.isalnum, unicodedata.normalize("NFKD", text.casefold())))


class Names:
    """The customers' names, in which spacing, punctuation and accents do not count."""

    def __init__(self) -> None:
        self._bare = [(pk, _bare(name)) for pk, name in Customer.objects.values_list("pk", "name")]

    def having(self, text: str) -> list[int]:
        part = _bare(text)
        return [pk for pk, name in self._bare if part and part in name][:_MOST_CUSTOMERS]


def _in_label(word: str) -> Q:
    if word.isdigit():  # So that 12 is neither 112 nor 120.
        number = word.lstrip("0") or "0"
        return Q(label__contains=number) & Q(label__regex=f"(^|[^0-9])0*{number}([^0-9]|$)")
    # It may be two words there. Its start is looked for first, which is much quicker.
    apart = Q(label__icontains=word[:3]) & Q(label__iregex="[ ./_-]?".join(word))
    return Q(label__icontains=word) | apart if len(word) > 4 else Q(label__icontains=word)


def labelled(text: str, names: Names) -> Q:
    """Radios by words of their label and of their customer's name, as "valley bus12"."""
    words = re.findall(r"[^\W\d_]+|[0-9]+", text)
    if len(words) > _MOST_WORDS or all(map(str.isdigit, words)):
        return NOTHING
    match, in_label = Q(), Q()
    for word in words:
        owned = Configuration.objects.filter(customer__in=names.having(word)).values("pk")
        match &= _in_label(word) | Q(configuration__in=owned) | Q(deleted_from__in=owned)
        in_label |= _in_label(word)
    return in_label & match if words[1:] else in_label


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
    return Q(pk__in=keys[:_MOST_CUSTOMERS])
