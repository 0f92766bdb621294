from typing import Any

from drf_spectacular.utils import extend_schema
from rest_framework.decorators import action
from rest_framework.response import Response

from fleet import systems
from fleet.models import SharedRepeater
from fleet.shared_repeaters import tones
from records.api import RecordSerializer, columns
from records.viewsets import RecordViewSet


class SharedRepeaterSerializer(RecordSerializer):
    class Meta:
        model = SharedRepeater
        fields = columns(SharedRepeater)
        extra_kwargs = {
            x: {"help_text": "In hertz, as radios have it."} for x in ("rx_hz", "tx_hz")
        }


class SharedRepeaterViewSet(RecordViewSet):
    queryset = SharedRepeater.objects.all()
    serializer_class = SharedRepeaterSerializer
    filterset_fields = ["name", "rx_hz"]
    search_fields = ["name"]

    @extend_schema(responses=dict)
    @action(detail=True)
    def slots(self, request: Any, pk: str) -> Response:
        """Each DMR slot's talk groups and unit IDs by customer, and the next free ones."""
        parts = (each.on_repeater(self.get_object()) for each in systems.registered.values())
        return Response(next((part for _, part in filter(None, parts)), {"slots": []}))

    @extend_schema(responses=dict)
    @action(detail=True, url_path="tones")
    def held_tones(self, request: Any, pk: str) -> Response:
        """Who has which tone, and the next free one."""
        record = self.get_object()
        holders = tones.every_holder(record)
        rows = [x._asdict() | {"channel": x.channel and x.channel.pk} for x in holders]
        return Response({"holders": rows, "next_free": next(tones.free(holders), None)})
