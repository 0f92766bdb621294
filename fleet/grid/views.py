"""The pages that are a grid: a configuration's and a channel plan's, saved or still new."""

import json
from collections.abc import Collection
from typing import Any

from django import forms
from django.db import transaction
from django.db.models import Max, Q
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import get_object_or_404, redirect

from fleet import catalog, families, systems
from fleet.channel_plans import following, uses
from fleet.channel_plans.fitting import takes_plans
from fleet.grid import columns as grid_columns
from fleet.grid import pasting, saving, zone_cells
from fleet.grid import rows as grid_rows
from fleet.grid.merging import Merger
from fleet.grid.saving import Owner
from fleet.held import holding
from fleet.listed_models.views import ListedModelForm
from fleet.models import ChannelPlan, Configuration, Customer
from fleet.models.channels import with_groups
from fleet.pages.configurations import show_tab
from fleet.radios.forms import AddRadiosForm
from fleet.values import tones, zones
from records.changes import change
from records.editing.impact import fingerprint
from records.findings import Refused, error
from records.models import Revision, StoredFinding
from records.pages import errors_on, key, page, show, show_record, url, with_query
from records.twins import refuse_twin
from sites.models import CoverageArea

MOST_ROWS = 10_000


def _columns(owner: Owner) -> list[grid_columns.Column]:
    if isinstance(owner, ChannelPlan):
        zone = grid_columns.text("zone", "Zone", 10)
        more = (
            x for each in systems.registered.values() for x in each.plan_columns(owner.customer)
        )
        every = [*grid_columns.for_channels(None), *more, *grid_columns.exemption(owner), zone]
        return grid_columns.in_order(every)
    model = catalog.find(owner.model)
    return grid_columns.of(owner, model) if model and model.modes and not owner.master else []


def _moment(owner: Owner, columns: list[grid_columns.Column]) -> str:
    """While this stays the same, nothing at all has been saved, and there is nothing to merge."""
    return fingerprint(Revision.objects.aggregate(Max("pk")), owner.version, columns)


def _grid(owner: Owner) -> dict[str, Any] | None:
    if not (columns := _columns(owner)):
        return None
    moment = _moment(owner, columns)  # Before the rows are read, so that it is never the newer.
    model = catalog.find(owner.model) if isinstance(owner, Configuration) else None
    analog = not model or not systems.of(model).trunked
    channels = {each.pk: each for each in owner.customer.channels.all()} if analog else {}
    with_groups(channels.values())
    records: list[Any] = []
    if owner.pk:
        records += owner.entries.all() if isinstance(owner, ChannelPlan) else owner.modes.all()
    if isinstance(owner, Configuration):
        names = owner.zone_names.splitlines()
        records.sort(key=lambda mode: zones.order(mode.zone, mode.number, names))
    for record in records:
        record.channel = channels.get(record.channel_id) or record.channel
        setattr(record, record.inside, owner)
    for channel in channels.values():
        channel.customer = owner.customer
    own = Q(kind=owner._meta.label_lower, record_id=owner.pk or 0)
    used = Q(kind="fleet.channel", record_id__in=[x.channel_id for x in records if x.channel_id])
    if isinstance(owner, ChannelPlan) and owner.pk:
        own |= Q(rule=following.RULE, record_id__in=owner.configurations.values("pk"))
    findings = [
        *saving.unfit_entries(owner, records),
        *StoredFinding.objects.filter(own | used).open(),
    ]
    offered = (
        sorted(model.tones) if model and model.tones else [f"{x / 10}" for x in tones.STANDARD]
    )
    return {
        "columns": columns,
        "rows": [grid_rows.of_record(each, columns) for each in records],
        "faults": saving.placed(findings, records, columns),
        "channels": [grid_rows.of_channel(each) for each in channels.values()],
        "elsewhere": _elsewhere(owner, channels),
        "tones": [f"{each}N" if tones.is_dcs(each) else each for each in offered],
        "noun": "channel" if analog else "mode",
        "makes_zones": isinstance(owner, ChannelPlan)
        or zone_cells.can_be_made(owner, (each.zone for each in records)),
        "kept": zone_cells.left_alone(owner) if isinstance(owner, Configuration) else {},
        "capacity": model and model.capacity,
        "last": model and model.modes[-1],
        "version": owner.version if owner.pk else "",
        "moment": moment,
    }


def _elsewhere(owner: Owner, channels: Collection[int]) -> dict[int, list[str]]:
    """For each channel, the other plans and configurations that have it in their own right."""
    own = ("plan" if isinstance(owner, ChannelPlan) else "configuration", owner.pk)
    found = uses.holders(channels)
    return {pk: [x.name for x in found[pk] if x[:2] != own and not x.follows] for pk in channels}


