"""The bench page: one card for each port, worked from the keyboard or a barcode scanner."""

from datetime import timedelta
from typing import Any

from django import forms
from django.db.models import Max, Q
from django.db.models.functions import Now
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, render
from django.utils import timezone

from fleet import catalog, families
from fleet.models import Configuration, Customer, Radio, Status
from fleet.pages.paper import show_labels
from fleet.radios.forms import ConfigurationField, add
from programming import adoption, worksheets
from programming.cables import near_end
from programming.models import Job, Port, Task
from programming.models.benches import is_recent
from programming.running import jobs, walk_in
from programming.running.states import FAILURES, LIVE, RADIO_ACTIONS, State
from records.changes import change
from records.findings import Refused, error, suggestion
from records.pages import key, page, show

PHASES = ("backup", "write", "verify")
YES, OK = "yes", "ok"
_NO_SUCH_RADIO = "There is no radio with this serial. Scan it again, or add the radio first."


class _Unknown(Refused):
    """No radio has the serial that was scanned."""


class NewRadioForm(forms.Form):
    configuration = ConfigurationField(required=False, label="Add it to")
    customer = forms.ModelChoiceField(
        Customer.objects.filter(archived=False), required=False, label="Or read it, for"
    )
    model = forms.CharField(required=False, widget=forms.TextInput({"list": "models"}))


@page(post="programming.change_job")
def choose(request: HttpRequest) -> HttpResponse:
    """The bench with no job."""
    if request.method == "POST":
        return _answer(request, None)
    if "HX-Request" in request.headers:
        return _page(request, None)
    counts = Radio.objects.count_by_status()
    running = Job.objects.open().filter(action__in=list(RADIO_ACTIONS)).with_tallies()[:20]
    due = counts[Status.OUT_OF_DATE] + counts[Status.INTERRUPTED]
    names = [each.name for each in catalog.models().values() if each.driver]
    today = {"job__visit": timezone.localdate(), "job__created_by": request.user.get_username()}
    last = Task.objects.filter(**today).values_list("job__reference", flat=True).last()
    return _page(request, None, jobs=running, due=due, models=names, reference=last or "")


@page(post="programming.change_job")
def bench(request: HttpRequest, pk: int) -> HttpResponse:
    job = get_object_or_404(
        Job.objects.filter(action__in=list(RADIO_ACTIONS)).with_tallies(), pk=pk
    )
    return _answer(request, job) if request.method == "POST" else _page(request, job)


def _page(request: HttpRequest, job: Job | None, **more: Any) -> HttpResponse:
    shown = Q(listed=True)
    if "HX-Request" in request.headers:  # A card that is on the page has to say that it is gone.
        shown |= Q(url__startswith=f"{near_end.SCHEME}://")
    ports = Port.objects.filter(shown).select_related("bench")
    benches = sorted({port.bench for port in ports}, key=str)
    if chosen := key(request.GET.get("bench")):
        ports = ports.filter(bench=chosen)
    context: dict[str, Any] = {
        "job": job,
        "cards": _cards(job, ports.annotate(online=is_recent("bench__seen_at"))),
        "waiting": job and job.tasks.filter(state=State.WAITING).select_related("radio")[:40],
        "phases": PHASES,
        "failures": FAILURES,
    }
    if "HX-Request" in request.headers:
        return render(request, "programming/bench_update.html", context)
    by_maker = filter(families.by_maker, catalog.every_fixed())
    context["signs"] = Configuration.objects.filter(model__in=list(by_maker)).exists()
    context |= {"benches": benches, "chosen": chosen, **more}
    return show(request, "programming/bench.html", f"Bench: {job}" if job else "Bench", **context)


def _cards(job: Job | None, ports: Any) -> list[tuple[Port, Task | None]]:
    """Each port with what is on it now, or else with its last result: this job's, or today's."""
    today = Task.objects.filter(job__in=Job.objects.filter(created_at__gt=Now() - timedelta(1)))
    own = (job.tasks.all() if job else today).exclude(port=None)
    own = own.exclude(
        off_report=True, question__gt=""
    )  # It was the wrong radio, so nothing is asked.
    shown = own.order_by().values("port").annotate(last=Max("beat_at"))
    latest = own.filter(beat_at__in=shown.values("last")).order_by("beat_at")
    tasks = [*latest.for_display(), *Task.objects.filter(state__in=LIVE).for_display()]
    by_port = {task.port_id: task for task in tasks}
    return [(port, by_port.get(port.pk)) for port in ports]


