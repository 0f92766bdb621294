from collections.abc import Callable, Iterable, Sequence
from typing import Any

from django.db import models
from django.db.models import Case, F, Value, When

from fleet.models.configurations import Configuration
from fleet.models.modes import Mode
from fleet.models.settings import Sorted, WithSettings
from fleet.personality import Personality
from records.changes import change
from records.fields import LineField, NotesField
from records.models import save_in_bulk


class Status(models.TextChoices):
    NEVER_PROGRAMMED = "never-programmed", "Never programmed"
    CURRENT = "current", "Current"
    OUT_OF_DATE = "out-of-date", "Out of date"
    INTERRUPTED = "interrupted", "Interrupted"


# The digest of a radio that was written, but holds no personality that Fleetplug knows.
UNKNOWN_DIGEST = "unknown"


# Other apps add functions that name what keeps a radio from being deleted.
radio_holders: list[Callable[["Radio"], Iterable[Any]]] = []


class Radios(models.QuerySet["Radio"]):
    def with_status(self) -> "Radios":
        status = Case(
            When(interrupted=True, then=Value(Status.INTERRUPTED.value)),
            When(written_digest="", then=Value(Status.NEVER_PROGRAMMED.value)),
            When(
                written_digest=F("configuration__digest"),
                written_settings=F("settings"),
                then=Value(Status.CURRENT.value),
            ),
            default=Value(Status.OUT_OF_DATE.value),
        )
        return self.annotate(status=status)

    def in_status(self, *wanted: str) -> "Radios":
        return self.with_status().filter(models.Q(status__in=wanted))

    def at_site(self, site: int) -> "Radios":
        modes = Mode.objects.filter(talk_group__home__site=site)
        return self.filter(configuration__in=modes.values("configuration"))

    def count_by_status(self) -> dict[Status, int]:
        radios: Any = self.with_status().order_by()
        counts = dict(radios.values_list("status").annotate(models.Count("pk")))
        return {status: counts.get(status, 0) for status in Status}

    def by_serial(self, serial: str) -> "Radio | None":
        """As typed or scanned: letter case counts only where it tells two radios apart."""
        if exact := self.filter(serial=serial.strip()).first():
            return exact
        alike = list(self.filter(serial__iexact=serial.strip())[:2])
        return alike[0] if len(alike) == 1 else None


class Radio(WithSettings):
    configuration = models.ForeignKey(Configuration, models.PROTECT, related_name="radios")
    serial = LineField(max_length=64)
    label = LineField(blank=True, help_text='Where it is installed, such as "Truck 3".')
    notes = NotesField()
    # Kept by the programming app.
    written_digest = models.CharField(max_length=64, blank=True, editable=False)
    written_settings = models.JSONField(default=dict, editable=False, encoder=Sorted)
    interrupted = models.BooleanField(default=False, editable=False)

    objects = Radios.as_manager()
    status: str  # Set by Radios.with_status.
    reasons: list[str]  # Set by fleet.reasons.explain.

    class Meta:
        ordering = ["serial"]
        constraints = [models.UniqueConstraint(fields=["serial"], name="radio_serial_once")]

    def __str__(self) -> str:
        return self.serial

    def used_by(self) -> list[Any]:
        return [user for holder in radio_holders for user in holder(self)]


class SentPersonality(models.Model):
    """Kept so that Fleetplug can say later how a radio differs from its configuration."""

    digest = models.CharField(max_length=64, primary_key=True)
    data = models.JSONField()

    def __str__(self) -> str:
        return self.digest

    @classmethod
    def keep(cls, personality: Personality) -> None:
        row = cls(personality.digest, personality.to_json())
        SentPersonality.objects.bulk_create([row], ignore_conflicts=True)

    @classmethod
    def known(cls, digests: set[str]) -> dict[str, Personality]:
        return {
            row.digest: Personality.from_json(row.data)
            for row in cls.objects.filter(pk__in=digests)
        }


def save_radios(radios: Sequence[Radio]) -> None:
    """In bulk, with their columns already parsed."""
    with change() as current:
        related = [
            each
            for each in radios
            if each.edited and (each.settings or each.stored.get("settings"))
        ]
        save_in_bulk(radios)
        for radio in related:
            current.touch(radio)
