"""Runs the rules of the families that their makers' software programs."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from typing import Any

from fleet import families, resolve
from fleet.catalog import RadioModel
from fleet.families.settings import BadSettings, Fault, Values
from fleet.models import Channel, Mode, Radio, SentPersonality
from fleet.models.settings import field_of
from fleet.plans import Plan
from fleet.rules.analog import strangers
from records.changes import Review
from records.findings import Finding, error, warning


def _findings(record: Any, faults: Iterable[Fault]) -> list[Finding]:
    return [error(rule, record, words, field_of(key)) for rule, key, words in faults]


def check(plan: Plan, model: RadioModel) -> Iterator[Finding]:
    form, configuration = families.form_of(model.name), plan.configuration
    held = form.full("configuration", configuration.settings)
    yield from _findings(configuration, form.check(model, held, len(plan.modes)))
    for rule, key, words in form.cautions(model, held, _signed(plan)):
        yield warning(rule, configuration, words, field_of(key))
    yield from strangers(plan)
    for mode in plan.modes:
        yield from fits(mode, mode.channel, model)


def fits(mode: Mode, channel: Channel | None, model: RadioModel) -> Iterator[Finding]:
    form = families.form_of(model.name)
    yield from _findings(mode, form.check_mode(resolve.analog_mode(mode, model)))


def _signed(plan: Plan) -> Iterator[Values]:
    serving = Radio.objects.in_service().filter(configuration=plan.configuration)
    known = SentPersonality.known(set(serving.values_list("written_digest", flat=True)))
    yield from (dict(each.settings) for each in known.values())


def held_by(radio: Radio) -> dict[str, Any]:
    """Its configuration's settings and its own. Raises BadSettings."""
    form, shared = families.form_of(radio.model), radio.assigned.settings
    return form.full("configuration", shared) | form.full("radio", radio.settings, shared)


def review_radios(radios: Sequence[Radio]) -> Review:
    """They have to be all that have settings, as two may claim the same."""
    found: dict[Radio, list[Finding]] = {}
    claimed = defaultdict(list)
    for radio in radios:
        if not radio.configuration_id:
            found[radio] = []
            continue
        form = families.form_of(radio.model)
        try:
            held = held_by(radio)
        except BadSettings as bad:
            found[radio] = _findings(radio, bad.faults)
            continue
        found[radio] = _findings(radio, form.check_radio(held))
        for claim in set(form.claims(held)):
            claimed[claim].append(radio)
    for (key, words), holders in sorted(claimed.items(), reverse=True, key=lambda each: each[0]):
        first, *later = sorted(holders, key=lambda radio: (radio.modified_at, radio.pk))
        for radio in (each for each in later if not found[each]):
            found[radio] = _findings(
                radio, [("id-taken", key, f"{words} is held by {first.subject}. Use another.")]
            )
    return found.items()
