from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from decimal import Decimal
from typing import Any

from django.core.exceptions import ValidationError
from django.db import models
from django.db.models import Q

from fleet.models.customers import Customer, CustomerRecord
from fleet.models.dmr_groups import DmrGroup
from fleet.models.shared_repeaters import SharedRepeater
from fleet.values import bandwidths, dmr, offsets, power, tones
from records.changes import change
from records.fields import FrequencyField, LineField, Parsed
from records.findings import Finding, error
from records.frequencies import HIGHEST_HZ, megahertz
from records.limits import Limit
from records.models import save_together


class ToneField(Parsed, models.CharField):
    def parse(self, text: str) -> str:
        return tones.parse(text)

    def to_python(self, value: Any) -> Any:
        with suppress(tones.BadTone):
            return tones.parse(str(value))
        return value


class PowerField(Parsed, models.CharField):
    def parse(self, text: str) -> str:
        return power.parse(text or power.LOW)

    def shown(self, value: str) -> str | Decimal:
        return Decimal(value) if value[:1].isdigit() else value

    def to_python(self, value: Any) -> Any:
        try:
            return power.parse(str(value))
        except ValueError as problem:
            raise ValidationError(str(problem)) from None


class BandwidthField(models.CharField):
    def parse(self, text: str) -> str:
        return bandwidths.parse(text)


CHANNEL_LIMITS = [Limit("out-of-band", name, 1, HIGHEST_HZ) for name in ("rx_hz", "tx_hz")]
CHANNEL_LIMITS += [Limit("slot", "slot", 1, 2), Limit("color-code", "color_code", 0, 15)]
ADMIT = {
    dmr.COLOR_CODE: "Color code free",
    dmr.CHANNEL_FREE: "Channel free",
    dmr.ALWAYS: "Always",
}
_TONE_HELP = "146.2, D023N or D023I. Empty: none."


