from django import forms
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.views.decorators.http import require_POST

from fleet.models import Customer
from programming.models import Batch
from programming.moving_in import background
from records import folders
from records.findings import Refused, error
from records.pages import page, show


class FolderForm(forms.Form):
    prefix = "folder"

    file = forms.FileField(label="Or a zip", widget=forms.FileInput({"accept": ".zip"}))
    index = forms.CharField(required=False, widget=forms.HiddenInput)
    customer = forms.ModelChoiceField(
        Customer.objects.all(),
        label="Whose radios",
        required=False,
        empty_label="Each folder in it is a customer",
    )


@page(post="fleet.add_configuration", lock=False)
@require_POST
def start(request: HttpRequest) -> HttpResponse:
    if not (form := FolderForm(request.POST, request.FILES)).is_valid():
        raise Refused(error("required", "The folder", "Choose a folder or a zip that has images."))
    file, index, customer = (form.cleaned_data[each] for each in ("file", "index", "customer"))
    name = str(folders.path_of(file.name))
    files = folders.uploaded(folders.read_upload(file, name), name, index)
    return redirect(background.start(files, customer.name if customer else "", name))


@page(get="fleet.add_configuration", post="fleet.add_configuration", lock=False)
def batch(request: HttpRequest, pk: int) -> HttpResponse:
    shown = get_object_or_404(Batch, pk=pk)
    if request.method == "POST":
        background.confirm(shown, set(request.POST.getlist("follow")))
        return redirect(shown)
    context = {"batch": shown, "report": background.report_of(shown)}
    context["abandoned"] = background.is_abandoned(shown)
    return show(request, "programming/batch.html", f"Take on {shown}", **context)
