from collections.abc import Iterator, Sequence

from django.db import models

from fleet.models.channels import Channel
from fleet.models.customers import Customer, CustomerRecord
from records.changes import change
from records.findings import Finding, error
from records.models import Record, save_together


class ChannelPlan(CustomerRecord):
    """Channels in order, which a customer's configurations of any model may follow."""

    customer = models.ForeignKey(Customer, models.PROTECT, related_name="channel_plans")

    class Meta:
        ordering = ["customer_id", "name"]
        constraints = [models.UniqueConstraint(fields=["customer", "name"], name="plan_name_once")]

    def set_channels(self, channels: Sequence[tuple[Channel, bool]]) -> bool:
        """Each with whether it is scanned. Says whether anything changed.

        A channel that is there twice is scanned in both places or in neither, as in a fleet file.
        """
        scanned = {channel for channel, scan in channels if scan}
        with change():
            left, entries = {each.number: each for each in self.entries.all()}, []
            for number, (channel, _) in enumerate(channels, 1):
                entry = left.pop(number, None) or PlanEntry(number=number)
                entry.plan, entry.channel, entry.scan = self, channel, channel in scanned
                entries.append(entry)
            changed = bool(left) or any(each.edited for each in entries)
            for entry in left.values():
                entry.delete()
            save_together(entries)
        return changed


class PlanEntry(Record):
    plan = models.ForeignKey(ChannelPlan, models.CASCADE, related_name="entries")
    number = models.IntegerField("position")
    channel = models.ForeignKey(Channel, models.PROTECT, related_name="plan_entries")
    scan = models.BooleanField("in scan list", default=False)

    inside = "plan"

    class Meta:
        ordering = ["plan_id", "number"]
        verbose_name_plural = "plan entries"
        constraints = [models.UniqueConstraint(fields=["plan", "number"], name="plan_place_once")]

    def __str__(self) -> str:
        return f"Position {self.number}"

    @property
    def subject(self) -> str:
        return f'{self} in the plan "{self.plan}" of {self.plan.customer}'

    def own_faults(self) -> Iterator[Finding]:
        yield from super().own_faults()
        if self.channel.customer_id != self.plan.customer_id:
            message = f'"{self.channel}" belongs to {self.channel.customer}. Use one of its own.'
            yield error("wrong-customer", self, message, "channel")
