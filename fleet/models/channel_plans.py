from collections import defaultdict
from collections.abc import Iterator, Sequence

from django.db import models

from fleet.models.channels import Channel
from fleet.models.customers import Customer, CustomerRecord
from fleet.values.zones import MOST as MOST_ZONES
from records.changes import change
from records.fields import LineField
from records.findings import Finding, Refused, error
from records.models import Record, save_together


class ChannelPlan(CustomerRecord):
    """Channels in order, which a customer's configurations of any model may follow."""

    customer = models.ForeignKey(Customer, models.PROTECT, related_name="channel_plans")

    class Meta:
        ordering = ["customer_id", "name"]
        constraints = [models.UniqueConstraint(fields=["customer", "name"], name="plan_name_once")]

    def set_channels(
        self, channels: Sequence[tuple[Channel, bool]], zones: Sequence[str] = ()
    ) -> bool:
        """Each with whether it is scanned, and in `zones` its zone. Says whether anything changed.

        A channel that is there twice is scanned in both places or in neither, as in a fleet file.
        """
        scanned = {channel for channel, scan in channels if scan}
        zoned: dict[str, list[Channel]] = {}
        for (channel, _), zone in zip(channels, zones or [""] * len(channels), strict=True):
            zoned.setdefault(zone, []).append(channel)
        self._check_zones(list(zoned))
        with change():
            stored, entries = list(self.entries.all()), []
            self._follow_renames(stored, zoned)
            rows = [(zone, channel) for zone, own in zoned.items() for channel in own]
            known = _entries_for(rows, stored)
            for number, (zone, channel) in enumerate(rows, 1):
                entry = known.get(number) or PlanEntry()
                entry.plan, entry.channel, entry.scan = self, channel, channel in scanned
                entry.number, entry.zone = number, zone
                entries.append(entry)
            kept = {each.pk for each in entries}
            left = [each for each in stored if each.pk not in kept]
            changed = bool(left) or any(each.edited for each in entries)
            for entry in left:
                entry.delete()
            save_together(entries)
        return changed

    def _check_zones(self, names: list[str]) -> None:
        folded = [each.casefold() for each in names]
        if "" in names and names[1:]:
            message = "Some of its channels are in no zone. Put each into one."
        elif len(names) > MOST_ZONES:
            message = f"It has more than {MOST_ZONES} zones. Split it into several plans."
        elif twice := [name for name in names if folded.count(name.casefold()) > 1]:
            message = f'Two zones are called "{twice[0]}". Rename one of them.'
        else:
            return
        raise Refused(error("invalid", self, message, "zones"))

    def _follow_renames(self, old: list["PlanEntry"], new: dict[str, list[Channel]]) -> None:
        """A configuration goes on picking a zone that keeps its channels under another name."""
        before: dict[str, set[int]] = {}
        for entry in old:
            before.setdefault(entry.zone, set()).add(entry.channel_id)
        fresh = {name: {x.pk for x in own} for name, own in new.items() if name not in before}
        renamed = {}
        for name in (each for each in before if each and each not in new):
            heirs = [
                x
                for x, own in fresh.items()
                if x and len(own & before[name]) * 2 > len(own | before[name])
            ]
            if len(heirs) == 1:
                renamed[name.casefold()] = heirs[0]
        for each in self.configurations.exclude(zones="") if renamed else ():
            each.zones = "".join(
                f"{renamed.get(x.casefold(), x)}\n" for x in each.zones.splitlines()
            )
            each.save()


def _entries_for(
    rows: Sequence[tuple[str, Channel]], stored: Sequence["PlanEntry"]
) -> dict[int, "PlanEntry"]:
    """By position. An entry goes with its channel, so that history names the one that left."""
    found: dict[int, PlanEntry] = {}
    for by_zone in (True, False):
        taken, free = {each.pk for each in found.values()}, defaultdict(list)
        for entry in (each for each in reversed(stored) if each.pk not in taken):
            free[entry.zone if by_zone else "", entry.channel_id].append(entry)
        for number, (zone, channel) in enumerate(rows, 1):
            if number not in found and (own := free[zone if by_zone else "", channel.pk]):
                found[number] = own.pop()
    return found


class PlanEntry(Record):
    plan = models.ForeignKey(ChannelPlan, models.CASCADE, related_name="entries")
    number = models.IntegerField("position")
    channel = models.ForeignKey(Channel, models.PROTECT, related_name="plan_entries")
    scan = models.BooleanField("in scan list", default=False)
    zone = LineField(blank=True, default="")  # A zone's entries follow one another.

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
