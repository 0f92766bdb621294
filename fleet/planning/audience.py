"""A customer's configurations, and those of others on the same homes, as parties."""

from dataclasses import dataclass

from django.db.models import Count, QuerySet

from fleet import resolve
from fleet.catalog import Family
from fleet.models import Configuration, Customer, Mode, Radio
from fleet.planning import hearing
from fleet.planning.hearing import Link, Party
from fleet.plans import plans


@dataclass(frozen=True)
class Audience:
    parties: list[Party]
    links: list[Link]
    unheard: list[tuple[str, int]]
    overheard: list[Link]  # By other customers.


def _parties(configurations: QuerySet[Configuration], whole_name: bool) -> list[Party]:
    radios = Radio.objects.filter(configuration__in=configurations.values("pk")).order_by()
    sizes = dict(radios.values_list("configuration").annotate(Count("pk")))
    return [
        Party(
            str(plan.configuration) if whole_name else plan.configuration.name,
            resolve.personality(plan),
            sizes.get(plan.configuration.pk, 0),
        )
        for plan in plans(configurations)
        if plan.model and plan.model.family is Family.ESP
    ]


def of(customer: Customer) -> Audience:
    own = _parties(customer.configurations.all(), whole_name=False)
    # An ID has one holder, so others can hear it only through a block.
    blocks = Mode.objects.filter(talk_group__home__in=customer.talk_groups.values("home"))
    near = Configuration.objects.filter(
        pk__in=blocks.exclude(block_from=None).values("configuration")
    )
    strangers = hearing.links(own, _parties(near.exclude(customer=customer), whole_name=True))
    found = list(hearing.links(own, own))
    overheard = [link for link in strangers if link.how not in ("", "scanning")]
    return Audience(own, found, hearing.unheard(own, found), overheard)
