"""A grid's rows into the database, with each fault at its cell and the impact told first."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from typing import Any

from django.db import transaction

from fleet.channel_plans import following
from fleet.grid import zone_cells
from fleet.grid.columns import SETTING, Column
from fleet.grid.rows import Reader, Row
from fleet.held import holding
from fleet.models import Channel, ChannelPlan, Configuration, DmrGroup, Mode, PlanEntry
from fleet.models.channels import save_channels
from fleet.values import zones
from records.changes import Change, change
from records.editing.impact import shared_changes
from records.findings import Finding, Refused, counted, each_once
from records.models import Revision, save_together
from records.twins import refuse_twin

Owner = Configuration | ChannelPlan
ANYTHING = object()  # As what is agreed to.
_CHANNEL_CELLS = {"name": "channel_name", "rx_hz": "rx", "tx_hz": "tx"}


def save(
    owner: Owner, columns: Sequence[Column], rows: Sequence[Row], agreed: Any
) -> dict[str, Any]:
    """Answers with `faults`, with an `impact` that is still to be agreed to, or with nothing."""
    records: list[Any] = []
    faults: list[dict[str, Any]] = []
    try:
        with change() as current:
            if owner.pk:
                owner = owner.reread()
            else:
                refuse_twin(owner)
            owner.save()
            zones_before, held = _zones(owner), _channels_by_zone(owner)
            reader = Reader(owner.customer, rows)
            faults = reader.faults
            records += _read(owner, columns, rows, reader)
            if reader.faults:
                raise Refused
            _store(owner, records)
            current.review()
            zoned = [line for line in _zones(owner) if line not in zones_before]
            zoned[:0] = _removed(held, _channels_by_zone(owner))
            if (impact := [*zoned, *_impact(current)]) and agreed not in (impact, ANYTHING):
                unfit = placed(unfit_entries(owner, records), records, columns)
                transaction.set_rollback(True)
                return {"impact": impact} | ({"marks": unfit} if unfit else {})
    except Refused as refused:
        return {"faults": faults + placed(refused.findings, records, columns)}
    return {}


def _zones(owner: Owner) -> list[str]:
    """What its radios get of its zones, and lose of their own channels, in words."""
    if isinstance(owner, ChannelPlan):
        return following.previews(owner)
    own = [zone_cells.in_words(owner)] if owner.zone_names and not owner.channel_plan_id else []
    return own + zone_cells.overridden(owner)


def _channels_by_zone(owner: Owner) -> dict[str, set[int]]:
    if isinstance(owner, ChannelPlan):
        rows = list(owner.entries.values_list("zone", "channel"))
    else:
        names = owner.zone_names.splitlines()
        stored = owner.modes.values_list("zone", "channel") if names else ()
        rows = [(zones.label(zone, names), channel) for zone, channel in stored]
    found = defaultdict(set)
    for zone, channel in rows:
        found[zone].add(channel)
    return found


def _removed(before: dict[str, set[int]], after: dict[str, set[int]]) -> list[str]:
    """A zone whose channels are in a new one has only been renamed."""
    fresh = set[int]().union(*(own for zone, own in after.items() if zone not in before))
    return [
        f'The zone "{zone}" is removed, with its {counted(len(own), "channel")}.'
        for zone, own in before.items()
        if zone and zone not in after and not own & fresh
    ]


def _read(
    owner: Owner, columns: Sequence[Column], rows: Sequence[Row], reader: Reader
) -> list[Any]:
    analog = any(each["key"] == "rx" for each in columns)
    left = {} if isinstance(owner, ChannelPlan) else {x.pk: x for x in owner.modes.all()}
    records = []
    for at, row in enumerate(rows):
        record: Any = left.pop(row["id"], None) if type(row.get("id")) is int else None
        if isinstance(owner, ChannelPlan):
            record = PlanEntry(plan=owner)
        else:
            record = record or Mode()
            record.configuration = owner
        if analog:
            record.channel = reader.channel(at, row)
        reader.fill(at, row, record, columns)
        records.append(record)
    if isinstance(owner, ChannelPlan) and any(each.zone for each in records):
        for at in (at for at, each in enumerate(records) if not each.zone):
            reader.fault(at, "zone", "Other rows are in zones, so this one needs a zone too.")
    return records


def _store(owner: Owner, records: list[Any]) -> None:
    channels = list({id(x.channel): x.channel for x in records if x.channel}.values())
    save_channels([each for each in channels if each.edited or each.hearing is not None])
    if isinstance(owner, ChannelPlan):
        for number, entry in enumerate(records, 1):
            entry.number = number
        owner.set_channels(
            [(each.channel, each.scan) for each in records], [x.zone for x in records]
        )
        return
    stored = dict(owner.modes.values_list("pk", "zone"))
    zone_cells.number(owner, records, stored)
    for mode in records:
        mode.channel = mode.channel  # A new one has its key only now.
    for mode in owner.modes.filter(pk__in=stored.keys() - {each.pk for each in records}):
        mode.delete()
    save_together(records)


def unfit_entries(owner: Owner, records: Sequence[Any]) -> list[Finding]:
    if isinstance(owner, ChannelPlan) and owner.pk:
        return list(following.taken_by_none(owner, records))
    return []


def _impact(current: Change) -> list[str]:
    own = Revision.objects.filter(batch=current.key, kind="fleet.dmrgroup", action="added")
    made = own.values("record_id")
    return [
        *(
            f"{counted(count, 'radio')} of {customer} will go out of date."
            for customer, count in sorted(current.outdated.items())
        ),
        *(
            f'The talk group "{now["name"]}" is made, with the ID {now["group_id"]}.'
            for now in DmrGroup.objects.filter(pk__in=made).values()
        ),
        *shared_changes(current),
        *holding.at_risk(current),
        *(each.message for each in current.fresh if each.rule == following.RULE),
        *(each.words for each in each_once(filter(_is_clash_on_a_repeater, current.fresh))),
    ]


def _is_clash_on_a_repeater(finding: Finding) -> bool:
    if finding.rule in ("id-clash", "id-in-radio", "all-call"):
        return isinstance(finding.record, Channel)
    return finding.rule == "tone-conflict" and bool(getattr(finding.record, "repeater_id", None))


def placed(
    findings: Iterable[Any], records: Sequence[Any], columns: Sequence[Column]
) -> list[dict[str, Any]]:
    """Each with its row and column, or with neither if it is about no row of this grid."""
    keys, rows = {each["key"] for each in columns}, dict[str, int]()
    if findings := list(findings):
        for at, record in reversed(list(enumerate(records))):
            rows |= {each.subject: at for each in (record, record.channel) if each}
    identities = {id(record): at for at, record in enumerate(records)}
    found = []
    for each in findings:
        row = identities.get(id(getattr(each, "record", None)), rows.get(each.subject))
        cell = _column(each, keys, columns[0]["key"]) if row is not None else None
        message = each.message if cell else f"{each.subject}: {each.message}"
        found.append({"row": row, "column": cell, "message": message, "severity": each.severity})
    return found


def _column(finding: Finding, keys: set[str], otherwise: str) -> str:
    name = finding.field.replace("settings.", SETTING).removesuffix("_from").removesuffix("_to")
    if finding.subject.startswith('Channel "'):
        name = _CHANNEL_CELLS.get(name, name)
    elif name == "channel":
        words = {"tone": "rx_tone", "receive-only": "tx", " FM,": "bandwidth"}
        name = next((key for word, key in words.items() if word in finding.message), "rx")
    return name if name in keys else otherwise
