"""The columns that a model has, as static/fleet/grid/ takes them."""

from collections.abc import Iterable, Iterator, Sequence
from typing import Any

from fleet import catalog, families, systems
from fleet.catalog import Feature, RadioModel
from fleet.models import Configuration, SharedRepeater
from records.frequencies import megahertz

Column = dict[str, Any]
SETTING = "setting:"  # In front of the key of a mode's own setting.


_DMR_FIRST = (
    "channel_name",
    "repeater",
    "rx",
    "tx",
    "slot",
    "color_code",
    "group",
    "hears",
    "scan",
)


def text(key: str, label: str, size: int, **more: Any) -> Column:
    return {"key": key, "label": label, "kind": "text", "size": size, **more}


def check(key: str, label: str, **more: Any) -> Column:
    return {"key": key, "label": label, "kind": "check", "blank": False, **more}


def choice(key: str, label: str, options: Sequence[tuple[Any, str]], **more: Any) -> Column:
    listed = [(str(value), words) for value, words in options]
    return {"key": key, "label": label, "kind": "choice", "options": listed, **more}


def for_channels(model: RadioModel | None) -> Iterator[Column]:
    """With no model, those of a plan. `shared` ones are the channel's, wherever it is used."""
    has = model.features if model and families.of(model).edited_in_place else set(Feature)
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
    """The columns that only some shops and customers need."""
    if repeaters := list(SharedRepeater.objects.all()):
        options = [("", ""), *((each.pk, each.name) for each in repeaters)]
        given = {x.pk: {"rx": megahertz(x.rx_hz), "tx": megahertz(x.tx_hz)} for x in repeaters}
        yield choice("repeater", "Shared repeater", options, shared=True, brings=given)
    if owner.customer.licenses.exists():
        yield text("exempt", "Exempt because", 10, shared=True)
    if isinstance(owner, Configuration):
        any_mode = families.of_name(owner.model).takes_any_mode
    else:
        listed = owner.customer.configurations.filter(model__in=catalog.recorded())
        any_mode = listed.exists() or owner.customer.channels.exclude(other_mode="").exists()
    if any_mode:
        yield text("other_mode", "Other mode", 5, shared=True)
        yield text("mode_details", "Its details", 10, shared=True)


def in_order(columns: Iterable[Column]) -> list[Column]:
    """With DMR, what every such row needs comes first, so that it shows without scrolling."""
    found = list(columns)
    if any(each["key"] == "slot" for each in found):
        found.sort(key=lambda x: -1 if x.get("place") else (*_DMR_FIRST, x["key"]).index(x["key"]))
    return found


def of(configuration: Configuration, model: RadioModel) -> list[Column]:
    return in_order(systems.of(model).columns(configuration, model))
