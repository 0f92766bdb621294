from collections import defaultdict
from collections.abc import Sequence
from typing import Self

from django.db import models
from django.urls import NoReverseMatch, reverse

from records.findings import Finding


def record_url(kind: str, pk: int) -> str:
    """Its page if its kind has one, or else its form."""
    try:
        return reverse(kind, args=[pk])
    except NoReverseMatch:
        return reverse(f"admin:{kind.replace('.', '_')}_change", args=[pk])


class StoredFindings(models.QuerySet["StoredFinding"]):
    def of(self, record: models.Model) -> Self:
        return self.filter(kind=record._meta.label_lower, record_id=record.pk)

    def each_once(self) -> Self:
        """With one side of each clash."""
        earlier = self.filter(pair=models.OuterRef("pair"), pk__lt=models.OuterRef("pk"))
        return self.filter(models.Q(pair="") | ~models.Exists(earlier))

    def open(self) -> Self:
        """Those that nobody has accepted, each once."""
        return self.filter(accepted="").each_once()

    def replace(
        self, reviewed: Sequence[tuple[models.Model, list[Finding]]], among: models.Q | None = None
    ) -> set[Finding]:
        """Make these the records' findings, and return the ones that were not on file."""
        wanted: dict[tuple[str, int], set[Finding]] = defaultdict(set)
        for record, findings in reviewed:
            wanted[record._meta.label_lower, record.pk].update(findings)
        if not wanted:
            return set()
        stale = []
        for row in self.filter(among or models.Q(), kind__in={kind for kind, _ in wanted}):
            if (missing := wanted.get((row.kind, row.record_id))) is not None:
                if row.finding in missing:
                    missing.remove(row.finding)
                else:
                    stale.append(row.pk)
        self.filter(pk__in=stale).delete()
        StoredFinding.objects.bulk_create(
            StoredFinding(
                kind=kind,
                record_id=pk,
                rule=each.rule,
                severity=each.severity,
                subject=each.subject,
                message=each.message,
                field=each.field,
                pair=each.pair,
            )
            for (kind, pk), findings in wanted.items()
            for each in findings
        )
        return set().union(*wanted.values())


class StoredFinding(models.Model):
    """A finding as of the last change to its record, so that no page has to run the rules."""

    kind = models.CharField(max_length=50)
    record_id = models.BigIntegerField()
    rule = models.CharField(max_length=50)
    severity = models.CharField(max_length=10)
    subject = models.TextField()
    message = models.TextField()
    field = models.CharField(max_length=50, blank=True)
    pair = models.CharField(max_length=100, blank=True, default="", db_index=True)
    # It lasts as long as the row does, and so until the finding reads otherwise.
    accepted = models.TextField("accepted because", blank=True, default="")

    objects = StoredFindings.as_manager()

    class Meta:
        verbose_name = "finding"
        ordering = ["severity", "subject", "rule", "id"]
        indexes = [models.Index(fields=["kind", "record_id"])]

    def __str__(self) -> str:
        return str(self.finding)

    @property
    def finding(self) -> Finding:
        return Finding(
            self.rule, self.severity, self.subject, self.message, self.field, pair=self.pair
        )

    @property
    def record_url(self) -> str:
        return record_url(self.kind, self.record_id)
