"""Writing and removing rows past Django's public interface. No other module does that."""

import json
from collections.abc import Callable, Iterator, Sequence
from functools import lru_cache, partial
from itertools import chain
from operator import attrgetter
from typing import Any

from django.db import DEFAULT_DB_ALIAS, connection, connections, models
from django.db.models.deletion import Collector

_MOST_PARAMETERS = 30_000


def insert(rows: Sequence[models.Model]) -> None:
    """As bulk_create, which spends most of its time on preparing the same few values again."""
    if not rows:
        return
    meta, quote = rows[0]._meta, connection.ops.quote_name
    fields: list[Any] = [each for each in meta.concrete_fields if not each.primary_key]
    head = f"INSERT INTO {quote(meta.db_table)} ({', '.join(quote(x.column) for x in fields)})"
    for start in range(0, len(rows), size := _MOST_PARAMETERS // len(fields)):
        batch = rows[start : start + size]
        for row in batch:
            row._prepare_related_fields_for_save("save")  # type: ignore[attr-defined]
        columns = [map(_preparing(x), map(attrgetter(x.attname), batch)) for x in fields]
        marks = ", ".join([f"({', '.join(['%s'] * len(fields))})"] * len(batch))
        with connection.cursor() as cursor:
            values = list(chain.from_iterable(zip(*columns, strict=True)))
            cursor.execute(f"{head} VALUES {marks} RETURNING id", values)
            for row, (pk,) in zip(batch, sorted(cursor.fetchall()), strict=True):
                row.pk, row._state.adding, row._state.db = pk, False, DEFAULT_DB_ALIAS


def _preparing(field: Any) -> Callable[[Any], Any]:
    if isinstance(field, models.JSONField):
        encode = (field.encoder or json.JSONEncoder)().encode
        return lambda value: None if value is None else "{}" if value == {} else encode(value)
    return lru_cache(None)(
        partial(field.get_db_prep_save, connection=connections[DEFAULT_DB_ALIAS])
    )


def withdraw(records: Sequence[models.Model]) -> None:
    """Remove rows of one model while others still point at them. Mend those before the commit."""
    if records:
        rows = type(records[0])._default_manager.filter(pk__in=[record.pk for record in records])
        rows._raw_delete(rows.db)


class _Thorough(Collector):
    def can_fast_delete(self, *args: Any, **options: Any) -> bool:
        return False


def deleted_with(record: models.Model) -> Iterator[models.Model]:
    """All that goes along with it, such as a site's repeaters."""
    collector = _Thorough(using=DEFAULT_DB_ALIAS)
    collector.collect([record])
    return (each for found in collector.data.values() for each in found if each != record)


def protecting(record: models.Model) -> list[Any]:
    """Those whose keys keep it from being deleted."""
    try:
        Collector(using=DEFAULT_DB_ALIAS).collect([record])
    except (models.ProtectedError, models.RestrictedError) as refusal:
        return list(refusal.args[1])
    return []
