from collections import defaultdict
from collections.abc import Iterable
from typing import Any

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.utils import timezone

from fleet.held import holding
from fleet.models import HeldChange, Radio, Status
from records.editing.impact import fingerprint
from records.findings import Refused, error
from records.pages import page, show

State = HeldChange.State
_AT_ONCE = 5_000


def rollout(radios: Iterable[tuple[str, str, str, bool]]) -> list[dict[str, Any]]:
    """Each radio is its customer, serial and label, and whether it is done."""
    found: dict[str, list[Any]] = defaultdict(list)
    for customer, *rest in sorted(radios):
        found[customer].append(rest)
    return [
        {"customer": name, "total": len(own), "done": sum(x[2] for x in own)}
        | {"missing": [x[:2] for x in own if not x[2]]}
        for name, own in found.items()
    ]


def _radios(held: HeldChange) -> Iterable[tuple[str, str, str, bool]]:
    columns = ("configuration__customer__name", "serial", "label", "status")
    for at in range(0, len(held.serials), _AT_ONCE):
        own = (
            Radio.objects.in_service().with_status().filter(serial__in=held.serials[at:][:_AT_ONCE])
        )
        # One that a later change has outdated again has this change all the same.
        since = {"tasks__state": "programmed", "tasks__started_at__gte": held.ended_at}
        written = set(own.filter(**since).values_list("serial", flat=True))
        for customer, serial, label, status in own.values_list(*columns):
            yield customer, serial, label, status == Status.CURRENT or serial in written


@page(post="fleet.change_configuration")
def held_change(request: HttpRequest, pk: int) -> HttpResponse:
    held = get_object_or_404(HeldChange, pk=pk)
    waits = held.state == State.WAITING
    obstacles = holding.obstacles(held) if waits else []
    shown = fingerprint(held.state, held.due_on, held.impact, obstacles)
    if request.method == "POST":
        if request.POST.get("shown") != shown:
            message = "It has changed since you opened this page, so nothing was done. Look again."
            raise Refused(error("stale", held, message))
        _press(request, held)
        return redirect(held)
    context = {"held": held, "obstacles": obstacles, "shown": shown}
    context["customers"] = [] if waits else rollout(_radios(held))
    return show(request, "fleet/held_change.html", str(held), **context)


def _press(request: HttpRequest, held: HeldChange) -> None:
    row, pressed = HeldChange.objects.filter(pk=held.pk), request.POST.get("do")
    if held.state != State.WAITING:
        row.update(noted=True)
    elif pressed == "apply":
        holding.apply(held.pk)
    elif pressed == "drop":
        row.update(state=State.DROPPED, noted=True, ended_at=timezone.now())
    else:
        row.update(due_on=holding.parse_date(request.POST.get("due_on")))
        messages.success(request, "It has its new date.")
