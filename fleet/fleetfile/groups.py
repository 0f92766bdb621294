"""Talk groups of either system, from a fleet file, and the customers with whom each is shared."""

from collections import Counter, defaultdict
from collections.abc import Callable, Sequence
from typing import Any

from fleet.fleetfile.entry import Entry
from fleet.fleetfile.loader import Loader, Named
from fleet.fleetfile.shapes import Shape
from fleet.models import Customer
from records.names import ByName


def read_groups(
    loader: Loader,
    customers: Sequence[tuple[Entry, Customer]],
    key: str,
    shape: Shape,
    model: Any,
    place: Callable[[Entry, Any], None] = lambda entry, group: None,
) -> dict[int, Named[Any]]:
    """Each customer's own, by name. `place` reads what the shape's columns do not hold."""
    known: dict[int, Named[Any]] = defaultdict(ByName)
    for group in model.objects.select_related("customer"):
        known[group.customer_id][group.name] = group
    read = []
    for parent, customer in customers:
        for entry in loader.each(parent, key, shape, known[customer.pk]):
            with loader.attempt():
                group = loader.claim(known[customer.pk], entry, model(customer=customer))
                place(entry, group)
                read.append((entry, group))
    # All customers' at once, since an ID may pass from one to another.
    for _, group in loader.save_sound(read):
        known[group.customer_id][group.name] = group
    return known


def read_shares(
    loader: Loader, model: Any, groups: dict[int, Named[Any]], customers: Named[Customer]
) -> None:
    """Afterwards, `groups` has each customer's shared talk groups too."""
    links = model.shared_with.through.objects.values_list(model._meta.model_name, "customer")
    shared = {pk for pk, _ in links.all()}
    every = {x.pk: x for own in groups.values() for x in own.values() if x}
    for group in every.values():
        entry = loader.entries.get(group.subject)
        if entry and (entry.has("shared_with") or group.pk in shared):
            with loader.attempt():
                names = entry.words("shared_with")
                wanted = {entry.lookup("shared_with", x, customers, "customer") for x in names}
                if wanted != set(group.shared_with.all()):
                    if group.subject not in loader.made:
                        loader.report.changed[str(model._meta.verbose_name)] += 1
                    group.shared_with.set(wanted)
    lent = [(every[pk], customer) for pk, customer in links.all() if pk in every]
    alike = Counter((group.name.casefold(), customer) for group, customer in lent)
    for group, customer in lent:
        groups[customer][group.name_for(customer)] = group
        if group.name not in groups[customer] and alike[group.name.casefold(), customer] == 1:
            groups[customer][group.name] = group
