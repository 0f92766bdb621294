import re
from collections.abc import Iterator
from datetime import date, timedelta
from decimal import Decimal
from typing import Any

from django.db import models
from django.utils import timezone

from records.fields import FrequencyField, LineField, Parsed
from records.findings import Finding, error
from records.limits import Limit
from records.models import Record

RENEWABLE = timedelta(days=90)  # Before it expires (47 CFR 1.949).
LIMITS = [Limit("out-of-band", name, 1, 10**12) for name in ("hz", "to_hz")]
LIMITS += [Limit("invalid", "watts", 0, 10**7), Limit("invalid", "units", 0, 10**7)]
_SCALES = {"H": 1, "K": 10**3, "M": 10**6, "G": 10**9}
# A necessary bandwidth, with its unit for a decimal point, and the class of the emission.
EMISSION = re.compile(r"(?=[0-9HKMG]{4})([0-9]{0,3})([HKMG])([0-9]{0,3})[A-Z][0-9X][A-Z][A-Z]{0,2}")


class Standing(models.TextChoices):
    ACTIVE = "active", "Active"
    EXPIRED = "expired", "Expired"
    CANCELLED = "cancelled", "Cancelled"
    TERMINATED = "terminated", "Terminated"
    PENDING = "pending", "Pending termination or a legal decision"
    UNKNOWN = "unknown", "Unknown"


# P is for a license whose parent station is cancelled.
FCC_STANDING = {
    "A": Standing.ACTIVE,
    "C": Standing.CANCELLED,
    "P": Standing.CANCELLED,
    "E": Standing.EXPIRED,
    "T": Standing.TERMINATED,
    "X": Standing.PENDING,
    "L": Standing.PENDING,
}


class StandingField(models.CharField):
    def parse(self, text: str) -> str:
        """By its name, or by the FCC's letter."""
        words = {letter.lower(): each.value for letter, each in FCC_STANDING.items()}
        words["canceled"] = Standing.CANCELLED.value
        if (found := words.get(text.casefold(), text.casefold())) not in Standing.values:
            raise ValueError(f'"{text}" is not one of {", ".join(Standing.values)}.')
        return found


class DayField(models.DateField):
    def parse(self, text: str) -> date:
        try:
            return date.fromisoformat(text)
        except ValueError:
            raise ValueError(f'"{text}" is not a date. Write it as 2031-06-30.') from None


class AnyFrequencyField(FrequencyField):
    """A license may reach far above what any radio here tunes."""

    def parse(self, text: str) -> int | None:
        if text and not re.fullmatch(r"[0-9]{1,6}([.,][0-9]{0,6}0*)?", text):
            raise ValueError(f'"{text}" is not a frequency in MHz, such as 461.0375, to the hertz.')
        return int(Decimal(text.replace(",", ".")) * 10**6) if text else None


class EmissionsField(Parsed, LineField):
    def parse(self, text: str) -> str:
        return " ".join(sorted(set(re.findall(r"[^\s,;]+", text.upper()))))


class Licenses(models.QuerySet["License"]):
    def due(self) -> "Licenses":
        """Those that are not in force, or can be renewed now."""
        soon = models.Q(expires__lte=timezone.localdate() + RENEWABLE)
        return self.filter(soon | ~models.Q(status=Standing.ACTIVE)).order_by("expires")


class License(Record):
    call_sign = LineField(max_length=20)
    holder = LineField(max_length=200, blank=True)
    expires = DayField(null=True, blank=True)
    status = StandingField(max_length=10, choices=Standing, default=Standing.ACTIVE.value)
    service = LineField(max_length=20, blank=True, help_text="Its radio service, such as IG.")

    objects = Licenses.as_manager()

    class Meta:
        ordering = ["call_sign"]
        constraints = [models.UniqueConstraint(fields=["call_sign"], name="call_sign_once")]

    def __str__(self) -> str:
        return self.call_sign

    def own_faults(self) -> Iterator[Finding]:
        self.call_sign = call_sign(self.call_sign)
        yield from super().own_faults()

    def used_by(self) -> list[Record]:
        return list(self.customers.all())

    @property
    def in_force(self) -> bool:
        return self.status == Standing.ACTIVE and (self.expires or date.max) >= timezone.localdate()

    @property
    def term(self) -> str:
        if self.status != Standing.ACTIVE:
            return {"pending": "pending at the FCC", "unknown": "status unknown"}.get(
                self.status, self.status
            )
        verb = "expires" if self.in_force else "expired"
        return f"{verb} {self.expires}" if self.expires else "no expiry on record"


def call_sign(text: str) -> str:
    return "".join(text.upper().split())


class LicensedFrequency(Record):
    license = models.ForeignKey(License, models.CASCADE, related_name="frequencies")
    hz = AnyFrequencyField("frequency (MHz)")
    to_hz = AnyFrequencyField("up to (MHz)", null=True, blank=True)
    station_class = LineField(max_length=10, blank=True)
    emissions = EmissionsField(max_length=500, blank=True)
    watts = models.FloatField(null=True, blank=True)
    units = models.IntegerField(null=True, blank=True)

    limits = LIMITS
    inside = "license"
    position = ("hz", "station_class")

    class Meta:
        verbose_name, verbose_name_plural = "frequency", "frequencies"
        ordering = ["license_id", "hz", "station_class", "id"]

    def __str__(self) -> str:
        field: Any = self._meta.get_field("hz")
        ends = "-".join(str(field.shown(each)) for each in (self.hz, self.to_hz) if each)
        return f"{ends} MHz {self.station_class}".strip()

    @property
    def subject(self) -> str:
        return f'{self} in the license "{self.license}"'

    def own_faults(self) -> Iterator[Finding]:
        self.emissions = EmissionsField().parse(self.emissions)
        yield from super().own_faults()
        if self.hz and self.to_hz and self.to_hz < self.hz:
            yield error("invalid", self, "It runs backward. Put the lower end first.", "to_hz")
        for each in (x for x in self.emissions.split() if not EMISSION.fullmatch(x)):
            message = f'"{each}" is no emission designator. Write it as 11K2F3E.'
            yield error("invalid", self, message, "emissions")

    def covers(self, hertz: int) -> bool:
        return self.hz <= hertz <= (self.to_hz or self.hz)

    @property
    def is_mobile(self) -> bool:
        return self.station_class.upper()[:2] in ("MO", "")

    @property
    def widest_hz(self) -> float | None:
        found = filter(None, map(EMISSION.fullmatch, self.emissions.split()))
        return max((float(f"0{x[1]}.{x[3]}") * _SCALES[x[2]] for x in found), default=None)
