"""The commands that run a job on this machine's ports, with a worker of their own."""

import os
import sys
import time
from argparse import Namespace
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any

from rich.console import Console
from rich.progress import BarColumn, Progress, TextColumn

from fleet.models import Customer, Radio
from fleetplug import datafolder
from fleetplug.cli.records import progress_bar
from programming import adoption, equipment
from programming.images import uploading
from programming.models import Image, Job, Kind, Port, Task
from programming.moving_in import opening, taking
from programming.running import jobs
from programming.running.states import OPEN, SUCCESSES, Action, State
from programming.running.worker import Worker
from records import folders
from records.changes import change
from records.files import read_file
from records.findings import Finding, Refused, error
from records.terminal import complain, plain, say, show_json, show_table

BY = "command line"


def program(args: Namespace) -> bool:
    return _failed(_run(Action.PROGRAM, args))


def verify(args: Namespace) -> bool:
    return _failed(_run(Action.VERIFY, args))


def restore(args: Namespace) -> bool:
    return _failed(_run(Action.RESTORE, args))


def read(args: Namespace) -> bool:
    if args.output and (args.output.is_dir() or not os.access(args.output.parent, os.W_OK)):
        message = "Cannot write there. Name a file in a folder that exists."
        raise Refused(error("invalid", str(args.output), message))
    if args.output:
        datafolder.refuse_own_file(args.output)
    tasks = _run(Action.READ, args)
    if args.output and not _failed(tasks):
        if (image := Image.objects.filter(task=tasks[0]).latest("id")).is_anothers:
            message = (
                "It was not written, as that is another radio's memory. Connect the right one."
            )
            raise Refused(error("conflict", str(args.output), message))
        datafolder.write_whole(args.output, image.data)
    return _failed(tasks)


def _adopt_folder(args: Namespace) -> bool:
    if args.serial or args.name:
        message = "Each file's name is its radio's serial. Leave --serial and --name out."
        raise Refused(error("invalid", args.source, message))
    customer = args.customer and Customer.objects.named(args.customer).name
    with progress_bar() as bar:
        step = bar.add_task("Reading")

        def tell(done: int, total: int) -> None:
            bar.update(step, completed=done, total=total)

        found = opening.read(folders.on_disk(Path(args.source)), customer or "", tell)
        follow = {each.path for each in found} if args.follow else set()
        report = taking.take_on(found, follow, dry_run=args.dry_run, progress=tell)
    say(*report.lines())
    return report.failed


def adopt(args: Namespace) -> bool:
    if not args.model and folders.is_folder(Path(args.source)):
        return _adopt_folder(args)
    if not args.customer or args.dry_run or args.follow:
        message = "Say whose radio it is, with --customer NAME."
        if args.dry_run or args.follow:
            message = "--dry-run and --follow are only for a folder. Leave that out for one radio."
        raise Refused(error("required", args.source, message))
    customer = Customer.objects.named(args.customer)
    if not args.model:
        file = read_file(Path(args.source))
        taken = adoption.from_file(customer, file, args.source, args.name, args.serial)
        say(taken.words, *taken.notes)
        return False
    equipment.refresh()
    with Worker() as worker:
        port = Port.named(args.source)
        job = adoption.from_port(customer, args.model, port, args.name, args.serial, worker.id, BY)
        worker.sweep()
        (task,) = watch(job, worker)
    say(task.message, *task.changes)
    return _failed([task])


def _failed(tasks: Sequence[Task]) -> bool:
    return any(task.state not in SUCCESSES for task in tasks)


