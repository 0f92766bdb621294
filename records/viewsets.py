import re
from collections.abc import Collection, Sequence
from dataclasses import replace
from typing import Any

from django.db import transaction
from django.utils.http import parse_etags
from drf_spectacular.utils import extend_schema
from rest_framework import filters, mixins, serializers, views, viewsets
from rest_framework.decorators import action
from rest_framework.permissions import SAFE_METHODS
from rest_framework.response import Response

from records.api import Strict, StrictFilters
from records.api_errors import ProblemSerializer
from records.changes import change, locked
from records.editing.impact import shared_changes
from records.findings import Finding, Refused, refuse_errors
from records.history.reverting import revert
from records.models import Revision, StoredFinding


class Locking(views.APIView):
    # A route that writes reads and saves under the write lock, as a page does. The actions that
    # are named here must not hold it for all their work, and read again inside their change.
    unlocked: Collection[str] = ()

    def initial(self, request: Any, *args: Any, **keys: Any) -> None:
        super().initial(request, *args, **keys)
        method = request.method.lower()
        writes = request.method not in SAFE_METHODS and hasattr(self, method)
        if writes and getattr(self, "action", "") not in self.unlocked:
            setattr(self, method, locked()(getattr(self, method)))


class ToolViewSet(Locking, viewsets.GenericViewSet):
    # Routes that work on one record, and list none.
    lookup_value_regex = "[0-9]+"
    filter_backends: Any = ()
    pagination_class = None


class ReadOnlyViewSet(Locking, viewsets.ReadOnlyModelViewSet):
    lookup_value_regex = "[0-9]+"


class ImpactSerializer(serializers.Serializer):
    outdated = serializers.DictField(
        child=serializers.IntegerField(), help_text="Radios, by customer."
    )
    warnings = ProblemSerializer(source="fresh", many=True)
    changes = serializers.ListField(
        source="shared",
        child=serializers.CharField(),
        default=list,
        help_text="Each value that changes in a stored channel, and all that it reaches.",
    )


class _ChangeTime(filters.BaseFilterBackend):
    def filter_queryset(self, request: Any, queryset: Any, view: Any) -> Any:
        if "modified_since" not in request.query_params:
            return queryset
        # An unescaped + arrives as a space.
        text = re.sub(r" (?=\d\d:?\d\d$)", "+", request.query_params["modified_since"])
        try:
            return queryset.filter(
                modified_at__gte=serializers.DateTimeField().run_validation(text)
            )
        except serializers.ValidationError as invalid:
            raise serializers.ValidationError({"modified_since": invalid.detail}) from None

    def get_schema_operation_parameters(self, view: Any) -> list[dict[str, Any]]:
        return [
            {
                "name": "modified_since",
                "in": "query",
                "schema": {"type": "string", "format": "date-time"},
            }
        ]


