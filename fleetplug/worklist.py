"""What each customer waits for: radios to program, and findings to look at."""

from collections import Counter, defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from heapq import nsmallest
from typing import Any

from django.apps import apps

from fleet.models import Customer, Radio, Status
from fleet.models.customers import CustomerRecord
from records.findings import ERROR
from records.models import StoredFinding

MOST_CUSTOMERS, MOST_FINDINGS = 20, 200
_DUE = (Status.INTERRUPTED, Status.OUT_OF_DATE, Status.NEVER_PROGRAMMED)  # The most urgent first.
_SHOP = 0  # In place of a customer's key.
_NONE = Counter[str]()


@dataclass
class Work:
    customer: Customer
    statuses: list[tuple[Status, int]]
    findings: list[StoredFinding]

    @property
    def outdated(self) -> int:
        return sum(count for status, count in self.statuses if status != Status.NEVER_PROGRAMMED)


@dataclass
class Worklist:
    customers: list[Work]
    more_customers: int
    shop_findings: list[StoredFinding]
    has_more_findings: bool


def worklist(counts: dict[int, Counter[str]]) -> Worklist:
    """`counts` are the radios in service, by customer and status."""
    findings = list(StoredFinding.objects.open()[: MOST_FINDINGS + 1])
    found = _by_customer(findings[:MOST_FINDINGS])
    shop = found.pop(_SHOP, [])
    archived = Customer.objects.filter(pk__in=found, archived=True).values_list("pk", flat=True)
    waiting = {pk for pk, own in counts.items() if any(map(own.get, _DUE))}
    waiting |= found.keys() - {*archived}

    def urgency(pk: int) -> tuple[int, ...]:
        cut, outdated, new = (counts.get(pk, _NONE)[status] for status in _DUE)
        errors = sum(each.severity == ERROR for each in found.get(pk, ()))
        return -cut, -errors, -outdated, -len(found.get(pk, ())), -new, pk

    first = nsmallest(MOST_CUSTOMERS, waiting, key=urgency)
    customers = Customer.objects.in_bulk(first)
    rows = [
        Work(customers[pk], [(x, counts.get(pk, _NONE)[x]) for x in _DUE], found.get(pk, []))
        for pk in first
        if pk in customers
    ]
    return Worklist(rows, len(waiting) - len(first), shop, len(findings) > MOST_FINDINGS)


def _by_customer(findings: Iterable[StoredFinding]) -> dict[int, list[StoredFinding]]:
    by_kind, found = defaultdict(list), defaultdict(list)
    for each in findings:
        by_kind[each.kind].append(each)
    for kind, own in by_kind.items():
        owners = _owners(kind, [each.record_id for each in own])
        for each in own:
            found[owners.get(each.record_id) or _SHOP].append(each)
    return found


def _owners(kind: str, keys: list[int]) -> dict[int, int | None]:
    model = apps.get_model(kind)
    if model is Customer:
        return {pk: pk for pk in keys}
    if model is Radio:
        return dict(Radio.objects.filter(pk__in=keys).values_list("pk", "configuration__customer"))
    if issubclass(model, CustomerRecord):
        rows: Any = model._default_manager
        return dict(rows.filter(pk__in=keys).values_list("pk", "customer"))
    return {}
