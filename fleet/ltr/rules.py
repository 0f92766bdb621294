"""Rules for SEA radios. Section numbers are those of SEA's system planning manual."""

from collections.abc import Iterator

from fleet import families
from fleet.catalog import Feature, RadioModel
from fleet.ltr import ids
from fleet.models import Mode, TalkGroup
from fleet.plans import Plan
from fleet.review import reached
from records.changes import Change, Review
from records.findings import Finding, error, listing, warning

_RESERVED = "LTR-Net reserves 240 to 250, so a move to it would mean reprogramming (3.7.7)."
_TRANSPONDING = (("talk_group", ""), ("priority_1", "priority_1_"), ("priority_2", "priority_2_"))


def review_talk_groups(change: Change) -> Review:
    groups = reached(change)[0].select_related("customer", "home__site")
    for group in groups.prefetch_related("home__reservations"):
        yield group, list(check_talk_group(group))


def check_talk_group(group: TalkGroup) -> Iterator[Finding]:
    if group.group_id in ids.RESERVED_IDS:
        if group.site.reserved_ids:
            yield warning("id-range", group, f"The ID is {group.group_id}. {_RESERVED}", "group_id")
        else:
            yield group.reserved_fault()
    if not group.home.installed:
        message = f"Its home ({group.home}) is not installed yet, so its radios will hear nothing."
        yield warning("home-repeater", group, f"{message} Install it, or move the group.", "home")
    for kept in group.home.reservations.all():
        if group.group_id in kept.ids:
            message = f"{group.address} is among the IDs {kept}. Use another, or end that."
            yield error("id-taken", group, message, "group_id")


def check(plan: Plan, model: RadioModel) -> Iterator[Finding]:
    configuration = plan.configuration
    if configuration.coverage_area is None:
        message = f"The {model.name} needs a coverage area. Choose one."
        yield error("site-outside-coverage", configuration, message, "coverage_area")
    if configuration.channel_hold and Feature.CHANNEL_HOLD not in model.features:
        message = _lacks(model, Feature.CHANNEL_HOLD)
        yield error("model-feature", configuration, message, "channel_hold")
    if configuration.scan and plan.modes and not any(mode.scan for mode in plan.modes):
        message = "Scan is on, but no mode is in the scan list. Add one, or turn scan off."
        yield error("scan-list", configuration, message, "scan")
    for mode in plan.modes:
        groups = mode.talk_groups()
        yield from _talk_groups(plan, mode, groups)
        yield from _features(model, mode, groups)
        yield from _interconnect(mode, groups)
        yield from _blocks(plan, mode, groups["talk_group"])


def check_clone(plan: Plan) -> Iterator[Finding]:
    configuration = plan.configuration
    others = configuration.set_apart_from({"customer", "name", "model", "master"})
    for name in [field.name for field in others] + ["modes"] * bool(plan.modes):
        message = (
            f"It clones a master, so its {name} would not reach the radios. Remove one of the two."
        )
        yield error("model-feature", configuration, message, name)


def _talk_groups(plan: Plan, mode: Mode, groups: dict[str, TalkGroup]) -> Iterator[Finding]:
    normal, area = groups["talk_group"], plan.configuration.coverage_area
    if area and normal.home.site_id not in plan.covered:
        message = (
            f'"{normal}" is at "{normal.site}", which is not in the coverage area "{area}". '
            "Put the site in the area, or choose another area or talk group."
        )
        yield error("site-outside-coverage", mode, message, "talk_group")
    for role, group in groups.items():
        if not plan.may_use(group):
            message = (
                f'"{group}" belongs to {group.customer}. Use one of this customer\'s, or have its '
                "owner share it."
            )
            yield error("wrong-customer", mode, message, role)
        if group.home_id != normal.home_id:
            message = (
                f'"{group}" is homed on {group.home}, but "{normal}" on {normal.home}. '
                "A mode has one home: move a talk group, or give it a mode of its own."
            )
            yield error("same-home", mode, message, role)


def _features(model: RadioModel, mode: Mode, groups: dict[str, TalkGroup]) -> Iterator[Finding]:
    for role, feature in (("priority_2", Feature.PRIORITY_2), ("data", Feature.DATA)):
        if role in groups and feature not in model.features:
            yield error("model-feature", mode, _lacks(model, feature), role)
    if "data" in groups and mode.configuration.scan:
        message = "It has a data ID, and a radio that scans loses data calls. Turn scan off."
        yield warning("data-scan", mode, message, "scan")
    for role, prefix in _TRANSPONDING if mode.receive_only else ():
        if role in groups and "transpond" in mode.alerts(prefix):
            message = "It is receive-only, so it has no transmit ID to transpond with."
            yield warning("transpond", mode, f"{message} Turn transpond off.", f"{prefix}transpond")


def _lacks(model: RadioModel, feature: Feature) -> str:
    having = listing(each.name for each in families.of(model).models if feature in each.features)
    return f"The {model.name} has no {feature}. Remove it, or use a model that has: {having}."


def _interconnect(mode: Mode, groups: dict[str, TalkGroup]) -> Iterator[Finding]:
    normal = groups["talk_group"]
    sent = groups.get("transmit_group", normal)
    if not (normal.interconnect or sent.interconnect):
        return
    if not normal.home.interconnect:
        message = (
            f"It is an interconnect mode, but its home ({normal.home}) has no interconnect. "
            "Home the talk group on a repeater that has."
        )
        yield error("interconnect", mode, message, "talk_group")
    if sent != normal or mode.receive_only:
        field = "receive_only" if mode.receive_only else "transmit_group"
        message = f"An interconnect mode transmits on its receive ID. Remove {field}."
        yield error("interconnect", mode, message, field)
    for role in (each for each in ("priority_1", "priority_2") if groups.get(each) == normal):
        message = (
            "Its own talk group is a priority ID too. That match ends the radio's search before "
            "interconnect is engaged. Remove the priority ID."
        )
        yield warning("interconnect", mode, message, role)
    for role, prefix in _TRANSPONDING:
        if role in groups and "transpond" in mode.alerts(prefix):
            message = "An interconnect mode cannot transpond. Turn that off."
            yield error("interconnect", mode, message, f"{prefix}transpond")


def _blocks(plan: Plan, mode: Mode, normal: TalkGroup) -> Iterator[Finding]:
    if names := _strangers(plan, normal, block := mode.id_block("block")):
        message = f"The receive block {block[0]}-{block[-1]} also hears {names}."
        yield warning("block-overhears", mode, f"{message} Narrow the block.", "block_from")
    if names := _strangers(plan, normal, block := mode.id_block("transmit_inhibit")):
        message = (
            f"The transmit inhibit block {block[0]}-{block[-1]} also covers {names}, whose calls "
            "then lock these radios' PTT. Narrow the block, or move that ID."
        )
        yield warning("inhibit-overlap", mode, message, "transmit_inhibit_from")


def _strangers(plan: Plan, normal: TalkGroup, block: range) -> str:
    if not block:
        return ""
    others = (x for x in plan.homed[normal.home_id] if x.group_id in block and not plan.may_use(x))
    found = [(x.group_id, f'"{x}" of {x.customer} (ID {x.group_id})') for x in others]
    kept = (x for x in plan.reserved.get(normal.home_id, ()) if set(x.ids) & set(block))
    return listing(words for _, words in sorted(found + [(x.first_id, f"IDs {x}") for x in kept]))
