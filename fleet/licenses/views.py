from collections.abc import Iterator
from typing import Any

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.urls import path

from fleet.licenses import coverage, pairing
from fleet.licenses.forms import LicenseImportForm
from fleet.models import Channel, Customer, License
from records.changes import change
from records.findings import Refused, counted, error
from records.frequencies import megahertz
from records.models import save_together
from records.pages import errors_on, key, page, show, show_record
from sites.models import Site


@page()
def license_page(request: HttpRequest, pk: int) -> HttpResponse:
    record = get_object_or_404(License, pk=pk)
    sites = Site.objects.filter(call_sign__iexact=record.call_sign)
    return show_record(request, record, "fleet/license.html", sites=sites)


@page(get="fleet.add_license", post="fleet.add_license", lock=False)
def import_licenses(request: HttpRequest) -> HttpResponse:
    form = LicenseImportForm(
        request.POST or None, request.FILES or None, initial=request.GET.dict()
    )
    lines = []
    if form.is_valid():
        with errors_on(form):
            lines = form.result()
    return show(request, "fleet/import_licenses.html", "Import licenses", form=form, lines=lines)


@page()
def frequencies(request: HttpRequest, pk: int) -> HttpResponse:
    record = get_object_or_404(Customer, pk=pk)
    title, uses = f"What {record} transmits on", list(coverage.uses(record))
    checked = record.licenses.exists() or any(each.rows for each in uses)
    return show(request, "fleet/frequencies.html", title, record=record, uses=uses, checked=checked)


def _channels(customer: Customer, held: License, given: Any) -> Iterator[Channel]:
    unpaired = {str(at) for at, each in enumerate(pairing.proposals(held)) if each.tx_hz == 0}
    for at in given.getlist("chosen"):
        name, rx, tx, tone = (
            given.get(f"{x}-{at}", "").strip() for x in ("name", "rx", "tx", "tone")
        )
        channel = Channel(customer=customer, name=name, rx_hz=key(rx), rx_tone=tone, tx_tone=tone)
        if at in unpaired and not tx:
            message = "The license does not tell its input. Type that in, or untick the row."
            raise Refused(error("required", channel, message))
        try:
            channel.type_transmit(tx)
        except ValueError as problem:
            raise Refused(error("invalid", channel, str(problem))) from None
        yield channel


@page(get="fleet.add_channel", post="fleet.add_channel")
def make_channels(request: HttpRequest, pk: int, held: int) -> HttpResponse:
    customer = get_object_or_404(Customer, pk=pk)
    record, findings = get_object_or_404(customer.licenses, pk=held), []
    if request.method == "POST":
        try:
            with change():
                save_together(made := list(_channels(customer, record, request.POST)))
            messages.success(
                request, f"Made {counted(len(made), 'channel')}, narrow and low power."
            )
            return redirect(customer)
        except Refused as refused:
            findings = refused.findings
    has = {(each.rx_hz, each.sent_hz) for each in customer.channels.all()}
    rows = []
    for at, (name, rx_hz, tx_hz) in enumerate(pairing.proposals(record)):
        typed = {"name": name, "tx": megahertz(tx_hz) if tx_hz else "", "tone": ""}
        row: dict[str, Any] = {x: request.POST.get(f"{x}-{at}", typed[x]) for x in typed}
        known = (rx_hz, rx_hz if tx_hz is None else tx_hz) in has
        known = known or (tx_hz == 0 and any(rx == rx_hz != tx for rx, tx in has))
        chosen = str(at) in request.POST.getlist("chosen") if findings else not known
        rows.append(row | {"rx_hz": rx_hz, "known": known, "chosen": chosen, "open": tx_hz == 0})
    title = f"Channels of {customer} from {record}"
    return show(request, "fleet/license_channels.html", title, rows=rows, findings=findings)


urlpatterns = [
    path("fleet/license/<int:pk>/", license_page, name="fleet.license"),
    path("licenses/import/", import_licenses, name="import-licenses"),
    path("customers/<int:pk>/frequencies/", frequencies, name="frequencies"),
    path(
        "customers/<int:pk>/licenses/<int:held>/channels/", make_channels, name="license-channels"
    ),
]
