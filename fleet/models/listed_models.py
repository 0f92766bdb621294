"""Radio models that the dealer has added, and that their makers' software programs."""

import threading
from typing import Any

from django.apps import apps
from django.db import models

from fleet import catalog
from fleet.catalog import FamilyName, Feature, RadioModel, Zoning
from fleet.values.zones import MOST as MOST_ZONES
from records.fields import LineField
from records.limits import Limit
from records.models import Record

FAMILY = FamilyName("listed", "The maker's software")
MOST_CHANNELS = 10_000
_held = threading.local()


class ListedModel(Record):
    name = LineField(help_text='With its make, as in "Motorola XPR 3500e".')
    channels = models.IntegerField(
        null=True, blank=True, help_text="How many it holds in all. Empty: that is not checked."
    )
    zones = models.IntegerField(default=0, help_text="How many it has. 0: it has one flat list.")
    zone_channels = models.IntegerField(
        "channels in a zone", null=True, blank=True, help_text="Empty: that is not checked."
    )
    name_length = models.IntegerField(
        "letters in a channel's name", default=16, help_text="0: it has no display."
    )
    dmr = models.BooleanField("DMR", default=False, help_text="It has DMR channels and a unit ID.")

    saved_singly = True  # So that the catalog hears of it.
    limits = [
        *(Limit("invalid", each, 1, MOST_CHANNELS) for each in ("channels", "zone_channels")),
        Limit("invalid", "zones", 0, MOST_ZONES),
        Limit("invalid", "name_length", 0, 100),
    ]

    class Meta:
        verbose_name = "radio model"
        ordering = ["name"]
        constraints = [models.UniqueConstraint(fields=["name"], name="listed_model_name_once")]

    def __str__(self) -> str:
        return self.name

    @property
    def in_catalog(self) -> RadioModel:
        total, zoned = self.channels or MOST_CHANNELS, bool(self.zones)
        size = min(self.zone_channels or total, total) if zoned else total
        zoning = Zoning(most=self.zones, size=size, channels=total, name_length=self.name_length)
        return RadioModel(
            self.name,
            FAMILY,
            range(1, size + 1),
            self.name_length,
            frozenset(
                [Feature.RECEIVE_ONLY, Feature.NARROW, Feature.WIDE, *[Feature.ZONES] * zoned]
            ),
            checked="Only against the limits that you gave",
            system="dmr" if self.dmr else "analog",
            zoning=zoning if zoned else None,
        )

    def used_by(self) -> list[Any]:
        """Once CHIRP has a model of this name, its configurations can go over to that."""
        using = apps.get_model("fleet", "Configuration").objects.filter(model=self.name)
        return [] if self.name in catalog.from_programs() else list(using[:20])


def held() -> dict[str, RadioModel]:
    """They are asked for once for each radio, so a thread keeps them until `forget`."""
    if getattr(_held, "models", None) is None:
        _held.models = {each.name: each.in_catalog for each in ListedModel.objects.all()}
    found: dict[str, RadioModel] = _held.models
    return found


def forget(**signal: Any) -> None:
    """As a request starts, as the write lock is taken or given up, and as one of them is saved."""
    _held.models = None
