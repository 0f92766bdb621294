from base64 import b64decode, b64encode
from contextlib import suppress
from typing import Any

from django.contrib import messages
from django.core.files.uploadedfile import SimpleUploadedFile
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect

from fleet.fleetfile.dump import dump
from fleet.sheets.forms import ExportForm, ImportForm
from records.pages import MOST_MESSAGES, download, errors_on, page, show

SHOWN = 300
_URGENCY = ["refused", "skipped", "changed", "new", "unchanged"]


def _upload(request: HttpRequest) -> Any:
    """A preview carries its file along, so that what is saved is what was shown."""
    if "confirm" in request.POST:
        with suppress(ValueError):
            name = request.POST.get("file_name") or "upload"
            return {
                "file": SimpleUploadedFile(
                    name.replace("\0", ""), b64decode(request.POST.get("content", ""))
                )
            }
    return request.FILES or None


@page(post="fleet.add_radio")
def exchange(request: HttpRequest) -> HttpResponse:
    form, preview = (
        ImportForm(request.POST or None, _upload(request), initial=request.GET.dict()),
        {},
    )
    if form.is_valid():
        with errors_on(form):
            result = form.result(dry_run="confirm" not in request.POST)
            if "confirm" in request.POST and not result.errors:
                messages.success(request, f"Imported: {result.summary}.")
                for note in result.notes[:MOST_MESSAGES]:
                    messages.warning(request, note)
                return redirect(
                    f"admin:fleet_{form.cleaned_data['kind'].replace('-', '')[:-1]}_changelist"
                )
            (file := form.cleaned_data["file"]).seek(0)
            preview = {
                "result": result,
                "outdated": result.outdated.most_common(),
                "rows": sorted(result.rows, key=lambda row: _URGENCY.index(row[1]))[:SHOWN],
                "unplaced": [each for each in result.errors if each.record][:SHOWN],
                "content": "" if result.errors else b64encode(file.read()).decode(),
            }
    exports = ExportForm(auto_id="export_%s", initial={"format": "xlsx"} | request.GET.dict())
    return show(
        request, "fleet/exchange.html", "Import and export", form=form, exports=exports, **preview
    )


@page()
def export(request: HttpRequest) -> HttpResponse:
    form = ExportForm(request.GET)
    return download(*form.file()) if form.is_valid() else redirect("exchange")


@page()
def fleet_file(request: HttpRequest) -> HttpResponse:
    return download(dump().encode(), "fleet.yaml", "application/yaml")
