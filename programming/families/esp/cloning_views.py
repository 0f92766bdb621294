"""Cloning from a master."""

from contextlib import suppress

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect

from fleet.ltr.master import Master
from fleet.models import Configuration
from fleet.values.ranges import in_words, spans
from programming.families.esp import cloning
from programming.families.esp.forms import AlikeForm, CloneForm, offer_images
from records.changes import change
from records.editing.impact import Impact, Unconfirmed
from records.findings import counted
from records.pages import errors_on, key, page, show


@page(post="fleet.change_configuration")
def clone(request: HttpRequest) -> HttpResponse:
    alike, initial, found = AlikeForm(request.GET if "images" in request.GET else None), {}, None
    if (
        existing := Configuration.objects.filter(pk=key(request.GET.get("configuration")))
        .exclude(master="")
        .first()
    ):
        master = Master.parse(existing.master)
        initial = {
            name: in_words(spans(getattr(master, name)))
            for name in ("copy", "identify", "volatile")
        }
        initial |= {"customer": str(existing.customer_id), "name": existing.name}
    if alike.is_valid():
        with errors_on(alike):
            found = cloning.compare(images := list(alike.cleaned_data["images"]))
            initial = found | {"image": images[0].pk}
    form, impact = CloneForm(request.POST or None, initial=initial), None
    if form.is_valid():
        with errors_on(form), suppress(Unconfirmed):
            with change() as current:
                configuration = form.save()
                current.review()
                impact = Impact(current.outdated)
                if impact and request.POST.get("_shown") != impact.fingerprint:
                    raise Unconfirmed(impact)
            outdated = counted(current.outdated.total(), "radio")
            messages.success(
                request, f"Saved; {outdated} went out of date. Add radios to it, and program them."
            )
            return redirect("fleet.configuration", configuration.pk)
    offer_images(alike, "images")
    offer_images(form, "image")
    return show(
        request,
        "programming/clone.html",
        "Clone from a master",
        alike=alike,
        form=form,
        found=found,
        impact=impact,
    )
