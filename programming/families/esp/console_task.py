"""The remote console as a task: commands come in, and the radio's state goes out, by database."""

import time
from concurrent.futures import ThreadPoolExecutor, wait
from typing import Any

from django.db.models import F, QuerySet

from programming.cables.port import PortSettings
from programming.families.esp.driver.console import Console
from programming.families.esp.driver.remote import CONTROLS
from programming.models import Job, Port, Task
from programming.running import jobs
from programming.running.journal import TaskJournal
from programming.running.states import Action, State
from programming.writing.procedure import Outcome
from records.findings import Refused, error

POLL_S = 0.1


def start(port: Port, by: str) -> Job:
    return jobs.start(Action.CONSOLE, [Task(port=port)], created_by=by)


def tasks() -> QuerySet[Task]:
    return Task.objects.for_display().filter(job__action=Action.CONSOLE, retried=False)


def look(task: Task, watching: bool) -> dict[str, Any]:
    """Only the looks of someone who could release PTT count as watching."""
    if watching and task.state == State.RUNNING:
        Task.objects.filter(pk=task.pk).update(looks=F("looks") + 1)
    view = task.options.get("view", {"controls": {}, "reports": []})
    return {"id": task.job_id, "state": task.state, "message": task.remark, **view}


def send(task: Task, control: str, value: int, confirm: bool) -> None:
    if not 0 <= value <= (most := CONTROLS[control].most):
        raise Refused(
            error("invalid", CONTROLS[control].label, f"It is {value}. Use 0 to {most}.", "value")
        )
    if control == "ptt" and value and not confirm:
        message = "This puts the radio on the air. Connect an antenna or a load, and confirm."
        raise Refused(error("required", "PTT", message, "confirm"))
    if task.state != State.RUNNING:
        raise Refused(
            error("conflict", "The console", "It is not open. Wait for it, or open a new one.")
        )
    look(task, watching=True)
    task.commands.create(control=control, value=value)


def run(journal: TaskJournal, line: PortSettings) -> Outcome:
    console, looks, shown = Console(line), 0, None
    with ThreadPoolExecutor(1) as pool:
        session = pool.submit(console.run)
        try:
            while not wait([session], POLL_S).done:
                task = journal.row.get()
                console.closing = journal.cancelling or task.state != State.RUNNING
                commands = list(task.commands.all())
                if task.looks != looks or commands:
                    console.watched_at, looks = time.monotonic(), task.looks
                for command in commands:
                    command.delete()
                    console.commands.put((command.control, command.value))
                if (view := console.view) != shown:
                    journal.row.update(options={"view": (shown := view)})
        finally:
            console.closing = True
        session.result()
    words = "The console is closed, its overrides are off, and the radio is as it was found."
    return Outcome(State.READ, words)
