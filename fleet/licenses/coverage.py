"""What customers transmit on, beside the licenses that cover it."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from typing import Any, NamedTuple

from fleet import systems
from fleet.models import Channel, Configuration, Customer, License, LicensedFrequency, Mode
from fleet.models.licenses import call_sign
from fleet.plans import Plan, plans
from sites import bandplan
from sites.models import Site


class Licensing:
    """Every license, fetched once. A dealer has few."""

    def __init__(self) -> None:
        self.every = License.objects.prefetch_related("frequencies").in_bulk()
        self._by_sign = {each.call_sign: each for each in self.every.values()}
        self.by_customer: dict[int, list[License]] = defaultdict(list)
        links = Customer.licenses.through.objects.order_by("license__call_sign")
        for customer, pk in links.values_list("customer", "license") if self.every else ():
            self.by_customer[customer].append(self.every[pk])

    def of_customer(self, pk: int) -> list[License]:
        return self.by_customer.get(pk, [])

    def of_channel(self, channel: Channel) -> list[License]:
        """A customer on a shared repeater operates under that one's license too."""
        shared = self.every.get(channel.repeater.license_id or 0) if channel.repeater else None
        return list(dict.fromkeys(filter(None, [*self.of_customer(channel.customer_id), shared])))

    def of_site(self, site: Site) -> list[License]:
        found = None if site.neighbor else self._by_sign.get(call_sign(site.call_sign))
        return [found] if found else []

    def of_mode(self, mode: Mode) -> list[License]:
        """A customer on a trunked system operates under its operator's license too."""
        if mode.channel:
            return self.of_channel(mode.channel)
        own = self.of_customer(mode.configuration.customer_id)
        return list(
            dict.fromkeys([*own, *(self.of_site(mode.talk_group.site) if mode.talk_group else ())])
        )


def covering(licenses: Iterable[License], hertz: int) -> list[LicensedFrequency]:
    """Those in force, if any is."""
    rows = [row for each in licenses for row in each.frequencies.all() if row.covers(hertz)]
    return [row for row in rows if row.license.in_force] or rows


def sent_by(plan: Plan, mode: Mode) -> list[int]:
    """The frequencies that a mode transmits on."""
    if mode.channel:
        held = systems.of(plan.model).channel_held(mode, plan.model) if plan.model else None
        sent = held.tx_hz if held else mode.channel.sent_hz
        return [sent] * bool(sent)
    if mode.receive_only or not mode.talk_group:
        return []
    home = mode.talk_group.home
    carried = plan.repeaters[home.site_id] if mode.trunked and not mode.home_only else [home]
    direct = [bandplan.base_hz(home.channel)] * mode.talkaround
    return sorted([*(each.mobile_hz for each in carried), *direct])


class Use(NamedTuple):
    hz: int
    users: list[Any]  # Channels and configurations.
    rows: Sequence[LicensedFrequency]
    exempt: str


def uses(customer: Customer) -> Iterator[Use]:
    licensing = Licensing()
    users: dict[int, dict[Any, None]] = defaultdict(dict)
    licenses: dict[int, set[License]] = defaultdict(lambda: {*licensing.of_customer(customer.pk)})
    for channel in customer.channels.filter(receive_only=False):
        users[channel.sent_hz][channel] = None
        licenses[channel.sent_hz].update(licensing.of_channel(channel))
    for plan in plans(customer.configurations.all()):
        for mode in plan.modes:
            for hertz in sent_by(plan, mode):
                users[hertz][mode.channel or plan.configuration] = None
                licenses[hertz].update(licensing.of_mode(mode))
    for hertz, found in sorted(users.items()):
        reasons = {getattr(each, "exempt", "") for each in found}
        exempt = "" if "" in reasons else "; ".join(sorted(reasons))
        yield Use(hertz, list(found), covering(sorted(licenses[hertz], key=str), hertz), exempt)


def in_words(configuration: Configuration) -> list[str]:
    """The licenses that its radios operate under, for a job's report."""
    if not (licensing := Licensing()).every:
        return []
    found = list(licensing.of_customer(configuration.customer_id))
    for site in Site.objects.filter(pk__in=configuration.modes.values("talk_group__home__site")):
        found += licensing.of_site(site)
    found += License.objects.filter(shared_repeaters__channels__modes__configuration=configuration)
    return [f"{each} ({each.term})" for each in dict.fromkeys(found)]
