"""The bench page: one card for each port, worked from the keyboard or a barcode scanner."""

from typing import Any

from django.db.models import Max
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render

from fleet.models import Radio, Status
from programming import jobs
from programming.models import Job, Port, Task
from programming.models.benches import is_recent
from programming.states import LIVE, RADIO_ACTIONS, State
from records.findings import Refused, error
from records.pages import key, page, show

PHASES = ("backup", "write", "verify")
YES, OK = "yes", "ok"


@page()
def choose(request: HttpRequest) -> HttpResponse:
    running = list(Job.objects.open().filter(action__in=list(RADIO_ACTIONS)).with_tallies()[:20])
    if len(running) == 1:
        return redirect("bench", running[0].pk)
    counts = Radio.objects.count_by_status()
    due = counts[Status.OUT_OF_DATE] + counts[Status.INTERRUPTED]
    return show(request, "programming/choose.html", "Bench", jobs=running, due=due)


@page(post="programming.change_job")
def bench(request: HttpRequest, pk: int) -> HttpResponse:
    job = get_object_or_404(
        Job.objects.filter(action__in=list(RADIO_ACTIONS)).with_tallies(), pk=pk
    )
    if request.method == "POST":
        problem = ""
        try:
            _scan(job, get_object_or_404(Port, pk=key(request.POST.get("port"))), request.POST)
        except Refused as refused:
            problem = refused.brief
        return render(request, "programming/bench_problem.html", {"problem": problem})
    ports = Port.objects.filter(listed=True).select_related("bench")
    benches = sorted({port.bench for port in ports}, key=str)
    if chosen := key(request.GET.get("bench")):
        ports = ports.filter(bench=chosen)
    context = {
        "job": job,
        "cards": _cards(job, ports.annotate(online=is_recent("bench__seen_at"))),
        "waiting": job.tasks.filter(state=State.WAITING).select_related("radio")[:40],
        "phases": PHASES,
    }
    if "HX-Request" in request.headers:
        return render(request, "programming/bench_update.html", context)
    return show(
        request,
        "programming/bench.html",
        f"Bench: {job}",
        benches=benches,
        chosen=chosen,
        **context,
    )


def _cards(job: Job, ports: Any) -> list[tuple[Port, Task | None]]:
    """Each port with what is on it now, or else with this job's last result there."""
    shown = job.tasks.exclude(port=None).order_by().values("port").annotate(last=Max("beat_at"))
    latest = Task.objects.filter(job=job, beat_at__in=shown.values("last")).order_by("beat_at")
    tasks = [*latest.for_display(), *Task.objects.filter(state__in=LIVE).for_display()]
    by_port = {task.port_id: task for task in tasks}
    return [(port, by_port.get(port.pk)) for port in ports]


def _scan(job: Job, port: Port, given: Any) -> None:
    serial = given.get("serial", "").replace("\0", "").strip()
    if "awaiting" in given and serial.casefold() in ("", OK):
        waiting = get_object_or_404(port.tasks, pk=key(given.get("task")))
        jobs.proceed(waiting, key(given["awaiting"]))
        return
    if not serial:
        return
    if serial.casefold() == YES:
        # Only the question that the technician has on the screen.
        asking = job.tasks.filter(pk=key(given.get("asking")), port=port, retried=False)
        if (task := asking.exclude(question="").first()) and task.radio:
            jobs.connect(job, task.radio, port, accept_changes=True)
            return
    if not (radio := Radio.objects.by_serial(serial)):
        message = "There is no radio with this serial. Scan it again, or add the radio first."
        raise Refused(error("unknown-name", f'"{serial[:64]}"', message))
    jobs.connect(job, radio, port)
