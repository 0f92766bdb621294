from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import Any, Self

from django.core.exceptions import ValidationError
from django.db import models
from django.db.models import F
from django.db.models.functions import Coalesce
from django.utils import timezone

from fleet.families.settings import BadSettings
from fleet.models.configurations import Configuration
from fleet.models.customers import Customer
from fleet.models.radio_queries import (
    BARE_SERIAL,
    SETTLED,
    WITH_FIELDS,
    WITH_OWN_VALUES,
    Life,
    Present,
    Radios,
)
from fleet.models.settings import Sorted, WithSettings
from fleet.personality import Personality
from fleet.settings.stored import of_no_model
from fleet.values import dmr, own_fields
from records.changes import change
from records.fields import LineField, NotesField
from records.findings import Finding, Refused, error
from records.limits import Limit
from records.models import StoredFinding, save_in_bulk
from records.models.record import Caveat

# Other apps add functions that name what keeps a radio from being deleted.
radio_holders: list[Callable[["Radio"], Iterable[Any]]] = []
# And functions that end what waits for a radio that is deleted.
on_deletion: list[Callable[["Radio"], object]] = []


class UnitIdField(models.IntegerField):
    def parse(self, text: str) -> int:
        return dmr.parse_id(text)


class Readable(Sorted):
    """So that a search of its text finds letters with accents too."""

    def __init__(self, **options: Any) -> None:
        super().__init__(**options | {"ensure_ascii": False})


class OwnFieldsField(models.JSONField):
    before_a_key = "your field"  # In the history, as in "your field Asset tag".

    def to_python(self, value: Any) -> Any:
        try:
            return own_fields.tidy(value)
        except ValueError as problem:
            raise ValidationError(str(problem)) from None


