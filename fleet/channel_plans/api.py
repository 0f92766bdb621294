from typing import Any

from rest_framework import serializers

from fleet.models import Channel, ChannelPlan
from records.api import RecordSerializer, Reference, columns
from records.changes import change
from records.findings import Refused, error, listing
from records.viewsets import RecordViewSet


def _channels(help_text: str) -> serializers.ListField:
    each = Reference(queryset=Channel.objects.all())
    return serializers.ListField(child=each, required=False, write_only=True, help_text=help_text)


class ChannelPlanSerializer(RecordSerializer):
    channels = _channels("In order. Replaced as a whole.")
    scanned = _channels("Those of them that are in the scan list.")

    class Meta:
        model = ChannelPlan
        fields = [*columns(ChannelPlan), "channels", "scanned"]

    def to_representation(self, plan: ChannelPlan) -> dict[str, Any]:
        return super().to_representation(plan) | {
            "channels": [each.channel_id for each in plan.entries.all()],
            "scanned": [each.channel_id for each in plan.entries.all() if each.scan],
        }

    def update(self, plan: ChannelPlan, given: dict[str, Any]) -> ChannelPlan:
        held = list(plan.entries.select_related("channel")) if plan.pk else []
        channels = given.pop("channels", [each.channel for each in held])
        if strangers := set(given.get("scanned", ())) - set(channels):
            message = f"It does not have {listing(sorted(map(str, strangers)))}. Add that first."
            raise Refused(error("invalid", "The plan", message, "scanned"))
        scanned = set(given.pop("scanned", [each.channel for each in held if each.scan]))
        with change():
            super().update(plan, given).set_channels([(x, x in scanned) for x in channels])
        return plan


class ChannelPlanViewSet(RecordViewSet):
    queryset = ChannelPlan.objects.prefetch_related("entries")
    serializer_class = ChannelPlanSerializer
    filterset_fields = ["customer", "name"]
    search_fields = ["name"]
