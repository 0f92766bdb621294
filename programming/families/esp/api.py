"""Layouts, cloning and the remote console."""

from dataclasses import asdict
from typing import Any

from django.http import HttpResponse
from django.shortcuts import get_object_or_404
from drf_spectacular.utils import extend_schema
from rest_framework import mixins, serializers, viewsets
from rest_framework.decorators import action
from rest_framework.parsers import MultiPartParser
from rest_framework.response import Response

from fleet.api import ConfigurationSerializer
from programming.families.esp import cloning, console_task, layouts
from programming.families.esp.forms import (
    CloneForm,
    CommandForm,
    ConsoleForm,
    LayoutFileForm,
    SampleForm,
)
from programming.families.esp.layouts import sharing
from programming.models import Image, Job, Layout, Sample, Task
from programming.running import jobs
from records.api import RecordSerializer, Reference, Strict, columns
from records.api_forms import schema, valid
from records.pages import download
from records.viewsets import Locking, ReadOnlyViewSet, RecordViewSet


class LayoutSerializer(RecordSerializer):
    proven = serializers.BooleanField(read_only=True)

    class Meta:
        model = Layout
        fields = [*columns(Layout), "proven", "report"]


class SampleSerializer(serializers.ModelSerializer):
    class Meta:
        model = Sample
        fields = "__all__"


class ProposalSerializer(Strict):
    model = serializers.CharField(required=False, help_text="Needed for the first.")


class LayoutViewSet(RecordViewSet):
    queryset = Layout.objects.all()
    serializer_class = LayoutSerializer
    unlocked = ["learn", "propose", "prove"]
    filterset_fields = ["name"]
    search_fields = ["name"]

    @extend_schema(request=schema(SampleForm), responses={201: SampleSerializer})
    @action(detail=True, methods=["post"])
    def samples(self, request: Any, pk: str) -> Response:
        return Response(
            SampleSerializer(valid(SampleForm, request.data).save(self.get_object())).data, 201
        )

    @extend_schema(request=None, responses=dict)
    @action(detail=True, methods=["post"])
    def learn(self, request: Any, pk: str) -> Response:
        """Replace its text by what its samples give, and say what is still open."""
        return Response(asdict(layouts.learn(self.get_object())))

    @extend_schema(request=ProposalSerializer, responses=dict)
    @action(detail=True, methods=["post"])
    def propose(self, request: Any, pk: str) -> Response:
        """The personality for the next sample. Add its image with `proposed`."""
        given = ProposalSerializer(data=request.data).checked()
        return Response(layouts.propose(self.get_object(), **given).to_json())

    @extend_schema(responses={(200, "application/json"): bytes})
    @action(detail=True)
    def export(self, request: Any, pk: str) -> HttpResponse:
        return download(*sharing.export(self.get_object()))

    @extend_schema(request=schema(LayoutFileForm), responses={201: LayoutSerializer})
    @action(detail=False, methods=["post"], url_path="import", parser_classes=[MultiPartParser])
    def load(self, request: Any) -> Response:
        """It is kept only if it reproduces its samples."""
        return self._answer(valid(LayoutFileForm, request.POST, request.FILES).save(), 201)

    @extend_schema(request=None, responses=dict)
    @action(detail=True, methods=["post"])
    def prove(self, request: Any, pk: str) -> Response:
        """Reproduce the samples that it was not learned from. Only then may it write."""
        return Response({"message": layouts.prove(self.get_object())})


class SampleViewSet(mixins.DestroyModelMixin, ReadOnlyViewSet):
    queryset = Sample.objects.all()
    serializer_class = SampleSerializer
    filterset_fields = ["layout"]


class AlikeSerializer(Strict):
    images = Reference(queryset=Image.objects.all(), many=True)


class CloneViewSet(Locking, viewsets.ViewSet):
    @extend_schema(request=schema(CloneForm), responses=ConfigurationSerializer)
    def create(self, request: Any) -> Response:
        """Make a configuration that clones a master image, or give one a new master."""
        return Response(ConfigurationSerializer(valid(CloneForm, request.data).save()).data)

    @extend_schema(request=AlikeSerializer, responses=dict)
    @action(detail=False, methods=["post"])
    def compare(self, request: Any) -> Response:
        """The ranges that are each radio's own, among radios that were programmed alike."""
        return Response(cloning.compare(AlikeSerializer(data=request.data).checked()["images"]))


class ConsoleViewSet(Locking, viewsets.GenericViewSet):
    unlocked = ["commands"]  # Releasing PTT waits for nobody.
    queryset = Job.objects.all()
    lookup_value_regex = "[0-9]+"
    filter_backends = ()

    def _task(self, pk: Any) -> Task:
        return get_object_or_404(console_task.tasks(), job=pk)

    @extend_schema(request=schema(ConsoleForm), responses={201: dict})
    def create(self, request: Any) -> Response:
        job = console_task.start(
            valid(ConsoleForm, request.data).cleaned_data["port"], request.user.username
        )
        return Response(console_task.look(self._task(job.pk), watching=False), 201)

    @extend_schema(responses=dict)
    def retrieve(self, request: Any, pk: str) -> Response:
        """Poll this. With no poll for 2 s PTT is released, and after 90 s the console closes."""
        able = request.user.has_perm("programming.change_job") and not getattr(
            request.auth, "read_only", False
        )
        return Response(console_task.look(self._task(pk), able))

    @extend_schema(request=schema(CommandForm), responses={202: None})
    @action(detail=True, methods=["post"])
    def commands(self, request: Any, pk: str) -> Response:
        console_task.send(self._task(pk), **valid(CommandForm, request.data).cleaned_data)
        return Response(status=202)

    @extend_schema(responses={204: None})
    def destroy(self, request: Any, pk: str) -> Response:
        jobs.cancel(self._task(pk).job)
        return Response(status=204)
