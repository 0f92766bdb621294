import hashlib
import zlib
from collections.abc import Callable, Mapping
from contextlib import suppress
from functools import cached_property
from typing import Any, Self

from django.apps import apps
from django.db import models
from django.urls import reverse

from fleet import families
from fleet.models import Radio, SettingList
from fleet.settings.guarding import may_see
from programming.images import files
from programming.running.states import Question
from records.findings import Refused, error, listing


class CompressedField(models.BinaryField):
    """Large values are stored compressed. Python and backups see only the bytes themselves."""

    MARK, LARGE = b"\x00\xffFleetplug zlib\x00", 0x10000

    def get_db_prep_value(self, value: Any, connection: Any, prepared: bool = False) -> Any:
        if value is not None and (len(value) > self.LARGE or value[: len(self.MARK)] == self.MARK):
            value = self.MARK + zlib.compress(value)
        return super().get_db_prep_value(value, connection, prepared)

    def from_db_value(self, value: Any, *query: Any) -> Any:
        if value is not None and value[: len(self.MARK)] == self.MARK:
            with suppress(zlib.error):  # Then it was stored as it is, by an earlier release.
                return zlib.decompress(memoryview(value)[len(self.MARK) :])
        return value


class Blob(models.Model):
    """The bytes of an image, stored once however many images have them."""

    sha256 = models.CharField(max_length=64, primary_key=True)
    data = CompressedField()

    def __str__(self) -> str:
        return self.sha256

    @classmethod
    def of(cls, data: bytes) -> Self:
        blob = cls(hashlib.sha256(data).hexdigest(), data)
        cls.objects.bulk_create([blob], ignore_conflicts=True)
        return blob

    @classmethod
    def drop_unused(cls) -> None:
        used = models.Q(pk__in=Image.objects.values("blob"))
        used |= models.Q(pk__in=Memory.objects.exclude(unfinished=None).values("unfinished"))
        used |= models.Q(pk__in=Attachment.objects.values("blob"))
        imported = apps.get_model("programming", "Sample").objects.exclude(blob=None)
        used |= models.Q(pk__in=imported.values("blob"))
        cls.objects.exclude(used).only("pk").delete()


class Kind(models.TextChoices):
    BACKUP = "backup", "Backup"
    WRITTEN = "written", "Written and verified"
    UNCONFIRMED = "unconfirmed", "Found on the cable, unconfirmed"
    UPLOADED = "uploaded", "Uploaded"


class Image(models.Model):
    """A radio's whole memory at one time."""

    radio = models.ForeignKey(Radio, models.CASCADE, related_name="images")
    task = models.ForeignKey("Task", models.SET_NULL, null=True, related_name="images")
    blob = models.ForeignKey(Blob, models.PROTECT, related_name="+")
    kind = models.CharField(max_length=12, choices=Kind)
    model = models.CharField(max_length=100)
    # It outlives its model's entry in the catalog. See `family_name`.
    family = models.CharField(max_length=40, blank=True, default="")
    header = models.JSONField(default=dict)  # As in Driver.
    digest = models.CharField(
        max_length=64, blank=True, help_text="Of the personality in it, if that is known."
    )
    own_values = models.JSONField(default=dict)  # The radio's, that go with the digest.
    # As in Memory. Empty if it is not certain that the image is of this radio.
    lineage = models.IntegerField(null=True)
    created_at = models.DateTimeField(auto_now_add=True)

    class Meta:
        ordering = ["-id"]

    def __str__(self) -> str:
        return f"Image {self.pk} of {self.radio}"

    def get_absolute_url(self) -> str:
        return reverse("image-download", args=[self.pk])

    @cached_property
    def data(self) -> bytes:
        return bytes(self.blob.data)

    @property
    def is_anothers(self) -> bool:
        """It was recognized as the radio that was on the cable before."""
        asked = self.task.question if self.kind == Kind.UNCONFIRMED and self.task else ""
        return asked == Question.STILL_CONNECTED

    @property
    def family_name(self) -> str:
        """A program that was written before images recorded their family leaves that empty."""
        return self.family or ("chirp" if "driver" in self.header else "esp")

    def is_open_to(self, user: Any) -> bool:
        """Whether the user may see its bytes, which may hold a password (promise 16)."""
        if may_see(user):
            return True
        family = families.registered.get(self.family_name)
        if family and family.has_keys:
            return False
        if family and family.named_settings:
            return SettingList.objects.filter(model=self.model, has_secrets=False).exists()
        return family is not None

    def _writers(self) -> Mapping[str, Callable[["Image"], bytes]]:
        family: Any = families.registered.get(self.family_name)
        return (family and family.file_formats()) or _PLAIN

    @property
    def formats(self) -> list[str]:
        """The kinds of file that it downloads as, the usual one first."""
        return list(self._writers())

    def as_file(self, kind: str = "") -> tuple[bytes, str]:
        """The file's content and name."""
        kind = kind or self.formats[0]
        if kind not in self.formats:
            raise Refused(
                error("invalid", str(self), f"It downloads as {listing(self.formats)}.", "as")
            )
        return self._writers()[kind](self), f"{self.radio}-{self.pk}.{kind}"


_PLAIN: dict[str, Callable[[Image], bytes]] = {
    "bin": lambda image: files.as_binary(image.data),
    "hex": lambda image: files.as_intel_hex(image.data),
    "srec": lambda image: files.as_s_records(image.data),
}


class Attachment(models.Model):
    """A codeplug file of the maker's software, as it came with one sign-off."""

    radio = models.ForeignKey(Radio, models.CASCADE, related_name="attachments")
    task = models.ForeignKey("Task", models.SET_NULL, null=True, related_name="attachments")
    blob = models.ForeignKey(Blob, models.PROTECT, related_name="+")
    name = models.CharField(max_length=200)
    size = models.IntegerField()
    created_at = models.DateTimeField(auto_now_add=True)
    created_by = models.CharField(max_length=150, blank=True)

    class Meta:
        verbose_name = "codeplug file"
        ordering = ["-id"]

    def __str__(self) -> str:
        return self.name

    def get_absolute_url(self) -> str:
        return reverse("attachment", args=[self.pk])


class Memory(models.Model):
    """What Fleetplug knows of what is in one radio."""

    radio = models.OneToOneField(Radio, models.CASCADE, primary_key=True, related_name="memory")
    seen = models.ForeignKey(Image, models.SET_NULL, null=True, related_name="+")
    restore_point = models.ForeignKey(Image, models.SET_NULL, null=True, related_name="+")
    # What a write that has not been verified means it to hold.
    unfinished = models.ForeignKey(Blob, models.PROTECT, null=True, related_name="+")
    # Whether every byte was read just before that write. If not, it may have been retuned unseen.
    read_whole = models.BooleanField(default=False)
    # Goes up when a change from elsewhere is accepted. It may be another radio from then on, or
    # retuned, so an image of an earlier lineage gives back its programming but not its tuning.
    lineage = models.IntegerField(default=0)
    # Of a radio that CHIRP programs: every setting that it had when it was last read.
    settings = models.JSONField(default=dict)

    def __str__(self) -> str:
        return f"Memory of {self.radio}"
