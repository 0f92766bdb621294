"""Each radio's own values: those that it names, and those from a pattern or its system."""

from collections import defaultdict
from collections.abc import Collection, Iterator
from typing import Any

from django.db.models import Q

from fleet import systems
from fleet.families import without_named_settings
from fleet.families.settings import BadSettings
from fleet.models import Configuration, Life, Radio, SettingList
from fleet.models.radio_queries import WITH_OWN_VALUES
from fleet.models.settings import field_of
from fleet.settings import fleet_wide, patterns, stored
from fleet.settings.guarding import is_secret
from fleet.settings.offers import Offers
from records.changes import MOST_KEYS, Change, Review
from records.findings import Finding, error, warning
from records.models import StoredFinding

LEFT_OVER = "value-in-radio"


def review(change: Change, counted: Collection[int]) -> Review:
    """Brings patterned values up to date too. The radios of the `counted` configurations are in
    the change's impact already."""
    found: dict[Radio, list[Finding]] = {}
    offers: dict[str, Offers] = {}
    radios = _reached(change)
    for radio in radios:
        if radio.model not in offers:
            offers[radio.model] = SettingList.of(radio.model)
        before = radio.own_values
        found[radio] = list(_fill(radio, offers[radio.model]))
        if radio.own_values != before and radio.configuration_id not in counted:
            own = radio.assigned
            current = (radio.written_digest, radio.written_settings) == (own.digest, before)
            if current and radio.state == Life.IN_SERVICE and radio.pk not in change.touched(Radio):
                change.outdated[own.customer.name] += 1
        if radio.patterned != radio.stored["patterned"]:
            Radio.objects.filter(pk=radio.pk).update(patterned=radio.patterned)
    for finding in _clashes(radios, offers, change):
        found[finding.record].append(finding)
    return found.items()


def _reached(change: Change) -> list[Radio]:
    """All of a customer's that settings concern, as two of them may claim the same value."""
    radios, configurations = change.touched(Radio), change.touched(Configuration)
    if not (change.everything or radios or configurations):
        return []
    plain = set(without_named_settings()) - set(systems.with_unit_ids())
    built_in = Q(configuration=None) | Q(configuration__model__in=plain)
    Radio.objects.filter(built_in, patterned__isnull=False).update(patterned=None)
    ours = Configuration.objects.exclude(model__in=plain)
    configurations |= change.touched(Radio, "configuration_id")
    if not change.everything and len(configurations) <= MOST_KEYS:
        owners = Configuration.objects.filter(pk__in=configurations).values("customer")
        ours = ours.filter(customer__in=owners)
    by_key = ours.select_related("customer").in_bulk()
    if not by_key:
        return []
    faulted = StoredFinding.objects.filter(kind="fleet.radio").values("record_id")
    concerned = WITH_OWN_VALUES | Q(pk__in=faulted) | Q(unit_id__isnull=False)
    concerned |= Q(configuration__in=ours.exclude(settings={}, unique_settings="").values("pk"))
    found = list(Radio.objects.filter(concerned, configuration__in=ours.values("pk")))
    for radio in found:
        radio.configuration = by_key[radio.configuration_id]
    return found


def _fill(radio: Radio, offers: Offers) -> Iterator[Finding]:
    shared = {k: v for k, v in radio.assigned.settings.items() if patterns.is_pattern(v)}
    own: dict[str, Any] = {}
    for key, value in (shared | radio.settings).items():
        text = value
        if patterns.is_pattern(value):
            text = patterns.filled(value, radio.label, radio.serial)
        if text is None and radio.state == Life.IN_SERVICE:
            message = (
                f'The setting "{offers.label(key)}" follows a pattern that its label does not '
                'fill, so it stays as the radio has it. Give it a label such as "Bus 12", or a '
                "value of its own."
            )
            yield warning("pattern", radio, message, "label")
        try:
            checked = stored.tidied("radio", {key: text}, offers)
            own |= checked if patterns.is_pattern(value) else {key: value}
        except BadSettings as bad:
            own |= {key: text}
            yield from (error(rule, radio, words, field_of(key)) for rule, _, words in bad.faults)
    own |= systems.of_name(radio.model).own_values(radio)
    radio.patterned = None if own == radio.settings else own
    if radio.settings and not offers:
        yield warning("settings-unchecked", radio, stored.UNCHECKED, "settings")


def _clashes(radios: list[Radio], offers: dict[str, Offers], change: Change) -> Iterator[Finding]:
    unique: dict[int, set[str]] = defaultdict(set)
    marked = Configuration.objects.exclude(unique_settings="")
    for owner, keys in marked.values_list("customer", "unique_settings") if radios else ():
        unique[owner] |= set(keys.splitlines())
    holders: dict[tuple[int, str, str], Radio] = {}
    edited = change.touched(Radio)
    for radio in sorted(radios, key=lambda x: (x.pk in edited, x.modified_at, x.pk)):
        owner = radio.assigned.customer_id
        shared = stored.shared(radio.assigned.settings) * (radio.state == Life.IN_SERVICE)
        held = dict(shared) | radio.own_values if radio.state != Life.RETIRED else {}
        for key in sorted(unique[owner] & held.keys()):
            value = offers[radio.model].comparable(key, held[key])
            if value and (first := holders.setdefault((owner, key, value), radio)) is not radio:
                what = "This value" if is_secret(key) else f'"{held[key]}"'
                message = (
                    f'The setting "{offers[radio.model].label(key)}" is unique. {what} is held by '
                    f"{first.subject}. Use another."
                )
                yield error("id-taken", radio, message, field_of(key))
    yield from _left_over(
        [x for x in radios if unique[x.assigned.customer_id]], unique, holders, offers
    )


def _left_over(
    radios: list[Radio],
    unique: dict[int, set[str]],
    holders: dict[tuple[int, str, str], Radio],
    offers: dict[str, Offers],
) -> Iterator[Finding]:
    """A radio holds its old value until it is programmed, and for good if that is not managed."""
    serving = [each for each in radios if each.state == Life.IN_SERVICE]
    read = fleet_wide.held_by(serving) if serving else {}
    for radio in serving:
        owner, managed = radio.assigned.customer_id, radio.assigned.settings | radio.own_values
        held = {k: v for k, v in read.get(radio, {}).items() if k not in managed}
        held |= {k: v for k, v in radio.written_settings.items() if k in managed}
        for key in sorted(unique[owner] & held.keys()):
            value = offers[radio.model].comparable(key, held[key])
            if (other := holders.get((owner, key, value))) and other is not radio:
                way_out = (
                    "Program it."
                    if key in managed
                    else "Give it a value of its own, and program it."
                )
                message = (
                    f'The setting "{offers[radio.model].label(key)}" is unique, but this radio '
                    f"still holds the value that {other.subject} has now."
                )
                yield warning(LEFT_OVER, radio, f"{message} {way_out}", field_of(key))
