from base64 import b64decode, b64encode
from collections.abc import Iterator
from contextlib import suppress
from hashlib import sha256
from itertools import count, takewhile
from typing import Any

from django.contrib import messages
from django.core.files.uploadedfile import SimpleUploadedFile
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect

from fleet import catalog
from fleet.fleetfile.dump import dump
from fleet.models import Life
from fleet.settings.guarding import may_see
from fleet.sheets import sets
from fleet.sheets.forms import HOLDINGS, CodeplugForm, ExportForm, ImportForm
from fleet.sheets.mapping import IGNORE
from fleet.sheets.result import Result
from records import folders
from records.findings import Refused, error, without_codes
from records.pages import MOST_MESSAGES, download, page, show
from records.tables.headers import heading_key

SHOWN = 300
_OFFERED = {"create": True, "keep_columns": True}
_URGENCY = ["refused", "changed", "new", "skipped", "unchanged"]


def _upload(request: HttpRequest) -> Any:
    """A preview carries its file along, so that what is saved is what was shown."""
    if "content" in request.POST and not request.FILES:
        with suppress(ValueError):
            name = (request.POST.get("file_name") or "upload").replace("\0", "")
            return {"file": SimpleUploadedFile(name, b64decode(request.POST["content"]))}
    if (file := request.FILES.get("file")) and (index := request.POST.get("index")):
        name = str(folders.path_of(file.name or ""))
        files = folders.uploaded(folders.read_upload(file, name), name, index)
        return {"file": SimpleUploadedFile(name, sets.as_zip(files))}
    return request.FILES or None


def _posted(request: HttpRequest) -> Any:
    """With the mapping step's lists as columns. One that is left as it was offered says nothing."""
    data = request.POST.copy()
    for at, heading in enumerate(data[x] for x in _numbered(data, "heading")):
        chosen = data.get(f"field-{at}", "")
        if chosen and chosen != data.get(f"offered-{at}"):
            data.appendlist("column", f"{heading}={chosen}")
    return data or None


def _numbered(data: Any, name: str) -> Iterator[str]:
    return takewhile(data.__contains__, (f"{name}-{at}" for at in count()))


def _signature(form: ImportForm) -> str:
    given = form.cleaned_data
    said = [
        given[x]
        for x in ("kind", "new_customer", "configuration", "model", "plan", "sheet", "column")
    ]
    said += (given[x] for x in ("create", "keep_columns", "state") if given["kind"] == "radios")
    return sha256(ascii([*said, form.data.get("customer") or ""]).encode()).hexdigest()


@page(post="fleet.add_radio", lock=False)
def exchange(request: HttpRequest) -> HttpResponse:
    form = ImportForm(_posted(request), _upload(request), initial=_OFFERED | request.GET.dict())
    preview: dict[str, Any] = {}
    if form.is_valid():
        # After a change to the mapping, "Import" shows the new values first.
        signature = _signature(form)
        saving = "confirm" in request.POST and request.POST.get("shown", signature) == signature
        try:
            result = form.result(dry_run=not saving, shown=request.POST.get("previewed", ""))
        except Refused as refused:
            result = Result(errors=refused.findings)
        if result.saved:
            return _imported(request, form, result)
        preview = _preview(form, result) | {
            "shown": signature,
            "overtaken": saving and not result.errors,
        }
    exports = ExportForm(auto_id="export_%s", initial={"format": "xlsx"} | request.GET.dict())
    context = {"form": form, "exports": exports, "models": catalog.models(), **preview}
    if (kind := form["kind"].value()) in HOLDINGS:
        context |= {"kind": kind, "holding": HOLDINGS[kind]}
    context["holdings"] = HOLDINGS
    return show(request, "fleet/exchange.html", "Import and export", **context)


def _imported(request: HttpRequest, form: ImportForm, result: Result) -> HttpResponse:
    messages.success(request, f"Imported: {result.summary}.")
    for note in result.notes[:MOST_MESSAGES]:
        (messages.warning if note.endswith("]") else messages.info)(request, without_codes(note))
    if made := result.plan or result.configuration:
        return redirect(made)
    return redirect(f"admin:fleet_{form.cleaned_data['kind'].replace('-', '')[:-1]}_changelist")


def _preview(form: ImportForm, result: Result) -> dict[str, Any]:
    (file := form.cleaned_data["file"]).seek(0)
    context: dict[str, Any] = {"result": result, "content": b64encode(file.read()).decode()}
    context["unplaced"] = [
        each for each in result.errors if not result.entries or ", line " not in each.subject
    ][:SHOWN]
    if not (sheet := form.reader):
        return context
    entries = result.entries
    if len(entries) > SHOWN or result.errors:
        entries = sorted(entries, key=lambda x: (_URGENCY.index(x.outcome), not x.guesses))[:SHOWN]
    told = {heading_key(each) for each in sheet.choices.columns}
    return context | {
        "sheet": sheet,
        "columns": [
            (x, "" if key in told or x.looks_like else x.field or IGNORE)
            for key, x in sheet.survey.columns.items()
        ],
        "words": [
            (x, sheet.choices.states.get(heading_key(x)))
            for x in getattr(sheet, "unknown_states", ())
        ],
        "states": Life.choices,
        "undecided": any(each.looks_like for each in sheet.survey.columns.values()),
        "outdated": result.outdated.most_common(),
        "rows": [(each, sheet.values(each.record) if each.record else ()) for each in entries],
    }


@page()
def export(request: HttpRequest) -> HttpResponse:
    form = ExportForm(request.GET)
    return (
        download(*form.file(secrets=may_see(request.user)))
        if form.is_valid()
        else redirect("exchange")
    )


@page()
def fleet_file(request: HttpRequest) -> HttpResponse:
    return download(dump(secrets=may_see(request.user)).encode(), "fleet.yaml", "application/yaml")


@page()
def codeplug(request: HttpRequest, pk: int) -> HttpResponse:
    form = CodeplugForm(request.GET.dict() | {"configuration": pk})
    if not form.is_valid():
        raise Refused(error("invalid", "The export", "Choose a format, and one of its radios."))
    return download(*form.file())
