"""Who holds each ID of a site's repeaters (3.7.7), and which are free."""

from collections import defaultdict
from dataclasses import dataclass, field

from django.db.models import Count

from fleet.ltr import ids
from fleet.ltr.held_ids import ids_in, written_modes
from fleet.models import Customer, Mode, Radio, Reservation, TalkGroup
from records.changes import change
from records.findings import Refused, counted, error
from sites.models import Repeater, Site

_ENDS = ("block_from", "block_to", "transmit_inhibit_from", "transmit_inhibit_to")


@dataclass
class Home:
    repeater: Repeater
    radios: int = 0
    held: dict[int, TalkGroup] = field(default_factory=dict)
    # The customers whose receive blocks cover each ID.
    heard_by: dict[int, set[int]] = field(default_factory=lambda: defaultdict(set))
    in_radios: set[int] = field(default_factory=set)  # IDs that radios still hold from before.
    # The customers whose transmit inhibit blocks cover each ID.
    locks: dict[int, set[int]] = field(default_factory=lambda: defaultdict(set))
    kept: dict[int, Reservation] = field(default_factory=dict)
    shared: dict[int, list[str]] = field(default_factory=lambda: defaultdict(list))  # With whom.

    def cover(self, customer: int, *ends: int | None) -> None:
        """With a mode's two blocks, given as _ENDS."""
        for covered, (first, last) in ((self.heard_by, ends[:2]), (self.locks, ends[2:])):
            for number in range(first or 1, (last or 0) + 1):
                covered[number].add(customer)

    def state(self, number: int) -> str:
        if number in self.held:
            return "held"
        if number in self.kept:
            return "kept"
        if number in ids.RESERVED_IDS:
            return "reserved"
        if number in self.in_radios:
            return "in-radio"
        if number in self.heard_by:
            return "blocked"
        return "inhibited" if number in self.locks else "free"

    @property
    def cells(self) -> list[tuple[int, str, TalkGroup | None]]:
        return [(n, self.state(n), self.held.get(n)) for n in (*ids.GROUP_IDS, *ids.RESERVED_IDS)]

    @property
    def holders(self) -> list[tuple[int, TalkGroup]]:
        return sorted(self.held.items())

    @property
    def reservations(self) -> list[Reservation]:
        return list(dict.fromkeys(self.kept.values()))

    @property
    def free(self) -> int:
        return sum(
            self.state(number) in ("free", "blocked", "inhibited") for number in ids.GROUP_IDS
        )


def homes(site: Site) -> list[Home]:
    found = {each.pk: Home(each) for each in site.repeaters.order_by("number")}
    for group in TalkGroup.objects.filter(home__site=site).select_related("customer"):
        found[group.home_id].held[group.group_id] = group
    for pk, written, holders in written_modes(home.repeater for home in found.values()):
        found[pk].in_radios |= ids_in(written)
        for mode in written:
            found[pk].cover(holders.customer or 0, *(getattr(mode, each) for each in _ENDS))
    modes = Mode.objects.filter(talk_group__home__site=site).order_by()
    radios = Radio.objects.in_service().filter(configuration__in=modes.values("configuration"))
    radios = radios.order_by()
    sizes = dict(radios.values_list("configuration").annotate(Count("pk")))
    for home, configuration in modes.values_list("talk_group__home", "configuration").distinct():
        found[home].radios += sizes.get(configuration, 0)
    blocks = modes.exclude(block_from=None, transmit_inhibit_from=None).values_list(
        "talk_group__home", "configuration__customer", *_ENDS
    )
    for home, customer, *spans in blocks.distinct():
        found[home].cover(customer, *spans)
    for kept in Reservation.objects.filter(home__site=site):
        found[kept.home_id].kept |= dict.fromkeys(kept.ids, kept)
    shares = TalkGroup.objects.filter(home__site=site, shared_with__isnull=False)
    for home, number, name in shares.values_list("home", "group_id", "shared_with__name"):
        found[home].shared[number].append(name)
    return list(found.values())


def next_free(
    site: Site,
    customer: Customer | None,
    count: int,
    interconnect: bool = False,
    number: int | None = None,
) -> tuple[Repeater, range]:
    """On the repeater with this number; or else a home of the customer's, or the least loaded."""
    ours = {customer.pk} if customer else set()
    usable = [
        home
        for home in homes(site)
        if (home.repeater.number == number if number else home.repeater.installed)
        and (home.repeater.interconnect or not interconnect)
    ]

    def rank(home: Home) -> tuple[bool, int, int]:
        # The talk groups of one mode share a home, so a customer's belong together.
        foreign = not any(each.customer_id in ours for each in home.held.values())
        return foreign, home.radios, len(home.held)

    for home in sorted(usable, key=rank):
        covered = (*home.heard_by.items(), *home.locks.items())
        others = {each for each, customers in covered if customers - ours}
        if block := ids.free_block({*others, *home.held, *home.in_radios, *home.kept}, count):
            return home.repeater, block
    which = f"repeater {number}" if number else "installed repeater"
    which += " with interconnect" * interconnect
    room = f" that has {counted(count, 'free ID')} in a row" if usable else ""
    message = f"It has no {which}{room}. Add a repeater, or ask for fewer or elsewhere."
    raise Refused(error("id-taken" if usable else "home-repeater", site, message))


def allocate(
    site: Site, customer: Customer, name: str, count: int, interconnect: bool, number: int | None
) -> list[TalkGroup]:
    """Finding and saving are one change, so two requests at once get different IDs."""
    with change():
        home, block = next_free(site, customer, count, interconnect, number)
        groups = [
            TalkGroup(
                customer=customer,
                name=f"{name} {position}" if count > 1 else name,
                home=home,
                group_id=each,
                interconnect=interconnect,
            )
            for position, each in enumerate(block, 1)
        ]
        for group in groups:
            group.save()
    return groups
