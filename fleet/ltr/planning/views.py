from django.contrib import messages
from django.core.paginator import Paginator
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect

from fleet.ltr.planning import audience, index
from fleet.ltr.planning.forms import TakeIdsForm
from fleet.models import Customer
from records.findings import listing
from records.pages import errors_on, key, page, show, url
from sites.models import Site

MOST_COLUMNS = 30


@page(post="fleet.add_talkgroup")
def id_index(request: HttpRequest, pk: int = 0) -> HttpResponse:
    sites = Site.objects.filter(neighbor=False)
    site = (
        get_object_or_404(Site, pk=pk)
        if pk
        else sites.filter(pk=key(request.GET.get("site"))).first() or sites.first()
    )
    form = TakeIdsForm(request.POST or None, initial=request.GET.dict())
    if site and form.is_valid():
        with errors_on(form):
            groups = form.take(site)
            numbers = listing(each.group_id for each in groups)
            messages.success(request, f"{groups[0].customer} has ID {numbers} on {groups[0].home}.")
            return redirect(url("id-index", site.pk, customer=groups[0].customer_id))
    homes = index.homes(site) if site else []
    return show(
        request, "fleet/id_index.html", "ID index", site=site, sites=sites, homes=homes, form=form
    )


@page()
def who_hears(request: HttpRequest) -> HttpResponse:
    customers = Customer.objects.only("name")
    customer = customers.filter(pk=key(request.GET.get("customer"))).first() or customers.first()
    found = audience.of(customer) if customer else audience.Audience([], [], [], [])
    modes = [(party.name, mode) for party in found.parties for mode in party.personality.modes]
    columns = Paginator(modes, MOST_COLUMNS).get_page(request.GET.get("page"))
    cells = {(x.talker, x.talker_mode, x.listener, x.listener_mode): x for x in found.links}
    rows = [
        (name, mode, [cells.get((name, mode.number, other, its.number)) for other, its in columns])
        for name, mode in modes
    ]
    context = {"customer": customer, "customers": customers, "audience": found, "columns": columns}
    return show(request, "fleet/who_hears.html", "Who hears whom", rows=rows, **context)
