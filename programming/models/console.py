from django.db import models

from programming.models.jobs import Task


class ConsoleCommand(models.Model):
    """On its way from the page to the bench's worker, which deletes it."""

    task = models.ForeignKey(Task, models.CASCADE, related_name="commands")
    control = models.CharField(max_length=20)
    value = models.IntegerField()

    class Meta:
        ordering = ["id"]

    def __str__(self) -> str:
        return f"{self.control} = {self.value}"
