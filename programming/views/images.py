from django.contrib import messages
from django.core.exceptions import PermissionDenied
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect

from fleet.models import Radio
from programming.images import comparison, uploading
from programming.models import Image
from records import pages
from records.findings import Refused, error


@pages.page()
def download(request: HttpRequest, pk: int) -> HttpResponse:
    image = get_object_or_404(Image, pk=pk)
    if not image.is_open_to(request.user):
        raise PermissionDenied
    return pages.download(*image.as_file(request.GET.get("as", "")))


@pages.page()
def compare(request: HttpRequest) -> HttpResponse:
    keys = map(pages.key, request.GET.getlist("image"))
    if len(chosen := Image.objects.filter(pk__in=keys).order_by("pk")) != 2:
        raise Refused(error("invalid", "Compare", "Tick exactly two images."))
    context = {
        "old": chosen[0],
        "new": chosen[1],
        "comparison": comparison.compare_for(request.user, *chosen),
    }
    return pages.show(request, "programming/compare.html", "Compare images", **context)


@pages.page(post="programming.add_image")
def upload(request: HttpRequest, pk: int) -> HttpResponse:
    radio = get_object_or_404(Radio.objects, pk=pk)
    if file := request.FILES.get("file"):
        messages.success(
            request, f"Stored {uploading.upload(radio, file.read(), file.name or '')}."
        )
    return redirect("fleet.radio", pk)
