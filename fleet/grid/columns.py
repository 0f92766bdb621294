"""The columns that a model has, as static/fleet/grid/ takes them."""

from collections.abc import Iterator, Sequence
from typing import Any

from fleet import families
from fleet.catalog import Feature, RadioModel
from fleet.families.descriptions import described
from fleet.families.settings import FLAG, Kind
from fleet.models import Configuration, SettingList, TalkGroup
from fleet.models.customers import usable_by
from fleet.settings.guarding import is_secret
from fleet.settings.offers import EACH_CHANNEL, Offer

Column = dict[str, Any]
SETTING = "setting:"  # In front of the key of a mode's own setting.
_ALERTS = {"call_light": "Light", "horn": "Horn", "transpond": "Trans."}


def text(key: str, label: str, size: int, **more: Any) -> Column:
    return {"key": key, "label": label, "kind": "text", "size": size, **more}


def check(key: str, label: str, **more: Any) -> Column:
    return {"key": key, "label": label, "kind": "check", "blank": False, **more}


def choice(key: str, label: str, options: Sequence[tuple[Any, str]], **more: Any) -> Column:
    listed = [(str(value), words) for value, words in options]
    return {"key": key, "label": label, "kind": "choice", "options": listed, **more}


def for_channels(model: RadioModel | None) -> Iterator[Column]:
    """With no model, those of a plan. `shared` ones are the channel's, wherever it is used."""
    has = model.features if model and described(model).edited_in_place else set(Feature)
    widths = [("narrow", "Narrow")] * (Feature.NARROW in has) + [("wide", "Wide")] * (
        Feature.WIDE in has
    )
    yield text("channel_name", "Name", 14, shared=True, suggests="channels")
    yield text("rx", "Receive (MHz)", 10, shared=True)
    yield text("rx_tone", "Receive tone", 7, shared=True, suggests="tones")
    yield text("tx", "Transmit (MHz)", 10, shared=True, hint="Simplex")
    yield text("tx_tone", "Transmit tone", 7, shared=True, suggests="tones")
    yield choice(
        "bandwidth", "Bandwidth", widths, shared=True, blank=widths[0][0] if widths else ""
    )
    yield text("power", "Power", 5, shared=True, blank="low", suggests="powers")
    yield check("scan", "Scan")


def exemption(owner: Any) -> Iterator[Column]:
    if owner.customer.licenses.exists():
        yield text("exempt", "Exempt because", 10, shared=True)


def of(configuration: Configuration, model: RadioModel) -> list[Column]:
    return list(described(model).columns(configuration, model))


def analog(configuration: Configuration, model: RadioModel) -> Iterator[Column]:
    if Feature.ZONES in model.features:
        yield text("zone", "Zone", 4, place=True)
    yield text("number", "No.", 4, place=True)
    yield from for_channels(model)
    yield from exemption(configuration)
    if model.name_length:
        yield text("name", "On the display", 10, echoes="channel_name", most=model.name_length)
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


def trunked(configuration: Configuration, model: RadioModel) -> Iterator[Column]:
    groups = TalkGroup.objects.filter(
        usable_by(configuration.customer_id),
        home__site__coverage_areas=configuration.coverage_area_id or 0,
    ).select_related("home__site", "customer")
    owner = configuration.customer_id
    whole = [("", ""), *((each.pk, f"{each.name_for(owner)} ({each.address})") for each in groups)]
    short = [
        ("", ""),
        *((x.pk, f"{x.name_for(owner)} ({x.home.number}-{x.group_id})") for x in groups),
    ]

    def alerts(prefix: str, group: str, most: int = 3) -> Iterator[Column]:
        for alert, label in list(_ALERTS.items())[:most]:
            yield check(prefix + alert, label, group=group)

    yield text("number", "Mode", 3, place=True)
    yield text("name", "Name", 12, most=model.name_length)
    yield choice("talk_group", "ID", whole, group="Talk group")
    yield from alerts("", "Talk group")
    yield check("scan", "Scan")
    for role, label, feature in (
        ("priority_1", "Priority 1", None),
        ("priority_2", "Priority 2", Feature.PRIORITY_2),
        ("data", "Data", Feature.DATA),
    ):
        if feature is None or feature in model.features:
            yield choice(role, "ID", short, group=label)
            yield from alerts(f"{role}_", label, 2 if role == "data" else 3)
    yield text("block", "IDs", 7, group="Receive block")
    yield from alerts("block_", "Receive block", 2)
    yield choice("transmit_group", "ID", short, group="Transmit")
    yield check("receive_only", "Never", group="Transmit")
    yield text("transmit_inhibit", "Inhibit IDs", 7, group="Transmit")
    yield check("trunked", "Trunked", blank=True)
    yield check("home_only", "Home alone")
    yield check("talkaround", "Talkaround")
    yield check("busy_lockout", "Busy lockout", blank=True)
