"""Rules for analog channels, and for the radios that carry them."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from copy import copy

from django.conf import settings
from django.db.models import Q

from fleet import families, systems
from fleet.catalog import Feature, RadioModel, band_words
from fleet.models import Channel, Customer, Mode, SettingList
from fleet.plans import Plan
from fleet.settings.offers import Unfit
from fleet.settings.stored import UNCHECKED
from fleet.values import power, tones
from records.changes import MOST_KEYS, Change, Review
from records.findings import Finding, error, listing, warning
from records.frequencies import megahertz

_CONFIGURATION_COLUMNS = {"customer", "name", "model", "settings", "keep", "channel_plan"}
_CONFIGURATION_COLUMNS |= {"unique_settings", "zones", "zone_names", "unit_contacts", "unrecorded"}
_MODE_COLUMNS = {"configuration", "number", "zone", "name", "unnamed", "scan", "channel"}
_MODE_COLUMNS |= {"settings", "banks", "power"}
_POWER_MARGIN = 1.25  # About 1 dB. A driver's watts are nominal.


def sea_options(plan: Plan, model: RadioModel) -> Iterator[Finding]:
    analog = [(mode, _MODE_COLUMNS) for mode in plan.modes if mode.channel_id]
    for record, usable in [(plan.configuration, _CONFIGURATION_COLUMNS), *analog]:
        for field in record.set_apart_from(usable):
            message = f"{field.name} is for SEA radios, and would not reach the {model.name}."
            yield error("model-feature", record, f"{message} Remove it.", field.name)


def wrong_kind(mode: Mode, channel: Channel | None, model: RadioModel) -> Iterator[Finding]:
    """Such a channel must never be written as FM."""
    if channel and channel.slot and not systems.of(model).has_unit_ids:
        words = f"is a DMR channel, and the {model.name} is analog"
    elif channel and channel.other_mode and not families.of(model).takes_any_mode:
        words = f"is {channel.other_mode}, which Fleetplug cannot give the {model.name}"
    else:
        return
    message = f'"{channel}" {words}. Remove it, or use another model.'
    yield error("model-feature", mode, message, "channel")


def check(plan: Plan, model: RadioModel) -> Iterator[Finding]:
    yield from families.of(model).check(plan.configuration, model)
    yield from others_channels(plan)
    yield from _settings(plan)
    for mode in plan.modes:
        assert mode.channel is not None
        yield from fits(mode, mode.channel, model)
    yield from _too_strong(plan, model)


def _too_strong(plan: Plan, model: RadioModel) -> Iterator[Finding]:
    by_level = defaultdict(list)
    for mode in (x for x in plan.modes if x.channel and not x.channel.receive_only):
        channel, asked = mode.channel, power.watts(mode.sent_power)
        if asked and (level := model.nearest_watts(asked) or 0) > _POWER_MARGIN * asked:
            by_level[level].append(f'"{channel}" ({asked:g} W)')
    for level, names in sorted(by_level.items()):
        message = (
            f"The {model.name} will send {level:g} W, its nearest level, on {listing(names, 5)}. "
            "Check that this is allowed, or use another model."
        )
        yield warning("power-level", plan.configuration, message, "modes")


def _settings(plan: Plan) -> Iterator[Finding]:
    own = plan.configuration
    if not (own.settings or own.unique_settings or any(each.settings for each in plan.modes)):
        return
    yield from copy(own).tidy_settings()
    if not (offers := SettingList.of(own.model)):
        yield warning("settings-unchecked", own, UNCHECKED, "settings")
    for key in own.unique_settings.splitlines() if offers else ():
        try:
            offers.named(key)
        except Unfit as unfit:
            yield error(unfit.rule, own, str(unfit), "unique_settings")


def others_channels(plan: Plan) -> Iterator[Finding]:
    for mode in plan.modes:
        if (channel := mode.channel) and channel.customer_id != plan.configuration.customer_id:
            message = f'"{channel}" belongs to {channel.customer}. Use one of this customer\'s.'
            yield error("wrong-customer", mode, message, "channel")


def fits(mode: Mode, channel: Channel, model: RadioModel) -> Iterator[Finding]:
    for hertz in sorted({channel.rx_hz, channel.sent_hz} - {0}) if model.bands else ():
        if not any(low <= hertz <= high for low, high in model.bands):
            message = (
                f'"{channel}" uses {megahertz(hertz)} MHz, and the {model.name} tunes '
                f"{band_words(model)}. Use another channel or model."
            )
            yield error("out-of-band", mode, message, "channel")
    lacking = []
    if channel.receive_only and Feature.RECEIVE_ONLY not in model.features:
        lacking.append("is receive-only, and the radio would transmit on it")
    if (Feature.WIDE if channel.bandwidth == "wide" else Feature.NARROW) not in model.features:
        lacking.append(f"is {channel.bandwidth} FM, which the radio does not have")
    for tone in sorted({channel.rx_tone, channel.sent_tone} - {""}) if model.tones else ():
        if tone.rstrip("NI") not in model.tones:
            lacking.append(f"uses the tone {tone}, which the radio does not have")
    for words in lacking:
        message = f'"{channel}" {words}. Change it, or use another model than the {model.name}.'
        yield error("cannot-store", mode, message, "channel")


def review_channels(reviewed: Sequence[Channel], everyone: Sequence[Channel]) -> Review:
    """`everyone` has at least the channels that share a frequency with one of `reviewed`."""
    on_air: dict[int, dict[str, list[Channel]]] = defaultdict(lambda: defaultdict(list))
    for channel in everyone:
        for hertz, tone in _signals(channel):
            on_air[hertz][tone].append(channel)
    for channel in reviewed:
        yield channel, [*_hum(channel), *_conflicts(channel, on_air)]


def _signals(channel: Channel) -> list[tuple[int, str]]:
    both = {(channel.rx_hz, channel.rx_tone), (channel.sent_hz, channel.sent_tone)}
    return sorted((hertz, tone) for hertz, tone in both if tone)


def _hum(channel: Channel) -> Iterator[Finding]:
    for tone in sorted({channel.rx_tone, channel.sent_tone} & set(tones.HUM[settings.MAINS_HZ])):
        message = f"Hum from {settings.MAINS_HZ} Hz mains can pass for {tone} Hz. Use another tone."
        field = "rx_tone" if tone == channel.rx_tone else "tx_tone"
        yield warning("tone-conflict", channel, message, field)


def _conflicts(channel: Channel, on_air: dict[int, dict[str, list[Channel]]]) -> Iterator[Finding]:
    """One for each other channel, although a repeater's users clash on both its frequencies."""
    named = {channel.pk}
    for hertz, tone in _signals(channel):
        for other_tone, users in sorted(on_air[hertz].items()):
            if not (how := tones.confusion(tone, other_tone)):
                continue
            # A customer's own channels may share a tone, as a repeater and its talkaround do.
            others = (
                each
                for each in users
                if each.pk != channel.pk
                and (tone != other_tone or each.customer_id != channel.customer_id)
            )
            if (other := next(others, None)) and other.pk not in named:
                named.add(other.pk)
                theirs = (
                    f"the tone {tone} too"
                    if tone == other_tone
                    else f"the tone {other_tone}, which is {how} {tone}"
                )
                message = (
                    f'On {megahertz(hertz)} MHz, "{other}" of {other.customer} has {theirs}. '
                    "Each may open the other's squelch. Use another tone."
                )
                yield warning("tone-conflict", channel, message, "rx_tone").shared_with(other)


def review(change: Change) -> Review:
    channels = Channel.objects.select_related("customer")
    hertz = change.touched(Channel, "rx_hz") | change.touched(Channel, "tx_hz")
    if change.everything or change.touched(Customer) or len(hertz) > MOST_KEYS:
        everyone = list(channels)
        yield from review_channels(everyone, everyone)
    elif hertz:
        reached = list(channels.filter(Q(rx_hz__in=hertz) | Q(tx_hz__in=hertz)))
        hertz = {each for channel in reached for each in (channel.rx_hz, channel.sent_hz)}
        yield from review_channels(
            reached, list(channels.filter(Q(rx_hz__in=hertz) | Q(tx_hz__in=hertz)))
        )