def _are_rows(given: Any, most: int = MOST_ROWS) -> bool:
    return type(given) is list and len(given) <= most and all(type(x) is dict for x in given)


def _refusal(message: str, status: int) -> HttpResponse:
    return JsonResponse({"faults": [{"row": None, "message": message}]}, status=status)


def _posted(request: HttpRequest, owner: Owner | None) -> HttpResponse:
    if owner is None:
        return _refusal("It was deleted after you opened it. History can bring it back.", 404)
    unsound = _refusal(f"That is no grid of up to {MOST_ROWS:,} rows. Load the page anew.", 400)
    try:
        given = dict(json.loads(request.body))
    except (ValueError, TypeError, RecursionError):
        return unsound
    rows, opened = given.get("rows", 0), given.get("opened")
    if not (columns := _columns(owner)):
        return unsound
    if isinstance(text := given.get("paste"), str):
        return _pasted(text, columns, owner)
    if not _are_rows(rows):
        return unsound
    merged: dict[str, Any] = {}
    if owner.pk and isinstance(opened, dict):
        if not (
            _are_rows(opened.get("rows")) and _are_rows(opened.get("channels"), 10 * MOST_ROWS)
        ):
            return unsound
        untouched = opened.get("moment") == _moment(owner, columns)
        stored = opened if untouched else _grid(owner) or {}
        if any(opened[x] != stored[x] for x in ("rows", "channels")):
            merger = Merger(opened, stored, ordered=isinstance(owner, ChannelPlan))
            rows, faults = merger.run(rows)
            merged = {"merged": {"rows": rows, "stored": stored}}
            if faults:
                return JsonResponse({"faults": faults} | merged)
    elif owner.pk and given.get("version") != owner.version:
        stale = {"row": None, "message": owner.stale().message}
        return JsonResponse({"faults": [stale], "version": owner.version})
    if owner.pk and given.get("hold"):
        return JsonResponse(_hold(owner, rows, given) | merged)
    is_new = not owner.pk
    if answer := saving.save(owner, columns, rows, given.get("agreed")):
        return JsonResponse(answer | merged)
    if is_new:
        return JsonResponse({"address": owner.get_absolute_url()})
    return JsonResponse({"grid": _grid(owner.reread())})


def _hold(owner: Owner, rows: list[Any], given: dict[str, Any]) -> dict[str, Any]:
    stored = _grid(owner) or {}
    kept = {"rows": rows, "opened": {name: stored[name] for name in ("rows", "channels")}}
    try:
        day = holding.parse_date(given["hold"])
        with change() as current:
            answer = saving.save(owner, stored["columns"], rows, given.get("agreed"))
            held = None if answer else holding.draft(owner, current, day, kept)
            transaction.set_rollback(True)
    except Refused as refused:
        return {"faults": saving.placed(refused.findings, [], stored["columns"])}
    if held:
        held.save()
    return answer or {"address": owner.get_absolute_url()}


def save_again(owner: Owner, kept: dict[str, Any]) -> None:
    """A save that was held. Raises Refused."""
    if not (stored := _grid(owner)) or getattr(owner, "channel_plan_id", None):
        raise Refused(error("conflict", owner, "It has no channels of its own any more."))
    merger = Merger(kept["opened"], stored, ordered=isinstance(owner, ChannelPlan))
    rows, contested = merger.run(kept["rows"])
    if contested:
        labels = {each["key"]: each["label"] for each in stored["columns"]}
        at, column = contested[0]["row"], labels.get(contested[0]["column"])
        place = "The rows" if at is None else f'Row {at + 1}, column "{column}"'
        words = f"{place}: someone has saved another value there since, or removed the row."
        raise Refused(error("conflict", owner, words))
    if faults := saving.save(owner, stored["columns"], rows, saving.ANYTHING).get("faults"):
        first = faults[0]
        place = "" if first["row"] is None else f"Row {first['row'] + 1}: "
        raise Refused(error("invalid", owner, place + first["message"]))


def _pasted(text: str, columns: list[grid_columns.Column], owner: Owner) -> HttpResponse:
    if text.count("\n") > MOST_ROWS:
        return _refusal(f"That is more than {MOST_ROWS:,} rows. Paste fewer.", 400)
    try:
        return JsonResponse(pasting.read(text, columns, owner.customer))
    except Refused as refused:
        return JsonResponse({"faults": saving.placed(refused.findings, [], columns)})


