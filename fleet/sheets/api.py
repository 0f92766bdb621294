from typing import Any

from django.http import HttpResponse
from drf_spectacular.utils import extend_schema
from rest_framework import parsers, viewsets
from rest_framework.decorators import action
from rest_framework.response import Response

from fleet.sheets.forms import ExportForm, ImportForm
from records.api import AnyAccept
from records.api_forms import schema, valid
from records.findings import Refused
from records.pages import download


class SheetViewSet(viewsets.ViewSet):
    @extend_schema(request=schema(ImportForm), responses=dict)
    @action(
        detail=False, methods=["post"], url_path="import", parser_classes=[parsers.MultiPartParser]
    )
    def load(self, request: Any) -> Response:
        """All rows or none. `kind` is radios, talk-groups or channels."""
        result = valid(ImportForm, request.POST, request.FILES).result()
        if result.errors:
            raise Refused(*result.errors)
        return Response(result.counts | {"outdated": result.outdated, "notes": result.notes})

    @extend_schema(
        parameters=[schema(ExportForm)], responses={(200, "application/octet-stream"): bytes}
    )
    @action(detail=False, content_negotiation_class=AnyAccept)
    def export(self, request: Any) -> HttpResponse:
        """`format` is csv, xlsx or, for channels, chirp."""
        return download(*valid(ExportForm, request.query_params).file())


ROUTES = {"sheets": SheetViewSet}
