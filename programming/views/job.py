"""A job's page, its report, and its buttons."""

from typing import Any

from django.contrib import messages
from django.core.paginator import Paginator
from django.db.models import Case, Count, Q, When
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect

from fleet.held.views import rollout
from programming.models import Job
from programming.running import jobs
from programming.running.states import FAILURES, LIVE, SUCCESSES, State
from records.findings import Refused, counted, error
from records.pages import key, page, show


@page(post="programming.change_job")
def job(request: HttpRequest, pk: int) -> HttpResponse:
    shown = get_object_or_404(Job.objects.with_tallies(), pk=pk)
    if request.method == "POST":
        _press(request, shown)
        return redirect(shown)
    tasks = shown.tasks.filter(retried=False).for_display()
    if shown.total > 100:
        urgency = Case(When(state__in=LIVE, then=0), When(state__in=FAILURES, then=1), default=2)
        tasks = tasks.order_by(urgency, "id")
    else:
        tasks = tasks.order_by("serial", "id")
    return show(
        request,
        "programming/job.html",
        str(shown),
        job=shown,
        tasks=Paginator(tasks, 100).get_page(request.GET.get("page")),
        customers=_by_customer(shown),
        waiting=shown.tasks.filter(state=State.WAITING).exists(),
    )


def _by_customer(shown: Job) -> Any:
    own = shown.tasks.standing().exclude(radio=None).order_by("customer_name")
    tallies = {"total": Count("pk"), "done": Count("pk", filter=Q(state__in=SUCCESSES))}
    return own.values("customer_name").annotate(**tallies)


@page()
def missing(request: HttpRequest, pk: int) -> HttpResponse:
    shown = get_object_or_404(Job, pk=pk)
    own = shown.tasks.standing().exclude(radio=None)
    rows = own.values_list("customer_name", "serial", "label", "state")
    customers = rollout((*row[:3], row[3] in SUCCESSES) for row in rows)
    title = f"Radios that job {pk} still needs"
    return show(request, "programming/rollout.html", title, job=shown, customers=customers)


def _press(request: HttpRequest, shown: Job) -> None:
    if "cancel" in request.POST:
        jobs.cancel(shown)
        messages.success(request, "Cancelled. A write that has begun goes on to its end.")
    elif "reference" in request.POST:
        wanted = jobs.reference_in(request.POST["reference"])
        if shown.reference not in (request.POST.get("was"), wanted):
            message = f'Its reference was set to "{shown.reference}" meanwhile. Enter yours again.'
            raise Refused(error("stale", shown, message))
        shown.of_visit.update(reference=wanted)
    elif "retry" in request.POST:
        messages.success(request, f"Retrying {counted(jobs.retry(shown), 'radio')}.")
    elif "proceed" in request.POST:
        pk, _, transfer = request.POST["proceed"].partition(":")
        jobs.proceed(get_object_or_404(shown.tasks, pk=key(pk)), key(transfer))
    else:
        asking = shown.tasks.filter(retried=False, port__isnull=False, radio__isnull=False)
        task = get_object_or_404(asking, pk=key(request.POST.get("accept")))
        assert task.radio and task.port
        jobs.connect(shown, task.radio, task.port, accept_changes=True)
