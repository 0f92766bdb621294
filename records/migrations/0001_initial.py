import django.utils.timezone
from django.db import migrations, models


class Migration(migrations.Migration):
    initial = True

    dependencies = []

    operations = [
        migrations.CreateModel(
            name="Revision",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("kind", models.CharField(max_length=50)),
                ("record_id", models.BigIntegerField()),
                ("subject", models.TextField()),
                (
                    "action",
                    models.CharField(
                        choices=[
                            ("added", "added"),
                            ("changed", "changed"),
                            ("deleted", "deleted"),
                        ],
                        max_length=7,
                    ),
                ),
                ("changes", models.JSONField(help_text="For each field, [before, after].")),
                ("user", models.CharField(blank=True, max_length=150)),
                ("via", models.CharField(max_length=200)),
                (
                    "at",
                    models.DateTimeField(
                        db_index=True, default=django.utils.timezone.now, verbose_name="when"
                    ),
                ),
            ],
            options={
                "verbose_name": "change",
                "verbose_name_plural": "history",
                "ordering": ["-id"],
                "indexes": [
                    models.Index(fields=["kind", "record_id"], name="records_rev_kind_46249d_idx")
                ],
            },
        ),
        migrations.CreateModel(
            name="StoredFinding",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("kind", models.CharField(max_length=50)),
                ("record_id", models.BigIntegerField()),
                ("rule", models.CharField(max_length=50)),
                ("severity", models.CharField(max_length=10)),
                ("subject", models.TextField()),
                ("message", models.TextField()),
                ("field", models.CharField(blank=True, max_length=50)),
            ],
            options={
                "verbose_name": "finding",
                "ordering": ["severity", "subject", "rule", "id"],
                "indexes": [
                    models.Index(fields=["kind", "record_id"], name="records_sto_kind_09c5c0_idx")
                ],
            },
        ),
    ]
