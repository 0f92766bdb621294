"""What the fleet adds to a repeater: IDs that are kept for others, and its sign-offs."""

from collections.abc import Iterator

from django.db import models

from records.fields import LineField
from records.findings import Finding, error
from records.limits import Limit
from records.models import Record
from sites.models import Repeater

LIMITS = [Limit("id-range", name, 1, 250) for name in ("first_id", "last_id")]


class Reservation(Record):
    """IDs on one home that are kept for roamers, or for another operator (3.7.1)."""

    home = models.ForeignKey(Repeater, models.PROTECT, related_name="reservations")
    first_id = models.IntegerField("first ID", help_text="1-250")
    last_id = models.IntegerField("last ID")
    holder = LineField("kept for", help_text='"Roamers", or the other operator\'s name.')

    limits = LIMITS

    class Meta:
        verbose_name = "ID reservation"
        ordering = ["home_id", "first_id"]
        constraints = [limit.constraint for limit in LIMITS]

    def __str__(self) -> str:
        return f"{self.first_id}-{self.last_id} for {self.holder}"

    @property
    def subject(self) -> str:
        return f"The reservation of IDs {self} on {self.home}"

    @property
    def ids(self) -> range:
        return range(self.first_id, self.last_id + 1)

    def own_faults(self) -> Iterator[Finding]:
        yield from super().own_faults()
        if not self.ids:
            yield error("id-block", self, "It runs backward. Put the lower ID first.", "last_id")
        others = Reservation.objects.filter(
            home=self.home_id, first_id__lte=self.last_id, last_id__gte=self.first_id
        )
        for other in others.exclude(pk=self.pk)[:1]:
            yield error("id-taken", self, f"It overlaps {other}. Choose other IDs.", "first_id")


class SignOff(models.Model):
    """Someone's word that a repeater and its controller hold what a worksheet said."""

    repeater = models.ForeignKey(Repeater, models.CASCADE, related_name="sign_offs")
    held = models.JSONField()  # As in fleet.repeaters.worksheet.
    by = models.CharField(max_length=150)
    at = models.DateTimeField(auto_now_add=True)

    class Meta:
        ordering = ["-id"]

    def __str__(self) -> str:
        return f"Sign-off of {self.repeater}"
