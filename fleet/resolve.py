"""From a configuration's records to the numbers that its radios hold."""

from dataclasses import replace

from fleet import systems
from fleet.families.settings import Values
from fleet.personality import Personality
from fleet.plans import Plan
from fleet.settings import stored


def personality(plan: Plan) -> Personality:
    """Of a configuration that has no errors."""
    assert plan.model is not None
    if plan.configuration.master:
        return Personality(plan.configuration.model, master=plan.configuration.master)
    return systems.of(plan.model).personality(plan)


def with_own_values(shared: Personality, values: Values) -> Personality:
    """For one radio that Fleetplug programs. Its own value wins over its configuration's."""
    return replace(shared, settings=stored.as_pairs({**dict(shared.settings), **values}))
