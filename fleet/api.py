from collections.abc import Sequence
from dataclasses import asdict
from functools import partial
from typing import Any

import django_filters
from drf_spectacular.utils import OpenApiParameter, extend_schema, extend_schema_field
from rest_framework import mixins, serializers, viewsets
from rest_framework.decorators import action
from rest_framework.exceptions import NotFound
from rest_framework.response import Response

from fleet import catalog
from fleet.channel_plans.api import ChannelPlanViewSet
from fleet.licenses.api import LicenseViewSet
from fleet.life import steps
from fleet.life.api import DeletedRadioViewSet, ReplacementSerializer
from fleet.listed_models.views import ListedModelViewSet
from fleet.models import (
    Channel,
    Configuration,
    Customer,
    Mode,
    Radio,
    ServiceNote,
    SettingList,
    Status,
    TalkGroup,
)
from fleet.models.configurations import ZoneNamesField
from fleet.personality import ALERTS
from fleet.radios.paging import RadioPages
from fleet.radios.reasons import explain
from fleet.settings.guarding import concealed, may_see
from fleet.shared_repeaters.api import SharedRepeaterViewSet
from records.api import Pages, RecordSerializer, columns
from records.fields import one_line
from records.viewsets import RecordViewSet
from sites.models import Site

_ALERT_PREFIXES = ("", "priority_1_", "priority_2_", "data_", "block_")


class CustomerSerializer(RecordSerializer):
    class Meta:
        model = Customer
        fields = [*columns(Customer), "licenses"]


class TalkGroupSerializer(RecordSerializer):
    site = serializers.IntegerField(source="home.site_id", read_only=True)
    home_number = serializers.IntegerField(source="home.number", read_only=True)

    class Meta:
        model = TalkGroup
        fields = [*columns(TalkGroup), "shared_with", "site", "home_number"]


class ChannelSerializer(RecordSerializer):
    class Meta:
        model = Channel
        fields = [*columns(Channel), "hears"]
        extra_kwargs: dict[str, Any] = {
            name: {"help_text": "In hertz."} for name in ("rx_hz", "tx_hz")
        }
        extra_kwargs["rx_hz"] = {
            "help_text": "In hertz, unless it has a repeater.",
            "required": False,
        }


class RadioModelSerializer(serializers.Serializer):
    name = serializers.CharField()
    family = serializers.CharField()
    channels = serializers.IntegerField(source="capacity", allow_null=True)
    name_length = serializers.IntegerField()
    checked = serializers.CharField(help_text="How far Fleetplug's support has been tried.")
    bands_hz = serializers.ListField(
        source="bands", child=serializers.ListField(child=serializers.IntegerField())
    )


class Alerts(serializers.ListField):
    child = serializers.ChoiceField(ALERTS)

    def get_attribute(self, mode: Any) -> list[str]:
        return list(mode.alerts(str(self.field_name).removesuffix("alerts")))


class WithSettingsSerializer(RecordSerializer):
    def to_representation(self, record: Any) -> dict[str, Any]:
        shown = super().to_representation(record)
        if record.settings and not may_see(self.context["request"].user):
            shown["settings"] = concealed(record.settings)
        return shown


class Names(serializers.ListField):
    child = serializers.CharField(max_length=300)

    def to_representation(self, lines: Any) -> list[str]:
        return list(lines.splitlines())

    def to_internal_value(self, data: Any) -> Any:
        return "\n".join(super().to_internal_value(data))


class ZoneNames(Names):
    child = serializers.CharField(max_length=100, allow_blank=True, validators=[one_line])

    def to_internal_value(self, data: Any) -> Any:
        return ZoneNamesField.of(serializers.ListField.to_internal_value(self, data))


