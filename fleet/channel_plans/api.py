from itertools import groupby
from typing import Any

from rest_framework import serializers

from fleet.models import Channel, ChannelPlan
from records.api import RecordSerializer, Reference, Strict, columns
from records.changes import change
from records.findings import Refused, error, listing
from records.viewsets import RecordViewSet

Rows = list[tuple[Channel, str]]  # Each with its zone.


def _channels(help_text: str) -> serializers.ListField:
    each = Reference(queryset=Channel.objects.all())
    return serializers.ListField(child=each, required=False, write_only=True, help_text=help_text)


class ZoneSerializer(Strict):
    name = serializers.CharField(max_length=100)
    channels = serializers.ListField(child=Reference(queryset=Channel.objects.all()), min_length=1)


class ChannelPlanSerializer(RecordSerializer):
    channels = _channels("In order. Replaced as a whole.")
    zones = ZoneSerializer(
        many=True, required=False, write_only=True, help_text="In place of channels."
    )
    scanned = _channels("Those of them that are in the scan list.")

    class Meta:
        model = ChannelPlan
        fields = [*columns(ChannelPlan), "channels", "zones", "scanned"]

    def to_representation(self, plan: ChannelPlan) -> dict[str, Any]:
        entries = plan.entries.all()
        return super().to_representation(plan) | {
            "channels": [each.channel_id for each in entries],
            "zones": [
                {"name": name, "channels": [each.channel_id for each in own]}
                for name, own in groupby(entries, lambda each: each.zone)
                if name
            ],
            "scanned": [each.channel_id for each in entries if each.scan],
        }

    def update(self, plan: ChannelPlan, given: dict[str, Any]) -> ChannelPlan:
        held = list(plan.entries.select_related("channel")) if plan.pk else []
        stored = [(each.channel, each.zone) for each in held]
        rows = _rows(stored, given.pop("channels", None), given.pop("zones", None))
        channels = [channel for channel, _ in rows]
        if strangers := set(given.get("scanned", ())) - set(channels):
            message = f"It does not have {listing(sorted(map(str, strangers)))}. Add that first."
            raise Refused(error("invalid", "The plan", message, "scanned"))
        scanned = set(given.pop("scanned", [each.channel for each in held if each.scan]))
        with change():
            super().update(plan, given)
            plan.set_channels([(x, x in scanned) for x in channels], [zone for _, zone in rows])
        return plan


def _rows(stored: Rows, channels: list[Channel] | None, zones: list[Any] | None) -> Rows:
    """A program may send back both lists as it got them, with one of the two changed."""
    if zones is not None and len({each["name"] for each in zones}) < len(zones):
        raise Refused(error("duplicate", "The plan", "Two zones have one name.", "zones"))
    same = channels is None or channels == [channel for channel, _ in stored]
    zoned = [(x, each["name"]) for each in zones or () for x in each["channels"]]
    if zones and (same or channels == [channel for channel, _ in zoned]):
        return zoned
    if same and zones is None:
        return stored
    if zones or (zones is None and any(zone for _, zone in stored)):
        message = 'It has zones, so change its channels in "zones". To drop them, send that empty.'
        raise Refused(error("conflict", "The plan", message, "channels"))
    return [(each, "") for each in (dict(stored) if channels is None else channels)]


class ChannelPlanViewSet(RecordViewSet):
    queryset = ChannelPlan.objects.prefetch_related("entries")
    serializer_class = ChannelPlanSerializer
    filterset_fields = ["customer", "name"]
    search_fields = ["name"]
