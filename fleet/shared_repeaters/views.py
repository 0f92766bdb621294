from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.urls import path

from fleet import systems
from fleet.models import SharedRepeater, Shop
from fleet.shared_repeaters import strays, tones
from fleet.values import power
from records.findings import counted
from records.frequencies import megahertz
from records.pages import key, page, show, show_record, url, with_query

MOST_STRAYS = 500


def _frequencies(record: SharedRepeater) -> dict[str, str]:
    return {"output": megahertz(record.rx_hz), "input": megahertz(record.tx_hz)}


@page(post="fleet.change_channel")
def repeater(request: HttpRequest, pk: int) -> HttpResponse:
    record = get_object_or_404(SharedRepeater, pk=pk)
    if request.method == "POST":
        count = strays.tie(record, list(map(key, request.POST.getlist("channel")[:MOST_STRAYS])))
        messages.success(request, f"It is now followed by {counted(count, 'more channel')}.")
        return redirect(record)
    holders = tones.every_holder(record)
    free = next(tones.free(holders), "")
    given = {"repeater": pk, "name": record.name, "rx_tone": free, "tx_tone": free}
    given |= {"rx_hz": megahertz(record.rx_hz), "power": power.LOW}
    context = {
        "holders": holders,
        "strays": strays.of(record)[:MOST_STRAYS],
        "clashes": tones.clashes(holders),
        "free": free,
        "parts": list(filter(None, (x.on_repeater(record) for x in systems.registered.values()))),
        "give": with_query(url("admin:fleet_channel_add"), given),
    }
    return show_record(
        request, record, "fleet/shared_repeater.html", **context, **_frequencies(record)
    )


@page()
def panel(request: HttpRequest, pk: int) -> HttpResponse:
    """The tones that the repeater has to take. Those of archived customers are to be shut out."""
    record = get_object_or_404(SharedRepeater, pk=pk)
    users = [x for x in tones.on_record(record) if x.channel and x.channel.sent_hz == record.tx_hz]
    present = [x[:3] for x in users if x.channel and not x.channel.customer.archived]
    context = {"record": record, "rows": dict.fromkeys(present), "shop": Shop.objects.first()}
    context["clashes"] = tones.clashes(users)
    title = f"Tone panel of {record}"
    return show(request, "fleet/tone_panel.html", title, **context, **_frequencies(record))


urlpatterns = [
    path("fleet/sharedrepeater/<int:pk>/", repeater, name="fleet.sharedrepeater"),
    path("shared-repeaters/<int:pk>/panel/", panel, name="tone-panel"),
]
