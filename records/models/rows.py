"""Writing and removing rows in plain SQL, and finding those that depend on one."""

import json
from collections.abc import Callable, Iterator, Sequence
from functools import lru_cache, partial
from itertools import chain
from operator import attrgetter
from typing import Any

from django.db import DEFAULT_DB_ALIAS, connection, connections, models

_MOST_PARAMETERS = 30_000


def insert(rows: Sequence[models.Model]) -> None:
    """As bulk_create, which takes three times as long: it prepares the same few values again."""
    if not rows:
        return
    meta, quote = rows[0]._meta, connection.ops.quote_name
    fields: list[Any] = [each for each in meta.concrete_fields if not each.primary_key]
    head = f"INSERT INTO {quote(meta.db_table)} ({', '.join(quote(x.column) for x in fields)})"
    for start in range(0, len(rows), size := _MOST_PARAMETERS // len(fields)):
        batch = rows[start : start + size]
        for field in (each for each in fields if each.is_relation):
            for row in (each for each in batch if getattr(each, field.attname) is None):
                if other := field.get_cached_value(row, None):  # It has had a key only since.
                    setattr(row, field.name, other)
        columns = [map(_preparing(x), map(attrgetter(x.attname), batch)) for x in fields]
        marks = ", ".join([f"({', '.join(['%s'] * len(fields))})"] * len(batch))
        with connection.cursor() as cursor:
            values = list(chain.from_iterable(zip(*columns, strict=True)))
            cursor.execute(f"{head} VALUES {marks} RETURNING id", values)
            for row, (pk,) in zip(batch, sorted(cursor.fetchall()), strict=True):
                row.pk, row._state.adding, row._state.db = pk, False, DEFAULT_DB_ALIAS


def update(rows: Sequence[models.Model], columns: Sequence[str]) -> None:
    """As bulk_update, which spends seconds on building its query."""
    meta, quote = rows[0]._meta, connection.ops.quote_name
    fields: list[Any] = [meta.get_field(name) for name in (*columns, "id")]
    values = [map(_preparing(x), map(attrgetter(x.attname), rows)) for x in fields]
    setting = ", ".join(f"{quote(each.column)} = %s" for each in fields[:-1])
    with connection.cursor() as cursor:
        statement = f"UPDATE {quote(meta.db_table)} SET {setting} WHERE id = %s"
        cursor.executemany(statement, list(zip(*values, strict=True)))


def _preparing(field: Any) -> Callable[[Any], Any]:
    if isinstance(field, models.JSONField):
        encode = (field.encoder or json.JSONEncoder)().encode
        return lambda value: None if value is None else "{}" if value == {} else encode(value)
    return lru_cache(None)(
        partial(field.get_db_prep_save, connection=connections[DEFAULT_DB_ALIAS])
    )


def withdraw(records: Sequence[models.Model]) -> None:
    """Remove rows of one model while others still point at them. Mend those before the commit."""
    for start in range(0, len(records), _MOST_PARAMETERS):
        keys = [each.pk for each in records[start : start + _MOST_PARAMETERS]]
        table = connection.ops.quote_name(records[0]._meta.db_table)
        with connection.cursor() as cursor:
            cursor.execute(
                f"DELETE FROM {table} WHERE id IN ({', '.join(['%s'] * len(keys))})", keys
            )


def _dependents(model: Any, keys: Any, *ways: Any) -> Iterator[models.QuerySet[Any]]:
    """The rows that point at those keys, and are dealt with in one of these ways."""
    for link in model._meta.get_fields(include_hidden=True):
        if link.auto_created and not link.concrete and getattr(link, "on_delete", None) in ways:
            yield link.related_model._base_manager.filter(**{f"{link.field.name}__in": keys})


def _cascade(model: Any, keys: Any) -> Iterator[models.QuerySet[Any]]:
    for rows in _dependents(model, keys, models.CASCADE):
        if rows:
            yield rows
            yield from _cascade(rows.model, rows.values("pk"))


def deleted_with(record: models.Model) -> Iterator[models.Model]:
    """All that goes along with it, such as a site's repeaters."""
    return iter(dict.fromkeys(chain.from_iterable(_cascade(type(record), [record.pk]))))


def protecting(record: models.Model) -> list[Any]:
    """Those whose keys keep it from being deleted."""
    going: list[tuple[Any, Any]] = [(type(record), [record.pk])]
    going += ((rows.model, rows.values("pk")) for rows in _cascade(*going[0]))
    users = (rows for each in going for rows in _dependents(*each, models.PROTECT))
    return list(dict.fromkeys(chain.from_iterable(users)))
