"""A customer's DMR talk groups, and how a grid or a spreadsheet names them."""

import re
from collections.abc import Iterator
from typing import Any

from django.db import models

from fleet.models.customers import Customer, CustomerRecord
from fleet.values import dmr
from records import values
from records.findings import Finding, error, suggestion
from records.names import ByName

_WITH_ID = re.compile(r"(?s)(?:(.*\S)\s+|TG)?\(?([0-9]{1,12})(?:\.0)?\)?")
MOST_HEARD = 100


class DmrGroups(models.QuerySet["DmrGroup"]):
    def usable_by(self, customer: int) -> "DmrGroups":
        """The customer's own, and those that are shared with it."""
        shared = DmrGroup.shared_with.through.objects.filter(customer=customer).values("dmrgroup")
        return self.filter(models.Q(customer=customer) | models.Q(pk__in=shared))


class DmrGroup(CustomerRecord):
    """It belongs to no repeater. A channel says on which one, and in which slot, it is used."""

    customer = models.ForeignKey(Customer, models.PROTECT, related_name="dmr_groups")
    group_id = models.IntegerField(
        "ID", help_text=f"1 to {dmr.HIGHEST_ID}, or {dmr.ALL_CALL} for the all call."
    )
    shared_with = models.ManyToManyField(
        Customer,
        blank=True,
        related_name="shared_dmr_groups",
        help_text="Its owner has agreed that these customers' radios may use it too.",
    )

    objects = DmrGroups.as_manager()

    class Meta:
        verbose_name = "DMR talk group"
        ordering = ["customer_id", "name"]
        constraints = [
            models.UniqueConstraint(fields=["customer", "name"], name="dmr_group_name_once"),
            models.CheckConstraint(
                condition=models.Q(group_id__range=(1, dmr.ALL_CALL)), name="dmr_group_id_range"
            ),
        ]

    def label_for(self, customer: int) -> str:
        return f"{self.name_for(customer)} ({self.group_id})"

    def own_faults(self) -> Iterator[Finding]:
        try:
            dmr.checked_id(self.group_id or 0, group=True)
        except dmr.BadId as bad:
            yield error(bad.rule, self, str(bad), "group_id")
        else:
            yield from super().own_faults()

    def used_by(self) -> list[Any]:
        return list(dict.fromkeys([*super().used_by(), *self.heard_on.all()]))


class GroupNames:
    """A group is given by its name, its ID, or both. One that is new is made, but not saved."""

    def __init__(self, customer: Customer) -> None:
        self._customer = customer
        usable = DmrGroup.objects.usable_by(customer.pk).select_related("customer")
        self._groups = sorted(usable, key=lambda each: each.customer_id != customer.pk)
        self._named = ByName((x.name_for(customer.pk), x) for x in self._groups)
        self._numbered = {each.group_id: each for each in reversed(self._groups)}

    @property
    def labels(self) -> list[str]:
        return [each.label_for(self._customer.pk) for each in self._groups]

    def named(self, name: str) -> DmrGroup | None:
        return self._named.get(name)

    def one(self, text: str) -> DmrGroup:
        """Raises ValueError."""
        if known := self._named.get(text):
            return known
        if not (given := _WITH_ID.fullmatch(text[:300])):
            raise ValueError(
                f'There is no talk group "{text[:60]}".{suggestion(text, self._named)} To make '
                f'it, give it with its ID, as in "{text[:60]} ({self._unused_id()})".'
            )
        name, number = given[1] or "", dmr.checked_id(int(given[2]), group=True)
        if not (known := self._named.get(name)):
            if name and (other := self._numbered.get(number)):
                raise ValueError(f'{number} is the ID of "{other}". Use that, or another ID.')
            return self.of(name, number)
        if known.group_id != number:
            raise ValueError(
                f'The talk group "{known}" has the ID {known.group_id}. Change that on its own '
                "page, or give this one another name."
            )
        return known

    def several(self, text: str) -> list[DmrGroup]:
        """With commas in between. Raises ValueError."""
        if text.count(",") >= MOST_HEARD * 2:
            raise ValueError(f"That is more than {MOST_HEARD} talk groups. Give fewer.")
        found: list[str] = []
        for part in filter(None, re.split(r"(?<=[0-9]\))\s*[,;]\s*", text)):
            whole = self._named.get(part) or self._named.get(part.rpartition(" (")[0])
            found += [part] if whole else filter(None, map(str.strip, re.split("[,;]", part)))
        return list({id(group): group for group in map(self.one, found)}.values())

    def of(self, name: str, number: int) -> DmrGroup:
        """The one with that ID. A new one gets that name, or a like one. Raises ValueError."""
        if (known := self._named.get(name)) and known.group_id == number:
            return known
        if number not in self._numbered:
            name = name or ("All call" if number == dmr.ALL_CALL else f"Group {number}")
            name = values.parse(DmrGroup._meta.get_field("name"), name)
            while name in self._named:
                name = f"{name[:85]} {number}"
            made = DmrGroup(customer=self._customer, name=name, group_id=number)
            self._named[name] = self._numbered[number] = made
        return self._numbered[number]

    def _unused_id(self) -> int:
        """By any customer, so that it fits on any repeater."""
        taken = {*DmrGroup.objects.values_list("group_id", flat=True), *self._numbered}
        first = min(self._numbered.keys() - {dmr.ALL_CALL}, default=101)
        return next(each for each in range(first, dmr.ALL_CALL) if each not in taken)
