"""Cloning, and a dealer's own layouts."""

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect

from fleet.master import Master, in_words, spans
from fleet.models import Configuration
from programming import cloning, layouts
from programming.forms import AlikeForm, CloneForm, SampleForm, offer_images
from programming.models import Layout
from records.changes import change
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
    form = CloneForm(request.POST or None, initial=initial)
    if form.is_valid():
        with errors_on(form):
            with change() as current:
                configuration = form.save()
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
    )


@page(post="programming.change_layout")
def samples(request: HttpRequest, pk: int) -> HttpResponse:
    layout, draft = get_object_or_404(Layout, pk=pk), None
    form = SampleForm(request.POST if "add" in request.POST else None)
    if "learn" in request.POST:
        draft = layouts.learn(layout)
    elif "prove" in request.POST:
        messages.success(request, layouts.prove(layout))
    elif "remove" in request.POST:
        layout.samples.filter(pk=key(request.POST["remove"])).delete()
    elif form.is_valid():
        with errors_on(form):
            form.save(layout)
    if request.method == "POST" and not (draft or form.errors):
        return redirect("layout-samples", pk)
    offer_images(form, "image")
    context = {
        "layout": layout,
        "samples": layout.samples.select_related("image__radio"),
        "form": form,
    }
    unexplained = draft and in_words(spans(draft.unexplained))
    return show(
        request,
        "programming/samples.html",
        f"Layout: {layout}",
        draft=draft,
        unexplained=unexplained,
        **context,
    )
