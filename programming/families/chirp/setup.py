"""The command and the page that install CHIRP."""

from argparse import Namespace
from typing import Any

from django.conf import settings
from django.contrib import messages
from django.core.exceptions import PermissionDenied
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.urls import path

from programming.families.chirp import chirp_models, installing, process, unpacking
from programming.writing.driver import DriverError
from records.findings import Refused, error
from records.pages import page, show
from records.terminal import complain, say

_ADMINISTRATOR = "programming.change_bench"


def command(args: Namespace) -> None:
    if not args.do:
        chirp_models.refresh()
        say(installing.in_use())
    elif not args.file:
        complain(f"Name the file to install. {installing.WHICH_FILE}")
        raise SystemExit(2)
    else:
        with args.file.open("rb") as file:
            complain("Unpacking CHIRP and trying its drivers. That takes up to a minute.")
            say(installing.install(file, str(args.file)))


def may_upload(user: Any) -> bool:
    """An upload runs as code, so it is only for someone who sits at this machine."""
    alone = settings.ON_LOOPBACK and not (settings.PUBLIC_URL.geturl() or settings.PROXY)
    return bool(alone and user.has_perm(_ADMINISTRATOR))


def form_context(user: Any) -> dict[str, Any]:
    return {
        "may_upload": may_upload(user),
        "downloads": process.DOWNLOADS,
        "most_mb": unpacking.MOST_MB,
    }


@page(post=_ADMINISTRATOR, lock=False)
def chirp(request: HttpRequest) -> HttpResponse:
    if request.method == "POST":
        if not may_upload(request.user):
            raise PermissionDenied
        file: Any = request.FILES.get("file")
        if not file:
            raise Refused(error("required", "CHIRP", f"Choose a file. {installing.WHICH_FILE}"))
        try:
            messages.success(request, installing.install(file, file.name))
        except OSError as failure:
            message = f"It cannot be stored: {failure.strerror}. Check the data folder's disk."
            raise Refused(error("unavailable", file.name, message)) from None
        return redirect("admin:index")
    try:
        in_use = installing.in_use()
    except DriverError:
        in_use = "This machine has no CHIRP that works."
    context = {"in_use": in_use, "step": form_context(request.user)}
    return show(request, "programming/chirp.html", "CHIRP", **context)


urlpatterns = [path("chirp/", chirp, name="chirp")]
