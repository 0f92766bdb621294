import hashlib
import json
import re
from typing import Any

from django.db.models import Prefetch, Q
from django_filters import FilterSet, IsoDateTimeFilter, ModelChoiceFilter
from drf_spectacular.utils import OpenApiParameter, extend_schema, extend_schema_field
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.response import Response

from fleet.models import Configuration, Customer, Radio
from fleet.values.ranges import LARGEST
from programming.models import Image, Job, Port, Task
from programming.running import jobs
from programming.running.states import RADIO_ACTIONS, Action
from records.api import Reference, Strict
from records.changes import change
from records.findings import Refused, error
from records.viewsets import ReadOnlyViewSet
from sites.models import Site


class TaskSerializer(serializers.ModelSerializer):
    serial = serializers.SerializerMethodField()
    message = serializers.CharField(source="remark", read_only=True)

    class Meta:
        model = Task
        fields = [
            *("id", "job", "radio", "serial", "port", "state", "phase", "percent", "message"),
            *("changes", "question", "bytes_written", "digest", "driver", "retried"),
            *("awaiting", "started_at", "finished_at"),
            *("label", "customer_name", "configuration_name", "model"),
        ]

    def get_serial(self, task: Task) -> str | None:
        return task.serial or None


class JobSerializer(serializers.ModelSerializer):
    state = serializers.CharField(read_only=True, help_text="running, done, failed or cancelled")
    total = serializers.IntegerField(read_only=True)
    done = serializers.IntegerField(read_only=True)
    left = serializers.IntegerField(read_only=True)
    failed = serializers.IntegerField(read_only=True)

    class Meta:
        model = Job
        fields = [
            *("id", "action", "title", "reference", "dry_run", "created_at", "created_by"),
            *("state", "total", "done", "left", "failed"),
        ]


class JobDetailSerializer(JobSerializer):
    remaining_s = serializers.IntegerField(read_only=True, allow_null=True)
    tasks = TaskSerializer(source="current_tasks", many=True, read_only=True)

    class Meta(JobSerializer.Meta):
        fields = [*JobSerializer.Meta.fields, "remaining_s", "tasks"]


class OneRadio(Strict):
    radio = Reference(queryset=Radio.objects.all(), required=False)
    serial = serializers.CharField(required=False, help_text="In place of `radio`.")

    def validate(self, given: dict[str, Any]) -> dict[str, Any]:
        if ("radio" in given) == ("serial" in given):
            raise serializers.ValidationError({"radio": "Give radio or serial."}, "required")
        if "serial" in given:
            serial = given.pop("serial")
            fetched = getattr(self.root, "by_serial", {})
            if not (radio := fetched.get(serial) or Radio.objects.by_serial(serial)):
                problem = {"serial": f'There is no radio "{serial}". Check it, or add the radio.'}
                raise serializers.ValidationError(problem, "unknown-name")
            given["radio"] = radio
        return given


class NewTaskSerializer(OneRadio):
    port = Reference(
        queryset=Port.objects.all(), required=False, allow_null=True, help_text="None: it waits."
    )
    image = Reference(queryset=Image.objects.all(), required=False, help_text="For a restore.")


class ConnectionSerializer(OneRadio):
    port = Reference(queryset=Port.objects.all())
    accept_changes = serializers.BooleanField(default=False)


class ProceedSerializer(Strict):
    task = Reference(queryset=Task.objects.all())
    transfer = serializers.IntegerField(
        min_value=1, max_value=10**6, help_text="The task's `awaiting`."
    )


def _by_serial(tasks: list[Any]) -> dict[str, Radio]:
    named = (each.get("serial") for each in tasks if isinstance(each, dict))
    serials = [each for each in named if isinstance(each, str) and each.isprintable()]
    return {each.serial: each for each in Radio.objects.filter(serial__in=serials)}


class NewJobSerializer(Strict):
    """Give `tasks`, or select radios by `customer`, `configuration`, `site` and `outdated`."""

    action = serializers.ChoiceField([each.value for each in RADIO_ACTIONS], default="program")
    reference = serializers.CharField(
        default="", allow_blank=True, max_length=100, help_text="Such as a ticket number."
    )
    dry_run = serializers.BooleanField(default=False)
    accept_changes = serializers.BooleanField(default=False)
    exact = serializers.BooleanField(
        default=False,
        help_text="Restore every byte, tuning too, even across a change from elsewhere.",
    )
    size = serializers.IntegerField(
        default=0,
        min_value=0,
        max_value=LARGEST,
        help_text="Of an ESP memory with no layout. 0: find it.",
    )
    tasks = NewTaskSerializer(many=True, required=False)
    customer = Reference(queryset=Customer.objects.all(), required=False)
    configuration = Reference(queryset=Configuration.objects.all(), required=False)
    site = Reference(queryset=Site.objects.all(), required=False)
    outdated = serializers.BooleanField(default=False)

    def to_internal_value(self, data: Any) -> Any:
        if isinstance(data, dict) and isinstance(tasks := data.get("tasks"), list) and tasks:
            jobs.check_size(len(tasks))
            self.by_serial = _by_serial(tasks)
        return super().to_internal_value(data)

    def validate(self, given: dict[str, Any]) -> dict[str, Any]:
        by = {
            name: given[name].pk for name in ("customer", "configuration", "site") if name in given
        }
        if ("tasks" in given) == bool(by or given["outdated"]):
            raise serializers.ValidationError({"tasks": self.__doc__ or ""}, "required")
        if "tasks" not in given:
            radios = jobs.select(outdated=given["outdated"], **by)[: jobs.MOST_RADIOS + 1]
            given["tasks"] = [{"radio": radio} for radio in radios]
        if given["action"] != Action.RESTORE and any("image" in each for each in given["tasks"]):
            raise serializers.ValidationError({"tasks": "Only a restore takes an image."})
        return given


