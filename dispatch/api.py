from typing import Any

from django.http import HttpResponse
from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.response import Response

from dispatch import board as boards
from dispatch.forms import ClearForm, LogForm, PageForm
from dispatch.models import Board, Call, Vehicle
from records.api import AnyAccept, RecordSerializer
from records.api_forms import schema, valid
from records.pages import download
from records.viewsets import ReadOnlyViewSet, RecordViewSet


class BoardSerializer(RecordSerializer):
    connected = serializers.BooleanField(read_only=True)

    class Meta:
        model = Board
        fields = "__all__"


class VehicleSerializer(RecordSerializer):
    class Meta:
        model = Vehicle
        fields = "__all__"


class CallSerializer(serializers.ModelSerializer):
    happened_at = serializers.DateTimeField(read_only=True)

    class Meta:
        model = Call
        fields = "__all__"


class BoardViewSet(RecordViewSet):
    queryset = Board.objects.all()
    serializer_class = BoardSerializer
    filterset_fields = ["name"]

    @extend_schema(request=schema(PageForm), responses={202: CallSerializer})
    @action(detail=True, methods=["post"])
    def send(self, request: Any, pk: str) -> Response:
        """`kind` is call, horn, interrogate, assign, gps or text; or for a 2017 set-output,
        clear-output, outputs, gps-interval, gps-history or stun."""
        given = valid(PageForm, request.data).cleaned_data
        return Response(
            CallSerializer(
                boards.send(self.get_object(), user=request.user.username, **given)
            ).data,
            202,
        )

    @extend_schema(
        parameters=[OpenApiParameter("billing", bool), schema(LogForm)],
        responses={(200, "text/csv"): str},
    )
    @action(detail=True, content_negotiation_class=AnyAccept)
    def log(self, request: Any, pk: str) -> HttpResponse:
        billing = (given := request.query_params).get("billing", "").lower() in ("1", "true", "yes")
        chosen = valid(
            LogForm, {name: given[name] for name in LogForm.base_fields if name in given}
        )
        return download(*boards.export(self.get_object(), billing, **chosen.cleaned_data))


class VehicleViewSet(RecordViewSet):
    queryset = Vehicle.objects.all()
    serializer_class = VehicleSerializer
    filterset_fields = ["board", "number", "status"]
    search_fields = ["driver", "notes"]

    @extend_schema(request=schema(ClearForm))
    @action(detail=True, methods=["post"])
    def clear(self, request: Any, pk: str) -> Response:
        boards.clear(
            self.get_object(),
            valid(ClearForm, request.data).cleaned_data["what"],
            request.user.username,
        )
        return self._answer(self.get_object())


class CallViewSet(ReadOnlyViewSet):
    queryset = Call.objects.all()
    serializer_class = CallSerializer
    filterset_fields = {"board": ["exact"], "vehicle": ["exact"], "kind": ["exact"], "id": ["gt"]}


ROUTES = {
    "dispatch/boards": BoardViewSet,
    "dispatch/vehicles": VehicleViewSet,
    "dispatch/calls": CallViewSet,
}
