"""Customers, and the talk groups that they hold."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import Self

from django.apps import apps
from django.db import models
from django.utils.text import capfirst

from fleet.ltr import ids
from fleet.models.licenses import License
from records.fields import LineField, NotesField
from records.findings import Finding, Refused, error, suggestion
from records.models import Record
from records.models.record import Caveat
from records.names import ByName
from sites.models import Repeater, Site

# Each gives the IDs of a home that radios hold although no record says so.
ids_still_held: list[Callable[[Repeater], Iterable[int]]] = []


class Customers(models.Manager["Customer"]):
    def named(self, name: str) -> "Customer":
        if customer := self.filter(name=name).first():
            return customer
        if pk := ByName(self.values_list("name", "pk")).get(name):
            return self.get(pk=pk)
        way_out = suggestion(name, self.values_list("name", flat=True)) or " Add it first."
        raise Refused(error("unknown-name", f'Customer "{name}"', f"There is none.{way_out}"))


class Customer(Record):
    name = LineField()
    contact = LineField(blank=True)
    phone = LineField(max_length=40, blank=True)
    email = models.EmailField(blank=True)
    address = NotesField()
    notes = NotesField()
    archived = models.BooleanField(
        default=False,
        help_text="It has left. Its radios no longer count, and all its records stay.",
    )
    licenses = models.ManyToManyField(
        License,
        blank=True,
        related_name="customers",
        help_text="Its own, and yours if it operates under that. Its channels are checked by them.",
    )

    objects = Customers()

    class Meta:
        ordering = ["name"]
        constraints = [models.UniqueConstraint(fields=["name"], name="customer_name_once")]

    def __str__(self) -> str:
        return self.name

    @property
    def caveat(self) -> Caveat | None:
        sentence = f"{self} is archived, so its radios are not counted or programmed."
        return Caveat("Archived customer", sentence) if self.archived else None


class CustomerRecord(Record):
    """Something that belongs to one customer, and goes by a name."""

    customer: Customer
    customer_id: int
    name = LineField()

    class Meta:
        abstract = True

    def __str__(self) -> str:
        return self.name

    @property
    def subject(self) -> str:
        return f'{capfirst(self._meta.verbose_name)} "{self.name}" of {self.customer}'

    @property
    def caveat(self) -> Caveat | None:
        return self.customer.caveat

    def name_for(self, customer: int) -> str:
        """With its owner's, for a customer with whom it is shared."""
        return self.name if customer == self.customer_id else f"{self.name} of {self.customer}"


class TalkGroup(CustomerRecord):
    """One ID on one home repeater."""

    customer = models.ForeignKey(Customer, models.PROTECT, related_name="talk_groups")
    home = models.ForeignKey(
        Repeater,
        models.PROTECT,
        related_name="talk_groups",
        help_text="The repeater that its radios listen to while idle.",
    )
    group_id = models.IntegerField("ID", help_text="1-239")
    interconnect = models.BooleanField(default=False, help_text="It places telephone calls.")
    shared_with = models.ManyToManyField(
        Customer,
        blank=True,
        related_name="shared_talk_groups",
        help_text="Its owner has agreed that these customers' radios may use it too.",
    )

    class Meta:
        ordering = ["customer_id", "name"]
        constraints = [
            models.UniqueConstraint(fields=["customer", "name"], name="talk_group_name_once"),
            models.UniqueConstraint(
                fields=["home", "group_id"],
                name="talk_group_id_once",
                violation_error_code="id-taken",
            ),
            models.CheckConstraint(
                condition=models.Q(group_id__range=(1, 250)),
                name="talk_group_id_range",
            ),
        ]

    @property
    def site(self) -> Site:
        return self.home.site

    @property
    def address(self) -> str:
        return f"{self.site}, home {self.home.number}, ID {self.group_id}"

    def reserved_fault(self) -> Finding:
        message = f'The ID is {self.group_id}, and "{self.site}" has reserved IDs off.'
        return error("id-range", self, f"{message} {ids.ADVICE}", "group_id")

    def own_faults(self) -> Iterator[Finding]:
        number = self.group_id
        if number in ids.RESERVED_IDS and self.home_id and not self.site.reserved_ids:
            yield self.reserved_fault()
        elif number in ids.GROUP_IDS or number in ids.RESERVED_IDS:
            yield from super().own_faults()
        else:
            yield error("id-range", self, f"The ID is {number}. {ids.ADVICE}", "group_id")

    def clash(
        self, constraint: models.UniqueConstraint, other: Self, peers: Sequence[Self]
    ) -> Finding:
        if constraint.violation_error_code != "id-taken":
            return super().clash(constraint, other, peers)
        taken = set(self.home.talk_groups.values_list("group_id", flat=True))
        taken |= {peer.group_id for peer in peers if peer.home_id == self.home_id}
        modes = apps.get_model("fleet", "Mode").objects.filter(talk_group__home=self.home_id)
        rivals = modes.exclude(configuration__customer=self.customer_id)
        for first, last in (
            *rivals.values_list("block_from", "block_to"),
            *rivals.values_list("transmit_inhibit_from", "transmit_inhibit_to"),
            *self.home.reservations.values_list("first_id", "last_id"),
        ):
            taken.update(range(first or 0, (last or 0) + 1))
        taken.update(*(held(self.home) for held in ids_still_held))
        free = ids.next_free(taken, after=self.group_id)
        way_out = f"The next free ID is {free}." if free else "That home is full: use another."
        message = f'{self.address} is held by "{other}" of {other.customer}. {way_out}'
        return error("id-taken", self, message, "group_id")


def usable_by(customer: int) -> models.Q:
    """The customer's own talk groups, and those that are shared with it."""
    shared = TalkGroup.shared_with.through.objects.filter(customer=customer).values("talkgroup")
    return models.Q(customer=customer) | models.Q(pk__in=shared)
