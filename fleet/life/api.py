from typing import Any

from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.exceptions import PermissionDenied
from rest_framework.response import Response

from fleet.life import steps
from fleet.life.pages import PURGE
from fleet.models import Configuration, Life, Radio
from records.api import Reference, Strict
from records.viewsets import ReadOnlyViewSet


class ReplacementSerializer(Strict):
    spare = Reference(queryset=Radio.objects.all())
    state = serializers.ChoiceField(
        Life.choices[1:], default=Life.IN_REPAIR.value, help_text="What the old radio becomes."
    )


class ReturnSerializer(Strict):
    configuration = Reference(
        queryset=Configuration.objects.all(), required=False, help_text="Else the one that it had."
    )


class DeletedRadioSerializer(serializers.ModelSerializer):
    class Meta:
        model = Radio
        fields = ["id", "serial", "label", "notes", "state", "deleted_at", "deleted_from"]


class BelongingsSerializer(DeletedRadioSerializer):
    belongings = serializers.SerializerMethodField(help_text="What a purge destroys, by kind.")

    class Meta(DeletedRadioSerializer.Meta):
        fields = [*DeletedRadioSerializer.Meta.fields, "belongings"]

    def get_belongings(self, radio: Radio) -> dict[str, list[int]]:
        return {kind: [each.pk for each in rows] for kind, rows in steps.belongings(radio).items()}


class DeletedRadioViewSet(ReadOnlyViewSet):
    queryset = Radio.with_deleted.exclude(deleted_at=None)
    filterset_fields = ["serial"]
    search_fields = ["serial", "label"]

    def get_serializer_class(self) -> type[DeletedRadioSerializer]:
        return BelongingsSerializer if self.action == "retrieve" else DeletedRadioSerializer

    def destroy(self, request: Any, pk: str) -> Response:
        """Purge it, with its images, results and service records. Only administrators may."""
        if not request.user.has_perm(PURGE):
            raise PermissionDenied("Only an administrator may purge a radio.")
        steps.purge(self.get_object())
        return Response(status=204)

    @extend_schema(request=ReturnSerializer, responses={204: None})
    @action(detail=True, methods=["post"], url_path="bring-back")
    def bring_back(self, request: Any, pk: str) -> Response:
        steps.bring_back(self.get_object(), **ReturnSerializer(data=request.data).checked())
        return Response(status=204)

    @extend_schema(request=None, responses={204: None})
    @action(detail=True, methods=["post"], url_path="release-ids")
    def release_ids(self, request: Any, pk: str) -> Response:
        steps.release_ids([self.get_object()])
        return Response(status=204)
