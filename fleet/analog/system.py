from collections.abc import Iterator
from typing import Any

from fleet import families
from fleet.analog import by_maker, columns, resolve, rules, zone_rules
from fleet.catalog import RadioModel
from fleet.models import Channel, Configuration, Mode
from fleet.personality import AnalogMode, Personality
from fleet.plans import Plan
from fleet.systems import System
from records.changes import derivers, reviewers
from records.findings import Finding


class Analog(System):
    name = "analog"

    def check(self, plan: Plan, model: RadioModel) -> Iterator[Finding]:
        yield from (by_maker if families.has_form(model.name) else rules).check(plan, model)
        yield from zone_rules.check(plan, model)

    def personality(self, plan: Plan) -> Personality:
        return resolve.personality(plan)

    def columns(self, configuration: Configuration, model: RadioModel) -> Iterator[dict[str, Any]]:
        return columns.columns(configuration, model)

    def misfits(self, plan: Plan, model: RadioModel) -> Iterator[Finding]:
        yield from rules.sea_options(plan, model)
        for mode in plan.modes:
            yield from rules.wrong_kind(mode, mode.channel, model)

    def fits(self, mode: Mode, channel: Channel, model: RadioModel) -> Iterator[Finding]:
        if wrong := list(rules.wrong_kind(mode, channel, model)):
            return iter(wrong)
        return (by_maker if families.has_form(model.name) else rules).fits(mode, channel, model)

    def channel_held(self, mode: Mode, model: RadioModel) -> AnalogMode:
        return resolve.analog_mode(mode, model)

    def install(self) -> None:
        reviewers.append(rules.review)
        derivers.append(zone_rules.refuse_doubled)
