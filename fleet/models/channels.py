from collections.abc import Iterator
from contextlib import suppress
from decimal import Decimal
from typing import Any

from django.core.exceptions import ValidationError
from django.db import models
from django.db.models import Q

from fleet.models.customers import Customer, CustomerRecord
from fleet.models.shared_repeaters import SharedRepeater
from fleet.values import bandwidths, offsets, power, tones
from records.fields import FrequencyField, LineField, Parsed
from records.findings import Finding, error
from records.frequencies import HIGHEST_HZ, megahertz
from records.limits import Limit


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
_TONE_HELP = "146.2, D023N or D023I. Empty: none."


class Channel(CustomerRecord):
    """An analog FM channel, which any of its customer's configurations may carry."""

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

    limits = CHANNEL_LIMITS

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
        return f"{megahertz(self.rx_hz)} {self.rx_tone}".strip()

    @property
    def sent_words(self) -> str:
        if not self.sent_hz:
            return "receive only"
        return f"transmit {megahertz(self.sent_hz)} {self.tx_tone}".strip()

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

    def own_faults(self) -> Iterator[Finding]:
        if self.repeater and self.rx_hz is None:
            self.rx_hz = self.repeater.rx_hz
        if self.repeater and not (self.pk or self.tx_hz or self.receive_only):
            self.set_transmit(self.repeater.tx_hz)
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
