from django.contrib import messages
from django.core.paginator import Paginator
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect

from fleet import systems
from fleet.models import Configuration, Radio
from fleet.sheets.sets import giving
from programming import worksheets
from programming.models import Attachment
from records.pages import download, key, page, show


@page(post="programming.add_job")
def sheets(request: HttpRequest) -> HttpResponse:
    if request.method == "POST":
        radio = get_object_or_404(Radio, pk=key(request.POST.get("radio")))
        by, file = request.user.get_username(), request.FILES.get("file")
        worksheets.sign_off(radio, request.POST.get("code", ""), by, file)
        messages.success(request, f"{radio} is signed off.")
        return redirect(request.get_full_path())
    radios = Radio.objects.with_status().select_related("configuration__customer")
    if "radio" in request.GET:
        radios = radios.filter(pk=key(request.GET["radio"]))
        configuration = get_object_or_404(radios).assigned
    else:
        configuration = get_object_or_404(Configuration, pk=key(request.GET.get("configuration")))
    pages = Paginator(radios.filter(configuration=configuration), 50)
    shown = pages.get_page(request.GET.get("page"))
    return show(
        request,
        "programming/worksheets.html",
        f"Worksheets: {configuration}",
        sheets=worksheets.worksheets(list(shown)),
        radios=shown,
        codeplugs=giving.FORMATS if systems.of_name(configuration.model).has_unit_ids else {},
        configuration=configuration,
    )


@page(get="fleet.change_radio")
def attachment(request: HttpRequest, pk: int) -> HttpResponse:
    """It may hold keys, so viewers do not get it."""
    found = get_object_or_404(Attachment, pk=pk)
    return download(bytes(found.blob.data), found.name)
