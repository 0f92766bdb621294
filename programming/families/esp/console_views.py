from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render

from programming.families.esp import console_task
from programming.families.esp.driver.console import PTT_S
from programming.families.esp.driver.remote import CONTROLS
from programming.families.esp.forms import CommandForm, ConsoleForm
from programming.models import Task
from programming.running import jobs
from programming.running.states import LIVE
from records.findings import Refused
from records.pages import page, show


@page(post="programming.add_job")
def choose(request: HttpRequest) -> HttpResponse:
    live = console_task.tasks().filter(state__in=LIVE)
    if (form := ConsoleForm(request.POST or None)).is_valid():
        port = form.cleaned_data["port"]
        task = live.filter(port=port).first()
        job = task.job if task else console_task.start(port, request.user.get_username())
        return redirect("console", job.pk)
    return show(request, "programming/console_choose.html", "Remote console", form=form, live=live)


def _command(request: HttpRequest, task: Task) -> str:
    if "close" in request.POST:
        jobs.cancel(task.job)
        return ""
    if not (form := CommandForm(request.POST)).is_valid():
        return "Give a whole number."
    try:
        console_task.send(task, **form.cleaned_data)
    except Refused as refused:
        return refused.brief
    return ""


@page(post="programming.change_job", lock=False)  # Releasing PTT waits for nobody.
def session(request: HttpRequest, pk: int) -> HttpResponse:
    task = get_object_or_404(console_task.tasks(), job=pk)
    if request.method == "POST":
        return render(
            request, "programming/bench_problem.html", {"problem": _command(request, task)}
        )
    view = console_task.look(task, request.user.has_perm("programming.change_job"))
    controls = [(name, each, view["controls"].get(name, 0)) for name, each in CONTROLS.items()]
    context = {"task": task, "view": view, "controls": controls, "ptt_s": int(PTT_S)}
    if "HX-Request" in request.headers:
        return render(request, "programming/console_state.html", context)
    return show(request, "programming/console.html", f"Remote console on {task.port}", **context)
