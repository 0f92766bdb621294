from typing import Any

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.utils.html import escape
from django.views.decorators.http import require_POST

from fleet import catalog
from fleet.models import ChannelPlan, Life, Radio
from fleet.radios import serials
from fleet.radios.forms import AddRadiosForm, MoveForm, move_to
from records.changes import change
from records.findings import WARNING, counted, listing
from records.pages import MOST_MESSAGES, errors_on, key, page, show


def _span(names: list[str]) -> str:
    ends = ", ".join(names) if len(names) < 4 else f"{names[0]} to {names[-1]}"
    return f"{counted(len(names), 'radio')}: {ends}"


def _name_idle(request: HttpRequest, radios: list[Radio]) -> None:
    idle = [f"{x} ({x.get_state_display().lower()})" for x in radios if x.state != Life.IN_SERVICE]
    if idle:
        messages.warning(request, f"Not in service, and so in no rollout: {listing(idle)}.")


@page(get="fleet.add_radio", post="fleet.add_radio")
def add_radios(request: HttpRequest) -> HttpResponse:
    plan = (
        get_object_or_404(ChannelPlan, pk=key(request.GET["plan"]))
        if "plan" in request.GET
        else None
    )
    form = AddRadiosForm(request.POST or None, initial=request.GET.dict(), plan=plan)
    offered: Any = form.fields.get("configuration")
    for name, column in (("customer", "customer"), ("configuration", "customer__configurations")):
        if offered and name in request.GET:
            offered.queryset = offered.queryset.filter(**{column: key(request.GET[name])})
    if form.is_valid():
        with errors_on(form):
            with change() as current:
                configuration, radios = form.save()
            added = _span([each.serial for each in radios])
            messages.success(request, f'"{configuration.name}" now also has {added}.')
            _name_idle(request, radios)
            for finding in [x for x in current.fresh if x.rule != "plan-fit"][:MOST_MESSAGES]:
                messages.warning(request, str(finding))
            return redirect(f"{plan.get_absolute_url()}?more" if plan else configuration)
    return show(request, "fleet/add_radios.html", "Add radios", form=form, models=catalog.models())


@page(post="fleet.add_radio")
@require_POST
def count_serials(request: HttpRequest) -> HttpResponse:
    try:
        found = serials.read(request.POST.get("serials", ""))
    except ValueError as problem:
        return HttpResponse(escape(problem))
    return HttpResponse(escape(_span([serial for serial, _ in found])) if found else "")


@page(get="fleet.change_radio", post="fleet.change_radio")
def move_radios(request: HttpRequest) -> HttpResponse:
    chosen = Radio.objects.filter(pk__in=request.session.get("selected_radios", [])[: serials.MOST])
    form = MoveForm(request.POST or None)
    if form.is_valid():
        with errors_on(form):
            with change() as current:
                move_to(configuration := form.cleaned_data["configuration"], radios := list(chosen))
            messages.success(request, f"Moved {counted(len(radios), 'radio')} here.")
            _name_idle(request, radios)
            for finding in [x for x in current.fresh if x.severity == WARNING][:MOST_MESSAGES]:
                messages.warning(request, str(finding))
            return redirect(configuration)
    names = list(chosen.values_list("serial", flat=True))
    return show(request, "fleet/move_radios.html", "Move radios", form=form, chosen=_span(names))
