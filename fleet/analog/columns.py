"""The grid's columns for an analog model."""

from collections.abc import Iterator

from fleet import families
from fleet.catalog import Feature, RadioModel
from fleet.families.settings import FLAG, Kind
from fleet.grid.columns import SETTING, Column, check, choice, exemption, for_channels, text
from fleet.models import Configuration, SettingList
from fleet.settings.guarding import is_secret
from fleet.settings.offers import EACH_CHANNEL, Offer


def columns(configuration: Configuration, model: RadioModel) -> Iterator[Column]:
    if Feature.ZONES in model.features:
        yield text("zone", "Zone", 10 if configuration.zone_names else 4, place=True)
    yield text("number", "No.", 4, place=True)
    yield from for_channels(model)
    if model.zoning and model.zoning.banks and configuration.zone_names:
        yield text("banks", "In banks", 4)
    yield from exemption(configuration)
    if model.name_length:
        yield text("name", "On the display", 10, echoes="channel_name", most=model.name_length)
    if configuration.pk and configuration.modes.exclude(power="").exists():
        yield text("power_here", "Own power", 5, suggests="powers")
    for key, offer in SettingList.of(model.name).items():
        if key.startswith(EACH_CHANNEL) and not is_secret(key):
            yield _option(SETTING + key.removeprefix(EACH_CHANNEL), offer)
    for setting in families.form_of(model.name).of("mode"):
        key, kind = SETTING + setting.key, setting.kind
        if kind is FLAG:
            yield check(key, setting.label, blank=setting.default)
        elif isinstance(kind, Kind):
            yield text(key, setting.label, 8)


def _option(key: str, offer: Offer) -> Column:
    """Left empty, it stays as each radio has it."""
    first, group = offer.parts[0], "Options (empty: as each radio has it)"
    if offer.parts[1:] or first.kind not in ("flag", "choice"):
        return text(key, offer.label, 6, group=group)
    options = [(each.rstrip(), each) for each in first.choices or ("yes", "no")]
    return choice(key, offer.label, [("", ""), *options], group=group)
