from typing import Any

from drf_spectacular.openapi import AutoSchema
from drf_spectacular.utils import OpenApiResponse, inline_serializer

from records.api_errors import ProblemSerializer

_ERRORS = OpenApiResponse(
    inline_serializer("Errors", {"errors": ProblemSerializer(many=True)}),
    "Refused, and nothing was changed.",
)


class Schema(AutoSchema):
    """Adds the error shape to every operation."""

    def _get_response_bodies(self, direction: Any = "response") -> Any:
        bodies = super()._get_response_bodies(direction)
        return bodies | {"4XX": self._get_response_for_code(_ERRORS, "400", ["application/json"])}
