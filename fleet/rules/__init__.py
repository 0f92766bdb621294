"""Rules that relate a configuration to its model and to the records that it uses."""

from collections.abc import Iterator

from fleet import catalog
from fleet.plans import Plan
from fleet.rules import esp
from records.findings import Finding, error, suggestion


def check_configuration(plan: Plan) -> Iterator[Finding]:
    configuration, model = plan.configuration, plan.model
    if not plan.modes:
        yield error("mode-count", configuration, "It has no mode. Add at least one.", "modes")
    if model is None:
        nearest = suggestion(configuration.model, catalog.models(), cutoff=0.3)
        message = f'There is no model "{configuration.model}".{nearest}'
        yield error("unknown-model", configuration, message, "model")
        return
    for mode in plan.modes:
        if mode.number > model.modes:
            message = f"The {model.name} has modes 1 to {model.modes}. Renumber or remove it."
            yield error("mode-count", mode, message, "number")
    yield from esp.check(plan, model)
