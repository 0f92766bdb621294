"""The commands that work on records alone."""

import codecs
import sys
from argparse import Namespace
from collections import Counter
from collections.abc import Iterator
from typing import Any

from django.db.models import F
from rich.console import Console
from rich.progress import Progress

from fleet.fleetfile import dump as dumping
from fleet.fleetfile import load as loading
from fleet.held import holding
from fleet.licenses import importing
from fleet.models import Customer, Life, Radio
from fleet.radios.reasons import explain
from fleet.sheets import SHEETS, sets
from fleet.sheets.forms import export
from fleet.sheets.mapping import IGNORE, Choices, parse_columns, parse_states
from fleet.sheets.result import Result
from fleet.sheets.sets import giving, layouts
from fleet.sheets.sheet import Names, Sheet
from fleetplug import datafolder
from programming import equipment
from programming.running.reaper import reap
from records import folders
from records.changes import review_everything
from records.files import read_file
from records.findings import ERROR, Refused, counted, each_once, error, listing
from records.terminal import complain, say, show_json, show_table


def progress_bar() -> Progress:
    return Progress(console=Console(stderr=True), transient=True, disable=not sys.stderr.isatty())


def load(args: Namespace) -> int:
    equipment.refresh()
    try:
        with progress_bar() as bar:
            task = bar.add_task("", total=len(loading.STEPS))

            def tell(step: str) -> None:
                bar.update(task, description=step, completed=loading.STEPS.index(step))

            report = loading.load(read_file(args.file), str(args.file), args.dry_run, tell)
    except Refused as refused:
        complain(*refused.findings)
        complain(f"Nothing was loaded: {counted(len(refused.findings), 'error')}.")
        return 1
    complain(*(f"{each.severity.capitalize()}: {each}" for each in each_once(report.warnings)))
    tallies = {"New": report.new, "Changed": report.changed, "Removed": report.removed}
    lines = [
        f"{label}: {listing((counted(count, kind) for kind, count in tally.items()), 20)}."
        for label, tally in tallies.items()
        if tally
    ]
    lines += (f"  {each}" for each in report.replaced)
    say(*lines or ["Nothing changed."], *_consequences(report.outdated, args.dry_run))
    return 0


def _import_licenses(args: Namespace) -> None:
    customer = args.customer and Customer.objects.named(args.customer)
    with args.file.open("rb") as file, progress_bar() as bar:
        reading = bar.add_task("Reading")
        lines = importing.load(
            file,
            str(args.file),
            args.call_sign or (),
            customer=customer,
            dry_run=args.dry_run,
            progress=lambda done, total: bar.update(reading, completed=done, total=total),
        )
    say(*lines, *_consequences(Counter(), args.dry_run))


def import_sheet(args: Namespace) -> bool:
    if args.kind == "licenses":
        _import_licenses(args)
        return False
    equipment.refresh()
    columns = parse_columns(args.column or ())
    configuration, model, plan = (x or "" for x in (args.configuration, args.model, args.plan))
    states = parse_states(args.state or ())
    choices = Choices(
        args.sheet or (), columns, configuration, model, plan, args.create, states=states
    )
    sheet = SHEETS[args.kind](args.customer and Customer.objects.named(args.customer), choices)
    try:
        is_set = folders.is_folder(args.file)
        data = sets.as_zip(folders.on_disk(args.file)) if is_set else read_file(args.file)
        result = sheet.load(data, str(args.file.resolve() if is_set else args.file), args.dry_run)
    except Refused as refused:
        result = Result(errors=refused.findings)
    unmapped = any(each.rule == "unmapped" for each in result.errors)
    if args.dry_run or unmapped:
        _preview(sheet, result)
    complain(*result.errors, *result.notes)
    if unmapped:
        complain(f"The fields are {listing(sheet.labels, 99)}.")
    if result.errors:
        complain(f"Nothing was imported: {counted(len(result.errors), 'error')}.")
    else:
        say(
            f"Rows: {result.summary}.",
            *result.changes,
            *_consequences(result.outdated, args.dry_run),
        )
    return bool(result.errors)


def _preview(sheet: Sheet, result: Result) -> None:
    if columns := [
        (each.heading, each.field or ("?" if each.looks_like else IGNORE), ", ".join(each.values))
        for each in sheet.survey.columns.values()
    ]:
        show_table(["Column", "Field", "Values"], columns)
    if rows := [
        (x.row.line, x.outcome, x.record, *sheet.values(x.record), "; ".join(x.changes))
        for x in result.entries
        if x.record
    ]:
        say("")
        show_table(["Line", "Outcome", "Name", *sheet.shown, "Changes"], rows)


