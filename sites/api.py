from rest_framework import serializers

from records.api import RecordSerializer, columns
from records.viewsets import RecordViewSet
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


ROUTES = {"sites": SiteViewSet, "repeaters": RepeaterViewSet, "coverage-areas": CoverageAreaViewSet}
