"""Puts a row in every table and a value in every column, or prints all rows. Nothing is listed by
name, so that a new table or column cannot be missed.

python -m tests.fleetplug.every_column [fill]
"""

import random
import sys
from contextlib import suppress
from datetime import UTC, date, datetime
from decimal import Decimal

from django.apps import apps
from django.core.exceptions import ValidationError
from django.db import IntegrityError, transaction

from fleetplug.cli import installation

VALUES = {
    "BigIntegerField": 2**40,
    "BinaryField": bytes(range(256)),
    "BooleanField": True,
    "CharField": 'é"\\\n= ',
    "DateField": date(2026, 2, 28),
    "DateTimeField": datetime(2026, 2, 28, 23, 59, 58, 123456, UTC),
    "DecimalField": Decimal("1.5"),
    "FloatField": 0.1 + 0.2,
    "IntegerField": 1,
    "JSONField": {"b": [1, None, "é"], "a": 0.1},
    "TextField": " two\r\nlines, 📻 ",
}
# For the kinds of column that take only text of their own.
OWN = {"MasterField": "size 16\nidentify 0000 AB010203\ncopy 0008 CD", "PositionsField": "5, 7-9"}
OWN |= {"OwnPowerField": "5"}
OWN |= {"OwnFieldsField": {"Tag": "é"}, "BanksField": "1, 3", "ZoneNamesField": "\nGuards\n"}
# Django's own, which hold nothing of a dealer's.
NOT_OURS = ("admin", "auth", "axes", "contenttypes", "sessions")


def tables():
    return [
        model
        for model in apps.get_models(include_auto_created=True)
        if not any(
            each._meta.app_label in NOT_OURS
            for each in (model, *(f.related_model for f in model._meta.fields if f.is_relation))
        )
    ]


def candidates(field, key):
    """The first is the hardest to carry. The others are for when a constraint forbids it."""
    if field.is_relation:
        return [candidates(field.target_field, 1)[0], *[None] * field.null]
    kind = field.get_internal_type()
    if field.primary_key:
        return [str(key) if kind == "CharField" else key]
    found = [f"{key}{VALUES[kind]}"[: field.max_length] if "Char" in kind else VALUES[kind]]
    limits = [x for x in getattr(field.model, "limits", ()) if x.field == field.name]
    found = [min(each.low + each.step * (key - 1), each.high) for each in limits] or found
    return [OWN.get(type(field).__name__, found[0]), field.get_default()]


def fill(model):
    """Rows are drawn until each column has a value in one of them."""
    dice, key = random.Random(1), 1
    empty = {each.attname for each in model._meta.concrete_fields}
    for attempt in range(20_000):
        options = {each.attname: candidates(each, key) for each in model._meta.concrete_fields}
        row = {name: dice.choice(x) if attempt else x[0] for name, x in options.items()}
        if filled := {name for name in empty if row[name] not in (None, "")}:
            with suppress(IntegrityError, ValidationError), transaction.atomic():
                model._base_manager.bulk_create([model(**row)])
                empty, key = empty - filled, key + 1
        if not empty:
            return
    raise AssertionError(f"{model} got no value in {empty}")


if __name__ == "__main__":
    with installation.opened(installation.Needs.DATABASE), transaction.atomic():
        for table in tables():
            if sys.argv[1:]:
                fill(table)
            rows = list(table._base_manager.order_by("pk").values())
            for column in rows[0]:
                values = [row[column] for row in rows]
                values = [sorted(x.items()) if isinstance(x, dict) else x for x in values]
                print(table._meta.label, column, ascii(values))
