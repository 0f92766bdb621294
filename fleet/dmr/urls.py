"""A talk group's page, and the routes for DMR."""

from django.db.models import Q
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404
from django.urls import path

from fleet.models import Channel, DmrGroup
from records.api import RecordSerializer, columns
from records.pages import page, show_record
from records.viewsets import RecordViewSet


@page()
def group(request: HttpRequest, pk: int) -> HttpResponse:
    record = get_object_or_404(DmrGroup, pk=pk)
    channels = Channel.objects.filter(Q(group=record) | Q(hears=record)).distinct()
    shown = channels.select_related("customer", "repeater")[:200]
    return show_record(request, record, "fleet/dmr_group.html", channels=shown)


class DmrGroupSerializer(RecordSerializer):
    class Meta:
        model = DmrGroup
        fields = [*columns(DmrGroup), "shared_with"]


class DmrGroupViewSet(RecordViewSet):
    queryset = DmrGroup.objects.prefetch_related("shared_with")
    serializer_class = DmrGroupSerializer
    filterset_fields = ["customer", "name", "group_id"]
    search_fields = ["name"]


urlpatterns = [path("fleet/dmrgroup/<int:pk>/", group, name="fleet.dmrgroup")]
ROUTES = {"dmr-groups": DmrGroupViewSet}
