from collections.abc import Iterator

from django.db import models
from django.utils import timezone

from fleet.models.radios import Radio
from records.fields import LineField, NotesField
from records.findings import Finding, error
from records.models import Record


class ServiceNote(Record):
    """What was done to a radio of any model."""

    radio = models.ForeignKey(Radio, models.CASCADE, related_name="service_notes")
    date = models.DateField(default=timezone.localdate)
    technician = LineField(max_length=150, blank=True)
    text = NotesField("what was done")

    class Meta:
        ordering = ["-date", "-id"]

    def __str__(self) -> str:
        return f"{self.radio}, {self.date}"

    def own_faults(self) -> Iterator[Finding]:
        if not self.text.strip():
            yield error("required", self, "It is empty. Say what was done.", "text")
        yield from super().own_faults()
