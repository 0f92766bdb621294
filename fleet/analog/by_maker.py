"""The rules for a model whose typed settings say what it can hold."""

from collections.abc import Iterator

from fleet import families
from fleet.analog import resolve
from fleet.analog.rules import others_channels
from fleet.catalog import RadioModel
from fleet.families.settings import Values
from fleet.models import Channel, Mode, Radio, SentPersonality
from fleet.models.settings import field_of
from fleet.plans import Plan
from fleet.rules.equipment import as_findings
from records.findings import Finding, warning


def check(plan: Plan, model: RadioModel) -> Iterator[Finding]:
    form, configuration = families.form_of(model.name), plan.configuration
    held = form.full("configuration", configuration.settings)
    yield from as_findings(configuration, form.check(model, held, len(plan.modes)))
    for rule, key, words in form.cautions(model, held, _signed(plan)):
        yield warning(rule, configuration, words, field_of(key))
    yield from others_channels(plan)
    for mode in plan.modes:
        yield from fits(mode, mode.channel, model)


def fits(mode: Mode, channel: Channel | None, model: RadioModel) -> Iterator[Finding]:
    form = families.form_of(model.name)
    yield from as_findings(mode, form.check_mode(resolve.analog_mode(mode, model)))


def _signed(plan: Plan) -> Iterator[Values]:
    serving = Radio.objects.in_service().filter(configuration=plan.configuration)
    known = SentPersonality.known(set(serving.values_list("written_digest", flat=True)))
    yield from (dict(each.settings) for each in known.values())
