"""Which kinds of equipment the shop has. The menu and the first steps show only those."""

from functools import reduce
from operator import or_
from typing import Any, NamedTuple

from django.db.models import Exists
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect

from dispatch.models import Board
from fleet import catalog, families, systems
from fleet.models import (
    Channel,
    Configuration,
    DmrGroup,
    Firmware,
    ListedModel,
    ServiceRecord,
    SharedRepeater,
)
from fleet.models.shop import ShopEquipment
from programming.models import Layout
from records.findings import Refused, error
from records.pages import page, show
from sites.models import Site
from staff.models import User

ANALOG, DMR, SEA, OTHER = "analog", "dmr", "sea", "other"
KINDS = {
    ANALOG: "Analog radios, such as Kenwood, Baofeng or Icom",
    DMR: "DMR radios, such as AnyTone or the Baofeng DM-32UV",
    SEA: "SEA ESP radios and their trunked sites",
    OTHER: "Ericsson MDX radios, SRT receivers or the Pyramid 2016",
}


class Answer(NamedTuple):
    chosen: set[str]  # Empty until the shop has been asked.
    recorded: set[str]  # The kinds that have records.

    @property
    def shown(self) -> set[str]:
        return self.chosen | self.recorded if self.chosen else set(KINDS)


def _records() -> dict[str, list[Any]]:
    def of(names: Any) -> Any:
        return Configuration.objects.filter(model__in=list(names))

    numbered = (name for name, model in catalog.BUILT_IN.items() if systems.of(model).has_unit_ids)
    serviced = (name for name in catalog.BUILT_IN if families.of_name(name).serviced)
    return {
        ANALOG: [
            Channel.objects.filter(slot=None),
            SharedRepeater.objects.filter(color_code=None),
            Configuration.objects.exclude(model__in=catalog.BUILT_IN).exclude(
                model__in=ListedModel.objects.values("name")
            ),
        ],
        DMR: [DmrGroup.objects.all(), of(numbered), ListedModel.objects.filter(dmr=True)],
        SEA: [of(serviced), *(x.objects.all() for x in (Site, Layout, ServiceRecord, Firmware))],
        OTHER: [of(filter(families.by_maker, catalog.BUILT_IN)), Board.objects.all()],
    }


def answer(request: Any) -> Answer:
    """In one query, and once for each request, although Unfold asks twice."""
    if not hasattr(request, "shop_equipment"):
        asked = {f"has_{x}": reduce(or_, map(Exists, rows)) for x, rows in _records().items()}
        asked |= {f"chose_{x}": Exists(ShopEquipment.objects.filter(name=x)) for x in KINDS}
        found = User.objects.filter(pk=request.user.pk).values(**asked).first() or {}
        sets = ({x for x in KINDS if found.get(f"{how}_{x}")} for how in ("chose", "has"))
        request.shop_equipment = Answer(*sets)
    return Answer(*request.shop_equipment)


def form_context(request: HttpRequest) -> dict[str, Any]:
    chosen, recorded = answer(request)
    return {"kinds": KINDS.items(), "chosen": chosen, "ticked": chosen or recorded}


@page(get="fleet.change_shop", post="fleet.change_shop")
def choose(request: HttpRequest) -> HttpResponse:
    if request.method != "POST":
        return show(request, "admin/equipment.html", "Your equipment", **form_context(request))
    ticked, was = (set(request.POST.getlist(x)) & KINDS.keys() for x in ("kind", "was"))
    if not ticked:
        raise Refused(error("required", "Your equipment", "Tick at least one kind."))
    ShopEquipment.objects.filter(name__in=was - ticked).delete()
    ShopEquipment.objects.bulk_create(map(ShopEquipment, ticked - was), ignore_conflicts=True)
    return redirect("admin:index")
