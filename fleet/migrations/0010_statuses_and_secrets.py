import re
from typing import Any

from django.db import migrations, models

import fleet.models.licenses

# The names that count as secrets from here on.
SECRET = re.compile(r"dbd_code|remote_wake|^dtmf2?\.(wakeup|code3)$|crypt.*key")


def hide_in_history(apps: Any, editor: Any) -> None:
    """A revision's `undo` keeps the values, so it can still be reverted."""
    revisions = apps.get_model("records", "Revision").objects
    for each in revisions.filter(changes__has_key="settings").iterator():
        sides = [side for side in each.changes["settings"] if isinstance(side, dict)]
        if keys := [(side, key) for side in sides for key in side if SECRET.search(key.casefold())]:
            for side, key in keys:
                side[key] = "(hidden)"
            each.save(update_fields=["changes"])


class Migration(migrations.Migration):
    dependencies = [
        ("fleet", "0009_large_fleets"),
        ("records", "0003_column_choices"),
    ]

    operations = [
        migrations.AddField(
            model_name="settinglist",
            name="has_secrets",
            field=models.BooleanField(null=True),
        ),
        migrations.AlterField(
            model_name="license",
            name="status",
            field=fleet.models.licenses.StandingField(
                choices=[
                    ("active", "Active"),
                    ("expired", "Expired"),
                    ("cancelled", "Cancelled"),
                    ("terminated", "Terminated"),
                    ("pending", "Pending termination or a legal decision"),
                    ("unknown", "Unknown"),
                ],
                default="active",
                max_length=10,
            ),
        ),
        migrations.RunPython(hide_in_history, migrations.RunPython.noop),
    ]
