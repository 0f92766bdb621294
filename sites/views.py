import json
from math import cos, radians, sin
from typing import Any

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect

from records.editing.impact import fingerprint
from records.models import StoredFinding
from records.pages import download, errors_on, page, show
from sites import limits, planning
from sites.forms import CombinerForm, MixForm, NewSiteForm
from sites.models import Site

PLOT_KM, PLOT_RADIUS = 300, 180
# The columns of the charts in section 5.2.
EXAMPLES = [
    ("EA license, 10 channels", 10, "3.0 + 4.6"),
    ("Regional, 15 channels", 15, "1.0 + 4.8"),
    ("Nationwide, 10 channels", 10, "1.0 + 7.5 + 1.5"),
]


@page(post="sites.add_site", get="sites.add_site")
def new_site(request: HttpRequest) -> HttpResponse:
    form, context = NewSiteForm(request.POST or None, initial=request.GET.dict()), {}
    if form.is_valid():
        site = form.cleaned_data["site"]
        # The name that was first worked out, so that correcting it keeps the repeater set.
        draw = request.POST.get("draw") or (site.name if site else form.cleaned_data["name"])
        with errors_on(form):
            proposal = form.result(save=False, draw=draw)
            shown = fingerprint(
                [proposal[x] for x in ("site", "area_bit", "repeaters", "reprogram")]
            )
            saving = "save" in request.POST
            if saving and request.POST.get("shown", shown) == shown:
                proposal = form.result(save=True, draw=draw)
                messages.success(request, f"Saved, with set {', '.join(proposal['sets'])}.")
                return redirect("grow" if site else "site-plan", proposal["site"])
            context = {"proposal": proposal, "draw": draw, "shown": shown, "differs": saving}
    return show(request, "sites/new_site.html", "New site helper", form=form, **context)


def _dot(other: dict[str, Any]) -> dict[str, Any]:
    radius, angle = other["km"] / PLOT_KM * PLOT_RADIUS, radians(other["bearing"])
    near = (
        other["km"] < limits.CO_CHANNEL_KM and set(other["channels"]) - limits.NATIONWIDE_CHANNELS
    )
    return other | {"x": round(radius * sin(angle)), "y": round(-radius * cos(angle)), "near": near}


@page()
def plan(request: HttpRequest, pk: int) -> HttpResponse:
    site = get_object_or_404(Site.objects.prefetch_related("repeaters"), pk=pk)
    survey = planning.survey(site)
    placed = (each for each in survey["co_channel"] if each["km"] is not None)
    return show(
        request,
        "sites/plan.html",
        f"Site plan: {site}",
        site=site,
        survey=survey,
        findings=StoredFinding.objects.of(site),
        hit={each["channel"] for each in survey["intermod_hits"]},
        ticks=[1, *range(20, 201, 20)],
        nationwide=sorted(limits.NATIONWIDE_CHANNELS),
        dots=[_dot(each) for each in placed if each["km"] <= PLOT_KM],
        ring=limits.CO_CHANNEL_KM * PLOT_RADIUS // PLOT_KM,
    )


@page()
def antenna(request: HttpRequest) -> HttpResponse:
    shown: dict[str, Any] = {}
    for name, kind in (("combiner", CombinerForm), ("mix", MixForm)):
        form = kind(
            {key: field.initial for key, field in kind.base_fields.items()} | request.GET.dict()
        )
        shown |= {name: form, f"{name}_result": form.is_valid() and form.result()}
    return show(request, "sites/antenna.html", "Antenna system", examples=EXAMPLES, **shown)


@page()
def geojson(request: HttpRequest) -> HttpResponse:
    return download(
        json.dumps(planning.geojson()).encode(), "sites.geojson", "application/geo+json"
    )
