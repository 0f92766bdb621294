from typing import Any

from django import forms
from django.contrib import messages
from django.core.exceptions import PermissionDenied
from django.core.paginator import Paginator
from django.db.models import Q
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.urls import path
from django.views.decorators.http import require_POST

from fleet.life import steps
from fleet.models import Customer, Life, Radio
from records.changes import change
from records.editing.impact import fingerprint
from records.findings import Refused, counted, error
from records.pages import MOST_MESSAGES, errors_on, page, show, told

PURGE = "fleet.delete_history"  # Only administrators have it.


class ReplacementForm(forms.Form):
    spare = forms.CharField(
        label="The spare's serial",
        widget=forms.TextInput({"list": "spares", "autofocus": True, "autocomplete": "off"}),
    )
    state = forms.ChoiceField(
        label="The old radio is", choices=Life.choices[1:], initial=Life.IN_REPAIR
    )


@page(get="fleet.change_radio", post="fleet.change_radio")
def replace(request: HttpRequest, pk: int) -> HttpResponse:
    radio = get_object_or_404(Radio.objects, pk=pk)
    try:
        steps.refuse_replaced(radio)
    except Refused as refused:
        messages.error(request, refused.brief)
        return redirect(radio)
    form = ReplacementForm(request.POST or None)
    shown = fingerprint(radio.configuration_id, radio.label, radio.state)
    if form.is_valid():
        with errors_on(form):
            if request.POST.get("shown", shown) != shown:
                message = "It was changed after you opened this page. Check it, and press Replace."
                raise Refused(error("stale", radio, message))
            if not (spare := Radio.objects.by_serial(serial := form.cleaned_data["spare"])):
                message = "There is no radio with this serial. Add it as a spare first."
                raise Refused(error("unknown-name", f'"{serial[:64]}"', message))
            with change() as current:
                steps.replace_with_spare(radio, spare, form.cleaned_data["state"])
            for finding in current.fresh[:MOST_MESSAGES]:
                messages.warning(request, told(finding))
            messages.success(request, f"{spare} has taken the place of {radio}. Program it now.")
            return redirect("fleet.radio", spare.pk)
    spares = Radio.objects.filter(state=Life.SPARE).select_related("configuration")[:500]
    context = {"radio": radio, "form": form, "spares": spares, "shown": shown}
    return show(request, "fleet/replace.html", f"Replace {radio} with a spare", **context)


@page(post="fleet.change_radio")
@require_POST
def release(request: HttpRequest, pk: int, of: str = "pk") -> HttpResponse:
    chosen = Radio.with_deleted.filter(**{of: pk})
    count = steps.release_ids(chosen)
    messages.success(request, f"Released the IDs of {counted(count, 'radio')}.")
    return redirect("fleet.radio" if of == "pk" else "fleet.customer", pk)


@page(post="fleet.change_customer")
@require_POST
def archive(request: HttpRequest, pk: int, archived: bool) -> HttpResponse:
    with change():
        customer = get_object_or_404(Customer, pk=pk)
        customer.archived = archived
        customer.save()
    news = "is archived, and its radios no longer count" if archived else "is a customer again"
    messages.success(request, f"{customer} {news}.")
    return redirect("fleet.customer", pk)


def _deleted() -> Any:
    radios = Radio.with_deleted.exclude(deleted_at=None).select_related("deleted_from__customer")
    return radios.order_by("-deleted_at", "-pk")


@page()
def deleted_radios(request: HttpRequest) -> HttpResponse:
    text = request.GET.get("q", "").strip()
    found = _deleted().filter(Q(serial__icontains=text) | Q(label__icontains=text))
    radios = Paginator(found, 50).get_page(request.GET.get("page"))
    return show(request, "fleet/deleted_radios.html", "Deleted radios", radios=radios)


@page(post="fleet.add_radio")
def deleted_radio(request: HttpRequest, pk: int) -> HttpResponse:
    radio = get_object_or_404(_deleted(), pk=pk)
    if "purge" in request.POST:
        if not request.user.has_perm(PURGE):
            raise PermissionDenied
        if request.POST["purge"].strip() != radio.serial:
            raise Refused(error("invalid", radio, "To purge it, type its serial exactly."))
        steps.purge(radio)
        messages.success(request, f"{radio.serial} and all that is listed are gone for good.")
        return redirect("deleted-radios")
    if request.method == "POST":
        messages.success(request, f"{steps.bring_back(radio)} is back.")
        return redirect("fleet.radio", pk)
    context = {"radio": radio, "belongings": steps.belongings(radio).items()}
    return show(request, "fleet/deleted_radio.html", f"Deleted radio {radio}", **context)


urlpatterns = [
    path("radios/<int:pk>/replace/", replace, name="replace"),
    path("radios/<int:pk>/release/", release, name="release"),
    path("radios/deleted/", deleted_radios, name="deleted-radios"),
    path("radios/deleted/<int:pk>/", deleted_radio, name="deleted-radio"),
    path("customers/<int:pk>/archive/", archive, {"archived": True}, name="archive"),
    path("customers/<int:pk>/unarchive/", archive, {"archived": False}, name="unarchive"),
    path("customers/<int:pk>/release/", release, {"of": "written_for"}, name="release-all"),
]
