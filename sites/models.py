from collections.abc import Iterator, Sequence

from django.db import models

from records.fields import LineField, Parsed
from records.findings import Finding, error, listing
from records.limits import Limit
from records.models import Record
from sites import bandplan
from sites.geography import Point, degrees, distance_km

TOWER_KM = 0.3
SITE_LIMITS = [
    Limit("area-bit", "area_bit", 0, 1),
    Limit("invalid", "latitude", -90, 90),
    Limit("invalid", "longitude", -180, 180),
    Limit("invalid", "haat_m", -5_000, 9_000),
    Limit("invalid", "erp_w", 0, 100_000),
]
REPEATER_LIMITS = [
    Limit("repeater-number", "number", 1, 20),
    Limit("channel-range", "channel", 1, 200),
    Limit("timer-range", "hang_time_ms", 0, 60_000),  # Our bounds: the manual gives none.
]


class CoordinateField(Parsed, models.FloatField):
    def parse(self, text: str) -> float | None:
        return degrees(text, "NS" if self.name == "latitude" else "EW") if text else None


def check_coordinates(
    record: Record, latitude: float | None, longitude: float | None
) -> Iterator[Finding]:
    if (latitude is None) != (longitude is None):
        missing = "latitude" if latitude is None else "longitude"
        message = f"The {missing} is missing. Give both coordinates, or neither."
        yield error("required", record, message, missing)


class Site(Record):
    """A trunked system: repeaters that share an antenna site and a data bus."""

    name = LineField()
    area_bit = models.IntegerField(
        default=0, help_text="0, unless a nearby system has the same channels. Modes inherit it."
    )
    latitude = CoordinateField(null=True, blank=True, help_text="47.5407, or 47 32 26.5 N")
    longitude = CoordinateField(null=True, blank=True, help_text="-122.1092, or 122 6 33.1 W")
    haat_m = models.FloatField(
        "antenna height (m)", null=True, blank=True, help_text="Above average terrain."
    )
    erp_w = models.FloatField(
        "ERP (W)", null=True, blank=True, help_text="Effective radiated power."
    )
    license_block = models.CharField(
        max_length=7, blank=True, choices=[(name, name) for name in bandplan.LICENSE_BLOCKS]
    )
    call_sign = LineField(max_length=20, blank=True)
    legacy_numbering = models.BooleanField(
        default=False, help_text="On the air with numbers that do not follow the chart."
    )
    reserved_ids = models.BooleanField(
        "reserved IDs", default=False, help_text="Allow talk groups on IDs 240-250."
    )
    neighbor = models.BooleanField(
        default=False, help_text="Another operator's site, recorded to keep clear of it."
    )
    call_validator = models.BooleanField(
        default=False, help_text="Its controllers pass only the homes and IDs on their valid list."
    )

    limits = SITE_LIMITS

    class Meta:
        ordering = ["name"]
        constraints = [
            models.UniqueConstraint(fields=["name"], name="site_name_once"),
            models.CheckConstraint(
                condition=models.Q(latitude=None, longitude=None)
                | models.Q(latitude__isnull=False, longitude__isnull=False),
                name="site_both_coordinates",
            ),
            *(limit.constraint for limit in SITE_LIMITS),
        ]

    def __str__(self) -> str:
        return self.name

    @property
    def point(self) -> Point | None:
        if self.latitude is None or self.longitude is None:
            return None
        return self.latitude, self.longitude

    @property
    def numbers(self) -> dict[int, int]:
        """Its repeater numbers, by channel."""
        return {each.channel: each.number for each in self.repeaters.all()} if self.pk else {}

    def km_to(self, other: "Site") -> float | None:
        if other == self:
            return 0
        return (
            distance_km(*sorted([self.point, other.point])) if self.point and other.point else None
        )

    def shares_tower(self, other: "Site") -> bool:
        if other == self or self.latitude is None or other.latitude is None:
            return False
        near = abs(self.latitude - other.latitude) < 0.01  # Far quicker than a distance.
        return near and (self.km_to(other) or 0) <= TOWER_KM

    def own_faults(self) -> Iterator[Finding]:
        yield from super().own_faults()
        yield from check_coordinates(self, self.latitude, self.longitude)

    def used_by(self) -> list[Record]:
        return [*self.coverage_areas.all(), *super().used_by()]


class Repeater(Record):
    site = models.ForeignKey(Site, models.CASCADE, related_name="repeaters")
    number = models.IntegerField("repeater number", help_text="1-20")
    channel = models.IntegerField(help_text="FCC channel, 1-200")
    interconnect = models.BooleanField(default=False, help_text="It has a telephone line.")
    installed = models.BooleanField(
        default=True, help_text="Radios carry planned repeaters too, and so need no second visit."
    )
    controller = LineField(
        blank=True, default="", help_text="The trunking controller's make and model."
    )
    sync_master = models.BooleanField(
        default=False, help_text="Its controller gives the site's data bus its timing."
    )
    hang_time_ms = models.IntegerField(
        "hang time (ms)", null=True, blank=True, help_text="Empty: as the controller has it."
    )

    limits = REPEATER_LIMITS
    inside = "site"

    class Meta:
        ordering = ["site_id", "channel"]
        constraints = [
            models.UniqueConstraint(
                fields=["site", "number"],
                name="repeater_number_once",
                violation_error_code="repeater-number",
            ),
            models.UniqueConstraint(
                fields=["site", "channel"],
                name="repeater_channel_once",
                violation_error_code="channel-range",
            ),
            *(limit.constraint for limit in REPEATER_LIMITS),
        ]

    def __str__(self) -> str:
        return f"{self.site}, repeater {self.number}"

    @property
    def subject(self) -> str:
        return f'Repeater {self.number} (channel {self.channel}) at "{self.site}"'

    @property
    def has_controller(self) -> bool:
        """Whether anything of it is on record."""
        return bool(self.controller or self.sync_master or self.hang_time_ms is not None)

    @property
    def base_hz(self) -> int:
        return bandplan.base_hz(self.channel)

    @property
    def mobile_hz(self) -> int:
        return bandplan.mobile_hz(self.channel)

    def in_use(self, users: Sequence[Record]) -> Finding:
        names = listing(user.subject for user in users)
        message = f"It is the home of {names}. Keep it, or move them to another home first."
        return error("home-repeater", self, message)


class CoverageArea(Record):
    """The sites that a configuration's modes may use."""

    name = LineField()
    sites = models.ManyToManyField(Site, related_name="coverage_areas", blank=True)

    class Meta:
        ordering = ["name"]
        constraints = [models.UniqueConstraint(fields=["name"], name="coverage_area_name_once")]

    def __str__(self) -> str:
        return self.name
