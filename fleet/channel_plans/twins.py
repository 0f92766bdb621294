"""Merging a customer's channels and configurations that are the same on the air."""

from collections import defaultdict
from collections.abc import Iterator

from django.contrib import messages
from django.db import transaction
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect

from fleet.channel_plans import sharing, uses
from fleet.models import Channel, Configuration, Customer
from fleet.models.channels import with_groups
from fleet.models.radios import save_radios
from records.changes import change
from records.editing.impact import fingerprint
from records.findings import Refused, counted, error
from records.models import save_together
from records.pages import page, show


def merge(customer: Customer, *, dry_run: bool = False) -> list[str]:
    """Says what it did. Each radio is to hold just what it was to hold before."""
    with change() as current:
        before = dict(customer.configurations.values_list("pk", "digest"))
        lines = [*_channels(customer), *_configurations(customer)]
        if lines or customer.configurations.filter(channel_plan=None)[1:]:
            lines += sharing.share_plans(customer)
        current.review()
        if not set(customer.configurations.values_list("pk", "digest")) <= before.items():
            message = "Merging its twins would change what a radio holds, so nothing was merged."
            raise Refused(error("conflict", customer, message))
        transaction.set_rollback(dry_run)
    return lines


def _alike(customer: Customer) -> list[list[Channel]]:
    found = defaultdict(list)
    with_groups(channels := list(customer.channels.order_by("pk")))
    for each in channels:
        groups = frozenset(group.pk for group in each.groups)
        found[each.signal, each.repeater_id, each.exempt, groups].append(each)
    return [each for each in found.values() if each[1:]]


def may_have_twins(customer: Customer) -> bool:
    digests = list(customer.configurations.exclude(modes=None).values_list("digest", flat=True))
    return len(set(digests)) < len(digests) or any(_pairs(customer))


def _pairs(customer: Customer) -> Iterator[tuple[Channel, Channel]]:
    """Each that stays, with one that goes. Two names within one radio are never joined."""
    for channels in _alike(customer):
        holders = {pk: set(own) for pk, own in uses.holders([x.pk for x in channels]).items()}
        used = [each for each in channels if holders.get(each.pk)]
        planned = {x.pk for x in used if any(holder.kind == "plan" for holder in holders[x.pk])}
        staying: list[Channel] = []
        for each in sorted(used, key=lambda x: (x.pk not in planned, -len(holders[x.pk]))):
            apart = (x for x in staying if not holders[x.pk] & holders[each.pk])
            # A plan's radios have no names or power of their own, so its channels stay.
            if each.pk not in planned and (first := next(apart, None)):
                holders[first.pk] |= holders[each.pk]
                yield first, each
            else:
                staying.append(each)


def _channels(customer: Customer) -> Iterator[str]:
    for first, twin in list(_pairs(customer)):
        modes = list(twin.modes.select_related("channel", "configuration"))
        for mode in modes:
            name, power, mode.channel = mode.display, mode.sent_power, first
            mode.name = "" if name == first.name else name
            mode.power = "" if power == first.power else power
        save_together(modes)
        yield f'The channel "{twin}" becomes "{first}" ({first.summary}).'
        twin.delete()


def _configurations(customer: Customer) -> Iterator[str]:
    firsts: dict[object, Configuration] = {}
    ordered = sorted(customer.configurations.exclude(modes=None), key=lambda x: -x.radios.count())
    for each in ordered:
        own = {k: v for k, v in each.columns().items() if k not in ("id", "name")}
        modes = [x.columns() | {"id": 0, "configuration_id": 0} for x in each.modes.all()]
        if (first := firsts.setdefault((each.digest, repr(own), repr(modes)), each)) is not each:
            radios = list(each.radios.all())
            for radio in radios:
                radio.configuration = first
            save_radios(radios)
            yield (
                f'The configuration "{each.name}", with {counted(len(radios), "radio")}, becomes '
                f'"{first.name}".'
            )
            each.delete()


@page(get="fleet.change_configuration", post="fleet.change_configuration")
def twins(request: HttpRequest, pk: int) -> HttpResponse:
    customer = get_object_or_404(Customer, pk=pk)
    shown = fingerprint(lines := merge(customer, dry_run=True))
    if request.method == "POST" and request.POST.get("shown") == shown:
        merge(customer)
        messages.success(request, "The twins are merged. No radio has gone out of date.")
        return redirect(customer)
    context = {"record": customer, "lines": lines, "shown": shown}
    return show(request, "fleet/twins.html", f"Twins of {customer}", **context)
