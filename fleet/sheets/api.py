from typing import Any

from django.http import HttpResponse
from drf_spectacular.utils import extend_schema
from rest_framework import parsers, viewsets
from rest_framework.decorators import action
from rest_framework.response import Response

from fleet.settings.guarding import may_see
from fleet.sheets.forms import CodeplugForm, ExportForm, ImportForm
from fleet.sheets.mapping import IGNORE
from fleet.sheets.result import Entry
from records.api import AnyAccept
from records.api_forms import schema, valid
from records.findings import Refused
from records.pages import download

MOST_ROWS_SHOWN = 5_000


def _row(entry: Entry) -> dict[str, Any]:
    values = entry.record.columns() if entry.record else {}
    return {
        "sheet": entry.row.table.source.page.name,
        "line": entry.row.line,
        "outcome": entry.outcome,
        "words": entry.words,
        "values": {name: value for name, value in values.items() if name != "id"},
        "changes": entry.changes,
        "guesses": entry.guesses,
    }


class SheetViewSet(viewsets.ViewSet):
    @extend_schema(request=schema(ImportForm), responses=dict)
    @action(
        detail=False, methods=["post"], url_path="import", parser_classes=[parsers.MultiPartParser]
    )
    def load(self, request: Any) -> Response:
        """All rows or none. `kind` is radios, talk-groups or channels. A dry run lists the rows."""
        form = valid(ImportForm, request.POST, request.FILES)
        if (result := form.result()).errors:
            raise Refused(*result.errors)
        assert form.reader
        survey, made = form.reader.survey, result.configuration
        answer = {
            "outdated": result.outdated,
            "notes": result.notes,
            "changes": result.changes,
            "sheets": survey.sheets,
            "columns": [
                {"heading": each.heading, "values": each.values, "field": each.field or IGNORE}
                for each in survey.columns.values()
            ],
        }
        if form.cleaned_data["dry_run"]:
            answer["rows"] = [_row(each) for each in result.entries[:MOST_ROWS_SHOWN]]
        elif made:
            answer["configuration"] = made.pk
        return Response(result.counts | answer)

    @extend_schema(
        parameters=[schema(ExportForm)], responses={(200, "application/octet-stream"): bytes}
    )
    @action(detail=False, content_negotiation_class=AnyAccept)
    def export(self, request: Any) -> HttpResponse:
        """`format` is csv, xlsx or, for channels, chirp."""
        form = valid(ExportForm, request.query_params)
        return download(*form.file(secrets=may_see(request.user)))

    @extend_schema(parameters=[schema(CodeplugForm)], responses={(200, "application/zip"): bytes})
    @action(detail=False, content_negotiation_class=AnyAccept)
    def codeplug(self, request: Any) -> HttpResponse:
        """A configuration's files for DMR software, as a zip. With a radio, they have its ID."""
        return download(*valid(CodeplugForm, request.query_params).file())


ROUTES = {"sheets": SheetViewSet}
