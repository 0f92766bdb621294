"""Fleetplug's own pages, inside the admin's shell and behind its login."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager, nullcontext
from functools import wraps
from typing import Any
from urllib.parse import urlencode

from django.contrib import admin, messages
from django.core.exceptions import PermissionDenied
from django.forms import BaseForm
from django.http import HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils.html import format_html
from django.utils.http import content_disposition_header, url_has_allowed_host_and_scheme
from django.utils.text import capfirst

from records.changes import locked
from records.findings import Finding, Refused
from records.models import Revision, StoredFinding

View = Callable[..., HttpResponseBase]
MOST_MESSAGES = 10
NOTHING_TO_SAVE = "Nothing had changed, so there was nothing to save."


def page(post: str = "", get: str = "", *, lock: bool = True) -> Callable[[View], View]:
    """Name the permission that a POST needs, and a GET if being logged in is not enough.

    A POST reads and saves under the write lock. A view that must not hold that for all its work
    turns `lock` off, and reads its records again inside its change.
    """

    def decorate(view: View) -> View:
        @wraps(view)
        def guarded(request: HttpRequest, *args: Any, **keys: Any) -> Any:
            reading = request.method in ("GET", "HEAD")
            needed = get if reading else post
            if not (request.user.has_perm(needed) if needed else reading):
                raise PermissionDenied
            try:
                with locked() if lock and not reading else nullcontext():
                    return view(request, *args, **keys)
            except Refused as refused:
                return back_with(request, refused)

        return admin.site.admin_view(guarded)

    return decorate


def show(request: HttpRequest, template: str, title: str, **context: Any) -> HttpResponse:
    return render(request, template, admin.site.each_context(request) | context | {"title": title})


def show_record(request: HttpRequest, record: Any, template: str, **context: Any) -> HttpResponse:
    """With the buttons of its admin, its findings and its latest history."""
    about = record._meta
    own: Any = admin.site.get_model_admin(type(record))
    context = {
        "record": record,
        "original": record,
        "links": own.links_for(record, request.user),
        "tabs": own.tabs(record),
        "findings": StoredFinding.objects.of(record),
        "can_edit": request.user.has_perm(f"{about.app_label}.change_{about.model_name}"),
        "edit_url": url(f"admin:{about.app_label}_{about.model_name}_change", record.pk),
        "history_url": url(f"admin:{about.app_label}_{about.model_name}_history", record.pk),
        "saves": Revision.objects.of(record)[:5],
    } | context
    return show(request, template, f"{capfirst(about.verbose_name)} {record}", **context)


def told(finding: Finding, words: str = "") -> str:
    """Its rule's code is only a tooltip, for looking the rule up in the manual."""
    return format_html('<span title="[{}]">{}</span>', finding.rule, words or finding.words)


def back_with(request: HttpRequest, refused: Refused) -> HttpResponse:
    """Return to the page that the user came from, and say there what was wrong."""
    for finding in refused.findings[:MOST_MESSAGES]:
        messages.error(request, told(finding))
    origin = request.headers.get("Referer", "")
    looping = request.method == "GET" and origin == request.build_absolute_uri()
    ours = url_has_allowed_host_and_scheme(origin, {request.get_host()})
    return redirect(origin if ours and not looping else "admin:index")


@contextmanager
def errors_on(form: BaseForm) -> Iterator[None]:
    """A refusal inside this becomes the form's errors."""
    try:
        yield
    except Refused as refused:
        for finding in refused.findings[:MOST_MESSAGES]:
            form.add_error(None, told(finding))


def url(name: str, *args: Any, **query: Any) -> str:
    return with_query(reverse(name, args=args), query)


def with_query(address: str, query: dict[str, Any]) -> str:
    return address + (f"?{urlencode(query)}" if query else "")


def key(text: str | None) -> int:
    """A primary key from a request, or 0, which no record has."""
    return int(text) if text and text.isascii() and text.isdigit() and len(text) < 19 else 0


def badge(tone: str, words: object) -> str:
    return format_html('<span class="state {}">{}</span>', tone, words)


def with_caveat(record: Any) -> str:
    """Its name, after what has to be said of it first."""
    if not record.caveat:
        return str(record)
    return format_html("{} {}", badge("warning", record.caveat.label), record)


def download(data: bytes, name: str, kind: str = "application/octet-stream") -> HttpResponse:
    safe = "".join(c if c.isalnum() or c in "-_." else "_" for c in name)
    disposition = content_disposition_header(as_attachment=True, filename=safe)
    return HttpResponse(data, content_type=kind, headers={"Content-Disposition": disposition})