class RecordViewSet(Locking, viewsets.ModelViewSet):
    lookup_value_regex = "[0-9]+"
    filter_backends = [StrictFilters, filters.SearchFilter, _ChangeTime]
    more_filters = ["modified_since"]

    def shown(self, records: Sequence[Any]) -> None:
        """Add to these records what their serializer needs."""

    def paginate_queryset(self, queryset: Any) -> Any:
        self.shown(records := super().paginate_queryset(queryset) or [])
        return records

    def retrieve(self, request: Any, *args: Any, **keys: Any) -> Response:
        return self._answer(self.get_object())

    def _answer(self, record: Any, status: int = 200) -> Response:
        self.shown([record])
        return Response(
            self.get_serializer(record).data, status, headers={"ETag": f'"{record.version}"'}
        )

    def _unchanged(self) -> Any:
        """The record, unless `If-Match` or a `modified_at` that is sent back says it is another."""
        record, data = self.get_object(), self.request.data
        tags = parse_etags(self.request.headers.get("If-Match", "*"))
        sent = data.get("modified_at") if isinstance(data, dict) else None
        behind = sent and sent != serializers.DateTimeField().to_representation(record.modified_at)
        if behind or not {"*", f'"{record.version}"'} & {tag.removeprefix("W/") for tag in tags}:
            raise Refused(record.stale())
        return record

    def destroy(self, request: Any, *args: Any, **keys: Any) -> Response:
        with change():
            self._unchanged().delete()
        return Response(status=204)

    def _save(self, record: Any = None, **options: Any) -> Any:
        serializer = self.get_serializer(record, data=self.request.data, **options)
        serializer.is_valid(raise_exception=True)
        with change() as current:
            saved = serializer.save()
            current.review()
        return self.get_queryset().get(pk=saved.pk)

    def create(self, request: Any, *args: Any, **keys: Any) -> Response:
        """Takes one record, or a list of up to 10,000: all of them are made, or none."""
        with change():
            if not isinstance(request.data, list):
                return self._answer(self._save(), 201)
            serializer: Any = self.get_serializer(data=request.data, many=True, max_length=10_000)
            serializer.is_valid(raise_exception=True)
            made, problems = [], list[Finding]()
            for position, values in enumerate(serializer.validated_data):
                try:
                    made.append(serializer.child.create(values).pk)
                except Refused as refused:
                    problems += (
                        replace(x, field=f"{position}.{x.field}") for x in refused.findings
                    )
            refuse_errors(problems)
        self.shown(records := list(self.get_queryset().filter(pk__in=made).order_by("pk")))
        return Response(self.get_serializer(records, many=True).data, 201)

    def update(self, request: Any, *args: Any, partial: bool = False, **keys: Any) -> Response:
        with change():  # So that the record is read under the same lock as it is written.
            return self._answer(self._save(self._unchanged(), partial=partial))

    @extend_schema(responses=ImpactSerializer)
    @action(detail=True, methods=["patch"])
    def impact(self, request: Any, pk: str) -> Response:
        """Which radios this PATCH would outdate. Nothing is saved."""
        with change() as current:
            self._save(self.get_object(), partial=True)
            current.shared = shared_changes(current)
            transaction.set_rollback(True)
        return Response(ImpactSerializer(current).data)


class FindingSerializer(serializers.ModelSerializer):
    class Meta:
        model = StoredFinding
        fields = [
            "rule",
            "severity",
            "subject",
            "message",
            "field",
            "kind",
            "record_id",
            "accepted",
        ]


class FindingViewSet(mixins.ListModelMixin, viewsets.GenericViewSet):
    """What the rules say about the records as they stand."""

    queryset = StoredFinding.objects.all()
    serializer_class = FindingSerializer
    filterset_fields = ["rule", "severity", "kind", "record_id"]
    search_fields = ["subject", "message"]

    def filter_queryset(self, queryset: Any) -> Any:
        found: Any = super().filter_queryset(queryset)
        return found.each_once()


class RevisionSerializer(serializers.ModelSerializer):
    words = serializers.ListField(
        child=serializers.CharField(), source="keyed_words", read_only=True
    )

    class Meta:
        model = Revision
        exclude = ["undo"]


class RevertSerializer(Strict):
    dry_run = serializers.BooleanField(default=False, help_text="Only say what it would do.")


class RevisionViewSet(ReadOnlyViewSet):
    """Every change to a record, deletions too, the newest first."""

    queryset = Revision.objects.all()
    serializer_class = RevisionSerializer
    filterset_fields = {
        "kind": ["exact"],
        "record_id": ["exact"],
        "action": ["exact"],
        "batch": ["exact"],
        "at": ["gte"],
        "id": ["gt"],
    }
    search_fields = ["subject", "user"]

    def get_queryset(self) -> Any:
        return Revision.objects.visible_to(self.request.user)

    @extend_schema(request=RevertSerializer, responses=ImpactSerializer)
    @action(detail=True, methods=["post"])
    def revert(self, request: Any, pk: str) -> Response:
        """Take back the whole save that this change was part of."""
        given = RevertSerializer(data=request.data).checked()
        return Response(ImpactSerializer(revert(self.get_object(), request.user, **given)[0]).data)


ROUTES = {"findings": FindingViewSet, "history": RevisionViewSet}