@page(post="fleet.change_configuration")
def configuration(request: HttpRequest, pk: int) -> HttpResponse:
    if request.method == "POST":
        return _posted(request, Configuration.objects.filter(pk=pk).first())
    record = get_object_or_404(Configuration.objects.select_related("customer"), pk=pk)
    # After a save, the page asks again only for its radios' statuses.
    grid = None if "HX-Request" in request.headers else _grid(record)
    context = {"grid": grid, "locked": bool(record.channel_plan_id)}
    return show_tab(request, record, "fleet/configuration.html", **context)


@page(post="fleet.change_channelplan")
def channel_plan(request: HttpRequest, pk: int) -> HttpResponse:
    if request.method == "POST":
        return _posted(request, ChannelPlan.objects.filter(pk=pk).first())
    plan = get_object_or_404(ChannelPlan, pk=pk)
    followers = list(plan.configurations.all())
    context = {
        "grid": _grid(plan),
        "followers": [(x, x.radios.count(), following.preview(x)) for x in followers],
        "zoned": plan.entries.exclude(zone="").exists(),
        "findings": (),  # The grid has them, and renews them with each save.
        "form": AddRadiosForm(plan=plan),
        "models": [name for name, model in catalog.models().items() if takes_plans(model)],
    }
    return show_record(request, plan, "fleet/channel_plan.html", **context)


class NewPlanForm(forms.Form):
    customer = forms.ModelChoiceField(Customer.objects.filter(archived=False))
    name = forms.CharField(max_length=100)

    def record(self) -> Any:
        return ChannelPlan(**self.cleaned_data)


class NewConfigurationForm(NewPlanForm):
    model = forms.CharField(max_length=100, widget=forms.TextInput({"list": "models"}))
    channel_plan = forms.ModelChoiceField(
        ChannelPlan.objects.none(), required=False, empty_label="None: channels of its own"
    )
    coverage_area = forms.ModelChoiceField(
        CoverageArea.objects.all(), required=False, help_text="Only for SEA radios."
    )

    def offer(self, customer: str) -> None:
        plans = ChannelPlan.objects.filter(customer=key(customer))
        self.fields["channel_plan"].queryset = plans  # type: ignore[attr-defined]
        for name, records in (("channel_plan", plans), ("coverage_area", CoverageArea.objects)):
            if not records.exists():
                del self.fields[name]

    def clean(self) -> None:
        given = self.cleaned_data
        if model := catalog.find(name := given.get("model", "")):
            given["model"], trunked = model.name, systems.of(model).trunked
            if trunked and not given.get("coverage_area"):
                self.add_error("model", "It needs a coverage area. Choose one, or add one first.")
            given.pop("channel_plan" if trunked else "coverage_area", None)
        elif name:
            self.add_error("model", f"There is no such model.{catalog.suggest(name)}")

    def record(self) -> Any:
        return Configuration(**self.cleaned_data)


@page(get="fleet.add_configuration", post="fleet.add_configuration")
def new(request: HttpRequest, kind: type[NewPlanForm]) -> HttpResponse:
    """First what it is, and then its grid. It is saved once that has a row."""
    title = "New configuration" if kind is NewConfigurationForm else "New channel plan"
    form = kind(request.GET if "next" in request.GET else None, initial=request.GET.dict())
    form.fields["name" if request.GET.get("customer") else "customer"].widget.attrs["autofocus"] = (
        True
    )
    if isinstance(form, NewConfigurationForm):
        form.offer(request.GET.get("customer", ""))
    if form.is_valid():
        record = form.record()
        plan = getattr(record, "channel_plan", None)
        if isinstance(record, Configuration) and families.has_form(record.model) and not plan:
            given = {name: request.GET[name] for name in ("customer", "name", "model")}
            return redirect(with_query(url("admin:fleet_configuration_add"), given))
        if request.method == "POST" and request.content_type == "application/json":
            return _posted(request, record)
        with errors_on(form):
            if request.method == "POST":
                with change():
                    refuse_twin(record)
                    record.save()
                return redirect(record)
            context = {"record": record, "can_edit": True}
            if plan:
                context["preview"] = following.preview(record)
            if not plan:
                context["grid"] = _grid(record)
            return show(request, "fleet/new_grid.html", f"{title}: {record}", **context)
    if request.content_type == "application/json":
        return _refusal("Its customer, plan or coverage area was deleted. Start it anew.", 404)
    adding = ListedModelForm.beside(form) if "model" in form.fields else None
    context = {"form": form, "models": catalog.models(), "model_form": adding}
    return show(request, "fleet/new.html", title, **context)
