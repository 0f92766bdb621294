import base64
import secrets
from uuid import uuid4

from django.db import models
from django.utils import timezone

TASK_FINISHED, JOB_FINISHED, RECORD_CHANGED = "task.finished", "job.finished", "record.changed"
EVENTS = (TASK_FINISHED, JOB_FINISHED, RECORD_CHANGED)


def new_secret() -> str:
    return f"whsec_{base64.b64encode(secrets.token_bytes(32)).decode()}"


def new_message_id() -> str:
    return f"msg_{uuid4().hex}"


class Webhook(models.Model):
    """An address that is told of events. Its secret has to be kept as it is, to sign with."""

    url = models.CharField(max_length=500)
    events = models.JSONField(default=list)
    secret = models.CharField(max_length=60, default=new_secret, editable=False)
    created_at = models.DateTimeField(auto_now_add=True)

    class Meta:
        ordering = ["id"]

    def __str__(self) -> str:
        return self.url


class Delivery(models.Model):
    """One event for one webhook. It is stored in the transaction that caused the event."""

    webhook = models.ForeignKey(Webhook, models.CASCADE, related_name="deliveries")
    message_id = models.CharField(max_length=40, default=new_message_id)
    event = models.CharField(max_length=20)
    body = models.TextField()
    created_at = models.DateTimeField(default=timezone.now)
    due_at = models.DateTimeField(
        null=True, default=timezone.now, db_index=True
    )  # None: it is over.
    first_try_at = models.DateTimeField(null=True)
    tries = models.IntegerField(default=0)
    delivered = models.BooleanField(default=False)
    result = models.CharField(max_length=200, blank=True)  # Of the last try.

    class Meta:
        ordering = ["-id"]

    def __str__(self) -> str:
        return self.message_id
