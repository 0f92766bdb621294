"""Fills in the columns that keep a record's own time, from how things stand at the upgrade."""

from datetime import timedelta
from typing import Any

from django.db import migrations
from django.db.models import OuterRef, Subquery, Value
from django.db.models.functions import Coalesce


def stamp(apps: Any, schema_editor: Any) -> None:
    radios = apps.get_model("fleet", "Radio")._base_manager
    own = radios.filter(pk=OuterRef("radio"))

    def columns(**paths: str) -> dict[str, Any]:
        return {
            name: Coalesce(Subquery(own.values(path)), Value("")) for name, path in paths.items()
        }

    shared = {"label": "label", "model": "configuration__model"}
    shared["customer_name"] = "configuration__customer__name"
    apps.get_model("fleet", "ServiceRecord")._base_manager.update(**columns(**shared))
    apps.get_model("programming", "Task")._base_manager.update(
        **columns(serial="serial", configuration_name="configuration__name", **shared)
    )
    configurations = apps.get_model("fleet", "Configuration")._base_manager
    owner = configurations.filter(pk=OuterRef("configuration")).values("customer")
    radios.exclude(written_digest="").update(written_for=Subquery(owner))


def group_history(apps: Any, schema_editor: Any) -> None:
    """Revisions that follow each other at once, from one source, are taken for one save."""
    revisions = apps.get_model("records", "Revision")._base_manager
    runs: list[list[int]] = []
    last = last_at = None
    rows = revisions.order_by("pk").values_list("pk", "at", "user", "via", "kind", "record_id")
    for pk, at, user, via, *record in rows.iterator():
        source = (user, via, record if via in ("admin", "REST") else None)
        if source != last or at - last_at > timedelta(seconds=1):
            runs.append([pk, pk])
        runs[-1][1], last, last_at = pk, source, at
    for first, final in runs:
        revisions.filter(pk__range=(first, final)).update(batch=str(first))


class Migration(migrations.Migration):
    dependencies = [
        ("fleet", "0003_radio_life"),
        ("programming", "0003_radio_life"),
        ("records", "0002_radio_life"),
    ]

    operations = [
        migrations.RunPython(stamp, migrations.RunPython.noop),
        migrations.RunPython(group_history, migrations.RunPython.noop),
    ]
