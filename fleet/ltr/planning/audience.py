"""A customer's configurations, and those of others on the same homes, as parties."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any

from django.db.models import Count, QuerySet

from fleet import resolve, systems
from fleet.ltr.planning import hearing
from fleet.ltr.planning.hearing import Link, Party
from fleet.models import Configuration, Customer, Mode, Radio, Reservation, TalkGroup
from fleet.models.customers import usable_by
from fleet.plans import plans
from records.findings import listing


@dataclass(frozen=True)
class Audience:
    parties: list[Party]
    links: list[Link]
    unheard: list[tuple[str, int]]
    overheard: list[Link]  # By other customers.
    shared: list[Link] = field(default_factory=list)  # With other customers, as agreed.
    locking: list[Link] = field(default_factory=list)  # One customer's call locks another's PTT.
    reserved: list[str] = field(default_factory=list)  # On its homes, in words.


def _parties(configurations: QuerySet[Configuration], whole_name: bool) -> list[Party]:
    radios = Radio.objects.filter(configuration__in=configurations.values("pk")).order_by()
    sizes = dict(radios.values_list("configuration").annotate(Count("pk")))
    return [
        Party(
            str(plan.configuration) if whole_name else plan.configuration.name,
            resolve.personality(plan),
            sizes.get(plan.configuration.pk, 0),
            plan.configuration.customer_id,
        )
        for plan in plans(configurations)
        if plan.model and systems.of(plan.model).trunked
    ]


def of(customer: Customer) -> Audience:
    own = _parties(customer.configurations.all(), whole_name=False)
    usable = TalkGroup.objects.filter(usable_by(customer.pk))
    # An ID has one holder, so others meet it only through a block or a share.
    modes = Mode.objects.filter(talk_group__home__in=usable.values("home"))
    near = Configuration.objects.filter(pk__in=modes.values("configuration"))
    others = _parties(near.exclude(customer=customer), whole_name=True)
    found = list(hearing.links(own, own))
    audience = Audience(own, found, [], [], reserved=list(_reserved(own, usable)))
    agreed = _agreements(usable)
    for talkers, listeners in ((own, others), (others, own)):
        parties = {each.name: each for each in (*talkers, *listeners)}
        for link in hearing.links(talkers, listeners):
            sent = next(
                x for x in parties[link.talker].personality.modes if x.number == link.talker_mode
            )
            if (sent.site, sent.home, sent.transmit_id, parties[link.listener].customer) in agreed:
                audience.shared.extend([link] * (link.how not in ("", "scanning")))
                continue
            audience.locking.extend([link] * link.inhibited)
            if talkers is own and link.how not in ("", "scanning"):
                audience.overheard.append(link)
    audience.unheard.extend(hearing.unheard(own, [*found, *audience.shared]))
    return audience


def _agreements(groups: QuerySet[TalkGroup]) -> set[tuple[Any, ...]]:
    """The site, home and ID of each shared talk group, with each customer who may use it."""
    shared = groups.filter(shared_with__isnull=False)
    rows = shared.values_list(
        "home__site__name", "home__number", "group_id", "customer", "shared_with"
    )
    return {(*row[:3], customer) for row in rows for customer in row[3:]}


def _reserved(own: list[Party], groups: QuerySet[TalkGroup]) -> Iterator[str]:
    near = Reservation.objects.filter(home__in=groups.values("home")).select_related("home__site")
    for kept in near:
        met = [
            f'mode {mode.number} of "{party.name}" {how}'
            for party in own
            for mode in party.personality.modes
            if (mode.site, mode.home) == (kept.home.site.name, kept.home.number)
            for how, first, last in (
                ("hears them", mode.block_from, mode.block_to),
                ("is inhibited by them", mode.transmit_inhibit_from, mode.transmit_inhibit_to),
            )
            if first <= kept.last_id and kept.first_id <= last
        ]
        yield f"{kept.home} keeps IDs {kept}{': ' * bool(met)}{listing(met)}."
