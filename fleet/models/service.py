"""Service tests and firmware revisions, by SEA's service notes for the ESP504 and ESP520."""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any

from django.db import models
from django.db.models import Q
from django.utils import timezone

from fleet.models.radios import Radio
from records.fields import LineField, NotesField
from records.findings import Finding, error, listing, warning
from records.limits import Limit
from records.models import Record
from sites.models import Repeater


@dataclass(frozen=True)
class Test:
    field: str
    title: str
    limit: str
    passes: Callable[[Any], bool]
    steps: str

    @property
    def unit(self) -> str:
        units = {"db": "dB", "dbm": "dBm", "percent": "%", "w": "W", "hz": "Hz"}
        return units.get(self.field.rpartition("_")[2], "")


TESTS = [
    Test(
        "sinad_db",
        "Sensitivity",
        "above 12 dB",
        lambda reading: reading > 12,
        "Start the radio in test mode, with mic pins 1 and 8 shorted or jumper JU5 in, and press "
        "HRN in. Generate 220.0015 MHz (1 kHz below the channel), AM, 2900 Hz at 63%, at -116 "
        "dBm.",
    ),
    Test(
        "distortion_percent",
        "Audio distortion",
        "5% or less",
        lambda reading: reading <= 5,
        "Raise the same signal to -47 dBm, and set the volume for 5.6 V peak on a scope.",
    ),
    Test(
        "squelch_dbm",
        "Squelch sensitivity",
        "below -109 dBm",
        lambda reading: reading < -109,
        "HRN out, SCN in. Through a 20 dB attenuator, generate 220.0044 MHz unmodulated, and raise "
        "it from the minimum until the squelch opens. Read the generator; then remove the "
        "attenuator.",
    ),
    Test(
        "afc_high",
        "AFC, high side",
        "locks",
        bool,
        "Generate the first signal at 220.0018 MHz. It locks if you hear 1 kHz.",
    ),
    Test(
        "afc_low",
        "AFC, low side",
        "locks",
        bool,
        "Unplug the RF, tune to 220.0012 MHz, plug it in, and listen again.",
    ),
    Test(
        "power_w",
        "Power",
        "18 to 22 W",
        lambda reading: 18 <= reading <= 22,
        "Press AUX for simplex and PGM for the test tone, with the monitor on 220.0025 MHz. Key "
        "the radio, then tap AUX for the full-power tone.",
    ),
    Test(
        "frequency_error_hz",
        "Frequency error",
        "under 100 Hz",
        lambda reading: abs(reading) < 100,
        "Read it while that tone is on.",
    ),
]
READING_LIMITS = [
    Limit("invalid", "sinad_db", 0, 100),
    Limit("invalid", "distortion_percent", 0, 100),
    Limit("invalid", "squelch_dbm", -150, 0),
    Limit("invalid", "power_w", 0, 1000),
    Limit("invalid", "frequency_error_hz", -100_000, 100_000),
]


def _reading(label: str) -> "models.FloatField[Any, float | None]":
    return models.FloatField(label, null=True, blank=True)


class ServiceRecord(Record):
    radio = models.ForeignKey(Radio, models.CASCADE, related_name="service_records")
    date = models.DateField(default=timezone.localdate)
    technician = LineField(blank=True)
    sinad_db = _reading("SINAD (dB)")
    distortion_percent = _reading("distortion (%)")
    squelch_dbm = _reading("generator level (dBm)")
    afc_high = models.BooleanField("locks high", null=True, blank=True)
    afc_low = models.BooleanField("locks low", null=True, blank=True)
    power_w = _reading("power (W)")
    frequency_error_hz = _reading("frequency error (Hz)")
    notes = NotesField()
    # As of the test, since the radio may pass to another customer.
    customer_name = models.CharField(max_length=100, blank=True, editable=False)
    label = models.CharField(max_length=100, blank=True, editable=False)
    model = models.CharField(max_length=100, blank=True, editable=False)

    limits = READING_LIMITS

    class Meta:
        ordering = ["-date", "-id"]
        constraints = [limit.constraint for limit in READING_LIMITS]

    def __str__(self) -> str:
        return f"{self.radio}, {self.date}"

    saved_singly = True

    def _write(self, **options: Any) -> None:
        moved = self.stored.get("radio_id") != self.radio_id
        super()._write(**options)
        if moved and (configuration := self.radio.configuration):
            then = {"customer_name": configuration.customer.name, "model": configuration.model}
            then["label"] = self.radio.label
            vars(self).update(then)
            ServiceRecord.objects.filter(pk=self.pk).update(**then)

    @property
    def results(self) -> list[tuple[Test, Any, str]]:
        readings = ((test, getattr(self, test.field)) for test in TESTS)
        return [
            (
                test,
                reading,
                "not tested" if reading is None else "pass" if test.passes(reading) else "fail",
            )
            for test, reading in readings
        ]

    @property
    def verdict(self) -> str:
        found = {verdict for _, _, verdict in self.results}
        return "fail" if "fail" in found else "incomplete" if "not tested" in found else "pass"

    def own_faults(self) -> Iterator[Finding]:
        yield from super().own_faults()
        if not self.pk and not (model := self.radio.assigned.model).startswith("ESP5"):
            message = f"These tests and limits are for the ESP504 and ESP520, not the {model}."
            yield error("model-feature", self, message, "radio")


