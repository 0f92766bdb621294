from typing import Any

from django.apps import apps
from django.core.serializers.json import DjangoJSONEncoder
from django.db import models
from django.urls import reverse


class HeldChange(models.Model):
    """A save that waits for its day. fleet/held/ makes it again then."""

    class State(models.TextChoices):
        WAITING = "waiting"
        APPLIED = "applied"
        FAILED = "failed", "Not applied"
        DROPPED = "dropped"

    kind = models.CharField(max_length=50)  # Of the record whose page it was saved on.
    record_id = models.BigIntegerField()
    subject = models.TextField()
    save_data = models.JSONField(encoder=DjangoJSONEncoder)
    about = models.JSONField(default=list)  # Each record that shows it, as [kind, key].
    due_on = models.DateField()
    state = models.CharField(max_length=7, choices=State, default=State.WAITING, db_index=True)
    words = models.JSONField(default=list)  # What it changes.
    impact = models.JSONField(default=list)  # When it was saved, and later when it was due.
    serials = models.JSONField(default=list)  # Of the radios that it has altered.
    noted = models.BooleanField(default=False)  # Its outcome is off the dashboard.
    created_by = models.CharField(max_length=150, blank=True)
    ended_at = models.DateTimeField(null=True)

    class Meta:
        ordering = ["due_on", "id"]

    def __str__(self) -> str:
        return f"The change to {self.subject[:1].lower()}{self.subject[1:]}"

    def get_absolute_url(self) -> str:
        return reverse("held-change", args=[self.pk])

    @property
    def record(self) -> Any:
        return apps.get_model(self.kind)._default_manager.filter(pk=self.record_id).first()
