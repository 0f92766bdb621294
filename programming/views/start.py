"""The page that starts a job."""

from collections.abc import Sequence
from typing import Any

from django.db.models import OuterRef, QuerySet, Subquery
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect

from fleet.models import Radio, Status
from fleet.radios import selection
from fleet.radios.reasons import explain
from fleet.values.ranges import LARGEST
from programming.models import Image, Port, Task
from programming.running import jobs
from programming.running.states import RADIO_ACTIONS, Action
from records.findings import Refused
from records.pages import key, page, show, url

# Past this, radios are connected one by one on the bench page.
MOST_LISTED = 100


@page(post="programming.add_job", get="programming.add_job")
def start(request: HttpRequest) -> HttpResponse:
    chosen = request.POST.get("action") or request.GET.get("action")
    action = Action(chosen) if chosen and chosen in RADIO_ACTIONS else Action.PROGRAM
    image = (
        get_object_or_404(Image, pk=key(request.GET["image"])) if "image" in request.GET else None
    )
    radios = list(
        _selection(request).select_related("configuration__customer")[: jobs.MOST_RADIOS + 1]
    )
    ports = Port.objects.filter(listed=True).select_related("bench").in_bulk()
    problems = []
    if request.method == "POST":
        on = {radio.pk: key(request.POST.get(f"port-{radio.pk}")) for radio in radios}
        options = {
            "exact": "exact" in request.POST,
            "size": min(key(request.POST.get("size")), LARGEST),
        }
        restoring = image if action is Action.RESTORE else None
        tasks = [
            Task(radio=each, port=ports.get(on[each.pk]), image=restoring, options=options)
            for each in radios
        ]
        try:
            selection.refuse_deleted(selection.listed(request), radios)
            if action in (Action.PROGRAM, Action.RESTORE) and "dry_run" not in request.POST:
                jobs.refuse_waiting_restore(radios)
            job = jobs.start(
                action,
                tasks,
                dry_run="dry_run" in request.POST,
                reference=jobs.reference_in(request.POST.get("reference", "")),
                created_by=request.user.get_username(),
            )
        except Refused as refused:
            problems = refused.findings
        else:
            at_bench = ports and any(on[radio.pk] not in ports for radio in radios)
            return redirect(url("bench", job.pk) if at_bench else job)
    else:
        on = _last_ports(radios[:MOST_LISTED], ports)
    explain(radios[:MOST_LISTED])
    return show(
        request,
        "programming/start.html",
        f"{RADIO_ACTIONS[action]} radios",
        rows=[(radio, Status(radio.status), on.get(radio.pk)) for radio in radios[:MOST_LISTED]],
        count=len(radios),
        listed=selection.as_listed(radios),
        ports=sorted(ports.values(), key=str),
        action=action,
        actions=RADIO_ACTIONS.items(),
        image=image,
        findings=problems,
    )


def _selection(request: HttpRequest) -> QuerySet[Radio]:
    if (listed := selection.listed(request)) is not None:
        return Radio.objects.with_status().filter(pk__in=listed)
    given = request.GET
    # A key that is given but is no number has to select nothing, not everything.
    by = {
        name: key(given[name]) or -1
        for name in ("customer", "configuration", "site")
        if name in given
    }
    radios = jobs.select(outdated="outdated" in given, **by)
    if "radios" in given or "selected" in given:  # Named one by one, they need not be in service.
        radios = radios if by or "outdated" in given else Radio.objects.with_status()
    if "radios" in given:
        return radios.filter(pk__in=map(key, given["radios"].split(",")))
    if "selected" in given:
        return radios.filter(pk__in=selection.ticked(request))
    return radios


def _last_ports(radios: Sequence[Radio], ports: dict[int, Any]) -> dict[int, int]:
    """For each radio that was the last one on a port, that port."""
    last = Task.objects.filter(port=OuterRef("pk")).exclude(radio=None).order_by("-id")
    rows = Port.objects.filter(pk__in=ports).annotate(
        radio=Subquery(last.values("radio")[:1]), task=Subquery(last.values("pk")[:1])
    )
    return dict(
        rows.filter(radio__in=[each.pk for each in radios])
        .order_by("task")
        .values_list("radio", "pk")
    )
