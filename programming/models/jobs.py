from collections.abc import Callable
from math import ceil
from operator import attrgetter
from statistics import median
from typing import Any, ClassVar

from django.db import models
from django.db.models import Count, OuterRef, Q, Subquery, Value
from django.db.models.functions import Coalesce, Now
from django.urls import reverse

from fleet import families
from fleet.models import Radio
from programming.models.benches import Port, is_recent
from programming.running.states import FAILURES, LIVE, OPEN, SUCCESSES, Action, State, sources
from records.fields import LineField


class Jobs(models.QuerySet["Job"]):
    def open(self) -> "Jobs":
        return self.filter(pk__in=Task.objects.filter(state__in=OPEN).values("job"))

    def with_tallies(self, **only: Any) -> "Jobs":
        """Of all their tasks, or `only` of those that match."""

        def tally(states: Any) -> Coalesce:
            tasks = Task.objects.standing().filter(job=OuterRef("pk"), state__in=states, **only)
            return Coalesce(
                Subquery(tasks.order_by().values("job").annotate(n=Count("pk")).values("n")), 0
            )

        return self.annotate(
            total=tally(list(State)),
            done=tally(SUCCESSES),
            left=tally(OPEN),
            failed=tally(FAILURES),
        )


class Job(models.Model):
    """One action on a set of radios."""

    action = models.CharField(max_length=10, choices=[(each.value, each.value) for each in Action])
    title = models.TextField()
    reference = LineField(
        blank=True, default="", db_index=True, help_text="Such as a ticket number."
    )
    # For what is done radio by radio at the bench: the day. See `of_visit`.
    visit = models.DateField(null=True, editable=False)
    dry_run = models.BooleanField(default=False)
    created_at = models.DateTimeField("started", auto_now_add=True)
    created_by = models.CharField("by", max_length=150, blank=True)
    # Digests of a REST client's idempotency key, and of the request that came with it.
    key = models.CharField(max_length=64, blank=True)
    request_digest = models.CharField(max_length=64, blank=True)

    objects = Jobs.as_manager()
    # Set by Jobs.with_tallies.
    total: int
    done: int
    left: int
    failed: int

    class Meta:
        ordering = ["-id"]
        constraints = [
            models.UniqueConstraint(
                fields=["created_by", "key"], condition=~Q(key=""), name="job_key_once"
            )
        ]

    def __str__(self) -> str:
        return f"Job {self.pk}: {self.title}"

    def get_absolute_url(self) -> str:
        return reverse("job", args=[self.pk])

    @property
    def of_visit(self) -> Jobs:
        """With the others that its technician did at the bench that day, under its reference."""
        if not self.visit:
            return Job.objects.filter(pk=self.pk)
        return Job.objects.filter(
            visit=self.visit, created_by=self.created_by, reference=self.reference
        )

    @property
    def state(self) -> str:
        if self.left:
            return "running"
        return "failed" if self.failed else "done" if self.done == self.total else "cancelled"

    @property
    def remaining_s(self) -> int | None:
        """Time on the cables, at the pace of the last radios. Swapping them takes more."""
        timed = self.tasks.filter(state__in=SUCCESSES).order_by("-finished_at")[:50]
        if not self.left or not (rows := list(timed.values_list("started_at", "finished_at"))):
            return None
        ports = self.tasks.exclude(port=None).order_by().values("port").distinct().count()
        each_s = median((end - start).total_seconds() for start, end in rows if start and end)
        return ceil(each_s * ceil(self.left / max(ports, 1)))


_STAMPED = {
    "serial": "serial",
    "label": "label",
    "model": "configuration__model",
    "configuration_name": "configuration__name",
    "customer_name": "configuration__customer__name",
}


def stamp_of(radio: Radio) -> dict[str, str]:
    """What Tasks.stamp stores, for one radio that has a configuration."""
    return {name: attrgetter(path.replace("__", "."))(radio) for name, path in _STAMPED.items()}


class Tasks(models.QuerySet["Task"]):
    # Ends some tasks through the function that it is given. apps.py puts the webhooks' here.
    finish: ClassVar[Callable[["Tasks", Callable[["Tasks"], int]], int]]

    def move(self, state: State, **columns: Any) -> int:
        """Move those that the table of states lets go there, and say how many that were."""
        movable = self.filter(state__in=sources(state))
        if state in OPEN:
            return movable.update(state=state, **columns)
        columns |= {"state": state, "finished_at": Now(), "phase": "", "awaiting": 0}
        columns |= {"percent": 100} if state in SUCCESSES else {}
        return Tasks.finish(movable, lambda tasks: tasks.update(**columns))

    def standing(self) -> "Tasks":
        """Without those that were tried again, and mistaken scans that wrote nothing."""
        return self.filter(retried=False).exclude(
            off_report=True, state__in=FAILURES, writing=False
        )

    def stamp(self) -> None:
        """Note whose their radios are now, so that the results never change with them."""
        radio = Radio.with_deleted.filter(pk=OuterRef("radio"))
        paths = _STAMPED.items()
        self.update(**{k: Coalesce(Subquery(radio.values(v)), Value("")) for k, v in paths})

    def for_display(self) -> "Tasks":
        related = self.select_related("job", "radio__configuration__customer", "port__bench")
        return related.annotate(online=is_recent("port__bench__seen_at"))


