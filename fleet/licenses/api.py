from typing import Any

from drf_spectacular.utils import extend_schema
from rest_framework import parsers, serializers
from rest_framework.decorators import action
from rest_framework.response import Response

from fleet.licenses.forms import LicenseImportForm
from fleet.licenses.importing import set_frequencies
from fleet.models import License, LicensedFrequency
from records.api import RecordSerializer, columns
from records.api_forms import schema, valid
from records.changes import change
from records.viewsets import RecordViewSet


class Emissions(serializers.ListField):
    child = serializers.CharField(max_length=20)

    def to_representation(self, text: Any) -> list[str]:
        return list(text.split())

    def to_internal_value(self, data: Any) -> Any:
        return " ".join(super().to_internal_value([data] if isinstance(data, str) else data))


class LicensedFrequencySerializer(RecordSerializer):
    emissions = Emissions(required=False)

    class Meta:
        model = LicensedFrequency
        fields = columns(LicensedFrequency, without="license")
        extra_kwargs = {x: {"label": x, "help_text": "In hertz."} for x in ("hz", "to_hz")}


class LicenseSerializer(RecordSerializer):
    frequencies = LicensedFrequencySerializer(
        many=True, required=False, help_text="Replaced as a whole."
    )

    class Meta:
        model = License
        fields = [*columns(License), "frequencies"]

    def update(self, held: License, given: dict[str, Any]) -> License:
        rows = given.pop("frequencies", None)
        with change():
            super().update(held, given)
            if rows is not None:
                set_frequencies(held, rows)
        return held


class LicenseViewSet(RecordViewSet):
    queryset = License.objects.prefetch_related("frequencies")
    serializer_class = LicenseSerializer
    filterset_fields = {"call_sign": ["exact"], "customers": ["exact"], "expires": ["lte"]}
    search_fields = ["call_sign", "holder"]
    unlocked = ["load"]

    @extend_schema(request=schema(LicenseImportForm), responses=dict)
    @action(
        detail=False, methods=["post"], url_path="import", parser_classes=[parsers.MultiPartParser]
    )
    def load(self, request: Any) -> Response:
        """From a zip of the FCC's. `call_signs` has spaces or commas between them."""
        return Response({"notes": valid(LicenseImportForm, request.POST, request.FILES).result()})
