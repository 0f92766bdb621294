from collections.abc import Iterable, Iterator
from typing import Any

from django.core.exceptions import ValidationError
from django.db import models
from django.db.models import F, Q

from fleet.ltr import ids
from fleet.models.channels import Channel, PowerField
from fleet.models.configurations import Configuration
from fleet.models.customers import TalkGroup
from fleet.models.settings import WithSettings
from fleet.personality import ALERTS
from fleet.values import zones
from records.fields import LineField, Parsed
from records.findings import Finding, Refused, error
from records.limits import Limit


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


MODE_LIMITS = [Limit("mode-count", "number", 0, 99_999)]
# The columns of a mode that name a talk group, and those that hold a block of IDs.
TALK_GROUP_ROLES = ("talk_group", "transmit_group", "priority_1", "priority_2", "data")
BLOCKS = {"block": "receive block", "transmit_inhibit": "transmit inhibit block"}


class BanksField(Parsed, models.CharField):
    def parse(self, text: str) -> str:
        return ", ".join(map(str, zones.parse_banks(text)))

    def to_python(self, value: Any) -> Any:
        try:
            return self.parse(str(value))
        except ValueError as problem:
            raise ValidationError(str(problem)) from None


class OwnPowerField(PowerField):
    def parse(self, text: str) -> str:
        return text and super().parse(text)

    def to_python(self, value: Any) -> Any:
        return value and super().to_python(value)


class Mode(WithSettings):
    """One position of the mode switch (3.2.5), with the IDs and options of Table 3.1."""

    configuration = models.ForeignKey(Configuration, models.CASCADE, related_name="modes")
    number = models.IntegerField("mode number")
    name = LineField(blank=True, help_text="For the radio's display.")
    unnamed = models.BooleanField(
        "no name",
        default=False,
        help_text="The radio shows no name for it, not even the channel's.",
    )
    scan = models.BooleanField("in scan list", default=False)

    channel = models.ForeignKey(
        Channel, models.PROTECT, null=True, blank=True, related_name="modes"
    )
    zone = LineField(
        blank=True, help_text="In a radio with zones: its name or number. Empty: the first."
    )
    banks = BanksField(
        max_length=250, blank=True, default="", help_text="In a radio with banks: their numbers."
    )

    power = OwnPowerField(
        "own power", max_length=20, blank=True, default="", help_text="Empty: its channel's."
    )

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
    home_only = models.BooleanField(
        "home alone", default=False, help_text="It trunks, but carries no repeater except its home."
    )
    talkaround = models.BooleanField(default=False)
    busy_lockout = models.BooleanField(default=True)

    limits = MODE_LIMITS
    inside = "configuration"
    position = ("zone", "number")

    class Meta:
        ordering = ["configuration_id", "zone", "number"]
        constraints = [
            models.UniqueConstraint(
                fields=["configuration", "zone", "number"],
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
            models.CheckConstraint(
                condition=Q(talk_group__isnull=False, channel=None)
                | Q(talk_group=None, channel__isnull=False),
                name="mode_has_content",
            ),
            *map(_whole_block, BLOCKS),
            *(limit.constraint for limit in MODE_LIMITS),
        ]

    def __str__(self) -> str:
        return f"{'Channel' if self.channel_id else 'Mode'} {self.number}" + (
            f" of zone {self.zone}" if self.zone else ""
        )

    @property
    def subject(self) -> str:
        return f'{self} in "{self.configuration.name}" of {self.configuration.customer}'

    @property
    def display(self) -> str:
        """What the radio should show for it, before that is cut to the display's length."""
        return self.name or (self.channel.name if self.channel and not self.unnamed else "")

    @property
    def sent_power(self) -> str:
        return self.power or (self.channel.power if self.channel else "")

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
        if (self.talk_group_id is None) == (self.channel_id is None):
            message = (
                "It has both a talk group and a channel. Remove one."
                if self.channel_id
                else "Choose its talk group or, for a radio that is no ESP, its channel."
            )
            yield error("required", self, message, "talk_group")
        if self.power and not self.channel_id:
            yield error("model-feature", self, "Only a channel has a power. Remove it.", "power")
        if self.unnamed and self.name:
            message = f'It is to have no name, yet is named "{self.name}". Remove one of the two.'
            yield error("invalid", self, message, "name")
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
            problem = f"{first}-{last} is out of range. Keep it within 1 to 250."
        else:
            return
        yield error("id-block", self, f"The {BLOCKS[prefix]} {problem}", f"{prefix}_from")
