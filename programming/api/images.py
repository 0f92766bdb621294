from typing import Any

from django.http import HttpResponse
from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework import parsers, serializers
from rest_framework.decorators import action
from rest_framework.exceptions import PermissionDenied
from rest_framework.response import Response

from fleet.models import Radio
from programming.images import comparison, uploading
from programming.models import Image
from records import pages
from records.api import AnyAccept, Reference, Strict
from records.viewsets import ReadOnlyViewSet


class ImageSerializer(serializers.ModelSerializer):
    sha256 = serializers.CharField(source="blob_id", read_only=True)
    formats = serializers.ListField(child=serializers.CharField(), read_only=True)

    class Meta:
        model = Image
        fields = [
            "id",
            "radio",
            "task",
            "kind",
            "model",
            "digest",
            "sha256",
            "formats",
            "created_at",
        ]


class RowSerializer(serializers.Serializer):
    address = serializers.IntegerField()
    old = serializers.CharField()
    new = serializers.CharField()


class ComparisonSerializer(serializers.Serializer):
    changes = serializers.ListField(child=serializers.CharField())
    undecoded = serializers.CharField(help_text="Why the fields cannot be compared, if so.")
    bytes_differing = serializers.IntegerField()
    rows = RowSerializer(many=True)
    hidden = serializers.BooleanField(help_text="The rows are left out, as they may hold a secret.")


class OtherImageSerializer(Strict):
    to = Reference(queryset=Image.objects.all())


class UploadSerializer(Strict):
    radio = Reference(queryset=Radio.objects.all())
    file = serializers.FileField(help_text="An ESP's memory: binary, Intel HEX or S-records.")


class ImageViewSet(ReadOnlyViewSet):
    queryset = Image.objects.all()
    serializer_class = ImageSerializer
    filterset_fields = ["radio", "radio__serial", "task", "kind"]
    search_fields = ["radio__serial"]

    @extend_schema(
        parameters=[OpenApiParameter("as", str, description="One of the image's `formats`.")],
        responses={(200, "application/octet-stream"): bytes},
    )
    @action(detail=True, content_negotiation_class=AnyAccept)
    def download(self, request: Any, pk: str) -> HttpResponse:
        if not (image := self.get_object()).is_open_to(request.user):
            raise PermissionDenied("This image may hold a password, so only a technician gets it.")
        return pages.download(*image.as_file(request.query_params.get("as", "")))

    @extend_schema(parameters=[OtherImageSerializer], responses=ComparisonSerializer)
    @action(detail=True)
    def compare(self, request: Any, pk: str) -> Response:
        other = OtherImageSerializer(data=request.query_params).checked()["to"]
        return Response(
            ComparisonSerializer(
                comparison.compare_for(request.user, self.get_object(), other)
            ).data
        )

    @extend_schema(request=UploadSerializer, responses={201: ImageSerializer})
    @action(detail=False, methods=["post"], parser_classes=[parsers.MultiPartParser])
    def upload(self, request: Any) -> Response:
        given = UploadSerializer(data=request.data).checked()
        image = uploading.upload(given["radio"], given["file"].read(), given["file"].name)
        return Response(ImageSerializer(image).data, 201)
