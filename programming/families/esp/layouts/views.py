from collections.abc import Iterator
from contextlib import suppress
from typing import Any

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect

from fleet.personality import Personality
from fleet.values.ranges import in_words, spans
from programming.families.esp import layouts
from programming.families.esp.driver.fields import MODE_FIELDS, RADIO_FIELDS
from programming.families.esp.forms import ESP_NAMES, LayoutFileForm, SampleForm, offer_images
from programming.families.esp.layouts import background, sharing
from programming.models import Layout
from records.changes import change
from records.findings import Refused, error
from records.pages import download, errors_on, key, page, show

WIDTH = 128  # Bytes in a row of the picture.


@page(post="programming.change_layout", lock=False)
def samples(request: HttpRequest, pk: int) -> HttpResponse:
    layout = get_object_or_404(Layout, pk=pk)
    form = SampleForm(request.POST if "add" in request.POST else None)
    if "learn" in request.POST:
        background.learn(layout)
    elif "prove" in request.POST:
        messages.success(request, layouts.prove(layout))
    elif "propose" in request.POST:
        layouts.propose(layout, request.POST.get("model", ""))
    elif "remove" in request.POST:
        with change():
            layout.samples.filter(pk=key(request.POST["remove"])).delete()
    elif form.is_bound:
        with errors_on(form):
            if _add(form, layout, request.POST.get("proposal")) and form.cleaned_data["proposed"]:
                _go_on(request, layout)
    if request.method == "POST" and not ("learn" in request.POST or form.errors):
        return redirect("layout-samples", pk)
    offer_images(form, "image")
    layout.refresh_from_db()
    context = {
        "layout": layout,
        "samples": layouts.samples_of(layout),
        "form": form,
        "models": ESP_NAMES,
        "learning": background.is_learning(layout),
        "unexplained": in_words(spans(layout.report.get("unexplained", ()))[:40]),
        "proposal": layout.proposal and _worksheet(Personality.from_json(layout.proposal.data)),
        "picture": layout.text and list(_picture(layout)),
        "rows": layout.text and -(-layout.parsed.size // WIDTH),
    }
    return show(request, "programming/samples.html", f"Layout: {layout}", **context)


def _add(form: SampleForm, layout: Layout, proposal: str | None) -> bool:
    """`proposal` is the one that the page showed."""
    with change():
        layout = layout.reread()
        if not form.is_valid():
            return False
        if form.cleaned_data["proposed"] and proposal not in (None, layout.proposal_id):
            message = "Another sample was proposed after you opened this page. Program that one."
            raise Refused(error("stale", layout, message))
        form.save(layout)
    return True


def _go_on(request: HttpRequest, layout: Layout) -> None:
    """The new sample proves a layout that is whole, and else it is learned from."""
    if layout.report.get("unsettled") == layout.report.get("unexplained") == []:
        with suppress(Refused):
            messages.success(request, f"{layouts.prove(layout)} The layout may write now.")
            return
    if layout.samples.count() > 1:
        background.learn(layout)


def _worksheet(held: Personality) -> dict[str, Any]:
    def words(name: str) -> str:
        label = name.removeprefix("mode.").replace("_", " ").capitalize()
        return label.replace(" id", " ID").removesuffix(" s") + " (s)" * name.endswith("_s")

    def shown(value: object) -> object:
        return ("yes" if value else "no") if isinstance(value, bool) else value

    rows = [(words(x), [shown(getattr(mode, x[5:])) for mode in held.modes]) for x in MODE_FIELDS]
    repeaters: list[object] = [
        "\n".join(
            f"{x.number}: {x.channel}{', telephone' * x.interconnect}" for x in mode.repeaters
        )
        for mode in held.modes
    ]
    return {
        "model": held.model,
        "settings": [(words(name), shown(getattr(held, name))) for name in RADIO_FIELDS],
        "modes": [each.number for each in held.modes],
        "rows": [*rows, ("Repeater: channel", repeaters)],
    }


def _picture(layout: Layout) -> Iterator[tuple[str, int, int, int, str]]:
    """Runs of bytes, each with its kind, column, row, length and addresses."""
    parsed = layout.parsed
    kinds = {
        "placed": parsed.owned,
        "sum": {at for each in parsed.checksums for at in each.addresses},
        "identity": parsed.identifying,
        "left": layout.report.get("unexplained", ()),
    }
    for kind, addresses in kinds.items():
        for row in sorted({each // WIDTH for each in addresses}):
            for run in spans(each for each in addresses if each // WIDTH == row):
                yield kind, run.start % WIDTH, row, len(run), in_words([run])


@page(get="programming.change_layout")
def export(request: HttpRequest, pk: int) -> HttpResponse:
    return download(*sharing.export(get_object_or_404(Layout, pk=pk)))


@page(get="programming.add_layout", post="programming.add_layout")
def load(request: HttpRequest) -> HttpResponse:
    form = LayoutFileForm(request.POST or None, request.FILES or None)
    if form.is_valid():
        with errors_on(form):
            layout = form.save()
            messages.success(request, "It reproduced its samples here too, and may write.")
            return redirect("layout-samples", layout.pk)
    return show(request, "programming/layout_file.html", "Import a layout", form=form)
