"""Which benches are online, and their ports."""

from itertools import count
from typing import Any
from urllib.parse import urlencode

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render

from fleet import catalog, families
from fleet.models import Configuration
from programming.models import Bench, Port
from programming.models.benches import is_recent
from programming.running import jobs
from records.findings import Refused, error
from records.pages import key, page, show


@page(post="programming.change_port")
def benches(request: HttpRequest) -> HttpResponse:
    if request.method == "POST":
        return _add(request) if "add" in request.POST else _test(request)
    every = Bench.objects.annotate(online=is_recent("seen_at")).prefetch_related("ports")
    now = [f"{bench.pk} {device}" for bench in every for device, _ in bench.detected]
    # What was there when the page was opened, less what has been pulled out since.
    before = [x for x in now if x in request.GET.getlist("was") or "watching" not in request.GET]
    rows = [_row(bench, before) for bench in every]
    watch = urlencode({"watching": 1, "was": before}, doseq=True)
    if "HX-Request" in request.headers:
        return render(request, "programming/benches_update.html", {"benches": rows, "watch": watch})
    models = [x.name for x in catalog.models().values() if not families.by_maker(x.name)]
    latest = Configuration.objects.filter(model__in=models).order_by("pk").last()
    context = {"benches": rows, "watch": watch, "models": models, "model": latest and latest.model}
    return show(request, "programming/benches.html", "Benches and ports", **context)


def _row(bench: Bench, before: list[str]) -> dict[str, Any]:
    listed = [port for port in bench.ports.all() if port.listed]
    spare = [x for x in bench.detected if x[0] not in {port.url for port in listed}]
    return {
        "bench": bench,
        "ports": listed,
        "new": [x for x in spare if f"{bench.pk} {x[0]}" not in before],
        "earlier": [x for x in spare if f"{bench.pk} {x[0]}" in before],
    }


def _add(request: HttpRequest) -> HttpResponse:
    bench, device = get_object_or_404(Bench, pk=key(request.POST.get("bench"))), request.POST["add"]
    if device not in dict(bench.detected):
        raise Refused(error("stale", "That cable", "It is not plugged in any more. Plug it in."))
    port = bench.ports.filter(url=device).first() or Port(bench=bench, url=device, listed=False)
    if not port.listed:
        taken = set(bench.ports.values_list("name", flat=True))
        port.name = next(name for n in count(1) if (name := f"Cable {n}") not in taken)
        port.listed = True
        port.save()
    messages.success(request, f'That cable is now "{port.name}". Connect a radio, and test it.')
    return redirect("benches")


def _test(request: HttpRequest) -> HttpResponse:
    port = get_object_or_404(Port, pk=key(request.POST.get("test")))
    model = request.POST.get("model", "").replace("\0", "").strip()
    return redirect(jobs.start_test(port, model, request.user.get_username()))
