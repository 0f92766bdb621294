from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404

from programming import comparison
from programming.models import Image
from records import pages
from records.findings import Refused, error


@pages.page()
def download(request: HttpRequest, pk: int) -> HttpResponse:
    image = get_object_or_404(Image, pk=pk)
    return pages.download(*image.as_file(request.GET.get("as", "")))


@pages.page()
def compare(request: HttpRequest) -> HttpResponse:
    keys = map(pages.key, request.GET.getlist("image"))
    if len(chosen := Image.objects.filter(pk__in=keys).order_by("pk")) != 2:
        raise Refused(error("invalid", "Compare", "Tick exactly two images."))
    context = {"old": chosen[0], "new": chosen[1], "comparison": comparison.compare(*chosen)}
    return pages.show(request, "programming/compare.html", "Compare images", **context)
