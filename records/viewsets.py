from collections.abc import Sequence
from typing import Any

from django.db import transaction
from drf_spectacular.utils import extend_schema
from rest_framework import mixins, serializers, viewsets
from rest_framework.decorators import action
from rest_framework.response import Response

from records.api_errors import ProblemSerializer
from records.changes import change
from records.models import StoredFinding


class ReadOnlyViewSet(viewsets.ReadOnlyModelViewSet):
    lookup_value_regex = "[0-9]+"


class ImpactSerializer(serializers.Serializer):
    outdated = serializers.DictField(
        child=serializers.IntegerField(), help_text="Radios, by customer."
    )
    warnings = ProblemSerializer(source="fresh", many=True)


class RecordViewSet(viewsets.ModelViewSet):
    lookup_value_regex = "[0-9]+"

    def shown(self, records: Sequence[Any]) -> None:
        """Add to these records what their serializer needs."""

    def paginate_queryset(self, queryset: Any) -> Any:
        self.shown(records := super().paginate_queryset(queryset) or [])
        return records

    def retrieve(self, request: Any, *args: Any, **keys: Any) -> Response:
        return self._answer(self.get_object())

    def _answer(self, record: Any, status: int = 200) -> Response:
        self.shown([record])
        return Response(self.get_serializer(record).data, status)

    def _save(self, record: Any = None, **options: Any) -> Any:
        serializer = self.get_serializer(record, data=self.request.data, **options)
        serializer.is_valid(raise_exception=True)
        with change() as current:
            saved = serializer.save()
            current.review()
        return self.get_queryset().get(pk=saved.pk)

    def create(self, request: Any, *args: Any, **keys: Any) -> Response:
        with change():
            return self._answer(self._save(), 201)

    def update(self, request: Any, *args: Any, partial: bool = False, **keys: Any) -> Response:
        with change():  # So that the record is read under the same lock as it is written.
            return self._answer(self._save(self.get_object(), partial=partial))

    @extend_schema(responses=ImpactSerializer)
    @action(detail=True, methods=["patch"])
    def impact(self, request: Any, pk: str) -> Response:
        """Which radios this PATCH would outdate. Nothing is saved."""
        with change() as current:
            self._save(self.get_object(), partial=True)
            transaction.set_rollback(True)
        return Response(ImpactSerializer(current).data)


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