LATEST_FIRMWARE = {
    "ESP504": {"OPS-504-U2": "2.00", "OPS-504-U6": "2.00"},
    "ESP520": {"OPS-520-U1": "2.00", "OPS-520-U2": "2.00", "OPS-520-U6": "2.00"},
    "ESP604": {"OPS-0604-U2": "1.02", "OPS-0604-U102": "1.02"},
    # The ESP1000 and the ESP1100 differ only in U2T.
    "repeater": {"OPS-1000-U2R": "2.01", "OPS-1000-U2T": "2.00", "OPS-1100-U2T": "2.01"}
    | {"OPS-1000-U3I": "2.06", "OPS-1000-U6R": "2.00", "OPS-1000-U6T": "2.00"},
}
_LATEST = {part: latest for parts in LATEST_FIRMWARE.values() for part, latest in parts.items()}


class Firmware(Record):
    """The revision of one programmed part, in a radio or in a repeater."""

    radio = models.ForeignKey(Radio, models.CASCADE, null=True, blank=True, related_name="firmware")
    repeater = models.ForeignKey(
        Repeater, models.CASCADE, null=True, blank=True, related_name="firmware"
    )
    part = models.CharField(max_length=20, choices=[(part, part) for part in _LATEST])
    revision = LineField(max_length=6, help_text="As on its label, such as V2.00.")

    class Meta:
        ordering = ["radio_id", "repeater_id", "part"]
        verbose_name_plural = "firmware"
        constraints = [
            models.UniqueConstraint(fields=["radio", "part"], name="radio_part_once"),
            models.UniqueConstraint(fields=["repeater", "part"], name="repeater_part_once"),
            models.CheckConstraint(
                condition=Q(radio=None, repeater__isnull=False)
                | Q(repeater=None, radio__isnull=False),
                name="firmware_in_one_thing",
            ),
        ]

    def __str__(self) -> str:
        return f"{self.part} in {self.radio or self.repeater}"

    @property
    def latest(self) -> str:
        return f"V{_LATEST[self.part]}"

    @property
    def behind(self) -> bool:
        return float(self.revision.lstrip("Vv")) < float(_LATEST[self.part])

    def own_faults(self) -> Iterator[Finding]:
        yield from super().own_faults()
        if not re.fullmatch(r"[Vv]?[0-9]{1,2}\.[0-9]{2}", self.revision):
            yield error(
                "invalid", self, f'"{self.revision}" is no revision. Write it as V2.00.', "revision"
            )
        if (self.radio is None) == (self.repeater is None):
            yield error("required", self, "Choose either a radio or a repeater.", "radio")
            return
        kind = self.radio.model.removesuffix("DX") if self.radio else "repeater"
        if self.part not in (parts := LATEST_FIRMWARE.get(kind, {})):
            message = (
                f"A {kind} has no {self.part}. It has {listing(parts) or 'none that SEA lists'}."
            )
            yield error("invalid", self, message, "part")

    def findings(self) -> list[Finding]:
        message = (
            f"It has {self.revision}, and SEA lists {self.latest}. Replace it at the next service."
        )
        return [warning("firmware", self, message, "revision")] if self.behind else []
