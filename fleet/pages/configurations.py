"""A configuration's page. Each of its tabs has an address of its own."""

from typing import Any

from django.core.paginator import Paginator
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404

from fleet.models import Configuration, Radio
from records.pages import page, show_record


def show_tab(
    request: HttpRequest, record: Configuration, template: str, **context: Any
) -> HttpResponse:
    statuses = Radio.objects.filter(configuration=record).count_by_status().items()
    return show_record(request, record, template, statuses=statuses, **context)


@page()
def radios(request: HttpRequest, pk: int) -> HttpResponse:
    record = get_object_or_404(Configuration, pk=pk)
    shown = Paginator(record.radios.with_status(), 100).get_page(request.GET.get("page"))
    return show_tab(request, record, "fleet/configuration_radios.html", radios=shown)
