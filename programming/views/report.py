"""The report that a customer signs: of one job, or of a visit to the bench."""

import re
from collections import defaultdict
from dataclasses import dataclass
from itertools import groupby
from operator import itemgetter
from typing import Any

from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect

from fleet.models import SentPersonality, Shop
from fleet.pages.listing import lines
from fleet.personality import Personality
from programming.models import Image, Job, Task
from programming.running.states import OPEN, SUCCESSES, Action, State
from records.findings import listing
from records.pages import key, page, show

_WRITES = (State.PROGRAMMED, State.RESTORED)
# Lines of a task's changes that only a technician has a use for. The job's page has them.
_TECHNICAL = re.compile(
    r"is brought up to date$|^bytes outside|goes from number|(receive|scan) list|alarm may|^its "
    r"own ID is"
)


@dataclass
class Line:
    """All that was done to one radio, in order."""

    tasks: list[Task]

    @property
    def last(self) -> Task:
        return self.tasks[-1]

    @property
    def result(self) -> tuple[str, str]:
        """As a color and as words. Checking a radio does not undo that it was programmed."""
        if self.last.state in OPEN:
            return State.WAITING, "Not done yet"
        if self.last.is_half_written:
            return State.FAILED, "Half written. Do not use it."
        if self.last.state not in SUCCESSES or self.last.question:
            return State.FAILED, "Not done"
        if self.last.job.dry_run:
            return self.last.result
        if written := [each for each in self.tasks if each.state in _WRITES]:
            return written[-1].result
        if any(x.job.action == Action.ADOPT and x.state in SUCCESSES for x in self.tasks):
            return State.READ, "Taken on"
        if self.last.job.action == Action.READ:
            return State.READ, "Read"
        return State.VERIFIED, "Verified"

    @property
    def changes(self) -> list[tuple[str, ...]]:
        """For each write. A take-on's notes are no changes."""
        done = [x for x in self.tasks if x.state in _WRITES or (x is self.last and x.job.dry_run)]
        told = (tuple(x for x in each.changes if not _TECHNICAL.search(x)) for each in done)
        return list(filter(None, told))


@page(post="programming.change_job")
def report(request: HttpRequest, pk: int) -> HttpResponse:
    job = get_object_or_404(Job.objects.with_tallies(), pk=pk)
    tasks = Task.objects.filter(job__in=job.of_visit).exclude(radio=None)
    if request.method == "POST":
        _leave_off(tasks, request.POST)
        return redirect(request.path)
    every = _lines(tasks)
    listed = [each for each in every if not each.last.off_report]
    found = Image.objects.filter(task__in=tasks.filter(job__action=Action.ADOPT))
    taken_on = dict(found.values_list("task", "digest"))
    for line in listed:
        line.last.digest = taken_on.get(line.last.pk, line.last.digest)
    sent = SentPersonality.known({each.last.digest for each in listed})
    sections = [
        _section(customer, list(own), sent)
        for customer, own in groupby(listed, lambda line: line.last.customer_name)
    ]
    context = {"job": job, "sections": sections, "shop": Shop.objects.first()}
    context["tasks"] = lasts = [each.last for each in listed]
    context["left_off"] = [each.last for each in every if each.last.off_report]
    context["since"] = _written_since(tasks, lasts)
    title = "Report of the visit" if job.visit else f"Report of job {pk}"
    return show(request, "programming/report.html", title, **context)


def _written_since(tasks: QuerySet[Task], listed: list[Task]) -> list[Task]:
    """For each of those radios that another job has written to afterwards, the last such task."""
    ended = {each.radio_id: each.finished_at for each in listed}
    writes = Task.objects.filter(radio__in=tasks.values("radio"), writing=True)
    others = writes.exclude(pk__in=tasks).exclude(finished_at=None).order_by("finished_at")
    last = {each.radio_id: each for each in others.for_display()}
    return [x for pk, x in last.items() if (at := ended.get(pk)) and at < (x.finished_at or at)]


def _leave_off(tasks: QuerySet[Task], given: Any) -> None:
    """A later scan of that radio is on the report again."""
    chosen = tasks.filter(pk=key(given.get("off") or given.get("on")))
    chosen.update(off_report="off" in given)


def _lines(tasks: Any) -> list[Line]:
    by_radio = defaultdict(list)
    for task in tasks.for_display().order_by("id"):
        by_radio[task.customer_name, task.radio_id].append(task)
    found = (Line(own) for own in by_radio.values() if not own[-1].retried)
    return sorted(found, key=lambda line: (line.last.customer_name, line.last.serial))


def _section(customer: str, own: list[Line], sent: dict[str, Personality]) -> dict[str, Any]:
    """Radios that changed alike are told together, and so are those that hold the same."""
    changed, holding = defaultdict(list), defaultdict(list)
    for line in own:
        task = line.last
        for turn, changes in enumerate(line.changes):
            changed[turn, changes, task.model].append(task.serial)
        if task.digest in sent and task.state in SUCCESSES and not task.job.dry_run:
            holding[task.configuration_name, task.digest].append(task.serial)
    licenses = {name for line in own for name in line.last.options.get("licenses", ())}
    return {
        "customer": customer,
        "lines": own,
        "licenses": listing(sorted(licenses)),
        "changes": [
            (listing(changed[alike]), *alike) for alike in sorted(changed, key=itemgetter(0))
        ],
        "lists": [
            (name, listing(each), lines(sent[x]), sent[x].keep)
            for (name, x), each in holding.items()
        ],
    }
