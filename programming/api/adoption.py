from typing import Any

from drf_spectacular.utils import extend_schema
from rest_framework import parsers, serializers, viewsets
from rest_framework.decorators import action
from rest_framework.response import Response

from fleet.models import Customer
from programming import adoption
from programming.api.jobs import JobDetailSerializer, job_response
from programming.models import Port
from records.api import Reference, Strict
from records.viewsets import Locking


class _Adoption(Strict):
    customer = Reference(queryset=Customer.objects.all())
    name = serializers.CharField(default="", allow_blank=True, help_text="Of the configuration.")
    serial = serializers.CharField(default="", allow_blank=True, help_text="To add the radio too.")


class FileAdoptionSerializer(_Adoption):
    file = serializers.FileField(help_text="A radio's image that CHIRP opens, such as an .img.")


class PortAdoptionSerializer(_Adoption):
    port = Reference(queryset=Port.objects.all())
    model = serializers.CharField()


class AdoptedSerializer(serializers.Serializer):
    configuration = serializers.IntegerField(source="configuration.pk")
    radio = serializers.IntegerField(source="radio.pk", allow_null=True)
    notes = serializers.ListField(
        child=serializers.CharField(), help_text="On the channels that stay as they are."
    )


class AdoptionViewSet(Locking, viewsets.ViewSet):
    """Makes a configuration and its channels from what a radio holds."""

    unlocked = ["file"]

    @extend_schema(request=FileAdoptionSerializer, responses={201: AdoptedSerializer})
    @action(detail=False, methods=["post"], parser_classes=[parsers.MultiPartParser])
    def file(self, request: Any) -> Response:
        given = FileAdoptionSerializer(data=request.data).checked()
        file = given.pop("file")
        taken = adoption.from_file(file=file.read(), file_name=file.name, **given)
        return Response(AdoptedSerializer(taken).data, 201)

    @extend_schema(request=PortAdoptionSerializer, responses={201: JobDetailSerializer})
    @action(detail=False, methods=["post"])
    def port(self, request: Any) -> Response:
        given = PortAdoptionSerializer(data=request.data).checked()
        return job_response(adoption.from_port(by=request.user.username, **given), 201)
