from typing import Any

from django.db.models import Count, Q
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.views.decorators.http import require_POST

from fleet import resolve
from fleet.channel_plans import twins
from fleet.channel_plans.matrix import matrix
from fleet.models import (
    Channel,
    Customer,
    Mode,
    Radio,
    SentPersonality,
    ServiceNote,
    Shop,
    TalkGroup,
)
from fleet.models.modes import TALK_GROUP_ROLES
from fleet.pages.listing import compared
from fleet.personality import Personality
from fleet.plans import plan_of
from fleet.radios.reasons import explain
from fleet.rules import check_configuration
from records.findings import ERROR
from records.models import StoredFinding
from records.pages import page, show, show_record
from sites.models import Site

SHOWN = 100


@page()
def customer(request: HttpRequest, pk: int) -> HttpResponse:
    record = get_object_or_404(Customer, pk=pk)
    radios = Radio.objects.filter(configuration__customer=record)
    about = Q(kind="fleet.customer", record_id=pk)
    for own in (
        record.configurations,
        record.channels,
        record.talk_groups,
        record.licenses,
        radios,
    ):
        about |= Q(kind=own.model._meta.label_lower, record_id__in=own.values("pk"))
    context = {
        "statuses": radios.count_by_status().items(),
        "configurations": record.configurations.select_related("channel_plan")
        .annotate(radio_count=Count("radios"))
        .order_by("name")[:SHOWN],
        "channel_plans": record.channel_plans.annotate(size=Count("entries")).order_by("name"),
        "channels": record.channels.all()[: SHOWN + 1],
        "talk_groups": record.talk_groups.select_related("home__site")[: SHOWN + 1],
        "dmr_groups": record.dmr_groups.all()[:SHOWN],
        "findings": StoredFinding.objects.filter(about).each_once()[:SHOWN],
        "linked": True,
        "has_twins": twins.may_have_twins(record),
        "has_sites": Site.objects.exists(),
    }
    return show_record(request, record, "fleet/customer.html", **context)


@page()
def channel_matrix(request: HttpRequest, pk: int) -> HttpResponse:
    record = get_object_or_404(Customer, pk=pk)
    title = f"Who has which channel at {record}"
    return show(request, "fleet/matrix.html", title, record=record, **matrix(record))


def wanted_by(configuration: Any) -> Personality | None:
    """None while it has an error."""
    plan = plan_of(configuration)
    faulty = any(each.severity == ERROR for each in check_configuration(plan))
    return None if faulty else resolve.personality(plan)


@page()
def radio(request: HttpRequest, pk: int) -> HttpResponse:
    if Radio.with_deleted.filter(pk=pk).exclude(deleted_at=None).exists():
        return redirect("deleted-radio", pk)
    record = get_object_or_404(Radio.objects.with_status().select_related("configuration"), pk=pk)
    explain([record])
    held = SentPersonality.known({record.written_digest}).get(record.written_digest)
    held = None if record.interrupted else held  # A cut write left some of the old and the new.
    rows = compared(held, wanted_by(record.configuration) if record.configuration else None)
    context = {"rows": rows, "known": held is not None, "fields": sorted(record.fields.items())}
    context["left_alone"] = held.keep if held else ""
    return show_record(request, record, "fleet/radio.html", **context)


@page(post="fleet.add_servicenote")
@require_POST
def add_note(request: HttpRequest, pk: int) -> HttpResponse:
    record, text = get_object_or_404(Radio.objects, pk=pk), request.POST.get("text", "")
    by = request.user.get_username()
    ServiceNote(radio=record, technician=by, text=text.replace("\r\n", "\n").strip()).save()
    return redirect(record)


@page()
def channel(request: HttpRequest, pk: int) -> HttpResponse:
    record = get_object_or_404(Channel, pk=pk)
    context = {
        "uses": [(mode, "") for mode in _with_radios(record.modes.all())],
        "statuses": Radio.objects.with_channel(pk).count_by_status().items(),
        "entries": record.plan_entries.select_related("plan"),
    }
    return show_record(request, record, "fleet/channel.html", **context)


@page()
def talk_group(request: HttpRequest, pk: int) -> HttpResponse:
    record = get_object_or_404(TalkGroup, pk=pk)
    uses = [
        (mode, Mode._meta.get_field(role).verbose_name)  # type: ignore[union-attr]
        for role in TALK_GROUP_ROLES
        for mode in _with_radios(Mode.objects.filter(**{role: record}))
    ]
    return show_record(request, record, "fleet/talk_group.html", uses=uses)


def _with_radios(modes: Any) -> Any:
    counted = modes.annotate(radio_count=Count("configuration__radios"))
    return counted.select_related("configuration__customer").order_by("configuration", "number")[
        :SHOWN
    ]


@page()
def shop(request: HttpRequest) -> HttpResponse:
    own = Shop.objects.first()
    return redirect(own) if own else redirect("admin:fleet_shop_add")
