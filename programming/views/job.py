"""A job's page, its report, and its buttons."""

from django.contrib import messages
from django.core.paginator import Paginator
from django.db.models import Case, When
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect

from programming import jobs
from programming.models import Job
from programming.states import FAILURES, LIVE, State
from records.findings import counted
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
        waiting=shown.tasks.filter(state=State.WAITING).exists(),
    )


def _press(request: HttpRequest, shown: Job) -> None:
    if "cancel" in request.POST:
        jobs.cancel(shown)
        messages.success(request, "Cancelled. A write that has begun goes on to its end.")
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


@page()
def report(request: HttpRequest, pk: int) -> HttpResponse:
    shown = get_object_or_404(Job.objects.with_tallies(), pk=pk)
    tasks = shown.tasks.filter(retried=False).exclude(radio=None).for_display()
    tasks = tasks.order_by("customer_name", "serial", "id")
    return show(request, "programming/report.html", f"Report of job {pk}", job=shown, tasks=tasks)
