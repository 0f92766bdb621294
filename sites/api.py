from typing import Any

from drf_spectacular.utils import extend_schema
from rest_framework import serializers, viewsets
from rest_framework.decorators import action
from rest_framework.response import Response

from records.api import RecordSerializer, columns
from records.api_forms import schema, valid
from records.viewsets import Locking, RecordViewSet
from sites import planning
from sites.forms import CombinerForm, MixForm, NewSiteForm
from sites.models import CoverageArea, Repeater, Site


class SiteRepeaterSerializer(RecordSerializer):
    base_hz = serializers.IntegerField(read_only=True)
    mobile_hz = serializers.IntegerField(read_only=True)

    class Meta:
        model = Repeater
        fields = [*columns(Repeater, without="site"), "base_hz", "mobile_hz"]


class RepeaterSerializer(SiteRepeaterSerializer):
    class Meta(SiteRepeaterSerializer.Meta):
        fields = [*SiteRepeaterSerializer.Meta.fields, "site"]


class SiteSerializer(RecordSerializer):
    repeaters = SiteRepeaterSerializer(
        many=True, required=False, help_text="Replaced as a whole, matched by number."
    )

    class Meta:
        model = Site
        fields = [*columns(Site), "repeaters"]


class CoverageAreaSerializer(RecordSerializer):
    class Meta:
        model = CoverageArea
        fields = [*columns(CoverageArea), "sites"]


class SiteViewSet(RecordViewSet):
    queryset = Site.objects.prefetch_related("repeaters")
    serializer_class = SiteSerializer
    filterset_fields = ["name", "area_bit", "neighbor"]
    search_fields = ["name", "call_sign"]

    @extend_schema(responses=dict)
    @action(detail=True)
    def plan(self, request: Any, pk: str) -> Response:
        """Intermodulation, the ERP limit, the station ID's channel and co-channel sites."""
        return Response(planning.survey(self.get_object()))

    @extend_schema(responses=dict)
    @action(detail=False)
    def geojson(self, request: Any) -> Response:
        return Response(planning.geojson())


class RepeaterViewSet(RecordViewSet):
    queryset = Repeater.objects.all()
    serializer_class = RepeaterSerializer
    filterset_fields = ["site", "number", "channel", "installed", "interconnect"]
    search_fields = ["site__name"]


class CoverageAreaViewSet(RecordViewSet):
    queryset = CoverageArea.objects.prefetch_related("sites")
    serializer_class = CoverageAreaSerializer
    filterset_fields = ["name", "sites"]
    search_fields = ["name"]


class PlanningViewSet(Locking, viewsets.ViewSet):
    @extend_schema(methods=["get"], parameters=[schema(NewSiteForm)], responses=dict)
    @extend_schema(methods=["post"], request=schema(NewSiteForm), responses={201: dict})
    @action(detail=False, methods=["get", "post"], url_path="new-site")
    def new_site(self, request: Any) -> Response:
        """Number a new site, or a further group at one on record. GET proposes; POST saves."""
        save = request.method == "POST"
        form = valid(NewSiteForm, request.data if save else request.query_params)
        return Response(form.result(save), 201 if save else 200)

    @extend_schema(parameters=[schema(CombinerForm)], responses=dict)
    @action(detail=False)
    def combiner(self, request: Any) -> Response:
        return Response(valid(CombinerForm, request.query_params).result())

    @extend_schema(parameters=[schema(MixForm)], responses=dict)
    @action(detail=False)
    def mix(self, request: Any) -> Response:
        """Where two transmitters in the 72 and 75 MHz bands mix."""
        return Response(valid(MixForm, request.query_params).result())


ROUTES = {
    "sites": SiteViewSet,
    "repeaters": RepeaterViewSet,
    "coverage-areas": CoverageAreaViewSet,
    "planning": PlanningViewSet,
}
