from collections.abc import Iterator

from django.db import models

from fleet.models.licenses import License
from records.fields import FrequencyField, LineField, NotesField
from records.findings import Finding
from records.frequencies import HIGHEST_HZ
from records.limits import Limit
from records.models import Record
from sites.models import CoordinateField, check_coordinates

_LIMITS = [
    *(Limit("out-of-band", name, 1, HIGHEST_HZ) for name in ("rx_hz", "tx_hz")),
    Limit("color-code", "color_code", 0, 15),
    Limit("invalid", "latitude", -90, 90),
    Limit("invalid", "longitude", -180, 180),
]


class SharedRepeater(Record):
    """One of the dealer's own, which channels of any customer may use."""

    name = LineField()
    rx_hz = FrequencyField("radios receive on", help_text="In MHz. It is the repeater's output.")
    tx_hz = FrequencyField("radios transmit on", help_text="In MHz. It is the repeater's input.")
    color_code = models.IntegerField(null=True, blank=True, help_text="0-15, if it carries DMR.")
    license = models.ForeignKey(
        License,
        models.PROTECT,
        null=True,
        blank=True,
        related_name="shared_repeaters",
        help_text="It covers every channel on this repeater.",
    )
    latitude = CoordinateField(null=True, blank=True, help_text="47.5407, or 47 32 26.5 N")
    longitude = CoordinateField(null=True, blank=True, help_text="-122.1092, or 122 6 33.1 W")
    notes = NotesField()

    limits = _LIMITS

    class Meta:
        ordering = ["name"]
        constraints = [models.UniqueConstraint(fields=["name"], name="shared_repeater_name_once")]

    def __str__(self) -> str:
        return self.name

    def own_faults(self) -> Iterator[Finding]:
        yield from super().own_faults()
        yield from check_coordinates(self, self.latitude, self.longitude)