class Channel(CustomerRecord):
    """An analog FM channel or, with a slot, a DMR one. Any of its customer's radios may have it."""

    customer = models.ForeignKey(Customer, models.PROTECT, related_name="channels")
    rx_hz = FrequencyField("receive frequency", help_text="In MHz.")
    tx_hz = FrequencyField("transmit frequency", null=True, blank=True, help_text="Empty: simplex.")
    receive_only = models.BooleanField(default=False)
    rx_tone = ToneField("receive tone", max_length=20, blank=True, help_text=_TONE_HELP)
    tx_tone = ToneField("transmit tone", max_length=20, blank=True, help_text=_TONE_HELP)
    bandwidth = BandwidthField(
        max_length=6, choices=[("narrow", "Narrow"), ("wide", "Wide")], default="narrow"
    )
    power = PowerField(
        max_length=20,
        default="low",
        help_text="low, high, or watts: the radio's lowest, highest or nearest level.",
    )
    exempt = LineField(
        "exempt because",
        blank=True,
        default="",
        help_text="Why it needs no license of its customer.",
    )
    repeater = models.ForeignKey(
        SharedRepeater,
        models.PROTECT,
        null=True,
        blank=True,
        related_name="channels",
        verbose_name="shared repeater",
        help_text="The channel takes its frequencies from it, and follows when they change.",
    )

    slot = models.IntegerField(null=True, blank=True, help_text="1 or 2. Empty: it is analog.")
    color_code = models.IntegerField(
        null=True, blank=True, help_text="0 to 15. A shared repeater gives its own."
    )
    group = models.ForeignKey(
        DmrGroup,
        models.PROTECT,
        null=True,
        blank=True,
        related_name="channels",
        verbose_name="talk group",
        help_text="The one that it transmits on. It always hears that one too.",
    )
    hears = models.ManyToManyField(
        DmrGroup, blank=True, related_name="heard_on", verbose_name="also hears"
    )
    admit = models.CharField(
        "transmits when", max_length=12, choices=ADMIT.items(), default=dmr.COLOR_CODE
    )

    other_mode = LineField(
        max_length=20,
        blank=True,
        default="",
        help_text="Such as P25 or NXDN. Only models of your own can have such a channel.",
    )
    mode_details = LineField(
        blank=True, default="", help_text="For their worksheets, such as a NAC and a talk group."
    )

    limits = CHANNEL_LIMITS
    # The groups that it is to hear, until `save_channels` stores them. None: those that it has.
    hearing: list[DmrGroup] | None = None

    class Meta:
        ordering = ["customer_id", "name"]
        indexes = [models.Index(fields=["rx_hz"]), models.Index(fields=["tx_hz"])]
        constraints = [
            models.UniqueConstraint(fields=["customer", "name"], name="channel_name_once"),
            models.CheckConstraint(
                condition=Q(receive_only=False) | Q(tx_hz=None), name="channel_receive_only"
            ),
            *(limit.constraint for limit in CHANNEL_LIMITS),
        ]

    @property
    def sent_hz(self) -> int:
        """What it transmits on; 0 if it does not."""
        return 0 if self.receive_only else self.tx_hz or self.rx_hz

    @property
    def sent_tone(self) -> str:
        return "" if self.receive_only else self.tx_tone

    @property
    def summary(self) -> str:
        if self.slot:
            return f"{megahertz(self.rx_hz)} DMR, color code {self.color_code}, slot {self.slot}"
        return f"{megahertz(self.rx_hz)} {self.other_mode or self.rx_tone}".strip()

    @property
    def heard(self) -> list[DmrGroup]:
        """Those that it hears besides its own group, by their IDs."""
        stored = self.hears.all() if self.hearing is None and self.stored.get("slot") else ()
        return sorted(self.hearing or stored, key=lambda each: (each.group_id, each.name))

    @property
    def groups(self) -> list[DmrGroup]:
        return [self.group, *self.heard] if self.group else self.heard

    @property
    def signal(self) -> tuple[object, ...]:
        """Equal for two channels that are the same on the air, whatever their names and power."""
        sides = (self.rx_hz, self.rx_tone, self.sent_hz, self.sent_tone)
        return *sides, self.bandwidth, *self.digital_part

    @property
    def digital_part(self) -> tuple[object, ...]:
        """Equal for two channels that are alike in all that is not FM's."""
        if not self.slot:
            return (self.other_mode, self.mode_details) if self.other_mode else ()
        numbers = frozenset(each.group_id for each in self.groups)
        return self.slot, self.color_code, self.admit, self.group and self.group.group_id, numbers

    @property
    def sent_words(self) -> str:
        if not self.sent_hz:
            return "receive only"
        return f"transmit {megahertz(self.sent_hz)} {self.tx_tone}".strip()

    @property
    def edited(self) -> bool:
        """A group that is new has no key to tell that by."""
        return super().edited or bool(self.slot and self.group and not self.group.pk)

    def with_consequences(self, changes: dict[str, Any], action: str) -> dict[str, Any]:
        simplex = self.tx_hz is None and not self.receive_only
        stays_so = action == "changed" and not changes.keys() & {"tx_hz", "receive_only"}
        follows = simplex and stays_so and "rx_hz" in changes
        return changes | {"tx_hz": changes["rx_hz"]} if follows else changes

    def set_transmit(self, hertz: int) -> None:
        """0: it does not. A record that means the same already is left as it is."""
        if hertz != self.sent_hz:
            self.receive_only, self.tx_hz = (
                not hertz,
                hertz if hertz not in (0, self.rx_hz) else None,
            )

    def type_transmit(self, text: str) -> None:
        """From a form or a fleet file: a frequency, an offset, or a word. Raises ValueError."""
        hertz = offsets.transmit(text, self.rx_hz or 0)
        self.tx_hz = hertz if text[:1].isdigit() or hertz != self.rx_hz else None
        if not hertz:
            self.receive_only, self.tx_hz = True, None

    def follow_repeater(self) -> None:
        if self.repeater:
            self.rx_hz = self.repeater.rx_hz
            self.set_transmit(0 if self.receive_only else self.repeater.tx_hz)
            self.color_code = self.repeater.color_code if self.slot else self.color_code

    def own_faults(self) -> Iterator[Finding]:
        if self.repeater and self.rx_hz is None:
            self.rx_hz = self.repeater.rx_hz
        if self.repeater and not (self.pk or self.tx_hz or self.receive_only):
            self.set_transmit(self.repeater.tx_hz)
        if self.repeater and self.slot and self.color_code is None:
            self.color_code = self.repeater.color_code
        for field in ("rx_tone", "tx_tone"):
            try:
                tones.parse(getattr(self, field))
            except tones.BadTone as problem:
                yield error("tone", self, str(problem), field)
                return
        yield from super().own_faults()
        if self.receive_only and self.tx_hz is not None:
            message = "It is receive-only, yet has a transmit frequency. Remove one of the two."
            yield error("invalid", self, message, "tx_hz")
        if self.other_mode.upper() in ("FM", "NFM", "ANALOG", "DMR") or (
            self.other_mode and self.slot
        ):
            message = (
                "FM and DMR are no other modes. Leave it empty, and give a DMR channel its slot."
            )
            yield error("invalid", self, message, "other_mode")
        if self.mode_details and not self.other_mode:
            message = "It has details of another mode, but names none. Name it, or remove those."
            yield error("invalid", self, message, "other_mode")
        yield from self._analog_faults() if self.slot is None else self._digital_faults()

    def _analog_faults(self) -> Iterator[Finding]:
        chosen = self.group or self.hearing or self.admit != dmr.COLOR_CODE
        if chosen or self.color_code is not None:
            message = (
                "It has a color code, a talk group or another option of DMR, but no slot. Give it "
                "slot 1 or 2, or remove those."
            )
            yield error("slot", self, message, "slot")

    def _digital_faults(self) -> Iterator[Finding]:
        if self.color_code is None:
            who = f'Its repeater "{self.repeater}"' if self.repeater else "It"
            message = f"{who} has no color code, which DMR needs. Give it one from 0 to 15."
            yield error("color-code", self, message, "color_code")
        if not (self.group or self.receive_only):
            message = "It is a DMR channel with no talk group. Choose the one that it transmits on."
            yield error("required", self, message, "group")
        for field in (each for each in ("rx_tone", "tx_tone") if getattr(self, each)):
            yield error("tone", self, "A DMR channel has no tone. Remove it, or the slot.", field)
        if self.bandwidth == "wide":
            yield error("invalid", self, "A DMR channel is narrow. Change that.", "bandwidth")


def with_groups(channels: Iterable[Channel | None]) -> None:
    """Fetches the talk groups of them all at once."""
    digital = [each for each in channels if each and each.slot]
    # Django asks for the groups with an OR for each, and SQLite takes under a thousand of those.
    for start in range(0, len(digital), 900):
        models.prefetch_related_objects(digital[start : start + 900], "group", "hears")


def save_new_groups(channels: Iterable[Channel]) -> None:
    named = [each for each in channels if each.slot or each.hearing]
    fresh = {id(group): group for each in named for group in each.groups if not group.pk}
    save_together(list(fresh.values()))
    for channel in named:
        channel.group = channel.group  # It has a key only now.


def save_channels(channels: Sequence[Channel]) -> None:
    """With the groups that they hear, and those that they are the first to name."""
    with change():
        save_new_groups(channels)
        had_groups = {each.pk for each in channels if each.stored.get("slot")}
        save_together(channels)
        for each in channels:
            if each.hearing or (each.hearing is not None and each.pk in had_groups):
                each.hears.set(x for x in each.hearing if x != each.group)
            each.hearing = None
