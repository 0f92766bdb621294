"""Everything in one file, which opens on either database and in any later release.

It is a zip of `manifest.json` and one file for each table, with a JSON array on each line. The
manifest names the migrations that the rows are of, so that a later release can migrate them.
"""

import json
import zipfile
import zlib
from base64 import b64encode
from collections.abc import Iterator
from datetime import UTC, date, datetime, time
from itertools import islice
from pathlib import Path
from typing import Any

from django.apps import apps
from django.conf import settings
from django.core.exceptions import ValidationError
from django.core.management.color import no_style
from django.db import DataError, IntegrityError, connection, transaction
from django.db.migrations.executor import MigrationExecutor
from django.db.models import BinaryField, CharField, JSONField, TextField

from fleetplug import datafolder, postgresql
from records.files import unreadable
from records.findings import Refused, counted, error

FORMAT = 1
_MARK = (
    "last-backup"  # In the data folder. Its time is that of the last backup, wherever that went.
)
# What a first start makes by itself, and a backup may replace: at most this many rows.
_FIRST_START = {"staff.user": 1, "programming.bench": 100, "programming.chirpcatalog": 100}
_FIRST_START["fleet.shopequipment"] = 100


def _ours(app: str) -> bool:
    return app in ("records", "sites", "fleet", "programming", "dispatch", "staff")


def _tables(registry: Any) -> dict[str, Any]:
    models = registry.get_models(include_auto_created=True)
    # Users have roles, so their links to Django's groups and permissions are empty.
    unused = ("staff.user_groups", "staff.user_user_permissions")
    return {
        m._meta.label_lower: m
        for m in models
        if _ours(m._meta.app_label) and m._meta.label_lower not in unused
    }


def _encoded(value: Any) -> str:
    if isinstance(value, bytes | memoryview):
        return b64encode(value).decode()
    return value.isoformat() if isinstance(value, date | time) else str(value)


def _decoded(field: Any, value: Any) -> Any:
    """What JSON holds by itself is not parsed again, since a column may tidy what it parses."""
    as_is = isinstance(field, CharField | TextField | JSONField)
    return value if as_is else field.to_python(value)


def write(target: Path) -> str:
    """Returns words for what it holds."""
    datafolder.refuse_own_file(target)
    if (target := target.resolve()).is_dir():
        raise Refused(error("invalid", str(target), "It is a folder. Name a file in it."))
    if not target.parent.is_dir():
        message = f"There is no folder {target.parent}. Make it, or choose another."
        raise Refused(error("invalid", str(target), message))
    with (
        datafolder.whole_file(target) as partial,
        zipfile.ZipFile(partial, "w", zipfile.ZIP_DEFLATED) as archive,
        connection.cursor() as cursor,
        postgresql.kept_alive(),
    ):
        # One moment's data, with no lock that would hold a job up.
        cursor.execute(
            "BEGIN" + " ISOLATION LEVEL REPEATABLE READ" * (connection.vendor != "sqlite")
        )
        try:
            tables = {
                label: _write(archive, label, model) for label, model in _tables(apps).items()
            }
        finally:
            cursor.execute("ROLLBACK")
        graph = MigrationExecutor(connection).loader.graph
        nodes = [key for key in graph.leaf_nodes() if _ours(key[0])]
        manifest = {"format": FORMAT, "migrations": nodes, "tables": tables}
        archive.writestr("manifest.json", json.dumps(manifest))
    (settings.DATA_DIR / _MARK).touch()
    return _sizes(tables)


def last_made() -> datetime | None:
    mark = settings.DATA_DIR / _MARK
    return datetime.fromtimestamp(mark.stat().st_mtime, UTC) if mark.exists() else None


def _write(archive: zipfile.ZipFile, label: str, model: Any) -> dict[str, Any]:
    columns, count = [field.attname for field in model._meta.concrete_fields], 0
    with archive.open(f"{label}.jsonl", "w", force_zip64=True) as file:
        for row in (
            model._base_manager.order_by("pk").values_list(*columns).iterator(_at_once(model))
        ):
            file.write(json.dumps(row, default=_encoded).encode() + b"\n")
            count += 1
    return {"columns": columns, "rows": count}


def _at_once(model: Any) -> int:
    """So many rows are held in memory. One image can have megabytes."""
    return 1 if any(isinstance(each, BinaryField) for each in model._meta.fields) else 500


def _sizes(tables: dict[str, Any]) -> str:
    radios, images = (tables[label]["rows"] for label in ("fleet.radio", "programming.image"))
    return f"{counted(radios, 'radio')}, {counted(images, 'image')} and all else"


def read(source: Path) -> str:
    """Into an empty database, which is left at the backup's migrations."""
    try:
        with zipfile.ZipFile(source) as archive, postgresql.unhurried():
            manifest = json.loads(archive.read("manifest.json"))
            _fill(archive, manifest, _registry_at(manifest, str(source)))
    except (
        zipfile.BadZipFile,
        zlib.error,
        EOFError,
        RuntimeError,  # Encrypted, or packed in a way that Python cannot read.
        KeyError,
        TypeError,
        ValueError,
        ValidationError,
        IntegrityError,
        DataError,
    ):
        message = "This is no Fleetplug backup, or it is damaged. Nothing was brought in."
        raise unreadable(str(source), message) from None
    return _sizes(manifest["tables"])


def is_empty() -> bool:
    """Whether the database holds no more than a first start makes."""
    present = connection.introspection.table_names()
    return not any(
        model._base_manager.count() > _FIRST_START.get(label, 0)
        for label, model in _tables(apps).items()
        if model._meta.db_table in present
    )


def _registry_at(manifest: dict[str, Any], name: str) -> Any:
    """Bring the empty database to the backup's migrations, and return the models as of then."""
    executor = MigrationExecutor(connection)
    targets = [(app, migration) for app, migration in manifest["migrations"]]
    if manifest["format"] != FORMAT or any(key not in executor.loader.graph for key in targets):
        raise unreadable(name, "It is of a newer Fleetplug. Upgrade this one.")
    if not is_empty():
        message = (
            "It is not empty. Set FLEETPLUG_DATA to a new folder, or DATABASE_URL to a new "
            "database."
        )
        raise Refused(error("conflict", "This installation", message))
    for target in targets:
        MigrationExecutor(connection).migrate([target])
    return executor.loader.project_state(targets).apps


def _fill(archive: zipfile.ZipFile, manifest: dict[str, Any], registry: Any) -> None:
    tables = _tables(registry)
    with transaction.atomic(), connection.cursor() as cursor:
        for label in _FIRST_START.keys() & tables.keys():
            tables[label]._base_manager.all().delete()
        for label, model in tables.items():
            rows = _rows(archive, label, model, manifest["tables"][label]["columns"])
            while batch := list(islice(rows, _at_once(model))):
                model._base_manager.bulk_create(batch)
            if model._base_manager.count() != manifest["tables"][label]["rows"]:
                raise ValueError(label)
        for statement in connection.ops.sequence_reset_sql(no_style(), list(tables.values())):
            cursor.execute(statement)


def _rows(archive: zipfile.ZipFile, label: str, model: Any, columns: list[str]) -> Iterator[Any]:
    fields = {field.attname: field for field in model._meta.concrete_fields}
    for field in fields.values():
        field.auto_now_add = False  # These models are the migrations' copies, not the real ones.
    with archive.open(f"{label}.jsonl") as file:
        for line in file:
            values = zip(columns, json.loads(line), strict=True)
            yield model(**{name: _decoded(fields[name], value) for name, value in values})