def _answer(request: HttpRequest, job: Job | None) -> HttpResponse:
    given = request.POST
    serial, by = given.get("serial", "").replace("\0", "").strip(), request.user.get_username()
    port = get_object_or_404(Port, pk=key(given["port"])) if given.get("port") else None
    context: dict[str, Any] = {}
    try:
        if signing := _sign(request, serial, has_port=bool(port)):
            return render(request, "programming/bench_sign_off.html", signing)
        if not port:
            return render(request, "programming/bench_problem.html")
        if given.get("again") or given.get("yes"):
            _again(job, port, given)
        elif not serial and given.get("unknown") and not job:
            _introduce(port, given, by)
        else:
            _scan(job, port, serial, given, by)
    except Refused as refused:
        context["problem"] = refused.brief
        unknown = serial if isinstance(refused, _Unknown) else not serial and given.get("unknown")
        if unknown and port and not job:
            initial = {"configuration": _last_configuration(port)} if serial else given.dict()
            form = NewRadioForm(initial=initial, auto_id=f"new-{port.pk}-%s")
            context |= {"unknown": unknown, "form": form}
    return render(request, "programming/bench_problem.html", context)


def _sign(request: HttpRequest, serial: str, *, has_port: bool) -> dict[str, Any] | None:
    """For a radio that its maker's software programs.

    One scan shows it, and a second signs it off.
    """
    given, shown = request.POST, Radio.objects.with_status().select_related("configuration")
    asked = shown.filter(pk=key(given.get("signing"))).first() if "signing" in given else None
    radio = shown.by_serial(serial) if serial else asked if given.get("do") == "sign" else None
    if not (radio and families.by_maker(radio.model)):
        if serial and not has_port:
            why = "Fleetplug programs it itself. Scan it on its cable's card."
            raise Refused(error("invalid", f'"{serial[:64]}"', why if radio else _NO_SUCH_RADIO))
        return None
    walk_in.check(radio)
    if radio != asked:
        return {"radio": radio, "sheet": worksheets.worksheets([radio])[0]}
    by, file = request.user.get_username(), request.FILES.get("file")
    code, reference = given.get("code", ""), jobs.reference_in(given.get("reference", ""))
    return {"radio": radio, "task": worksheets.sign_off(radio, code, by, file, reference)}


def _last_configuration(port: Port) -> int | None:
    """Only this cable's work of today is a safe guess. Any other may be another customer's."""
    today = port.tasks.filter(started_at__gt=Now() - timedelta(hours=12)).exclude(radio=None)
    return today.order_by("-started_at").values_list("radio__configuration", flat=True).first()


def _again(job: Job | None, port: Port, given: Any) -> None:
    """Only the task that the technician has on the screen, and only if nothing has followed it."""
    task = get_object_or_404(port.tasks, pk=key(given.get("again") or given.get("yes")))
    later = port.tasks.filter(started_at__gt=task.started_at or task.finished_at or Now())
    if task.retried or later.exists() or not task.radio:
        message = "Something else has been done since. Scan the radio that is on the cable."
        raise Refused(error("stale", port, message))
    if not job:
        walk_in.check(task.radio)
    jobs.connect(task.job, task.radio, port, accept_changes="yes" in given)


def _scan(job: Job | None, port: Port, serial: str, given: Any, by: str) -> None:
    if "awaiting" in given and serial.casefold() in ("", OK):
        waiting = get_object_or_404(port.tasks, pk=key(given.get("task")))
        jobs.proceed(waiting, key(given["awaiting"]))
        return
    if not serial:
        return
    if serial.casefold() == YES:
        # Only the question that the technician has on the screen.
        asking = port.tasks.filter(pk=key(given.get("asking")), retried=False)
        if (task := asking.exclude(question="").first()) and task.radio:
            jobs.connect(job or task.job, task.radio, port, accept_changes=True)
            return
    if not (radio := Radio.objects.by_serial(serial)):
        way_out = "add the radio first" if job else "add it here"
        alike = Radio.objects.filter(configuration=_last_configuration(port) or 0)[:1000]
        nearest = suggestion(serial, alike.values_list("serial", flat=True), cutoff=0.7)
        message = f"There is no radio with this serial.{nearest} Scan it again, or {way_out}."
        raise _Unknown(error("unknown-name", f'"{serial[:64]}"', message))
    if job:
        jobs.connect(job, radio, port)
    else:
        walk_in.scanned(radio, port, by, given.get("reference", ""))


def _introduce(port: Port, given: Any, by: str) -> None:
    """Only a button does it, so that a stray Enter writes no stranger's radio."""
    (form := NewRadioForm(given)).is_valid()
    chosen, serial = form.cleaned_data, given["unknown"].replace("\0", "")
    if given.get("do") == "add" and chosen.get("configuration"):
        with change():
            (radio,) = add(chosen["configuration"], [(serial, "")], move=False)
            walk_in.scanned(radio, port, by, given.get("reference", ""))
    elif given.get("do") == "take-on" and chosen.get("customer"):
        visit = {"by": by, "reference": given.get("reference", "")}
        adoption.from_port(chosen["customer"], chosen.get("model", ""), port, "", serial, **visit)
    else:
        message = "Choose its configuration, or its customer and model, and press that button."
        raise Refused(error("required", f'"{serial[:64]}"', message))


@page()
def port_labels(request: HttpRequest) -> HttpResponse:
    ports = Port.objects.filter(listed=True).select_related("bench")
    return show_labels(request, "Labels for ports", ((x.name, x.bench.name) for x in ports))
