"""The settings that radios were found with, kept so that no page has to wait for a driver."""

from typing import Any

from fleet.models import Radio, SettingList
from programming.models import Memory


def keep(model: str, radio: Radio | None, found: dict[str, Any]) -> None:
    """`found` is as from a driver's `settings_in`."""
    SettingList.take_in(model, found["entries"], secret=found.get("secret", False))
    offers = SettingList.of(model)
    values = {key: value for key, value in found["values"].items() if key in offers}
    Memory.objects.filter(radio=radio).update(settings=values)


def of_radios(radios: Any) -> dict[int, dict[str, str]]:
    rows = Memory.objects.filter(radio__in=radios).exclude(settings={})
    return dict(rows.values_list("radio", "settings"))
