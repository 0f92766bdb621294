"""A family is how a set of models is programmed. This is what the records need to know of one.

programming/equipment.py adds the rest, and each family registers one object that has both.
"""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from fleet import catalog
from fleet.catalog import FamilyName, RadioModel
from fleet.families.settings import Form
from records.findings import Finding

NONE = Form()


class Family:
    name = FamilyName("")
    models: Sequence[RadioModel] = ()
    by_maker = False  # Its maker's software programs it, from a worksheet.
    form = NONE  # Its typed settings, if it has such.
    takes_any_mode = False  # Its radios may have channels that are neither FM nor DMR.
    # It is programmed channel by channel, so some can be left alone. Its models list features.
    edited_in_place = False
    named_settings = False  # Its settings go by the names that its radios offer.
    offers: Sequence[Mapping[str, Any]] = ()  # Those settings, if all its radios have the same.
    has_keys = False  # Its images may hold encryption keys, whatever its settings are.
    serviced = False  # Its radios have service records and firmware on file.
    lists_models = False  # Another program lists its models, so any other name may be one of them.

    def listed_models(self) -> Mapping[str, RadioModel]:
        return {}

    def may_list(self, name: str) -> bool:
        """Whether the program that is missing would list such a model."""
        return False

    def stand_in(self, name: str) -> RadioModel | None:
        """What to assume of a model, while the program that would list it is missing."""
        return None

    def advice(self) -> str:
        """What the user has to install before this family works, if anything."""
        return ""

    def check(self, configuration: Any, model: RadioModel) -> Iterator[Finding]:
        return iter(())


registered: dict[str, Family] = {}
_UNKNOWN = Family()


def register(family: Family) -> None:
    registered[family.name] = family
    catalog.BUILT_IN.update({model.name: model for model in family.models})
    if family.lists_models:
        catalog.sources.append(family.listed_models)
        catalog.stand_ins.append(family.stand_in)


def of(model: RadioModel) -> Family:
    return registered.get(model.family, _UNKNOWN)


def of_name(model: str) -> Family:
    """Without asking which models another program lists."""
    if known := catalog.fixed(model):
        return of(known)
    return next((each for each in registered.values() if each.lists_models), _UNKNOWN)


def form_of(model: str) -> Form:
    """NONE for a model that has no typed settings."""
    return of_name(model).form


def by_maker(model: str) -> bool:
    """Whether its maker's software programs it."""
    return of_name(model).by_maker or has_form(model)


def has_form(model: str) -> bool:
    return form_of(model) is not NONE


def without_named_settings() -> list[str]:
    """The models whose settings are typed, or that have none."""
    return [name for name, model in catalog.every_fixed().items() if not of(model).named_settings]


def advice() -> str:
    return " ".join(filter(None, (each.advice() for each in registered.values())))
