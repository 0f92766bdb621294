from collections.abc import Iterator, Sequence
from contextlib import suppress
from itertools import count
from typing import Any

from fleet import systems
from fleet.analog.system import Analog
from fleet.catalog import RadioModel
from fleet.dmr import columns, id_rules, resolve, rules, slots
from fleet.dmr.ids import Ids
from fleet.models import Configuration, Customer, Mode, Radio, SharedRepeater
from fleet.models.shop import ShopEquipment
from fleet.personality import AnalogMode, Personality
from fleet.plans import Plan
from fleet.values import dmr
from records import changes
from records.editing import impact
from records.findings import ERROR, Finding, Refused
from records.models import StoredFinding

_LONGEST_NAME = 16


class Dmr(Analog):
    """Its radios have analog channels too."""

    name = "dmr"
    has_unit_ids = True

    def check(self, plan: Plan, model: RadioModel) -> Iterator[Finding]:
        yield from super().check(plan, model)
        yield from rules.check(plan, model)

    def personality(self, plan: Plan) -> Personality:
        return resolve.personality(plan)

    def columns(self, configuration: Configuration, model: RadioModel) -> Iterator[dict[str, Any]]:
        yield from super().columns(configuration, model)
        yield from columns.columns(configuration.customer)

    def plan_columns(self, customer: Customer) -> Iterator[dict[str, Any]]:
        wanted = (
            customer.channels.exclude(slot=None),
            customer.dmr_groups,
            customer.configurations.filter(model__in=systems.with_unit_ids()),
            ShopEquipment.objects.filter(name=self.name),
        )
        return columns.columns(customer) if any(x.exists() for x in wanted) else iter(())

    def channel_held(self, mode: Mode, model: RadioModel) -> AnalogMode:
        return resolve.held(mode, model)

    def own_values(self, radio: Radio) -> dict[str, Any]:
        named = (
            {dmr.UNIT_NAME: resolve.unit_name(radio.label, _LONGEST_NAME)} if radio.label else {}
        )
        return {dmr.UNIT_ID: radio.unit_id} | named if radio.unit_id else {}

    def check_radio(self, radio: Radio) -> Iterator[Finding]:
        if not radio.unit_id:
            yield id_rules.missing_id(radio, ERROR)

    def id_obstacle(self, radio: Radio) -> str:
        if (radio.unit_id or 0) > dmr.HIGHEST_ID:
            return f"The highest is {dmr.HIGHEST_ID}."
        ids, own = Ids(), radio.assigned
        for other in (x for x in ids.units if x.number == radio.unit_id and not x.gone):
            if other.customer == own.customer_id or other.repeaters & ids.carried[own.pk].keys():
                return f'The radio "{other.serial}" has that ID already.'
        return ""

    def number(self, radios: Sequence[Radio], first: int | None = None) -> None:
        if lacking := [each for each in radios if not each.unit_id]:
            customer = lacking[0].assigned.customer_id
            numbers = count(first) if first else Ids().free_units(customer)
            for radio, number in zip(lacking, numbers, strict=False):
                radio.unit_id = number

    def on_repeater(self, repeater: SharedRepeater) -> tuple[str, dict[str, Any]] | None:
        return None if repeater.color_code is None else ("fleet/slots.html", slots.of(repeater))

    def install(self) -> None:
        changes.derivers.insert(0, rules.spread)
        changes.derivers.extend([rules.refuse_strangers, id_rules.refuse_taken])
        changes.separate_rules[id_rules.CODES] = id_rules.review
        impact.tracers["fleet.dmrgroup"] = rules.in_words

    def after_task(self, radio: int) -> None:
        warned = StoredFinding.objects.filter(rule=id_rules.IN_RADIO)
        if warned.exists() and (own := Radio.objects.filter(pk=radio).first()):
            with suppress(Refused), changes.change() as current:
                current.only = (id_rules.CODES,)
                current.touch(own)

    def pages(self) -> Sequence[Any]:
        from fleet.dmr import urls  # Pages can be imported only once every app is ready.

        return urls.urlpatterns

    def routes(self) -> dict[str, Any]:
        from fleet.dmr import urls

        return urls.ROUTES
