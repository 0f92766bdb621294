from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.urls import path

from fleet.ltr.repeaters import growing, worksheet
from fleet.models import Status
from records.findings import listing
from records.models import StoredFinding
from records.pages import download, key, page, show
from sites.models import Site


@page(post="sites.change_repeater")
def repeaters(request: HttpRequest, pk: int) -> HttpResponse:
    site = get_object_or_404(Site, pk=pk)
    if request.method == "POST":
        repeater = get_object_or_404(site.repeaters, pk=key(request.POST.get("repeater")))
        worksheet.sign_off(repeater, request.POST.get("code", ""), request.user.get_username())
        messages.success(request, f"Repeater {repeater.number} is signed off.")
        return redirect("repeaters", pk)
    sheets = worksheet.worksheets(site)
    context = {
        "site": site,
        "sheets": sorted(sheets, key=lambda each: each.status == Status.CURRENT),
        "valid": worksheet.in_order(worksheet.valid_ids(site)[0]) if site.call_validator else (),
        "findings": StoredFinding.objects.of(site),
        "growing": any(not each.repeater.installed for each in sheets),
    }
    return show(request, "fleet/repeaters.html", f"Repeaters at {site}", **context)


@page()
def valid_list(request: HttpRequest, pk: int) -> HttpResponse:
    return download(*worksheet.valid_list(get_object_or_404(Site, pk=pk)))


@page(post="sites.change_repeater")
def grow(request: HttpRequest, pk: int) -> HttpResponse:
    site = get_object_or_404(Site, pk=pk)
    if request.method == "POST":
        numbers = list(map(key, request.POST.getlist("number")))
        # The box names a number of radios, and does not stand for more than those.
        accepted = request.POST.get("anyway", "0")
        anyway = not accepted.isdecimal() or key(accepted) >= growing.lacking(site).total()
        if done := growing.put_on_air(site, numbers, anyway=anyway):
            messages.success(request, f"Repeater {listing(x.number for x in done)} is on the air.")
        return redirect("grow", pk)
    sheets = worksheet.worksheets(site)
    context = {
        "site": site,
        "repeaters": [each for each in sheets if not each.repeater.installed],
        "unsigned": [each.repeater.number for each in sheets if each.status != Status.CURRENT],
        "findings": StoredFinding.objects.of(site),
    }
    return show(request, "fleet/grow.html", f"Growing {site}", **context, **growing.progress(site))


urlpatterns = [
    path("planning/sites/<int:pk>/repeaters/", repeaters, name="repeaters"),
    path("planning/sites/<int:pk>/valid-ids.csv", valid_list, name="valid-ids"),
    path("planning/sites/<int:pk>/grow/", grow, name="grow"),
]
