from collections.abc import Sequence
from typing import Any

from django.urls import path

from fleet.catalog import FamilyName
from fleet.families.settings import Form
from fleet.models import listed_models
from programming.equipment import Family
from programming.families.maker import mdx, pyramid, srt
from programming.families.maker.models import MDX, MODELS, PYRAMID, SRT


class ByMaker(Family):
    """The admin, REST, fleet files and worksheets all follow from its form."""

    def __init__(self, name: FamilyName, form: Form) -> None:
        self.name, self.form = name, form
        self.models = [each for each in MODELS if each.family == name]


class Receivers(ByMaker):
    def pages(self) -> Sequence[Any]:
        from programming.families.maker import outputs  # Only once every app is ready.

        return [path("planning/srt-outputs/", outputs.srt_outputs, name="srt-outputs")]

    def routes(self) -> dict[str, Any]:
        from programming.families.maker import outputs

        return {"planning/srt-outputs": outputs.OutputsViewSet}


class Listed(Family):
    """The models that a dealer adds."""

    name = listed_models.FAMILY
    by_maker = takes_any_mode = True


FAMILIES = [
    Listed(),
    ByMaker(MDX, mdx.Mdx()),
    Receivers(SRT, srt.Srt()),
    ByMaker(PYRAMID, pyramid.Modem()),
]