class Task(models.Model):
    """One radio in one job. programming/running/states.py has its life."""

    job = models.ForeignKey(Job, models.CASCADE, related_name="tasks")
    radio = models.ForeignKey(Radio, models.CASCADE, null=True, related_name="tasks")
    port = models.ForeignKey(Port, models.SET_NULL, null=True, related_name="tasks")
    accept_changes = models.BooleanField(default=False)
    image = models.ForeignKey(
        "Image", models.SET_NULL, null=True, related_name="+", help_text="The one to restore."
    )
    options = models.JSONField(default=dict)

    state = models.CharField(
        max_length=12, choices=[(each.value, each.value) for each in State], default="waiting"
    )
    phase = models.CharField(max_length=10, blank=True)
    percent = models.IntegerField(default=0, help_text="Of the phase.")
    message = models.TextField(blank=True)
    changes = models.JSONField(default=list, help_text="What changes in the radio, in words.")
    question = models.CharField(max_length=20, blank=True)
    awaiting = models.IntegerField(
        default=0, help_text="The transfer that waits for the technician's OK. 0: none does."
    )
    bytes_written = models.IntegerField(default=0)
    digest = models.CharField(max_length=64, blank=True, help_text="Of the personality sent.")
    driver = models.CharField(max_length=200, blank=True)
    started_at = models.DateTimeField(null=True)
    finished_at = models.DateTimeField(null=True)

    # The radio's, as of the task.
    serial = models.CharField(max_length=64, blank=True)
    label = models.CharField(max_length=100, blank=True)
    customer_name = models.CharField(max_length=100, blank=True)
    configuration_name = models.CharField(max_length=100, blank=True)
    model = models.CharField(max_length=100, blank=True)

    holder = models.CharField(max_length=32, blank=True)  # The worker that answers for it.
    beat_at = models.DateTimeField(null=True)
    writing = models.BooleanField(default=False)  # Committed before the first byte goes out.
    looks = models.IntegerField(default=0)  # Goes up while someone watches a console.
    attended = models.BooleanField(default=False)  # It was started on a page, which can ask.
    off_report = models.BooleanField(default=False)  # It was scanned by mistake.
    cancelling = models.BooleanField(default=False)
    retried = models.BooleanField(default=False, help_text="A later task has taken its place.")

    objects = Tasks.as_manager()
    online: bool  # Set by Tasks.for_display.

    class Meta:
        ordering = ["id"]
        indexes = [models.Index(fields=["state"]), models.Index(fields=["job", "state"])]
        constraints = [
            models.UniqueConstraint(
                fields=[field],
                condition=Q(state__in=[state.value for state in LIVE]),
                name=f"task_{field}_once",
            )
            for field in ("port", "radio")
        ]

    def __str__(self) -> str:
        return self.subject

    def get_absolute_url(self) -> str:
        return reverse("job", args=[self.job_id])

    @property
    def subject(self) -> str:
        return f"Job {self.job_id} ({self.state})"

    @property
    def remark(self) -> str:
        """The result, or what it is waiting for."""
        if self.state == State.WAITING:
            return "Waits to be signed off." if self.by_maker else "Waits to be connected."
        if self.state == State.QUEUED and self.port and not (self.holder or self.online):
            return f'Waits for the bench "{self.port.bench}", which is offline. Start its worker.'
        return self.message

    @property
    def result(self) -> tuple[str, str]:
        """Its state as a color and as words."""
        if self.state == State.UNCHANGED and self.changes:
            return State.DIFFERS, "Would change"
        if self.awaiting:
            return State.WAITING, "Waits for you"
        return self.state, self.state.capitalize()

    @property
    def is_half_written(self) -> bool:
        return self.state in FAILURES and bool(self.radio and self.radio.interrupted)

    @property
    def by_maker(self) -> bool:
        return self.radio is not None and families.by_maker(self.radio.model)

    @property
    def is_live(self) -> bool:
        return self.state in LIVE
