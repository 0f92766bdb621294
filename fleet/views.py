from django.contrib import messages
from django.core.paginator import Paginator
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import get_object_or_404, redirect
from django.views.decorators.http import require_POST

from fleet import catalog, families
from fleet.catalog import band_words
from fleet.models import Configuration, ServiceRecord
from fleet.pages.offers import offers
from records.pages import key, page, show


@page()
def mode_offers(request: HttpRequest) -> HttpResponse:
    model = catalog.find(request.GET.get("model", ""))
    own_form = model is not None and families.has_form(model.name)
    offered = offers(key(request.GET.get("customer")), key(request.GET.get("coverage_area")))
    return JsonResponse({"family": model.family if model else "", "own_form": own_form, **offered})


@page()
def models(request: HttpRequest) -> HttpResponse:
    found = catalog.search(request.GET.get("q", ""))
    shown = Paginator([(each, band_words(each)) for each in found], 50).get_page(
        request.GET.get("page")
    )
    return show(
        request, "fleet/models.html", "Radio models", models=shown, advice=families.advice()
    )


@page(post="fleet.add_configuration")
@require_POST
def copy(request: HttpRequest, pk: int) -> HttpResponse:
    twin = get_object_or_404(Configuration, pk=pk).copy()
    messages.success(request, "This is the copy. It has no radios yet.")
    return redirect("fleet.configuration", twin.pk)


@page()
def service_report(request: HttpRequest, pk: int) -> HttpResponse:
    record = get_object_or_404(ServiceRecord, pk=pk)
    return show(request, "fleet/service_report.html", f"Service record: {record}", record=record)
