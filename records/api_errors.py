"""Every REST error has one shape: {"errors": [{"field", "rule", "subject", "message"}]}."""

from collections.abc import Iterator
from typing import Any

from django.core.exceptions import RequestDataTooBig
from rest_framework import serializers, views
from rest_framework.response import Response

from records.findings import Refused

_STATUS = {"in-use": 409, "busy": 409, "conflict": 409, "stale": 412, "too-large": 413}
# Django REST framework's codes, in the words that fleet files get.
_RULES = {"does_not_exist": "unknown-name", "null": "required", "blank": "required"}


class ProblemSerializer(serializers.Serializer):
    field = serializers.CharField()
    rule = serializers.CharField()
    subject = serializers.CharField()
    message = serializers.CharField()


def handle(failure: Exception, context: dict[str, Any]) -> Response | None:
    if isinstance(failure, Refused):
        problems = ProblemSerializer(failure.findings, many=True).data
        return Response({"errors": problems}, _STATUS.get(failure.findings[0].rule, 400))
    if isinstance(failure, RequestDataTooBig):
        return Response({"errors": [_problem("", "too-large", "The request is too large.")]}, 413)
    if response := views.exception_handler(failure, context):
        response.data = {"errors": list(_flatten(response.data, ""))}
    return response


def _flatten(detail: Any, path: str) -> Iterator[dict[str, str]]:
    if isinstance(detail, dict):
        for key, inner in detail.items():
            step = "" if key in ("detail", "non_field_errors") else str(key)
            yield from _flatten(inner, ".".join(filter(None, [path, step])))
    elif isinstance(detail, list):
        for position, inner in enumerate(detail):
            yield from _flatten(inner if isinstance(inner, str) else {position: inner}, path)
    else:
        code = getattr(detail, "code", None) or "invalid"
        yield _problem(path, _RULES.get(code, code.replace("_", "-")), str(detail))


def _problem(field: str, rule: str, message: str) -> dict[str, str]:
    # A message may quote what was sent, and half a surrogate pair cannot be sent back.
    field, message = (text.encode(errors="replace").decode() for text in (field, message))
    return {"field": field, "rule": rule, "subject": "", "message": message}
