from contextlib import suppress
from typing import Any

from django.db import DatabaseError, migrations, models, transaction

SEARCHED = ("serial", "label")


def index_for_search(apps: Any, editor: Any) -> None:
    """Where PostgreSQL lacks pg_trgm, or may not add it, a search is only slower."""
    if editor.connection.vendor == "postgresql":
        with suppress(DatabaseError), transaction.atomic():
            editor.execute("CREATE EXTENSION IF NOT EXISTS pg_trgm")
            for column in SEARCHED:
                editor.execute(
                    f"CREATE INDEX radio_{column}_search ON fleet_radio "
                    f"USING gin (UPPER({column}::text) gin_trgm_ops)"
                )


def drop_search_indexes(apps: Any, editor: Any) -> None:
    for column in SEARCHED:
        editor.execute(f"DROP INDEX IF EXISTS radio_{column}_search")


class Migration(migrations.Migration):
    dependencies = [
        ("fleet", "0008_licenses"),
    ]

    operations = [
        migrations.AddIndex(
            model_name="radio",
            index=models.Index(
                models.F("id"),
                condition=models.Q(
                    models.Q(("settings", {}), _negated=True),
                    ("patterned__isnull", False),
                    _connector="OR",
                ),
                name="radio_with_own_values",
            ),
        ),
        migrations.AddIndex(
            model_name="radio",
            index=models.Index(
                models.F("id"),
                condition=models.Q(
                    ("interrupted", False),
                    models.Q(
                        models.Q(
                            ("patterned__isnull", True), ("written_settings", models.F("settings"))
                        ),
                        models.Q(
                            ("patterned__isnull", False),
                            ("written_settings", models.F("patterned")),
                        ),
                        _connector="OR",
                    ),
                    ("state", "in-service"),
                    _negated=True,
                ),
                name="radio_unsettled",
            ),
        ),
        migrations.AddIndex(
            model_name="radio",
            index=models.Index(
                condition=models.Q(
                    ("interrupted", False),
                    models.Q(
                        models.Q(
                            ("patterned__isnull", True), ("written_settings", models.F("settings"))
                        ),
                        models.Q(
                            ("patterned__isnull", False),
                            ("written_settings", models.F("patterned")),
                        ),
                        _connector="OR",
                    ),
                    ("state", "in-service"),
                    ("deleted_at", None),
                ),
                fields=["configuration", "written_digest"],
                name="radio_settled",
            ),
        ),
        migrations.AddIndex(
            model_name="radio",
            index=models.Index(
                models.F("interrupted"),
                condition=models.Q(("deleted_at", None)),
                name="radio_present",
            ),
        ),
        migrations.RunPython(index_for_search, drop_search_indexes),
    ]
