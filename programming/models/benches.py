import re
import sys
from collections.abc import Iterator, Sequence
from datetime import timedelta
from functools import partial
from typing import Any
from urllib.parse import unquote

from django.conf import settings
from django.db import models
from django.db.models.functions import Now

from programming.cables import advice, near_end
from programming.cables.port import PortSettings, check_url, opener_for
from programming.running.states import LIVE
from records.changes import change
from records.fields import LineField
from records.findings import Finding, Refused, error
from records.limits import Limit
from records.models import Record

# A worker that has not reported for this long is taken for dead. The database's clock judges,
# since the PCs' clocks may disagree.
LEASE = timedelta(seconds=15)


def is_recent(column: str) -> Any:
    fresh = models.When(models.Q(**{f"{column}__gt": Now() - LEASE}), then=True)
    return models.Case(fresh, default=False)


class Bench(models.Model):
    """A PC with cables. Its worker makes this row, and keeps it up."""

    name = LineField(unique=True)
    seen_at = models.DateTimeField(null=True, editable=False)
    detected = models.JSONField(default=list, editable=False)  # [[URL, description]]
    system = models.CharField(max_length=20, default="", editable=False)  # As in sys.platform.

    class Meta:
        ordering = ["name"]
        verbose_name_plural = "benches"

    def __str__(self) -> str:
        return self.name

    @property
    def usual_causes(self) -> list[str]:
        return advice.causes(self.system or sys.platform)

    @classmethod
    def here(cls) -> "Bench":
        return cls.objects.get_or_create(name=settings.BENCH)[0]


PORT_LIMITS = [Limit("invalid", "baud", 50, 921_600), Limit("invalid", "timeout_ms", 50, 10_000)]


class Port(Record):
    bench = models.ForeignKey(Bench, models.PROTECT, related_name="ports")
    name = LineField(help_text='As it is marked on the cable, such as "Cable 1".')
    url = LineField(
        "device",
        max_length=250,
        help_text="Such as /dev/ttyUSB0, COM3, socket://HOST:PORT or rfc2217://HOST:PORT.",
    )
    baud = models.IntegerField(
        default=9600, help_text="For ESP radios. 9600 is inferred: the manual states no rate."
    )
    fast = models.BooleanField(
        default=False,
        help_text="For ESP radios: check echoes by the line, not by the character as SEA advises. "
        "Much faster on USB adapters.",
    )
    timeout_ms = models.IntegerField(
        "time-out (ms)", default=1500, help_text="How long an ESP radio may take to answer."
    )
    listed = models.BooleanField(
        default=True, help_text="Offer it for jobs. A port named on the command line is not."
    )

    # Of the adapter that was last seen on it, as programming/cables/port.py words that.
    usb = models.CharField(max_length=250, default="", blank=True, editable=False)

    limits = PORT_LIMITS

    class Meta:
        ordering = ["bench_id", "name"]
        constraints = [
            models.UniqueConstraint(fields=["bench", "url"], name="port_url_once"),
            *(limit.constraint for limit in PORT_LIMITS),
        ]

    def __str__(self) -> str:
        if self.is_lent:
            return f"{self.name}, lent by {unquote(self.url.split('/')[2])}"
        return self.name if self.bench.name == "local" else f"{self.name} at {self.bench}"

    def save(self, **options: Any) -> None:
        with change():
            # With another device, the user means another adapter.
            Port.objects.filter(pk=self.pk).exclude(url=self.url).update(usb="")
            super().save(**options)

    @property
    def is_lent(self) -> bool:
        """By another computer. It is listed for just as long as that is connected."""
        return self.url.startswith(f"{near_end.SCHEME}://")

    @property
    def line(self) -> PortSettings:
        name, opener = self.url, opener_for(self.url)
        if self.is_lent:
            name, opener = f'"{self}"', partial(near_end.open_port, self.url)
        return PortSettings(name, self.baud, self.fast, self.timeout_ms / 1000, opener)

    def own_faults(self) -> Iterator[Finding]:
        yield from super().own_faults()
        try:
            if not re.fullmatch(rf"{near_end.SCHEME}://[^/]+/[0-9a-f]+", self.url):
                check_url(self.url)
        except ValueError as problem:
            yield error("invalid", self, str(problem), "url")
        if self.pk and self.tasks.filter(state__in=LIVE).exists():
            yield error("busy", self, "A task is using it. Wait for that to end, or cancel it.")

    def used_by(self) -> list[Any]:
        return list(self.tasks.filter(state__in=LIVE))

    def in_use(self, users: Sequence[Any]) -> Finding:
        return error("in-use", self, f"{users[0].subject} is using it. Wait, or cancel that job.")

    @classmethod
    def named(cls, text: str) -> "Port":
        """This bench's port of that name or device. An unknown device becomes an unlisted port."""
        with change():
            bench = Bench.here()
            if known := bench.ports.filter(url=text).first():
                return known
            if len(alike := bench.ports.filter(name=text)) == 1:
                return alike[0]
            try:
                check_url(text)
            except ValueError as problem:
                raise Refused(error("invalid", "Port", str(problem))) from None
            port = cls(bench=bench, name=text[-100:], url=text, listed=False)
            port.save()
            return port


class ChirpCatalog(models.Model):
    """The models of one release of CHIRP. Kept here so that no page waits for CHIRP to start, and
    so that a server without CHIRP knows the models of its benches."""

    signature = models.CharField(max_length=64, unique=True)
    entries = models.JSONField()

    def __str__(self) -> str:
        return self.signature
