"""Rules for the zones and banks of a configuration's own modes."""

from collections import Counter
from collections.abc import Iterable, Iterator

from fleet import families
from fleet.catalog import RadioModel, Zoning
from fleet.models import Configuration, Mode
from fleet.plans import Plan
from fleet.values import zones
from records.changes import MOST_KEYS, Change
from records.findings import ERROR, WARNING, Finding, counted, error, finding, refuse_errors


def check(plan: Plan, model: RadioModel) -> Iterator[Finding]:
    own, names = plan.configuration, plan.configuration.zone_names.splitlines()
    yield from _doubled(own, plan.modes, WARNING)
    if not model.driver and families.of(model).lists_models:
        return  # Nothing is known of its model yet.
    if names and not model.zoning:
        message = f"The {model.name} has no zones or banks. Remove their names."
        yield error("model-feature", own, message, "zone_names")
        return
    zoning = model.zoning or Zoning()
    for mode in plan.modes:
        yield from _place(mode, model, zoning, names)
    sizes = Counter(zones.position(each.zone, names) for each in plan.modes)
    for count, most, what in (
        (len(names), zoning.most, zoning.noun),
        (len(plan.modes), zoning.channels, "channel"),
        (0 if zoning.banks else max(sizes.values(), default=0), zoning.size, "channels in a zone"),
    ):
        if names and 0 < most < count:
            room = f"{most} {what}" if " " in what else counted(most, what)
            message = f"The {model.name} has room for {room}, and this has {count}. Remove some."
            yield error("mode-count", own, message, "zone_names")


def _place(mode: Mode, model: RadioModel, zoning: Zoning, names: list[str]) -> Iterator[Finding]:
    if mode.banks and not zoning.banks:
        yield error("model-feature", mode, f"The {model.name} has no banks. Remove it.", "banks")
    elif (bank := max(zones.parse_banks(mode.banks), default=0)) > len(names):
        message = f"Its configuration names no bank {bank}. Add that under Options, or change this."
        yield error("unknown-name", mode, message, "banks")
    elif names and not 1 <= (zones.position(mode.zone, names) or 0) <= len(names):
        message = f'Its configuration has no single zone "{mode.zone}". Name one that it has.'
        yield error("unknown-name", mode, message, "zone")


def _doubled(own: Configuration, modes: Iterable[Mode], severity: str) -> Iterator[Finding]:
    """A zone has several spellings, so the database cannot tell that two modes have one place."""
    taken: dict[tuple[int, str, int], Mode] = {}
    for mode in modes:
        place = zones.order(mode.zone, mode.number, own.zone_names.splitlines())
        if (other := taken.setdefault(place, mode)) is not mode:
            message = (
                f'"{other.channel}" has number {mode.number} in that zone too, since zone '
                f'"{mode.zone or 1}" and zone "{other.zone or 1}" are the same. Renumber one.'
            )
            if "" in (mode.zone, other.zone):
                message = (
                    f'"{other.channel}" has number {mode.number} in the first zone too, since a '
                    "channel with no zone is in the first. Renumber one of them."
                )
            yield finding(severity, "mode-count", mode, message, "number")


def refuse_doubled(change: Change) -> None:
    """As they are entered. Those that an earlier release stored only get a warning."""
    if change.keeps_errors or not change.touched(Mode):
        return
    moved = change.changed(Mode, "zone", "number")
    owners = {now["configuration_id"] for _, now in change.edits(Mode) if now["id"] in moved}
    zoned = Mode.objects.exclude(zone="").values("configuration")
    chosen = Configuration.objects.filter(pk__in=zoned).prefetch_related("modes")
    for each in chosen if len(owners) > MOST_KEYS else chosen.filter(pk__in=owners):
        if each.pk in owners:
            refuse_errors(_doubled(each, each.modes.all(), ERROR))
