"""A folder of images that was given to the page, from its reading until it is taken on."""

from typing import Any

from django.db import models
from django.urls import reverse
from django.utils import timezone

from programming.models.images import CompressedField


class Batch(models.Model):
    class Step(models.TextChoices):
        READING = "reading"
        PREVIEW = "preview"
        SAVING = "saving"
        DONE = "done"
        FAILED = "failed"

    name = models.CharField(max_length=200)
    step = models.CharField(max_length=10, choices=Step, default=Step.READING.value)
    percent = models.IntegerField(default=0)
    report: Any = models.JSONField(default=dict)
    beat_at = models.DateTimeField(default=timezone.now)

    def __str__(self) -> str:
        return self.name

    def get_absolute_url(self) -> str:
        return reverse("batch", args=[self.pk])


class BatchFile(models.Model):
    batch = models.ForeignKey(Batch, models.CASCADE, related_name="files")
    about = models.JSONField()  # All of it but its image.
    image = CompressedField()

    def __str__(self) -> str:
        return str(self.about.get("path"))
