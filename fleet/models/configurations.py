"""Configurations and their modes. Section numbers are those of SEA's system planning manual."""

from collections.abc import Iterable, Iterator
from typing import Any, Self

from django.db import models
from django.db.models import F, Q

from fleet import catalog, ids
from fleet.models.customers import Customer, CustomerRecord, TalkGroup
from fleet.personality import ALERTS
from records.changes import change
from records.fields import LineField
from records.findings import Finding, Refused, error
from records.limits import Limit
from records.models import Record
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


class Configuration(CustomerRecord):
    """What a set of radios of one model holds."""

    customer = models.ForeignKey(Customer, models.PROTECT, related_name="configurations")
    model = ModelField()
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
    # Of the personality that its radios should hold, so that their status is one query.
    digest = models.CharField(max_length=64, editable=False, blank=True)

    limits = TIMER_LIMITS
    derived = {"digest"}

    class Meta:
        ordering = ["customer_id", "name"]
        constraints = [
            models.UniqueConstraint(fields=["customer", "name"], name="configuration_name_once"),
            *(limit.constraint for limit in TIMER_LIMITS),
        ]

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
                Mode(**mode.columns() | {"id": None, "configuration_id": twin.pk}).save()
        return twin


def _talk_group(label: str, help_text: str = "") -> "models.ForeignKey[Any, TalkGroup | None]":
    return models.ForeignKey(
        TalkGroup,
        models.PROTECT,
        null=True,
        blank=True,
        related_name="+",
        verbose_name=label,
        help_text=help_text,
    )


def _whole_block(prefix: str) -> models.CheckConstraint:
    first, last = f"{prefix}_from", f"{prefix}_to"
    absent = Q(**{first: None, last: None})
    present = Q(**{f"{first}__isnull": False, f"{last}__isnull": False})
    in_order = Q(**{f"{first}__gte": 1, f"{last}__gte": F(first), f"{last}__lte": 250})
    return models.CheckConstraint(condition=absent | (present & in_order), name=f"mode_{prefix}")


MODE_LIMITS = [Limit("mode-count", "number", 1, 99_999)]
# The columns of a mode that name a talk group, and those that hold a block of IDs.
TALK_GROUP_ROLES = ("talk_group", "transmit_group", "priority_1", "priority_2", "data")
BLOCKS = {"block": "receive block", "transmit_inhibit": "transmit inhibit block"}


