from typing import Any

from django.http import HttpResponse
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.response import Response

from fleet.ltr.repeaters import growing, worksheet
from fleet.models import Reservation
from records.api import AnyAccept, RecordSerializer, Strict, columns
from records.pages import download
from records.viewsets import RecordViewSet, ToolViewSet
from sites.models import Repeater, Site


class ReservationSerializer(RecordSerializer):
    class Meta:
        model = Reservation
        fields = columns(Reservation)


class ReservationViewSet(RecordViewSet):
    """IDs that are kept for roamers or for another operator."""

    queryset = Reservation.objects.all()
    serializer_class = ReservationSerializer
    filterset_fields = ["home", "home__site"]
    search_fields = ["holder"]


class RepeaterSignOffSerializer(Strict):
    code = serializers.CharField(help_text="The worksheet's.")


class RepeaterWorksheetViewSet(ToolViewSet):
    queryset = Repeater.objects.select_related("site")

    @extend_schema(responses=dict)
    def retrieve(self, request: Any, pk: str) -> Response:
        """What the repeater with this key should hold, with its status."""
        repeater = self.get_object()
        sheet = next(x for x in worksheet.worksheets(repeater.site) if x.repeater == repeater)
        return Response(
            {"code": sheet.code, "status": sheet.status, "reasons": sheet.reasons} | sheet.wanted
        )

    @extend_schema(request=RepeaterSignOffSerializer, responses=dict)
    @action(detail=True, methods=["post"], url_path="sign-off")
    def sign_off(self, request: Any, pk: str) -> Response:
        code = RepeaterSignOffSerializer(data=request.data).checked()["code"]
        worksheet.sign_off(self.get_object(), code, request.user.get_username())
        return self.retrieve(request, pk)


class GrowthViewSet(ToolViewSet):
    queryset = Site.objects.all()

    @extend_schema(responses=dict)
    def retrieve(self, request: Any, pk: str) -> Response:
        """The planned repeaters of the site with this key, and how many radios still lack one."""
        return Response(growing.progress(self.get_object()))


class ValidIdsViewSet(ToolViewSet):
    queryset = Site.objects.all()
    content_negotiation_class = AnyAccept

    @extend_schema(responses={(200, "text/csv"): str})
    def retrieve(self, request: Any, pk: str) -> HttpResponse:
        """The valid homes and IDs of the site with this key."""
        return download(*worksheet.valid_list(self.get_object()))


ROUTES = {
    "id-reservations": ReservationViewSet,
    "repeater-worksheets": RepeaterWorksheetViewSet,
    "planning/growth": GrowthViewSet,
    "planning/valid-ids": ValidIdsViewSet,
}
