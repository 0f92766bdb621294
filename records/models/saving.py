"""Checking and saving many records of one model at once."""

from collections import defaultdict
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

from django.db import models
from django.utils import timezone

from records.changes import Change, change
from records.findings import Finding, refuse_errors
from records.models.revising import editable
from records.models.rows import insert, withdraw

if TYPE_CHECKING:
    from records.models.record import Record

_BATCH = 2_000


def faults(records: Sequence["Record"]) -> list[Finding]:
    """What the constraints would say to saving these records, in a rule's words."""
    edited = {id(each) for each in records if each.edited}
    own = {id(each): list(each.own_faults()) for each in records if id(each) in edited}
    stored = _holders([each for each in records if own.get(id(each)) == []])
    found: list[Finding] = []
    holders: dict[tuple[Any, ...], Record] = {}
    keys = {record.pk for record in records}
    for record in sorted(records, key=lambda record: id(record) in edited):
        found += own.get(id(record), ())
        for constraint, key in () if own.get(id(record)) else record._unique_keys():
            holder = holders.setdefault(tuple(key.items()), record)
            other = stored.get(tuple(key.items()))
            if holder is record and other and other.pk not in keys:
                holder = other
            if holder is not record:
                found.append(record.clash(constraint, holder, records))
    return found


def _holders(records: Sequence["Record"]) -> dict[tuple[Any, ...], "Record"]:
    """The stored records that may have a unique value that one of these is to get."""
    found: dict[tuple[Any, ...], Record] = {}
    for start in range(0, len(records), _BATCH):
        wanted: dict[str, list[dict[str, Any]]] = defaultdict(list)
        for record in records[start : start + _BATCH]:
            for constraint, key in record._unique_keys():
                if not key.items() <= record.stored.items():
                    wanted[constraint.name].append(key)
        for each in (x for x in records[0]._meta.constraints if x.name in wanted):
            columns = {
                name: {key[name] for key in wanted[each.name]} for name in wanted[each.name][0]
            }
            rows = type(records[0])._default_manager.filter(
                getattr(each, "condition", None) or models.Q(),
                **{f"{name}__in": values for name, values in columns.items()},
            )
            found |= {tuple((x, getattr(row, x)) for x in columns): row for row in rows}
    return found


def save_together(records: Sequence["Record"]) -> None:
    """They may trade unique values, as two modes trade numbers."""
    edited = [record for record in records if record.edited]
    moved = [
        record
        for record in edited
        if record.pk
        and any(not key.items() <= record.stored.items() for _, key in record._unique_keys())
    ]
    with change() as current:
        refuse_errors(faults(records))
        if len(moved) > 1:
            # SQLite cannot defer a unique constraint, but both databases defer foreign keys. So
            # the rows step out together, and come back under the same primary keys.
            withdraw(moved)
            type(moved[0])._default_manager.bulk_create(moved)
        singly = [each for each in edited if each.saved_singly]
        together = [each for each in edited if not each.saved_singly]
        for record in sorted(singly, key=lambda record: record.pk is None):
            record._write()
        save_in_bulk(together)
        for record in together:
            current.touch(record)
            record._note_stored()


def save_in_bulk(records: Sequence["Record"]) -> None:
    """Their faults are ruled out. The caller touches those that a rule relates to others."""
    edited = [record for record in records if record.edited]
    with change() as current:
        for start in range(0, len(edited), _BATCH):
            batch, now = edited[start : start + _BATCH], timezone.now()
            for record in batch:
                record.modified_at = now
            rows: Any = type(batch[0])._default_manager
            rows.bulk_create(
                [each for each in batch if each.pk],
                update_conflicts=True,
                unique_fields=["id"],
                update_fields=[*batch[0].columns().keys() - {"id"}, "modified_at"],
            )
            insert([each for each in batch if not each.pk])
            _name_related(current, batch)
            revisions = [x._revision(current, "changed" if x.stored else "added") for x in batch]
            for revision in revisions:
                revision.at = now
            insert(revisions)
            if batch[0].inside:
                outer = {getattr(each, each.inside) for each in batch}
                rows = type(next(iter(outer)))._default_manager
                rows.filter(pk__in=[each.pk for each in outer]).update(modified_at=now)


def _name_related(current: Change, records: Sequence["Record"]) -> None:
    """Saves the revisions a query for each record that is pointed at."""
    for field in (each for each in editable(type(records[0])) if each.is_relation):
        for other in filter(None, (field.get_cached_value(each, None) for each in records)):
            if (key := (field.related_model, other.pk)) not in current.names:
                current.names[key] = str(other)
