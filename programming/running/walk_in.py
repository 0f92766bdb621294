"""The bench with no job: a radio that is scanned is programmed if it needs it, or else verified."""

from typing import Any

from django.utils import timezone

from fleet import families
from fleet.models import Life, Radio, Status
from programming.models import Job, Port, Task
from programming.running import jobs
from programming.running.states import RADIO_ACTIONS, Action, State
from records.changes import change
from records.findings import Refused, error


def scanned(radio: Radio, port: Port, by: str, reference: str = "") -> Task:
    """A job that waits to program it gets it. Else it joins today's job of this technician."""
    with change():
        radio = Radio.objects.with_status().get(pk=radio.pk)
        waiting = radio.tasks.filter(
            state=State.WAITING, job__action=Action.PROGRAM, job__dry_run=False
        )
        if families.by_maker(radio.model):
            message = "Its maker's software programs it. Print its worksheet from its page."
            raise Refused(error("conflict", radio, message))
        check(radio)
        jobs.refuse_waiting_restore([radio])
        if task := waiting.first():
            return jobs.connect(task.job, radio, port)
        action = Action.VERIFY if radio.status == Status.CURRENT else Action.PROGRAM
        title = f"{RADIO_ACTIONS[action]} at the bench, {(today := timezone.localdate())}"
        own: dict[str, Any] = {"title": title, "action": action, "created_by": by, "visit": today}
        own["reference"] = jobs.reference_in(reference)
        job = Job.objects.filter(**own).first() or Job.objects.create(**own)
        if not job.tasks.filter(radio=radio, retried=False).exists():
            Task.objects.create(job=job, radio=radio)
            job.tasks.filter(radio=radio, retried=False).stamp()
        return jobs.connect(job, radio, port)


def check(radio: Radio) -> None:
    configuration = radio.assigned
    if radio.state in (Life.LOST, Life.RETIRED):
        message = f"It is recorded as {radio.state}. Put it into service on its page first."
    elif configuration.customer.archived:
        message = (
            f"{configuration.customer} is archived. Bring that customer back on its page, or move "
            "the radio to another."
        )
    else:
        return
    raise Refused(error("conflict", radio, message))
