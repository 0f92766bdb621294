from rest_framework import serializers

from fleet.models import Firmware, ServiceRecord
from records.api import RecordSerializer, columns
from records.viewsets import RecordViewSet


class ServiceRecordSerializer(RecordSerializer):
    verdict = serializers.CharField(read_only=True, help_text="pass, fail or incomplete")

    class Meta:
        model = ServiceRecord
        fields = [*columns(ServiceRecord), "verdict"]


class FirmwareSerializer(RecordSerializer):
    latest = serializers.CharField(read_only=True)
    behind = serializers.BooleanField(read_only=True)

    class Meta:
        model = Firmware
        fields = [*columns(Firmware), "latest", "behind"]


class ServiceRecordViewSet(RecordViewSet):
    queryset = ServiceRecord.objects.all()
    serializer_class = ServiceRecordSerializer
    filterset_fields = ["radio"]
    search_fields = ["radio__serial"]


class FirmwareViewSet(RecordViewSet):
    queryset = Firmware.objects.all()
    serializer_class = FirmwareSerializer
    filterset_fields = ["radio", "repeater", "part"]
    search_fields = ["radio__serial"]


ROUTES = {"service-records": ServiceRecordViewSet, "firmware": FirmwareViewSet}
