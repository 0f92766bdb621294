from collections.abc import Iterable, Iterator
from typing import Any, Self

from django.core.exceptions import ValidationError
from django.db import models

from fleet import catalog
from fleet.ltr.master import Master
from fleet.models.channel_plans import ChannelPlan
from fleet.models.customers import Customer, CustomerRecord
from fleet.models.settings import WithSettings
from fleet.values import positions
from fleet.values.zones import MOST as MOST_ZONES
from records.changes import change
from records.fields import LineField, Parsed, composed, printable
from records.findings import Finding
from records.limits import Limit
from sites.models import CoverageArea

DEFAULT_TIME_OUT_S = 180  # Our choice: the manual gives a range and no default.

TIMER_LIMITS = [
    Limit("timer-range", "time_out_s", 30, 480, step=30),
    Limit("timer-range", "scan_resume_delay_s", 0, 9),
    Limit("timer-range", "scan_revert_weight", 1, 8),
    Limit("timer-range", "scan_interval_delay_s", 0, 255),
    Limit("timer-range", "ignition_delay_min", 0, 128),
]


class Revert(models.TextChoices):
    FIXED = "fixed", "Fixed: the mode last selected"
    FLOAT = "float", "Float: the mode last heard"


class ModelField(LineField):
    """A model of the catalog, kept in the catalog's spelling."""

    def to_python(self, value: Any) -> Any:
        known = catalog.find(value) if isinstance(value, str) else None
        return known.name if known else super().to_python(value)

    def get_prep_value(self, value: Any) -> Any:
        """The catalog is not asked, as its tables are not there yet when a backup comes in."""
        return super().to_python(value)


class MasterField(models.TextField):
    def parse(self, text: str) -> str:
        return text and str(Master.parse(text))

    def to_python(self, value: Any) -> Any:
        try:
            return self.parse(value)
        except ValueError as problem:
            raise ValidationError(str(problem)) from None


class PositionsField(Parsed, models.TextField):
    def parse(self, text: str) -> str:
        return positions.write(positions.parse(text))

    def to_python(self, value: Any) -> Any:
        try:
            return self.parse(str(value))
        except ValueError as problem:
            raise ValidationError(str(problem)) from None


class NamesField(models.TextField):
    """A set of names, stored as sorted lines."""

    default_validators = [printable]

    def to_python(self, value: Any) -> Any:
        return "\n".join(sorted(set(filter(None, map(str.strip, str(value).splitlines())))))


class ZoneNamesField(models.TextField):
    """A list of names, stored as lines. Each ends with a line feed, as a name may be empty."""

    @staticmethod
    def of(names: Iterable[str]) -> str:
        return "".join(f"{name}\n" for name in names)

    def to_python(self, value: Any) -> Any:
        names = [composed(each.strip()) for each in str(value).splitlines()]
        if len(names) > MOST_ZONES or any(len(each) > 100 for each in names):
            raise ValidationError(f"Give up to {MOST_ZONES} names, of up to 100 characters each.")
        for each in names:
            printable(each)
        return self.of(names)

    def formfield(self, *args: Any, **options: Any) -> Any:
        options["strip"] = False
        return super().formfield(*args, **options)


class Configuration(CustomerRecord, WithSettings):
    """What a set of radios of one model holds."""

    customer = models.ForeignKey(Customer, models.PROTECT, related_name="configurations")
    model = ModelField()
    channel_plan = models.ForeignKey(
        ChannelPlan,
        models.PROTECT,
        null=True,
        blank=True,
        related_name="configurations",
        help_text="It holds that plan's channels, less those that its model cannot take.",
    )
    coverage_area = models.ForeignKey(
        CoverageArea, models.PROTECT, null=True, blank=True, related_name="configurations"
    )
    time_out_s = models.IntegerField(
        "time-out (s)",
        null=True,
        blank=True,
        help_text=f"The longest transmission: 30-480, in steps of 30. Empty: {DEFAULT_TIME_OUT_S}.",
    )
    scan = models.BooleanField(default=False, help_text="The scan switch works.")
    scan_revert = models.CharField("revert", max_length=5, choices=Revert, default="fixed")
    scan_resume_delay_s = models.IntegerField("resume delay (s)", default=3, help_text="0-9")
    scan_revert_weight = models.IntegerField("revert weight", default=1, help_text="1-8")
    scan_interval_delay_s = models.IntegerField(
        "interval delay (s)",
        null=True,
        blank=True,
        help_text="0-255: scan again this long after the mic leaves its hook. Empty: do not.",
    )
    scan_user_can_edit = models.BooleanField("user can edit the list", default=False)
    ignition_delay_min = models.IntegerField(
        "ignition delay (min)",
        null=True,
        blank=True,
        help_text="0-128. Empty: no ignition sense. With it, an unwired radio never turns on.",
    )
    ringback = models.BooleanField(default=False, help_text="Ring when a telephone line is free.")
    channel_hold = models.BooleanField(default=False, help_text="For data; ESP600 series only.")
    master = MasterField(blank=True, help_text="In place of modes: the bytes that it clones.")
    keep = PositionsField(
        "channels left alone",
        blank=True,
        default="",
        help_text="These stay as each radio has them, unless a mode has that number: 5, 7-9, or "
        "2:14 for channel 14 of zone 2. Other channels with no mode are cleared.",
    )
    unique_settings = NamesField(
        blank=True, default="", help_text="No two radios of the customer share a value of these."
    )
    zones = ZoneNamesField(
        "zones of its plan",
        blank=True,
        default="",
        help_text="Those that its radios get, in this order, one on each line. Empty: all.",
    )
    zone_names = ZoneNamesField(
        "names of its zones or banks",
        blank=True,
        default="",
        help_text="For channels of its own, one on each line. Its radios get just these zones. "
        "Empty: their zones and banks stay as they are.",
    )
    unit_contacts = models.BooleanField(
        "other units as contacts",
        default=False,
        help_text="Its DMR radios can call each of the customer's other units, by its label.",
    )
    # It was made for an inventory, and may go without channels. Until it has some, it is not sent.
    unrecorded = models.BooleanField("channels not on record yet", default=False)
    # Of the personality that its radios should hold, so that their status is one query.
    digest = models.CharField(max_length=64, editable=False, blank=True)

    limits = TIMER_LIMITS

    class Meta:
        ordering = ["customer_id", "name"]
        constraints = [
            models.UniqueConstraint(fields=["customer", "name"], name="configuration_name_once"),
            *(limit.constraint for limit in TIMER_LIMITS),
        ]

    def own_faults(self) -> Iterator[Finding]:
        if known := catalog.find(self.model):
            self.model = known.name  # Now, because its settings depend on it.
        yield from super().own_faults()

    def __str__(self) -> str:
        return f"{self.name} ({self.customer})"

    def copy(self) -> Self:
        """A saved twin with the same modes and no radios."""
        with change():
            taken = set(self.customer.configurations.values_list("name", flat=True))
            names = (f"{self.name[:85]} (copy{f' {n}' if n > 1 else ''})" for n in range(1, 10**6))
            name = next(name for name in names if name not in taken)
            twin = type(self)(**self.columns() | {"id": None, "name": name})
            twin.save()
            for mode in self.modes.all():
                type(mode)(**mode.columns() | {"id": None, "configuration_id": twin.pk}).save()
        return twin