class Radio(WithSettings):
    configuration = models.ForeignKey(
        Configuration,
        models.PROTECT,
        null=True,
        blank=True,
        related_name="radios",
        help_text="Only a radio in service has to have one.",
    )
    serial = LineField(max_length=64)
    label = LineField(blank=True, help_text='Where it is installed, such as "Truck 3".')
    notes = NotesField()
    state = models.CharField(
        max_length=10,
        choices=Life,
        default=Life.IN_SERVICE.value,
        help_text="Only radios in service count in rollouts and on the dashboard.",
    )
    unit_id = UnitIdField(
        "unit ID", null=True, blank=True, help_text="Its own DMR ID, by which others call it."
    )
    fields = OwnFieldsField(
        default=dict, blank=True, encoder=Readable, help_text="Your own, such as an asset tag."
    )
    # A deleted radio keeps its row, for its images and results. Its configuration steps aside, so
    # that nothing that is reached through one counts it.
    deleted_at = models.DateTimeField(null=True, editable=False)
    deleted_from = models.ForeignKey(
        Configuration, models.SET_NULL, null=True, editable=False, related_name="+"
    )
    replaced_by = models.ForeignKey(
        "self", models.SET_NULL, null=True, editable=False, related_name="+"
    )
    # Its settings with the values that patterns give it, where that differs from `settings`.
    patterned = models.JSONField(null=True, editable=False, encoder=Sorted)
    # Kept by the programming app.
    written_digest = models.CharField(max_length=64, blank=True, editable=False)
    written_settings = models.JSONField(default=dict, editable=False, encoder=Sorted)
    interrupted = models.BooleanField(default=False, editable=False)

    written_for = models.ForeignKey(
        Customer, models.SET_NULL, null=True, editable=False, related_name="+"
    )
    ids_released = models.BooleanField(default=False, editable=False)  # Until its next write.

    limits = [Limit("dmr-id", "unit_id", 1, dmr.HIGHEST_ID)]

    with_deleted = Radios.as_manager()  # The first is Django's default, as for filters.
    objects = Present()
    status: str  # Set by Radios.with_status.
    reasons: list[str]  # Set by fleet.reasons.explain.

    class Meta:
        ordering = ["serial"]
        indexes = [
            models.Index(BARE_SERIAL, name="radio_bare_serial"),
            models.Index("id", condition=WITH_FIELDS, name="radio_with_fields"),
            models.Index("unit_id", condition=~models.Q(unit_id=None), name="radio_unit_id"),
            models.Index("id", condition=models.Q(patterned__isnull=False), name="radio_patterned"),
            models.Index("id", condition=WITH_OWN_VALUES, name="radio_with_own_values"),
            models.Index("id", condition=~SETTLED, name="radio_unsettled"),
            models.Index(
                fields=["configuration", "written_digest"],
                condition=SETTLED & models.Q(deleted_at=None),
                name="radio_settled",
            ),
            # So small that counting a million radios takes half as long as from the table. Were it
            # on deleted_at itself, SQLite would choose it for every list, and then sort.
            models.Index("interrupted", condition=models.Q(deleted_at=None), name="radio_present"),
        ]
        constraints = [
            models.UniqueConstraint(
                fields=["serial"], condition=models.Q(deleted_at=None), name="radio_serial_once"
            )
        ]

    def __str__(self) -> str:
        return self.serial

    @property
    def model(self) -> str:
        return self.configuration.model if self.configuration else ""

    @property
    def caveat(self) -> Caveat | None:
        if self.deleted_at:
            return Caveat("Deleted", "This radio was deleted.")
        if self.state == Life.IN_SERVICE:
            return self.configuration.customer.caveat if self.configuration else None
        label = self.get_state_display()
        words = "a spare" if self.state == Life.SPARE else label.lower()
        return Caveat(label, f"This radio is {words}, and not in service.")

    @property
    def successor(self) -> "Radio | None":
        """The spare that has taken its place, unless that was undone."""
        spare = self.replaced_by if self.state != Life.IN_SERVICE else None
        return spare if spare and spare.state != Life.SPARE and not spare.deleted_at else None

    @property
    def own_values(self) -> dict[str, Any]:
        """What it should hold in place of its configuration's settings, or beside them."""
        return dict(self.settings if self.patterned is None else self.patterned)

    @property
    def assigned(self) -> Configuration:
        """Its configuration, for what cannot be done without one."""
        if self.configuration is None:
            raise Refused(self.unassigned())
        return self.configuration

    def unassigned(self) -> Finding:
        if self.deleted_at:
            return error("conflict", self, "It is deleted. Bring it back first.")
        way_out = ", or make it a spare" * (self.state == Life.IN_SERVICE)
        return error(
            "required", self, f"It has no configuration. Choose one{way_out}.", "configuration"
        )

    def own_faults(self) -> Iterator[Finding]:
        if self.state == Life.IN_SERVICE and not self.configuration_id:
            yield self.unassigned()
        elif not isinstance(self.fields, dict):
            yield error("invalid", self, "Its fields are names, each with its text.", "fields")
        else:
            yield from super().own_faults()

    def tidy_settings(self) -> list[Finding]:
        if self.configuration_id:
            return super().tidy_settings()
        try:
            self.settings = of_no_model(self.settings)
        except BadSettings as bad:
            return self._in_findings(bad)
        return []

    def put_into(self, configuration: Configuration) -> None:
        """A spare from the shelf goes into service by that."""
        if not self.configuration_id and self.state == Life.SPARE:
            self.state = Life.IN_SERVICE
        self.configuration = configuration

    def used_by(self) -> list[Any]:
        return [user for holder in radio_holders for user in holder(self)]

    def delete(self, *args: Any, **options: Any) -> tuple[int, dict[str, int]]:
        """It leaves the lists and frees its serial. All that hangs on it stays."""
        with change() as current:
            if users := self.used_by():
                raise Refused(self.in_use(users))
            for hook in on_deletion:
                hook(self)
            current.touch(self)
            self.revise(current, "deleted").save()
            StoredFinding.objects.of(self).delete()
            owner = self.configuration.customer_id if self.configuration else None
            Radio.objects.filter(pk=self.pk).update(
                deleted_at=timezone.now(),
                deleted_from=F("configuration"),
                configuration=None,
                written_for=Coalesce("written_for", owner, output_field=models.BigIntegerField()),
            )
        return 1, {self._meta.label: 1}

    @classmethod
    def revived(cls, columns: dict[str, Any]) -> Self:
        """Call it inside a change, and save it."""
        rows = cls.with_deleted.filter(pk=columns["id"]).exclude(deleted_at=None)
        if not (radio := rows.first()):
            raise Refused(
                error("conflict", f'Radio "{columns.get("serial")}"', "It was purged. Add it anew.")
            )
        vars(radio).update(columns, deleted_at=None, deleted_from_id=None)
        if cls.objects.filter(serial=radio.serial).exists():
            message = "Another radio has its serial now. Rename or delete that one first."
            raise Refused(error("duplicate", radio, message, "serial"))
        rows.update(deleted_at=None, deleted_from=None, serial=radio.serial, ids_released=False)
        radio._loaded = ((), ())  # So that history has it as added.
        return radio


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
        edited = [each for each in radios if each.edited]
        save_in_bulk(edited)
        for radio in edited:
            current.touch(radio)
