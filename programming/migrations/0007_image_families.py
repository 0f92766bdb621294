from typing import Any

from django.db import migrations, models

import programming.models.images


def name_families(apps: Any, schema_editor: Any) -> None:
    """There were two, and only CHIRP's images had a header that names a driver."""
    images = apps.get_model("programming", "Image").objects
    images.update(family="esp")
    images.filter(header__has_key="driver").update(family="chirp")


class Migration(migrations.Migration):
    dependencies = [("programming", "0006_proposed_samples")]

    operations = [
        migrations.AddField(
            model_name="image",
            name="family",
            field=models.CharField(blank=True, default="", max_length=40),
        ),
        migrations.AlterField(
            model_name="blob", name="data", field=programming.models.images.CompressedField()
        ),
        migrations.RunPython(name_families, migrations.RunPython.noop),
    ]
