import hashlib
from collections.abc import Iterator
from dataclasses import replace
from functools import lru_cache

from django.db import models

from fleet.models import SentPersonality
from fleet.personality import Personality
from programming.families.esp.driver import layout, layoutfile, learning
from programming.models.images import Blob, Image
from records.fields import LineField, NotesField
from records.findings import Finding, error
from records.models import Record


@lru_cache(maxsize=32)
def _parsed(text: str, name: str) -> layout.Layout:
    return replace(layoutfile.parse(text), name=name)


class Layout(Record):
    """A dealer's own memory map for real ESP radios."""

    name = LineField()
    text = NotesField("TOML", help_text="Leave it empty to learn it from samples.")
    # Of the text that reproduced a fresh sample, so that any edit calls for a new proof.
    proven_digest = models.CharField(max_length=64, blank=True, editable=False)
    proposal = models.ForeignKey(
        SentPersonality, models.SET_NULL, null=True, editable=False, related_name="+"
    )
    # Of the last learning: `percent` and `at` while it runs, and then its draft or its `problem`.
    report = models.JSONField(default=dict, editable=False)

    class Meta:
        ordering = ["name"]
        constraints = [models.UniqueConstraint(fields=["name"], name="layout_name_once")]

    def __str__(self) -> str:
        return self.name

    @property
    def digest(self) -> str:
        return hashlib.sha256(self.text.strip().encode()).hexdigest()

    @property
    def proven(self) -> bool:
        return self.proven_digest == self.digest

    @property
    def parsed(self) -> layout.Layout:
        return _parsed(self.text, self.name)

    def own_faults(self) -> Iterator[Finding]:
        yield from super().own_faults()
        try:
            if self.text:
                _parsed(self.text, self.name)
        except layoutfile.BadLayout as problem:
            yield error("invalid", self, str(problem), "text")


class Sample(models.Model):
    """An image, with the personality that the maker's software put in it."""

    layout = models.ForeignKey(Layout, models.CASCADE, related_name="samples")
    image = models.ForeignKey(Image, models.CASCADE, null=True, related_name="+")
    # For one that came with another dealer's layout, whose radio is not on record here.
    blob = models.ForeignKey(Blob, models.PROTECT, null=True, related_name="+")
    source = models.CharField(max_length=100, blank=True, default="")
    personality = models.ForeignKey(SentPersonality, models.PROTECT, related_name="+")
    configuration_name = models.TextField()
    learned = models.BooleanField(default=False, help_text="The layout's text was learned from it.")

    class Meta:
        ordering = ["id"]

    def __str__(self) -> str:
        source = f"image {self.image_id} of {self.image.radio}" if self.image else self.source
        return f"sample {self.pk} ({source}, {self.configuration_name})"

    @property
    def plain(self) -> learning.Sample:
        held = Personality.from_json(self.personality.data)
        if self.image:
            return learning.Sample(str(self), self.image.radio.serial, self.image.data, held)
        return learning.Sample(
            str(self), self.source, bytes(self.blob.data if self.blob else 0), held
        )
