from typing import Any

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.utils.html import escape
from django.views.decorators.http import require_POST

from fleet import catalog
from fleet.channel_plans import following
from fleet.models import ChannelPlan, Configuration, Life, Radio
from fleet.radios import selection, serials
from fleet.radios.forms import AddRadiosForm, MoveForm, move_to
from fleet.values import ranges
from records.changes import change
from records.editing.impact import fingerprint
from records.findings import WARNING, Refused, counted, error, listing
from records.pages import MOST_MESSAGES, errors_on, key, page, show, told, with_caveat

SHOWN = 200


def _span(names: list[str]) -> str:
    ends = ", ".join(names) if len(names) < 4 else f"{names[0]} to {names[-1]}"
    return f"{counted(len(names), 'radio')}: {ends}"


def _name_idle(request: HttpRequest, radios: list[Radio]) -> None:
    idle = [f"{x} ({x.get_state_display().lower()})" for x in radios if x.state != Life.IN_SERVICE]
    if idle:
        messages.warning(request, f"Not in service, and so in no rollout: {listing(idle)}.")


def _name_unit_ids(request: HttpRequest, radios: list[Radio]) -> None:
    if numbers := [x.unit_id for x in radios if x.unit_id and not x.stored.get("unit_id")]:
        which = "Their unit IDs are" if numbers[1:] else "Its unit ID is"
        messages.info(request, f"{which} {ranges.in_decimal(numbers)}.")


def _tell_added(
    request: HttpRequest,
    configuration: Configuration,
    radios: list[Radio],
    wanted: list[tuple[str, str]],
) -> None:
    # A save in bulk leaves `edited` as it was before.
    if added := [each.serial for each in radios if each.edited]:
        messages.success(request, f'"{configuration.name}" now also has {_span(added)}.')
    if had := [each.serial for each in radios if not each.edited]:
        messages.info(request, f"It already had {_span(had)}. Nothing about them was changed.")
    pairs = zip(radios, wanted, strict=True)
    if kept := [
        f'{x} is still "{x.label}"'
        for x, (_, label) in pairs
        if x.label and label not in ("", x.label)
    ]:
        messages.warning(request, f"Radios that were on record keep their labels: {listing(kept)}.")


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
            _tell_added(request, configuration, radios, form.cleaned_data["wanted"])
            _name_unit_ids(request, radios)
            _name_idle(request, radios)
            for finding in [x for x in current.fresh if x.rule != "plan-fit"][:MOST_MESSAGES]:
                messages.warning(request, told(finding))
            return redirect(f"{plan.get_absolute_url()}?more" if plan else configuration)
    return show(request, "fleet/add_radios.html", "Add radios", form=form, models=catalog.models())


@page(post="fleet.add_radio", lock=False)
@require_POST
def count_serials(request: HttpRequest) -> HttpResponse:
    try:
        found = serials.read(request.POST.get("serials", ""))
    except ValueError as problem:
        return HttpResponse(escape(problem))
    names = [serial for serial, _ in found]
    words = _span(names) if names else ""
    if known := Radio.objects.like(*names).count():
        words += f". Of those, {known:,} {'is' if known == 1 else 'are'} on record already."
    if plan := ChannelPlan.objects.filter(pk=key(request.GET.get("plan"))).first():
        name = model.name if (model := catalog.find(request.POST.get("model", ""))) else ""
        new = Configuration(customer=plan.customer, channel_plan=plan, model=name)
        gets = following.preview(plan.configurations.filter(model=name).first() or new)
        words = f"{words.rstrip('.')}. {gets}" if words and gets else words or gets
    return HttpResponse(escape(words))


@page(get="fleet.change_radio", post="fleet.change_radio")
def move_radios(request: HttpRequest) -> HttpResponse:
    listed = selection.listed(request)
    keys = selection.ticked(request) if listed is None else listed
    if len(keys) > selection.MOST:
        message = f"It has more than {selection.MOST:,} radios. Move fewer at a time."
        raise Refused(error("too-large", "The selection", message))
    radios = list(Radio.objects.filter(pk__in=keys).select_related("configuration__customer"))
    shown = fingerprint([(each.pk, each.configuration_id, each.state) for each in radios])
    rows = [(with_caveat(x), x.label, x.configuration or x.get_state_display()) for x in radios]
    context: dict[str, Any] = {
        "chosen": _span([each.serial for each in radios]),
        "rows": rows[:SHOWN],
    }
    form = MoveForm(request.POST or None)
    if form.is_valid() and radios:
        with errors_on(form):
            selection.refuse_deleted(listed, radios)
            if request.POST.get("shown", shown) != shown:
                message = (
                    "Some of these radios were moved or changed their state after you opened the "
                    "list. Check it, and press Move again."
                )
                raise Refused(error("stale", "The selection", message))
            with change() as current:
                move_to(configuration := form.cleaned_data["configuration"], radios)
            messages.success(request, f"Moved {counted(len(radios), 'radio')} here.")
            _name_unit_ids(request, radios)
            _name_idle(request, radios)
            for finding in [x for x in current.fresh if x.severity == WARNING][:MOST_MESSAGES]:
                messages.warning(request, told(finding))
            return redirect(configuration)
    context |= {"listed": selection.as_listed(radios), "shown": shown, "count": len(radios)}
    return show(request, "fleet/move_radios.html", "Move radios", form=form, **context)
