from typing import Any

from django.contrib import messages
from django.core.paginator import Paginator
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect

from programming.models import Delivery, Webhook
from programming.models.webhooks import EVENTS
from programming.webhooks import events, sending
from programming.webhooks.api import WebhookSerializer
from records.pages import key, page, show


@page(get="programming.change_webhook", post="programming.change_webhook")
def webhooks(request: HttpRequest) -> HttpResponse:
    given, context = request.POST, dict[str, Any]()
    if "url" in given:
        new = WebhookSerializer(data={"url": given["url"], "events": given.getlist("events")})
        if new.is_valid():
            context["added"] = new.save()
        else:
            context["problem"] = new.errors.get("url", ["Tick at least one event."])[0]
    elif request.method == "POST":
        _press(request)
        return redirect(request.get_full_path())
    deliveries = Paginator(Delivery.objects.select_related("webhook").defer("body"), 50)
    context |= {"webhooks": Webhook.objects.all(), "events": EVENTS}
    context["deliveries"] = deliveries.get_page(request.GET.get("page"))
    return show(request, "programming/webhooks.html", "Webhooks", **context)


def _press(request: HttpRequest) -> None:
    given = request.POST
    chosen = Webhook.objects.filter(pk=key(given.get("test") or given.get("remove")))
    again = Delivery.objects.filter(pk=key(given.get("again")))
    if not (chosen or again):
        messages.error(request, "It was removed after you opened this page.")
    elif "remove" in given:
        chosen.delete()
        messages.success(request, "It is removed, with all that it had not been sent yet.")
    else:
        events.store(list(chosen), "test", [{}])
        sending.send_again(again)
        messages.success(request, "It is on its way. The list below shows how it goes.")
