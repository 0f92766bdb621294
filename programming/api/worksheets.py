from typing import Any

from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.response import Response

from fleet.models import Radio
from programming import worksheets
from programming.api.jobs import TaskSerializer
from records.api import Strict
from records.viewsets import ToolViewSet


class WorksheetSerializer(serializers.Serializer):
    code = serializers.CharField()
    settings = serializers.ListField(child=serializers.ListField(child=serializers.CharField()))
    channels = serializers.ListField(child=serializers.DictField(child=serializers.CharField()))
    lacks = serializers.CharField(help_text="What it needs before it can be signed off.")


class SignOffSerializer(Strict):
    code = serializers.CharField(help_text="Of the worksheet that was followed.")


class WorksheetViewSet(ToolViewSet):
    """By the radio's key. For the MDX, the SRT and the 2016."""

    queryset = Radio.objects.all()
    serializer_class = WorksheetSerializer

    def retrieve(self, request: Any, pk: str) -> Response:
        (sheet,) = worksheets.worksheets([self.get_object()])
        return Response(WorksheetSerializer(sheet).data)

    @extend_schema(request=SignOffSerializer, responses=TaskSerializer)
    @action(detail=True, methods=["post"], url_path="sign-off")
    def sign_off(self, request: Any, pk: str) -> Response:
        code = SignOffSerializer(data=request.data).checked()["code"]
        return Response(
            TaskSerializer(worksheets.sign_off(self.get_object(), code, request.user.username)).data
        )
