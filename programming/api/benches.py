from typing import Any

from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.response import Response

from programming.api.jobs import JobDetailSerializer, job_response
from programming.models import Bench, Port
from programming.models.benches import is_recent
from programming.running import jobs
from records.api import RecordSerializer, columns
from records.viewsets import ReadOnlyViewSet, RecordViewSet


class BenchSerializer(serializers.ModelSerializer):
    online = serializers.BooleanField(read_only=True)

    class Meta:
        model = Bench
        fields = ["id", "name", "online", "seen_at", "detected"]


class BenchViewSet(ReadOnlyViewSet):
    """A bench appears when its worker first starts."""

    queryset = Bench.objects.annotate(online=is_recent("seen_at"))
    serializer_class = BenchSerializer
    filterset_fields = ["name"]
    search_fields = ["name"]


class PortSerializer(RecordSerializer):
    class Meta:
        model = Port
        fields = columns(Port)
        extra_kwargs = {"bench": {"required": False, "help_text": "By default, the server's own."}}

    def create(self, validated_data: dict[str, Any]) -> Any:
        return super().create(
            {"bench": validated_data.get("bench") or Bench.here()} | validated_data
        )


class PortTestSerializer(serializers.Serializer):
    model = serializers.CharField(required=False, allow_blank=True, max_length=100)


class PortViewSet(RecordViewSet):
    queryset = Port.objects.all()
    serializer_class = PortSerializer
    filterset_fields = ["bench", "name", "listed"]
    search_fields = ["name", "url"]

    @extend_schema(request=PortTestSerializer, responses={201: JobDetailSerializer})
    @action(detail=True, methods=["post"])
    def test(self, request: Any, pk: str) -> Response:
        """Start a job that opens the port. With a model, it reads that radio and writes nothing."""
        (given := PortTestSerializer(data=request.data)).is_valid(raise_exception=True)
        model = given.validated_data.get("model", "")
        return job_response(jobs.start_test(self.get_object(), model, request.user.username), 201)