class ConfigurationModeSerializer(WithSettingsSerializer):
    class Meta:
        model = Mode
        fields = [name for name in columns(Mode, "configuration") if not name.endswith(ALERTS)]

    def get_fields(self) -> dict[str, Any]:
        alerts = {f"{prefix}alerts": Alerts(required=False) for prefix in _ALERT_PREFIXES}
        return super().get_fields() | alerts

    def fill(self, record: Mode, values: dict[str, Any]) -> None:
        alerts = {p: values.pop(f"{p}alerts") for p in _ALERT_PREFIXES if f"{p}alerts" in values}
        super().fill(record, values)
        for prefix, chosen in alerts.items():
            record.set_alerts(chosen, prefix)


class ModeSerializer(ConfigurationModeSerializer):
    class Meta(ConfigurationModeSerializer.Meta):
        fields = [*ConfigurationModeSerializer.Meta.fields, "configuration"]


class ConfigurationSerializer(WithSettingsSerializer):
    unique_settings = Names(required=False)
    zones = ZoneNames(required=False, help_text="Those of its plan that it gets. Empty: all.")
    zone_names = ZoneNames(required=False, help_text="Of the zones or banks of its own modes.")
    modes = ConfigurationModeSerializer(
        many=True, required=False, help_text="Replaced as a whole, matched by number."
    )

    class Meta:
        model = Configuration
        fields = [*columns(Configuration), "digest", "modes"]


class RadioSerializer(WithSettingsSerializer):
    status = serializers.ChoiceField(Status.choices, read_only=True)
    customer = serializers.IntegerField(
        source="configuration.customer_id", read_only=True, allow_null=True
    )
    reasons = serializers.ListField(child=serializers.CharField(), read_only=True)

    class Meta:
        model = Radio
        fields = [*columns(Radio), "customer", "status", "reasons", "ids_released"]


class CustomerViewSet(RecordViewSet):
    queryset = Customer.objects.prefetch_related("licenses")
    serializer_class = CustomerSerializer
    filterset_fields = ["name", "archived"]
    search_fields = ["name", "contact"]


class TalkGroupViewSet(RecordViewSet):
    queryset = TalkGroup.objects.select_related("home").prefetch_related("shared_with")
    serializer_class = TalkGroupSerializer
    filterset_fields = ["customer", "name", "home", "home__site", "group_id"]
    search_fields = ["name"]


class ChannelViewSet(RecordViewSet):
    queryset = Channel.objects.prefetch_related("hears")
    serializer_class = ChannelSerializer
    filterset_fields = ["customer", "name", "rx_hz", "repeater", "slot", "group"]
    search_fields = ["name"]


class CatalogViewSet(mixins.ListModelMixin, viewsets.GenericViewSet):
    serializer_class = RadioModelSerializer
    filter_backends = ()

    def get_queryset(self) -> Any:
        return catalog.search(self.request.query_params.get("search", ""))

    @extend_schema(parameters=[OpenApiParameter("search", str)])
    def list(self, request: Any, *args: Any, **keys: Any) -> Response:
        """The radio models, with those of the installed CHIRP."""
        return super().list(request)


class ConfigurationViewSet(RecordViewSet):
    queryset = Configuration.objects.prefetch_related("modes")
    serializer_class = ConfigurationSerializer
    filterset_fields = ["customer", "name", "model", "coverage_area", "channel_plan"]
    search_fields = ["name"]

    @extend_schema(responses=dict)
    @action(detail=True, url_path="offered-settings")
    def offered_settings(self, request: Any, pk: str) -> Response:
        """By name, with their choices and ranges. Empty until a radio of its model is read."""
        offers = SettingList.of(self.get_object().model)
        return Response({key: asdict(offer) for key, offer in offers.items()})

    @extend_schema(request=None, responses={201: ConfigurationSerializer})
    @action(detail=True, methods=["post"])
    def copy(self, request: Any, pk: str) -> Response:
        """A twin with the same modes and no radios."""
        twin = self.get_queryset().get(pk=self.get_object().copy().pk)
        return Response(self.get_serializer(twin).data, 201)