def _export_codeplug(args: Namespace) -> None:
    if not (args.customer and args.configuration and args.output and args.format in giving.FORMATS):
        message = (
            "It needs --customer, --configuration, a folder as --output, and --format with "
            f"{listing(giving.FORMATS).replace(' and ', ' or ')}."
        )
        raise Refused(error("required", "The export", message))
    customer = Customer.objects.named(args.customer)
    known = Names(customer.configurations.all(), "configuration")
    if not (configuration := known.get(args.configuration)):
        names = listing(f'"{each.name}"' for each in customer.configurations.all()) or "none"
        message = f'It has no configuration "{args.configuration}". It has {names}.'
        raise Refused(error("unknown-name", customer, message))
    if not (radio := args.radio and configuration.radios.by_serial(args.radio)) and args.radio:
        message = f'It has no radio "{args.radio}". Check the serial.'
        raise Refused(error("unknown-name", configuration, message))
    if args.output.is_file():
        raise Refused(error("invalid", str(args.output), "That is a file. Name a folder."))
    own = layouts.in_files(folders.listed(args.output)) if args.format == "anytone" else {}
    files, notes = giving.files(configuration, radio or None, args.format, own)
    args.output.mkdir(parents=True, exist_ok=True)
    for name, data in files.items():
        target, kept = args.output / name, args.output / f"{name}.old"
        if target.exists() and not kept.exists() and target.read_bytes() != data:
            notes.append(f"The {name} that was there is now {target.rename(kept).name}.")
        datafolder.write_whole(target, data)
    complain(*notes)
    say(f"Wrote {listing(files, 10)} to {args.output}.")


def export_sheet(args: Namespace) -> None:
    if args.kind == "codeplug":
        _export_codeplug(args)
        return
    if args.format in giving.FORMATS or args.configuration or args.radio:
        message = 'That format, --configuration and --radio are for "export codeplug".'
        raise Refused(error("invalid", "The export", message))
    form = args.format or (
        "xlsx" if args.output and args.output.suffix.lower() == ".xlsx" else "csv"
    )
    data, _, _ = export(args.kind, args.customer and Customer.objects.named(args.customer), form)
    if args.output:
        datafolder.refuse_own_file(args.output)
        datafolder.write_whole(args.output, data)
    else:
        sys.stdout.buffer.write(data.removeprefix(codecs.BOM_UTF8))


def _consequences(outdated: Counter[str], dry_run: bool) -> Iterator[str]:
    if outdated:
        customers = (f"{count} of {name}" for name, count in outdated.most_common())
        yield f"Radios that go out of date: {listing(customers)}."
    if dry_run:
        yield "This was a dry run, and nothing was saved."


def dump(args: Namespace) -> None:
    sys.stdout.write(dumping.dump())


def validate(args: Namespace) -> bool:
    equipment.refresh()
    findings = sorted(
        each_once(review_everything()), key=lambda each: (each.severity, each.subject, each.rule)
    )
    keys = ("rule", "severity", "subject", "message")
    if args.json:
        show_json([{key: getattr(each, key) for key in keys} for each in findings])
    else:
        lines = [f"{each.severity.capitalize()}: {each}" for each in findings]
        say(*lines or ["Every record follows the rules."])
    return any(each.severity == ERROR for each in findings)


def _standing(radio: Radio) -> str:
    return radio.status + f" ({radio.state})" * (radio.state != Life.IN_SERVICE)


def status(args: Namespace) -> None:
    reap()
    holding.apply_due()
    radios: Any = Radio.objects.with_status()
    if args.json:
        rows = sorted(radios.values_list("serial", "status"))
        show_json([{"serial": serial, "status": state} for serial, state in rows])
    elif radios := sorted(radios.annotate(owner=F("configuration__customer__name")), key=str):
        explain(radios)
        rows = [
            (each, _standing(each), each.owner or "", each.label, listing(each.reasons, 3))
            for each in radios
        ]
        show_table(["Serial", "Status", "Customer", "Label", "Why"], rows)
    else:
        say("There are no radios yet. Load a fleet file, or add them in the web admin.")
