from collections.abc import Iterator
from datetime import datetime, timedelta

from django.db import models
from django.utils import timezone

from dispatch.codec import PAGES, Signaling, is_group
from records.fields import LineField, NotesField
from records.findings import Finding, error
from records.limits import Limit
from records.models import Record

# In the order of the board's rows. The manual's screen has "Dispatch Req" as its tenth.
STATUSES = (1, 2, 3, 4, 5, 6, 7, 8, 9, 0)
_TAGS = (
    "In service,Loading,Leaving plant,At job,Unloading,Finished,Leaving job,At plant,Out of "
    "service,Dispatch request"
)
COLORS = ("red", "orange", "gold", "green", "blue", "purple")
ANSWER_WITHIN = timedelta(seconds=60)
CONSOLE = Limit("invalid", "console", 1, 15)
NUMBER = Limit("invalid", "number", 0, 65_534)


class Board(Record):
    """One modem's vehicles. `fleetplug dispatch` makes it."""

    name = LineField()
    console = models.IntegerField(default=1, help_text="With MSK, the modem's own: 1-15.")
    tags = NotesField(
        "status tags",
        default=_TAGS.replace(",", "\n"),
        help_text="Ten lines: statuses 1 to 9, then 0.",
    )
    canned = NotesField("canned messages", help_text="Up to six lines, of up to 64 characters.")
    signaling = models.CharField(max_length=4, default=Signaling.DTMF.value, editable=False)
    connected_at = models.DateTimeField(
        null=True, editable=False
    )  # Renewed while the port is open.

    limits = [CONSOLE]

    class Meta:
        ordering = ["name"]
        constraints = [
            models.UniqueConstraint(fields=["name"], name="board_name_once"),
            CONSOLE.constraint,
        ]

    def __str__(self) -> str:
        return self.name

    def used_by(self) -> list[Record]:
        return list(self.vehicles.all())

    @property
    def tag_of(self) -> dict[int, str]:
        return dict(zip(STATUSES, self.tags.splitlines(), strict=True))

    @property
    def connected(self) -> bool:
        return self.connected_at is not None and timezone.now() - self.connected_at < timedelta(
            seconds=15
        )

    def own_faults(self) -> Iterator[Finding]:
        yield from super().own_faults()
        if (count := len(self.tags.splitlines())) != len(STATUSES):
            yield error(
                "invalid", self, f"It has {count} status tags. Give ten, one on each line.", "tags"
            )
        lines = self.canned.splitlines()
        if len(lines) > 6 or not all(line.isascii() and len(line) <= 64 for line in lines):
            yield error(
                "invalid", self, "Give up to six lines, of up to 64 ASCII characters.", "canned"
            )


class Vehicle(Record):
    board = models.ForeignKey(Board, models.CASCADE, related_name="vehicles")
    number = models.IntegerField()
    driver = LineField(blank=True)
    color = models.CharField(
        max_length=6, blank=True, choices=[(x, x.capitalize()) for x in COLORS]
    )
    notes = NotesField()
    vehicle_type = LineField(blank=True, default="")
    plate = LineField("license plate", max_length=20, blank=True, default="")
    max_load = LineField("maximum load", max_length=20, blank=True, default="")
    # Kept by dispatch.board.
    status = models.IntegerField(null=True, editable=False)
    inputs = models.IntegerField(null=True, editable=False)  # Only a 2017 has these two.
    outputs = models.IntegerField(null=True, editable=False)
    since = models.DateTimeField(null=True, editable=False)
    arrived_at = models.DateTimeField(null=True, editable=False)  # In its row.
    requested_at = models.DateTimeField(null=True, editable=False)
    emergency_at = models.DateTimeField(null=True, editable=False)
    latitude = models.FloatField(null=True, editable=False)
    longitude = models.FloatField(null=True, editable=False)
    knots = models.FloatField(null=True, editable=False)
    fix_at = models.DateTimeField(null=True, editable=False)

    limits = [NUMBER]

    class Meta:
        ordering = ["board_id", "number"]
        constraints = [
            models.UniqueConstraint(fields=["board", "number"], name="vehicle_once"),
            NUMBER.constraint,
        ]

    def __str__(self) -> str:
        return f"{self.number} {self.driver}".strip()

    def used_by(self) -> list[Record]:
        return [self] if self.emergency_at else []

    def in_use(self, users: object) -> Finding:
        return error("in-use", self, "It has an emergency. Clear that first.")


class Call(models.Model):
    """One line of the log: heard from a vehicle, sent to one, or cleared by a dispatcher."""

    board = models.ForeignKey(Board, models.CASCADE, related_name="calls")
    vehicle = models.CharField(max_length=5, help_text="A number, or for a page a group.")
    kind = models.CharField(max_length=20)
    status = models.IntegerField(null=True)
    delay_min = models.IntegerField(default=0)
    console = models.IntegerField(null=True)
    inputs = models.IntegerField(null=True, help_text="Of a 2017.")
    outputs = models.IntegerField(null=True, help_text="Of a 2017.")
    latitude = models.FloatField(null=True)
    longitude = models.FloatField(null=True)
    logged_at = models.DateTimeField(default=timezone.now)
    text = models.CharField(max_length=64, blank=True)
    user = models.CharField(max_length=150, blank=True)
    state = models.CharField(
        max_length=12,
        blank=True,
        help_text="Of a page: queued, sent, acknowledged, refused or not sent.",
    )

    class Meta:
        ordering = ["-id"]
        indexes = [models.Index(fields=["board", "vehicle"]), models.Index(fields=["state"])]

    def __str__(self) -> str:
        return f"{self.vehicle}: {self.words}"

    @property
    def happened_at(self) -> datetime:
        """When the driver pressed the key, which a mobile out of range reports later."""
        return self.logged_at - timedelta(minutes=self.delay_min)

    @property
    def words(self) -> str:
        heard = {"ack": "Acknowledged", "nak": "Refused", "ani": "Talking", "gps": "Position"}
        return (PAGES if self.state else heard).get(self.kind) or self.kind.replace(
            "-", " "
        ).capitalize()

    @property
    def outcome(self) -> str:
        overdue = timezone.now() - self.logged_at > ANSWER_WITHIN
        return (
            "no answer"
            if self.state == "sent" and overdue and not is_group(self.vehicle)
            else self.state
        )
