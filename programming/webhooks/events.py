"""Storing each event, inside the transaction that causes it."""

import json
from collections.abc import Callable, Iterable, Sequence
from typing import Any

from django.db import transaction
from django.utils import timezone
from rest_framework.utils.encoders import JSONEncoder

from programming.api.jobs import JobSerializer, TaskSerializer
from programming.models import Delivery, Job, Task, Webhook
from programming.models.webhooks import JOB_FINISHED, RECORD_CHANGED, TASK_FINISHED
from records.changes import Change
from records.models import Revision
from records.viewsets import RevisionSerializer


def store(webhooks: Sequence[Webhook], event: str, records: Iterable[Any]) -> None:
    """`records` is not looked at unless there is a webhook."""
    now = timezone.now()
    bodies = (
        json.dumps({"type": event, "timestamp": now, "data": each}, cls=JSONEncoder)
        for each in (records if webhooks else ())
    )
    deliveries = (Delivery(webhook=x, event=event, body=body) for body in bodies for x in webhooks)
    Delivery.objects.bulk_create(deliveries, batch_size=500)


def _listening(webhooks: Iterable[Webhook], event: str) -> list[Webhook]:
    return [each for each in webhooks if event in each.events]


def finish(tasks: Any, update: Callable[[Any], int]) -> int:
    """Ends those tasks through `update`, and says how many that were."""
    if not (every := [x for x in Webhook.objects.all() if {*x.events} - {RECORD_CHANGED}]):
        return update(tasks)
    with transaction.atomic():
        # Or two last tasks could end at once, and each see the other as still running.
        own = Job.objects.filter(pk__in=tasks.values("job")).order_by("pk")
        jobs = list(own.select_for_update(no_key=True).values_list("pk", flat=True))
        ended = Task.objects.filter(pk__in=list(tasks.values_list("pk", flat=True)))
        if count := update(tasks.filter(pk__in=ended)):
            shown = (TaskSerializer(x).data for x in ended.exclude(finished_at=None).for_display())
            store(_listening(every, TASK_FINISHED), TASK_FINISHED, shown)
            over = [x for x in Job.objects.filter(pk__in=jobs).with_tallies() if not x.left]
            store(
                _listening(every, JOB_FINISHED), JOB_FINISHED, (JobSerializer(x).data for x in over)
            )
    return count


def changed(current: Change) -> None:
    """One for a whole save, however many records that has. Staff are no records."""
    if webhooks := _listening(Webhook.objects.all(), RECORD_CHANGED):
        own = Revision.objects.filter(batch=current.key).exclude(kind__startswith="staff.")
        if first := own.order_by("pk").first():
            store(
                webhooks, RECORD_CHANGED, [RevisionSerializer(first).data | {"count": own.count()}]
            )