class ModeViewSet(RecordViewSet):
    queryset = Mode.objects.all()
    serializer_class = ModeSerializer
    filterset_fields = ["configuration", "number", "talk_group", "channel"]
    search_fields = ["name"]


class RadioFilters(django_filters.FilterSet):
    status = django_filters.ChoiceFilter(choices=Status.choices)
    customer = django_filters.ModelChoiceFilter(
        "configuration__customer", queryset=Customer.objects.all()
    )
    site = django_filters.ModelChoiceFilter(queryset=Site.objects.all(), method="at_site")
    channel = django_filters.ModelChoiceFilter(queryset=Channel.objects.all(), method="having")
    field = django_filters.CharFilter(method="with_field", help_text="As NAME=TEXT.")

    class Meta:
        model = Radio
        fields = ["serial", "configuration", "state", "unit_id"]

    def with_field(self, radios: Any, name: str, given: str) -> Any:
        return radios.with_field(*given.partition("=")[::2])

    @extend_schema_field(int)
    def having(self, radios: Any, name: str, channel: Channel) -> Any:
        return radios.with_channel(channel.pk)

    @extend_schema_field(int)
    def at_site(self, radios: Any, name: str, site: Site) -> Any:
        return radios.at_site(site.pk)


class RadioPagination(Pages):
    def paginate_queryset(self, queryset: Any, request: Any, view: Any = None) -> Any:
        self.django_paginator_class: Any = partial(RadioPages, query=request.query_params)
        return super().paginate_queryset(queryset, request, view)


class RadioViewSet(RecordViewSet):
    pagination_class = RadioPagination
    queryset = Radio.objects.with_status().select_related("configuration")
    serializer_class = RadioSerializer
    filterset_class = RadioFilters
    search_fields = ["serial", "label", "fields"]

    def shown(self, records: Sequence[Any]) -> None:
        explain(records)

    @action(detail=False, url_path="by-serial/(?P<serial>.+)")
    def by_serial(self, request: Any, serial: str) -> Response:
        if radio := Radio.objects.with_status().by_serial(serial):
            return self._answer(radio)
        raise NotFound("There is no radio with this serial.")

    @extend_schema(request=ReplacementSerializer)
    @action(detail=True, methods=["post"])
    def replace(self, request: Any, pk: str) -> Response:
        """A spare takes over its label, configuration and own settings. Answers with the spare."""
        given = ReplacementSerializer(data=request.data).checked()
        steps.replace_with_spare(self.get_object(), **given)
        return self._answer(self.get_queryset().get(pk=given["spare"].pk))

    @extend_schema(request=None)
    @action(detail=True, methods=["post"], url_path="release-ids")
    def release_ids(self, request: Any, pk: str) -> Response:
        """The IDs that it was last written with may be handed out again."""
        steps.release_ids([self.get_object()])
        return self._answer(self.get_object())


class ServiceNoteSerializer(RecordSerializer):
    class Meta:
        model = ServiceNote
        fields = columns(ServiceNote)


class ServiceNoteViewSet(RecordViewSet):
    queryset = ServiceNote.objects.all()
    serializer_class = ServiceNoteSerializer
    filterset_fields = ["radio", "date"]
    search_fields = ["text"]


ROUTES = {
    "customers": CustomerViewSet,
    "talk-groups": TalkGroupViewSet,
    "channels": ChannelViewSet,
    "channel-plans": ChannelPlanViewSet,
    "shared-repeaters": SharedRepeaterViewSet,
    "licenses": LicenseViewSet,
    "catalog": CatalogViewSet,
    "models": ListedModelViewSet,
    "configurations": ConfigurationViewSet,
    "modes": ModeViewSet,
    "radios": RadioViewSet,
    "service-notes": ServiceNoteViewSet,
    "deleted-radios": DeletedRadioViewSet,
}
