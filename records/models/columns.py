from django.db import models


class ColumnChoice(models.Model):
    """What a user said the columns of a file mean, for the next file with those headings."""

    kind = models.CharField(max_length=20)  # Of import.
    headings = models.CharField(max_length=64)  # Their digest.
    fields = models.JSONField()  # By heading.

    class Meta:
        constraints = [
            models.UniqueConstraint(fields=["kind", "headings"], name="column_choice_once")
        ]

    def __str__(self) -> str:
        return f"Columns of {self.kind}"
