"""No new record may get the number of a deleted one, or it would inherit that one's history."""

from django.apps import apps
from django.db import connection
from django.db.models import BigIntegerField, Max
from django.db.models.fields.json import KT
from django.db.models.functions import Cast

from records.models import Revision


def skip_used() -> None:
    """A recovery starts a table's numbers again, and so does SQLite when a migration copies it."""
    deleted = Revision.objects.filter(action="deleted").order_by()
    inner = deleted.filter(undo__has_key="pk").values_list(KT("undo__model"))
    tables = {each._meta.label_lower: each._meta.db_table for each in apps.get_models()}
    for label, last in (
        *deleted.values_list("kind").annotate(last=Max("record_id")),
        *inner.annotate(last=Max(Cast(KT("undo__pk"), BigIntegerField()))),
    ):
        if label in tables:
            _advance(tables[label], last)


def _advance(table: str, last: int) -> None:
    with connection.cursor() as cursor:
        if connection.vendor == "postgresql":
            cursor.execute(
                "SELECT setval(own, GREATEST(%s, pg_sequence_last_value(own))) "
                "FROM (SELECT pg_get_serial_sequence(%s, 'id')::regclass AS own) sequences",
                [last, table],
            )
            return
        cursor.execute(
            "UPDATE sqlite_sequence SET seq = MAX(seq, %s) WHERE name = %s", [last, table]
        )
        if not cursor.rowcount:
            cursor.execute("INSERT INTO sqlite_sequence VALUES (%s, %s)", [table, last])
