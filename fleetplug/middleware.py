"""Names who is acting, and answers the requests that no view can serve."""

import logging
from collections.abc import Callable

from django.http import HttpRequest, HttpResponse, JsonResponse

from records.changes import acting, is_disk_full, is_outage

log = logging.getLogger(__name__)


class Guard:
    def __init__(self, get_response: Callable[[HttpRequest], HttpResponse]) -> None:
        self.get_response = get_response

    def __call__(self, request: HttpRequest) -> HttpResponse:
        # PostgreSQL cannot even compare text that has a NUL in it.
        if "\0" in request.path or "%00" in request.META.get("QUERY_STRING", ""):
            return _refusal(request, 400, "invalid", "The address has a NUL character. Remove it.")
        via = "REST" if request.path.startswith("/api/") else "admin"
        with acting(lambda: (request.user.get_username(), via)):
            response = self.get_response(request)
        if via == "REST" and response.status_code == 404 and not request.resolver_match:
            return _refusal(request, 404, "not-found", "There is no such route. See /api/v1/docs/.")
        return response

    def process_exception(self, request: HttpRequest, failure: Exception) -> HttpResponse | None:
        if isinstance(failure, OverflowError) and "SQLite INTEGER" in str(failure):
            return _refusal(request, 400, "invalid", "A number is too large to name any record.")
        if not is_outage(failure):
            return None
        log.error("The database failed on %s: %s", request.path, failure)
        message = "The database is busy or does not answer, and nothing was saved. Try again soon."
        if is_disk_full(failure):
            message = (
                "The database's disk is full or failing, and nothing was saved. Free some space."
            )
        return _refusal(request, 503, "unavailable", message)


def _refusal(request: HttpRequest, status: int, rule: str, message: str) -> HttpResponse:
    if request.path.startswith("/api/"):
        problem = {"field": "", "rule": rule, "subject": "", "message": message}
        return JsonResponse({"errors": [problem]}, status=status)
    return HttpResponse(message, status=status, content_type="text/plain")
