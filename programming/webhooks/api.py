from typing import Any

from drf_spectacular.utils import OpenApiCallback, extend_schema, inline_serializer
from rest_framework import mixins, permissions, serializers
from rest_framework.response import Response

from programming.api.jobs import JobSerializer, TaskSerializer
from programming.models import Webhook
from programming.models.webhooks import EVENTS
from programming.webhooks.sending import check_url
from records.api import Strict
from records.viewsets import ReadOnlyViewSet, RevisionSerializer

MOST = 20


class WebhookSerializer(Strict):
    id = serializers.IntegerField(read_only=True)
    url = serializers.CharField(max_length=500)
    events = serializers.ListField(
        child=serializers.ChoiceField(EVENTS), min_length=1, max_length=10, default=list(EVENTS)
    )
    created_at = serializers.DateTimeField(read_only=True)

    def validate_url(self, url: str) -> str:
        if not self.instance and Webhook.objects.count() >= MOST:
            raise serializers.ValidationError(f"There are {MOST} already. Remove one.", "too-large")
        try:
            return check_url(url)
        except ValueError as problem:
            raise serializers.ValidationError(str(problem)) from None

    def create(self, validated_data: dict[str, Any]) -> Webhook:
        return Webhook.objects.create(**validated_data)

    def update(self, instance: Webhook, validated_data: dict[str, Any]) -> Webhook:
        Webhook.objects.filter(pk=instance.pk).update(**validated_data)
        return Webhook.objects.get(pk=instance.pk)


class NewWebhookSerializer(WebhookSerializer):
    secret = serializers.CharField(read_only=True, help_text="It is not shown again.")


class SaveSerializer(RevisionSerializer):
    """The first entry of a save in the history. `history/?batch=` has them all."""

    count = serializers.IntegerField(help_text="How many entries the save has.")


def _callback(event: str, record: type[serializers.BaseSerializer[Any]]) -> OpenApiCallback:
    fields: dict[str, Any] = {
        "type": serializers.ChoiceField([event]),
        "timestamp": serializers.DateTimeField(),
    }
    body = inline_serializer(event.title().replace(".", ""), fields | {"data": record()})
    words = "Signed by the Standard Webhooks scheme. Any answer but a 2XX is tried again for a day."
    schema = extend_schema(summary=event, description=words, request=body, responses={200: None})
    return OpenApiCallback(event, "{$request.body#/url}", schema)


class _ForAdministrators(permissions.BasePermission):
    message = "Only an administrator sees webhooks, and a read-only token changes none."

    def has_permission(self, request: Any, view: Any) -> bool:
        barred = request.method not in permissions.SAFE_METHODS and getattr(
            request.auth, "read_only", False
        )
        return bool(request.user.has_perm("programming.change_webhook") and not barred)


class WebhookViewSet(mixins.UpdateModelMixin, mixins.DestroyModelMixin, ReadOnlyViewSet):
    queryset = Webhook.objects.all()
    serializer_class = WebhookSerializer
    permission_classes = [_ForAdministrators]
    search_fields = ["url"]

    @extend_schema(
        responses={201: NewWebhookSerializer},
        callbacks=list(map(_callback, EVENTS, (TaskSerializer, JobSerializer, SaveSerializer))),
    )
    def create(self, request: Any) -> Response:
        """The answer has its `secret`, this once."""
        (given := NewWebhookSerializer(data=request.data)).is_valid(raise_exception=True)
        given.save()
        return Response(given.data, 201)


ROUTES = {"webhooks": WebhookViewSet}
