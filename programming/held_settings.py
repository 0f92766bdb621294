"""The settings that radios were found with, kept so that no page has to wait for CHIRP."""

import logging
from typing import Any

from fleet.models import Radio, SettingList
from programming.drivers import DriverError
from programming.drivers.chirp import images
from programming.drivers.chirp.process import Chirp
from programming.models import Image, Kind, Memory

log = logging.getLogger(__name__)


def keep(model: str, radio: Radio | None, found: dict[str, Any]) -> None:
    """`found` is as from `images.settings_in`."""
    SettingList.take_in(model, found["entries"], secret=found.get("secret", False))
    offers = SettingList.of(model)
    values = {key: value for key, value in found["values"].items() if key in offers}
    Memory.objects.filter(radio=radio).update(settings=values)


def of_radios(radios: Any) -> dict[int, dict[str, str]]:
    rows = Memory.objects.filter(radio__in=radios).exclude(settings={})
    return dict(rows.values_list("radio", "settings"))


def catch_up(chirp: Chirp) -> None:
    """For models whose images were all stored by a release that kept no list, or less in it."""
    listed = SettingList.objects.exclude(has_secrets=None)
    unlisted = Image.objects.exclude(model__in=listed.values("model"))
    unlisted = unlisted.exclude(header={}).exclude(kind=Kind.UNCONFIRMED)
    for model in set(unlisted.order_by().values_list("model", flat=True).distinct()):
        image = unlisted.filter(model=model).latest("pk")
        try:
            with images.opening(chirp, image.header) as child:
                keep(model, image.radio, images.settings_in(child, image.data))
        except DriverError as failure:
            log.info("The settings of the %s cannot be listed: %s", model, failure)
            SettingList.take_in(model, [], secret=True)  # For all that is known.
