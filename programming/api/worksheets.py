from typing import Any

from django.http import HttpResponse
from drf_spectacular.utils import extend_schema
from rest_framework import parsers, serializers
from rest_framework.decorators import action
from rest_framework.exceptions import PermissionDenied
from rest_framework.response import Response
from rest_framework.settings import api_settings

from fleet.models import Radio
from fleet.settings.guarding import may_see
from programming import worksheets
from programming.api.jobs import TaskSerializer
from programming.models import Attachment
from records import pages
from records.api import AnyAccept, Strict
from records.viewsets import ReadOnlyViewSet, ToolViewSet

_WITH_A_FILE: list[Any] = [*api_settings.DEFAULT_PARSER_CLASSES, parsers.MultiPartParser]


class WorksheetSerializer(serializers.Serializer):
    code = serializers.CharField()
    settings = serializers.ListField(child=serializers.ListField(child=serializers.CharField()))
    channels = serializers.ListField(child=serializers.DictField(child=serializers.CharField()))
    lacks = serializers.CharField(help_text="What it needs before it can be signed off.")


class SignOffSerializer(Strict):
    code = serializers.CharField(help_text="Of the worksheet that was followed.")
    file = serializers.FileField(required=False, help_text="The maker's codeplug file, to keep.")


class WorksheetViewSet(ToolViewSet):
    """By the radio's key. For the models that their makers' software programs."""

    queryset = Radio.objects.all()
    serializer_class = WorksheetSerializer

    def retrieve(self, request: Any, pk: str) -> Response:
        (sheet,) = worksheets.worksheets([self.get_object()])
        return Response(WorksheetSerializer(sheet).data)

    @extend_schema(request=SignOffSerializer, responses=TaskSerializer)
    @action(detail=True, methods=["post"], url_path="sign-off", parser_classes=_WITH_A_FILE)
    def sign_off(self, request: Any, pk: str) -> Response:
        given = SignOffSerializer(data=request.data).checked()
        task = worksheets.sign_off(self.get_object(), by=request.user.username, **given)
        return Response(TaskSerializer(task).data)


class AttachmentSerializer(serializers.ModelSerializer):
    sha256 = serializers.CharField(source="blob_id", read_only=True)

    class Meta:
        model = Attachment
        fields = ["id", "radio", "task", "name", "size", "sha256", "created_at", "created_by"]


class AttachmentViewSet(ReadOnlyViewSet):
    """The makers' codeplug files that came with sign-offs."""

    queryset = Attachment.objects.all()
    serializer_class = AttachmentSerializer
    filterset_fields = ["radio", "task"]
    search_fields = ["name"]

    @extend_schema(responses={(200, "application/octet-stream"): bytes})
    @action(detail=True, content_negotiation_class=AnyAccept)
    def download(self, request: Any, pk: str) -> HttpResponse:
        if not may_see(request.user):
            raise PermissionDenied("This file may hold a key, so only a technician gets it.")
        return pages.download(bytes((found := self.get_object()).blob.data), found.name)
