from typing import Any

from django import forms
from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect

from fleet import catalog, families
from fleet.models import Customer
from programming import adoption
from programming.models import Port
from programming.moving_in.views import FolderForm
from records.pages import MOST_MESSAGES, errors_on, page, show


class AdoptForm(forms.Form):
    customer = forms.ModelChoiceField(Customer.objects.all())
    serial = forms.CharField(
        required=False, max_length=64, help_text="With it, the radio is added too."
    )
    name = forms.CharField(
        label="Configuration name",
        required=False,
        max_length=100,
        help_text="Empty: an equal one is reused.",
    )
    file = forms.FileField(label="Either an image file", required=False)
    port = forms.ModelChoiceField(
        Port.objects.filter(listed=True).select_related("bench"),
        label="Or the radio on port",
        required=False,
    )
    model = forms.CharField(
        label="Its model", required=False, widget=forms.TextInput({"list": "models"})
    )

    def clean(self) -> Any:
        given = self.cleaned_data
        if bool(given.get("file")) == bool(given.get("port")) and "file" not in self.errors:
            raise forms.ValidationError("Choose either a file or a port.")
        return given


@page(post="fleet.add_configuration", lock=False)
def adopt(request: HttpRequest) -> HttpResponse:
    form = AdoptForm(request.POST or None, request.FILES or None, initial=request.GET.dict())
    if form.is_valid():
        with errors_on(form):
            return _take_on(request, **form.cleaned_data)
    names = [model.name for model in catalog.models().values() if model.driver]
    advice = families.advice()
    context = {"form": form, "folder": FolderForm(initial=request.GET.dict()), "models": names}
    return show(request, "programming/adopt.html", "Take on radios", advice=advice, **context)


def _take_on(
    request: HttpRequest, file: Any, port: Port | None, model: str, **given: Any
) -> HttpResponse:
    if port:
        return redirect(
            adoption.from_port(model=model, port=port, by=request.user.get_username(), **given)
        )
    taken = adoption.from_file(file=file.read(), file_name=file.name, **given)
    messages.success(request, taken.words)
    for note in taken.notes[:MOST_MESSAGES]:
        messages.warning(request, note)
    if len(taken.notes) > MOST_MESSAGES:
        messages.warning(request, f"In all, {len(taken.notes)} channels stay as they are.")
    return redirect("fleet.configuration", taken.configuration.pk)