def _digest(data: Any) -> str:
    return hashlib.sha256(json.dumps(data, sort_keys=True).encode()).hexdigest()


def _detailed() -> Any:
    current = Task.objects.filter(retried=False).for_display()
    return Job.objects.with_tallies().prefetch_related(Prefetch("tasks", current, "current_tasks"))


def job_response(job: Job, status: int = 200) -> Response:
    return Response(JobDetailSerializer(_detailed().get(pk=job.pk)).data, status)


class JobViewSet(ReadOnlyViewSet):
    queryset = Job.objects.with_tallies()
    filterset_fields = ["action", "dry_run", "created_by", "reference"]
    search_fields = ["title", "reference"]

    def get_queryset(self) -> Any:
        return _detailed() if self.action == "retrieve" else super().get_queryset()

    def get_serializer_class(self) -> type[JobSerializer]:
        return JobSerializer if self.action == "list" else JobDetailSerializer

    @extend_schema(
        request=NewJobSerializer,
        responses={200: JobDetailSerializer, 201: JobDetailSerializer},
        parameters=[OpenApiParameter("Idempotency-Key", str, OpenApiParameter.HEADER)],
    )
    def create(self, request: Any) -> Response:
        """Start a job. Poll it until its `state` is no longer `running`.

        Repeating a request with its `Idempotency-Key` gives the first one's job, with status 200.
        """
        key = request.headers.get("Idempotency-Key", "")
        by = {"created_by": request.user.username, "key": key and _digest(key)}
        with change():
            if key and (first := Job.objects.filter(**by).first()):
                if first.request_digest == _digest(request.data):
                    return job_response(first)
                message = f"It was used for another request, job {first.pk}. Use a new one."
                raise Refused(error("conflict", "Idempotency-Key", message))
            given = NewJobSerializer(data=request.data).checked()
            shared = {
                "accept_changes": given["accept_changes"],
                "options": {name: given[name] for name in ("exact", "size")},
            }
            job = jobs.start(
                Action(given["action"]),
                [Task(**shared, **each) for each in given["tasks"]],
                dry_run=given["dry_run"],
                reference=jobs.reference_in(given["reference"]),
                request_digest=_digest(request.data),
                **by,
            )
        return job_response(job, 201)

    @extend_schema(request=ConnectionSerializer)
    @action(detail=True, methods=["post"])
    def connect(self, request: Any, pk: str) -> Response:
        """One of the job's radios is on a port now: run its task, or run it again."""
        job = self.get_object()
        jobs.connect(job, **ConnectionSerializer(data=request.data).checked())
        return job_response(job)

    @extend_schema(request=ProceedSerializer)
    @action(detail=True, methods=["post"])
    def proceed(self, request: Any, pk: str) -> Response:
        """Say OK for a radio that is cloned by hand, once its task's `message` is carried out."""
        job, given = self.get_object(), ProceedSerializer(data=request.data).checked()
        if given["task"].job_id != job.pk:
            raise Refused(error("invalid", given["task"], "It is of another job.", "task"))
        jobs.proceed(**given)
        return job_response(job)

    @extend_schema(request=None)
    @action(detail=True, methods=["post"])
    def cancel(self, request: Any, pk: str) -> Response:
        """A write that has begun goes on to its end."""
        jobs.cancel(job := self.get_object())
        return job_response(job)

    @extend_schema(request=None)
    @action(detail=True, methods=["post"])
    def retry(self, request: Any, pk: str) -> Response:
        """Run the failed tasks again."""
        jobs.retry(job := self.get_object())
        return job_response(job)


class TaskFilters(FilterSet):
    customer = extend_schema_field(int)(
        ModelChoiceFilter(queryset=Customer.objects.all(), method="of_customer")
    )
    finished_since = IsoDateTimeFilter("finished_at", "gte")

    class Meta:
        model = Task
        fields = ["job", "radio", "state", "retried"]

    def __init__(self, data: Any = None, *args: Any, **options: Any) -> None:
        if data and "finished_since" in data:  # An unescaped + arrives as a space.
            data = data.copy()
            data["finished_since"] = re.sub(
                r"(T.*) (?=\d\d:?\d\d$)", r"\1+", data["finished_since"]
            )
        super().__init__(data, *args, **options)

    def of_customer(self, tasks: Any, name: str, customer: Customer) -> Any:
        """Tasks of earlier releases have only its name."""
        older = ~Q(options__has_key="customer") & Q(customer_name=customer.name)
        return tasks.filter(Q(options__customer=customer.pk) | older)


class TaskViewSet(ReadOnlyViewSet):
    queryset = Task.objects.for_display()
    serializer_class = TaskSerializer
    filterset_class = TaskFilters
    search_fields = ["radio__serial", "serial"]
