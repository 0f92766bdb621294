"""A number's range, declared once for both the rule and the database constraint."""

from collections.abc import Iterator
from dataclasses import dataclass

from django.db.models import CheckConstraint, Model, Q

from records.findings import Finding, error


@dataclass(frozen=True)
class Limit:
    rule: str
    field: str
    low: int
    high: int
    step: int = 1

    @property
    def constraint(self) -> CheckConstraint:
        if self.step == 1:
            condition = Q(**{f"{self.field}__range": (self.low, self.high)})
        else:
            condition = Q(**{f"{self.field}__in": list(range(self.low, self.high + 1, self.step))})
        return CheckConstraint(condition=condition, name=f"%(class)s_{self.field}_range")

    def check(self, record: Model) -> Iterator[Finding]:
        value = getattr(record, self.field)
        if value is None:
            return
        if not self.low <= value <= self.high or (self.step > 1 and (value - self.low) % self.step):
            label = getattr(record._meta.get_field(self.field), "verbose_name", self.field)
            allowed = f"{self.low} {'or' if self.high == self.low + 1 else 'to'} {self.high}"
            steps = f", in steps of {self.step}" if self.step > 1 else ""
            message = f"The {label} is {value}. Use {allowed}{steps}."
            yield error(self.rule, record, message, self.field)
