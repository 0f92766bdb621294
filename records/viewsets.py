from typing import Any

from rest_framework import mixins, serializers, viewsets

from records.changes import change
from records.models import StoredFinding


class ReadOnlyViewSet(viewsets.ReadOnlyModelViewSet):
    lookup_value_regex = "[0-9]+"


class RecordViewSet(viewsets.ModelViewSet):
    lookup_value_regex = "[0-9]+"

    def update(self, request: Any, *args: Any, **options: Any) -> Any:
        with change():  # So that the record is read under the same lock as it is written.
            return super().update(request, *args, **options)

    def perform_create(self, serializer: Any) -> None:
        self._save(serializer)

    def perform_update(self, serializer: Any) -> None:
        self._save(serializer)

    def _save(self, serializer: Any) -> None:
        with change() as current:
            saved = serializer.save()
            current.review()
            serializer.instance = self.get_queryset().get(pk=saved.pk)


class FindingSerializer(serializers.ModelSerializer):
    class Meta:
        model = StoredFinding
        fields = ["rule", "severity", "subject", "message", "field", "kind", "record_id"]


class FindingViewSet(mixins.ListModelMixin, viewsets.GenericViewSet):
    """What the rules say about the records as they stand."""

    queryset = StoredFinding.objects.all()
    serializer_class = FindingSerializer
    filterset_fields = ["rule", "severity", "kind", "record_id"]
    search_fields = ["subject", "message"]


ROUTES = {"findings": FindingViewSet}
