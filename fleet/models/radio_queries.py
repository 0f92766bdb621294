"""Finding and counting radios. A status is worked out when asked for, so it is never stale."""

import json
from collections import Counter, defaultdict
from typing import TYPE_CHECKING, Any

from django.db import connection, models
from django.db.models import Case, Count, F, Q, Value, When
from django.db.models.fields.json import KeyTextTransform
from django.db.models.functions import Cast

from fleet.models.configurations import Configuration
from fleet.models.customers import Customer
from fleet.models.modes import Mode
from fleet.values import own_fields
from records.names import folded

if TYPE_CHECKING:
    from fleet.models.radios import Radio


class Status(models.TextChoices):
    NEVER_PROGRAMMED = "never-programmed", "Never programmed"
    CURRENT = "current", "Current"
    OUT_OF_DATE = "out-of-date", "Out of date"
    INTERRUPTED = "interrupted", "Interrupted"


class Life(models.TextChoices):
    IN_SERVICE = "in-service", "In service"
    SPARE = "spare", "Spare"
    IN_REPAIR = "in-repair", "In repair"
    LOST = "lost", "Lost"
    RETIRED = "retired", "Retired"


# Serials that are equal in this form are twins. Its constants are in the SQL, or SQLite would not
# use the index.
BARE_SERIAL = models.Func(
    "serial",
    template="LTRIM(LOWER(REPLACE(%(expressions)s, ' ', '')), '0')",
    output_field=models.CharField(),
)

# The digest of a radio that was written, but holds no personality that Fleetplug knows.
UNKNOWN_DIGEST = "unknown"

WITH_OWN_VALUES = ~Q(settings={}) | Q(patterned__isnull=False)
WITH_FIELDS = ~Q(fields={})
_HOLDS_OWN_VALUES = Q(patterned__isnull=True, written_settings=F("settings")) | Q(
    patterned__isnull=False, written_settings=F("patterned")
)
# The status of these follows from their digest alone. They are nearly all, so they are counted from
# an index, and the others one by one.
SETTLED = Q(interrupted=False) & _HOLDS_OWN_VALUES & Q(state=Life.IN_SERVICE.value)


def _by_status(total: int, never: int, current: int) -> Counter[str]:
    counts = Counter[str]()
    counts[Status.NEVER_PROGRAMMED], counts[Status.CURRENT] = never, current
    counts[Status.OUT_OF_DATE] = total - never - current
    return counts


def in_all(by_customer: dict[int, Counter[str]]) -> dict[Status, int]:
    return {status: sum(own.get(status, 0) for own in by_customer.values()) for status in Status}


class Radios(models.QuerySet["Radio"]):
    def with_status(self) -> "Radios":
        status = Case(
            When(interrupted=True, then=Value(Status.INTERRUPTED.value)),
            When(written_digest="", then=Value(Status.NEVER_PROGRAMMED.value)),
            When(
                Q(written_digest=F("configuration__digest")) & _HOLDS_OWN_VALUES,
                then=Value(Status.CURRENT.value),
            ),
            default=Value(Status.OUT_OF_DATE.value),
        )
        return self.annotate(status=status)

    def in_status(self, *wanted: str) -> "Radios":
        return self.with_status().filter(Q(status__in=wanted))

    def in_service(self) -> "Radios":
        """Those that count in rollouts and on the dashboard."""
        return self.filter(state=Life.IN_SERVICE, configuration__customer__archived=False)

    def like(self, *serials: str) -> "Radios":
        """With their twins."""
        bare = {each.replace(" ", "").lstrip("0") for each in serials}
        # SQLite lowers only ASCII letters, as bytes do.
        forms = {x.lower() for x in bare} | {
            x.encode(errors="replace").lower().decode() for x in bare
        }
        return self.annotate(bare=BARE_SERIAL).filter(bare__in=forms)

    def with_field(self, name: str, text: str) -> "Radios":
        """Whatever its letter case."""
        try:
            held = Cast(KeyTextTransform(own_fields.check_name(name), "fields"), models.TextField())
        except ValueError:
            return self.none()
        return self.filter(WITH_FIELDS).alias(held=held).filter(held__iexact=text.strip())

    def with_text(self, text: str) -> list[int]:
        """The keys of some that have it in the text of a field, and not just in a name."""
        quoted = json.dumps(text, ensure_ascii=False)[1:-1]
        rows = (
            self.filter(WITH_FIELDS, fields__icontains=quoted)
            .order_by()
            .values_list("pk", "fields")
        )
        return [
            pk for pk, own in rows[:10_000] if text.casefold() in "\n".join(own.values()).casefold()
        ]

    def with_channel(self, channel: int) -> "Radios":
        modes = Mode.objects.filter(channel=channel)
        return self.filter(configuration__in=modes.values("configuration"))

    def at_site(self, site: int) -> "Radios":
        modes = Mode.objects.filter(talk_group__home__site=site)
        return self.filter(configuration__in=modes.values("configuration"))

    def count_by_status(self) -> dict[Status, int]:
        """Of those in service."""
        return in_all(self.count_by_customer())

    def count_by_customer(self) -> dict[int, Counter[str]]:
        """Of those in service, by the customer's key and then by status."""
        counts: dict[int, Counter[str]] = defaultdict(
            Counter, self._count_settled(by_customer=True)
        )
        others: Any = self.in_service().filter(~SETTLED).with_status().order_by()
        for pk, status, size in others.values_list("configuration__customer", "status").annotate(
            Count("pk")
        ):
            counts[pk][status] += size
        return counts

    def count_in(self, status: str) -> int:
        """The same as `in_status(status).count()`, which has to read every radio's row."""
        unsettled = self.filter(~SETTLED).in_status(status).count()
        return unsettled + self._count_settled(by_customer=False)[0][status]

    def _count_settled(self, *, by_customer: bool) -> dict[int, Counter[str]]:
        """By present customer, or else all under 0.

        It groups before it joins, which halves the time, and which Django cannot express.
        """
        groups = (
            self.filter(SETTLED)
            .order_by()
            .values(owner=F("configuration"), held=F("written_digest"))
            .annotate(size=Count("*"))
        )
        sql, values = groups.query.sql_with_params()
        present = (
            f"JOIN {Customer._meta.db_table} customer ON customer.id = customer_id "
            "WHERE NOT archived GROUP BY customer_id"
        )
        with connection.cursor() as cursor:
            cursor.execute(
                f"SELECT {'customer_id' if by_customer else 0}, SUM(size), "
                "SUM(size) FILTER (WHERE held = ''), "
                f"SUM(size) FILTER (WHERE held = digest AND held <> '') FROM ({sql}) radios "
                f"JOIN {Configuration._meta.db_table} wanted ON wanted.id = owner "
                + (present if by_customer else ""),
                values,
            )
            return {pk: _by_status(*(int(x or 0) for x in sums)) for pk, *sums in cursor.fetchall()}

    def by_serial(self, serial: str) -> "Radio | None":
        """As typed or scanned: case and spacing count only where they tell two radios apart."""
        if exact := self.filter(serial=serial.strip()).first():
            return exact
        alike = [x for x in self.like(serial.strip()) if folded(x.serial) == folded(serial)]
        return alike[0] if len(alike) == 1 else None


class _Present(models.Manager["Radio"]):
    def get_queryset(self) -> Radios:
        return Radios(self.model, using=self._db).filter(deleted_at=None)


Present = _Present.from_queryset(Radios)
