"""Rules that relate a configuration to its model and to the records that it uses."""

from collections import defaultdict
from collections.abc import Iterator
from copy import copy

from fleet import catalog, families, systems
from fleet.catalog import RadioModel
from fleet.models import Configuration
from fleet.personality import display_name
from fleet.plans import Plan
from records.findings import ERROR, WARNING, Finding, error, finding, listing, warning


def is_empty(plan: Plan) -> bool:
    own = plan.configuration
    return own.unrecorded and not (plan.modes or own.channel_plan_id or own.master)


def no_channels(configuration: Configuration, severity: str) -> Finding:
    message = (
        "Its channels are not on record yet, so its radios are not programmed. Open the "
        "configuration, and type them in or have it follow a plan."
    )
    return finding(severity, "no-channels", configuration, message, "modes")


def check_for_writing(plan: Plan) -> Iterator[Finding]:
    return (
        iter([no_channels(plan.configuration, ERROR)])
        if is_empty(plan)
        else check_configuration(plan)
    )


def check_configuration(plan: Plan) -> Iterator[Finding]:
    configuration, model = plan.configuration, plan.model
    if configuration.master and model and systems.of(model).trunked:
        yield from systems.of(model).check_clone(plan)
        return
    if model and is_empty(plan):
        yield no_channels(configuration, WARNING)
        return
    by_maker = families.has_form(configuration.model)
    if by_maker and model and plan.modes and not model.modes:
        yield error(
            "mode-count", configuration, f"The {model.name} has no modes. Remove them.", "modes"
        )
        return
    unjudged = configuration.channel_plan_id and model is None
    if not (plan.modes or by_maker or configuration.keep or unjudged):
        message = "It has no channel. Add at least one."
        if configuration.channel_plan_id:
            message = f"The {configuration.model} can take no channel of its plan. Use another."
        elif model and systems.of(model).trunked:
            message = "It has no mode. Add at least one."
        yield error("mode-count", configuration, message, "modes")
    if model is None:
        nearest = catalog.suggest(configuration.model)
        message = f'There is no model "{configuration.model}".{nearest}'
        yield error("unknown-model", configuration, message, "model")
        return
    for mode in plan.modes:
        if mode.number not in model.modes:
            word = "channels" if mode.channel_id else "modes"
            message = f"The {model.name} has {word} {model.modes[0]} to {model.modes[-1]}."
            yield error("mode-count", mode, f"{message} Renumber or remove it.", "number")
    if misfits := list(_misfits(plan, model)):
        yield from misfits
        return
    yield from systems.of(model).check(plan, model)
    yield from _name_clashes(plan, model)


def _misfits(plan: Plan, model: RadioModel) -> Iterator[Finding]:
    """What belongs to another family of radios."""
    trunking = systems.of(model).trunked
    for mode in plan.modes:
        if trunking == (mode.talk_group_id is None):
            needs, has = ("talk group", "channel") if trunking else ("channel", "talk group")
            message = f"The {model.name} takes a {needs}, not a {has}."
            yield error("model-feature", mode, message, has.replace(" ", "_"))
        elif mode.zone and catalog.Feature.ZONES not in model.features:
            yield error("model-feature", mode, f"The {model.name} has no zones. Remove it.", "zone")
        yield from (copy(mode) if mode.settings else mode).tidy_settings()
    if plan.configuration.keep and not families.of(model).edited_in_place:
        message = f"The {model.name} is programmed whole, so no channel can be left alone."
        yield error("model-feature", plan.configuration, f"{message} Remove the list.", "keep")
    if trunking and (plan.configuration.zone_names or any(each.banks for each in plan.modes)):
        message = f"The {model.name} has no zones or banks. Remove them."
        yield error("model-feature", plan.configuration, message, "zone_names")
    if plan.configuration.unit_contacts and not systems.of(model).has_unit_ids:
        message = f"The {model.name} has no DMR contacts. Turn that option off."
        yield error("model-feature", plan.configuration, message, "unit_contacts")
    if plan.configuration.zones and not plan.configuration.channel_plan:
        message = "It picks zones, but follows no plan. Choose a plan, or empty its list of zones."
        yield error("invalid", plan.configuration, message, "zones")
    if followed := plan.configuration.channel_plan:
        if trunking or not model.modes:
            message = f"The {model.name} takes no analog channels, and so follows no plan."
            yield error("model-feature", plan.configuration, message, "channel_plan")
        elif followed.customer_id != plan.configuration.customer_id:
            message = f'"{followed}" belongs to {followed.customer}. Use one of this customer\'s.'
            yield error("wrong-customer", plan.configuration, message, "channel_plan")
    yield from systems.of(model).misfits(plan, model)


def _name_clashes(plan: Plan, model: RadioModel) -> Iterator[Finding]:
    named = defaultdict(list)
    for mode in plan.modes:
        if shown := display_name(mode.display, model.name_length):
            named[mode.zone or mode.banks, shown.upper()].append(mode.number)
    for (_, shown), numbers in named.items():
        if len(numbers) > 1:
            noun = "Modes" if systems.of(model).trunked else "Channels"
            message = (
                f'{noun} {listing(numbers)} show as "{shown}" on a display of '
                f"{model.name_length} characters. Give them names that differ sooner."
            )
            yield warning("name-clash", plan.configuration, message, "modes")