class Mode(Record):
    """One position of the mode switch (3.2.5), with the IDs and options of Table 3.1."""

    configuration = models.ForeignKey(Configuration, models.CASCADE, related_name="modes")
    number = models.IntegerField("mode number")
    name = LineField(blank=True, help_text="For the radio's display.")
    scan = models.BooleanField("in scan list", default=False)

    talk_group = _talk_group("talk group")
    call_light = models.BooleanField(default=False)
    horn = models.BooleanField(default=False)
    transpond = models.BooleanField(default=False)
    transmit_group = _talk_group("transmit group", "Empty: the talk group.")
    receive_only = models.BooleanField(default=False)

    priority_1 = _talk_group("priority 1")
    priority_1_call_light = models.BooleanField("call light", default=False)
    priority_1_horn = models.BooleanField("horn", default=False)
    priority_1_transpond = models.BooleanField("transpond", default=False)
    priority_2 = _talk_group("priority 2")
    priority_2_call_light = models.BooleanField("call light", default=False)
    priority_2_horn = models.BooleanField("horn", default=False)
    priority_2_transpond = models.BooleanField("transpond", default=False)
    data = _talk_group("data")
    data_call_light = models.BooleanField("call light", default=False)
    data_horn = models.BooleanField("horn", default=False)

    block_from = models.IntegerField("receive block from", null=True, blank=True)
    block_to = models.IntegerField("to", null=True, blank=True)
    block_call_light = models.BooleanField("call light", default=False)
    block_horn = models.BooleanField("horn", default=False)
    transmit_inhibit_from = models.IntegerField("transmit inhibit from", null=True, blank=True)
    transmit_inhibit_to = models.IntegerField("to", null=True, blank=True)

    trunked = models.BooleanField(default=True)
    talkaround = models.BooleanField(default=False)
    busy_lockout = models.BooleanField(default=True)

    limits = MODE_LIMITS

    class Meta:
        ordering = ["configuration_id", "number"]
        constraints = [
            models.UniqueConstraint(
                fields=["configuration", "number"],
                name="mode_number_once",
                violation_error_code="mode-count",
            ),
            models.CheckConstraint(
                condition=Q(trunked=False) | Q(talkaround=False, busy_lockout=True),
                name="mode_conventional",
            ),
            models.CheckConstraint(
                condition=Q(receive_only=False) | Q(transmit_group=None), name="mode_receive_only"
            ),
            models.CheckConstraint(condition=Q(talk_group__isnull=False), name="mode_has_content"),
            *map(_whole_block, BLOCKS),
            *(limit.constraint for limit in MODE_LIMITS),
        ]

    def __str__(self) -> str:
        return f"Mode {self.number}"

    @property
    def subject(self) -> str:
        return f'{self} in "{self.configuration.name}" of {self.configuration.customer}'

    def talk_groups(self) -> dict[str, TalkGroup]:
        """The talk groups in use, by role."""
        used = (role for role in TALK_GROUP_ROLES if getattr(self, f"{role}_id"))
        return {role: getattr(self, role) for role in used}

    def id_block(self, prefix: str) -> range:
        first, last = getattr(self, f"{prefix}_from"), getattr(self, f"{prefix}_to")
        return range(first, last + 1) if first and last else range(0)

    def alerts(self, prefix: str = "") -> list[str]:
        """The alerts of one receive ID. `prefix` is empty for the normal one, or as "block_"."""
        return [alert for alert in ALERTS if getattr(self, prefix + alert, False)]

    def set_alerts(self, alerts: Iterable[str], prefix: str = "") -> None:
        chosen = set(alerts)
        for alert in ALERTS:
            if hasattr(self, prefix + alert):
                setattr(self, prefix + alert, alert in chosen)
            elif alert in chosen:
                message = f"No radio can {alert} on a {prefix[:-1]} ID. Remove that alert."
                raise Refused(error("model-feature", self, message, f"{prefix}alerts"))

    def own_faults(self) -> Iterator[Finding]:
        blocks = [fault for prefix in BLOCKS for fault in self._block_faults(prefix)]
        yield from blocks or super().own_faults()
        if self.talk_group_id is None:
            yield error("required", self, "It has no talk group. Choose one.", "talk_group")
        if self.trunked and (self.talkaround or not self.busy_lockout):
            field = "talkaround" if self.talkaround else "busy_lockout"
            option = "Talkaround" if self.talkaround else "Turning busy lockout off"
            message = f"{option} is for conventional modes. Undo it, or turn trunked off."
            yield error("conventional", self, message, field)
        if self.receive_only and self.transmit_group_id:
            message = "It is receive-only, yet has a transmit group. Remove one of the two."
            yield error("invalid", self, message, "transmit_group")

    def _block_faults(self, prefix: str) -> Iterator[Finding]:
        first, last = getattr(self, f"{prefix}_from"), getattr(self, f"{prefix}_to")
        if first is None and last is None:
            return
        if first is None or last is None:
            problem = "has only one end. Give both, or neither."
        elif first > last:
            problem = f"runs backward, from {first} to {last}. Put the lower ID first."
        elif first < 1 or last > ids.RESERVED_IDS[-1]:
            problem = f"{first}-{last} breaks id-range. {ids.ADVICE}"
        else:
            return
        yield error("id-block", self, f"The {BLOCKS[prefix]} {problem}", f"{prefix}_from")
