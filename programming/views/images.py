from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404

from programming.models import Image
from records import pages


@pages.page()
def download(request: HttpRequest, pk: int) -> HttpResponse:
    image = get_object_or_404(Image, pk=pk)
    return pages.download(*image.as_file(request.GET.get("as", "")))