def _run(action: Action, args: Namespace) -> list[Task]:
    line = {name: value for name in ("baud", "fast") if (value := getattr(args, name))}
    equipment.refresh()
    with Worker() as worker:
        try:
            jobs.check_size(len(args.connections))
            with change():
                tasks = _tasks(args.connections)
                for task in tasks:
                    task.holder, task.accept_changes = worker.id, args.accept_changes
                    task.options = {"line": line} | {
                        key: vars(args).get(key) for key in ("exact", "size")
                    }
                    if path := vars(args).get("image"):
                        assert task.radio
                        task.image = uploading.upload(task.radio, read_file(path), str(path))
                dry_run = getattr(args, "dry_run", False)
                job = jobs.start(action, tasks, dry_run=dry_run, created_by=BY)
        except Refused as refused:
            if args.json:
                show_json(
                    [_row(serial, State.REFUSED, str(refused)) for serial, _ in args.connections]
                )
            raise
        worker.sweep()
        tasks = watch(job, worker)
    if dry_run and vars(args).get("image"):
        Image.objects.filter(pk__in=[task.image_id for task in tasks], kind=Kind.UPLOADED).delete()
    report(tasks, args.json)
    return tasks


def _tasks(connections: Sequence[tuple[str, str]]) -> list[Task]:
    tasks, problems = [], list[Finding]()
    for serial, port in connections:
        if radio := Radio.objects.by_serial(serial):
            tasks.append(Task(radio=radio, port=Port.named(port)))
        else:
            message = "There is no radio with this serial. Check it, or add the radio first."
            problems.append(error("unknown-name", f'Serial "{serial}"', message))
    if problems:
        raise Refused(*problems)
    return tasks


def watch(job: Job, worker: Worker | None = None) -> list[Task]:
    """Show progress until the job ends. Ctrl-C cancels it, but lets writes finish."""
    console = Console(stderr=True)
    columns = (TextColumn("{task.description}", markup=False), BarColumn(), "{task.fields[phase]}")
    with Progress(
        *columns, console=console, transient=True, disable=not console.is_terminal
    ) as bars:
        tasks = job.tasks.for_display()
        bar = {
            task.pk: bars.add_task(plain(task.radio or task.port), total=100, phase="")
            for task in tasks
        }
        prompts = {""}
        while True:
            try:
                for task in tasks.filter(awaiting__gt=0)[:1]:
                    prompts.add(task.message)
                    bars.stop()
                    _ask(task)
                    bars.start()
                rows = list(
                    job.tasks.filter(awaiting=0).values_list(
                        "pk", "state", "phase", "percent", "message"
                    )
                )
                for pk, state, phase, percent, message in rows:
                    if state == State.RUNNING and message not in prompts:
                        prompts.add(message)
                        complain(message)
                    done = percent if state in OPEN else 100
                    bars.update(bar[pk], completed=done, phase=phase or state)
                if len(rows) == len(bar) and not any(state in OPEN for _, state, *_ in rows):
                    return list(tasks.all())
                if worker:
                    worker.check()
                time.sleep(0.05)
            except KeyboardInterrupt:
                jobs.cancel(job)
                complain("Cancelling. A write that has begun goes on to its end.")


def _ask(task: Task) -> None:
    """With no keyboard, it goes straight on, and the transfer waits a while for the radio."""
    if not task.cancelling:
        complain(f"{task.radio or task.port}: {task.message}", "Press Enter for OK.")
        with suppress(OSError, ValueError):
            sys.stdin.readline()
        with suppress(Refused):  # Someone has said OK on the bench page.
            jobs.proceed(task, task.awaiting)


def _row(serial: object, state: str, message: str, written: int = 0) -> dict[str, Any]:
    # To a script, a cancelled task is one more that did not succeed.
    state = State.FAILED if state == State.CANCELLED else state
    return {"serial": str(serial), "state": state, "bytes_written": written, "message": message}


def report(tasks: Sequence[Task], as_json: bool = False) -> None:
    def words(task: Task) -> str:
        advice = " If it is the right radio, add --accept-changes." if task.question else ""
        return task.message + advice

    rows = [_row(task.radio, task.state, words(task), task.bytes_written) for task in tasks]
    if as_json:
        previews = ({"changes": task.changes} if task.job.dry_run else {} for task in tasks)
        show_json([row | preview for row, preview in zip(rows, previews, strict=True)])
        return
    show_table(["Serial", "State", "Bytes written", "Message"], [[*row.values()] for row in rows])
    for task in tasks:
        if task.job.dry_run and task.changes:
            say(f"\n{task.radio}:", *(f"  {line}" for line in task.changes))
