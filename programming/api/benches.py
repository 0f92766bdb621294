from typing import Any

from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.response import Response

from programming.api.jobs import JobDetailSerializer, job_response
from programming.models import Bench, Port, Task
from programming.models.benches import is_recent
from programming.running import jobs
from programming.running.states import Action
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


class PortViewSet(RecordViewSet):
    queryset = Port.objects.all()
    serializer_class = PortSerializer
    filterset_fields = ["bench", "name", "listed"]
    search_fields = ["name", "url"]

    @extend_schema(request=None, responses={201: JobDetailSerializer})
    @action(detail=True, methods=["post"])
    def test(self, request: Any, pk: str) -> Response:
        """Start a job that opens the port and says what answers."""
        task = Task(port=self.get_object())
        return job_response(jobs.start(Action.TEST, [task], created_by=request.user.username), 201)
