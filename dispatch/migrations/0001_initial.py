import django.db.models.deletion
import django.utils.timezone
from django.db import migrations, models

import records.fields


class Migration(migrations.Migration):
    initial = True

    dependencies = []

    operations = [
        migrations.CreateModel(
            name="Board",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "modified_at",
                    models.DateTimeField(
                        db_index=True, default=django.utils.timezone.now, editable=False
                    ),
                ),
                ("name", records.fields.LineField(max_length=100)),
                (
                    "console",
                    models.IntegerField(default=1, help_text="With MSK, the modem's own: 1-15."),
                ),
                (
                    "tags",
                    records.fields.NotesField(
                        blank=True,
                        default="In service\nLoading\nLeaving plant\nAt job\nUnloading\nFinished\nLeaving job\nAt plant\nOut of service\nDispatch request",
                        help_text="Ten lines: statuses 1 to 9, then 0.",
                        verbose_name="status tags",
                    ),
                ),
                (
                    "canned",
                    records.fields.NotesField(
                        blank=True,
                        help_text="Up to six lines, of up to 64 characters.",
                        verbose_name="canned messages",
                    ),
                ),
                ("signaling", models.CharField(default="dtmf", editable=False, max_length=4)),
                ("connected_at", models.DateTimeField(editable=False, null=True)),
            ],
            options={
                "ordering": ["name"],
                "constraints": [
                    models.UniqueConstraint(fields=("name",), name="board_name_once"),
                    models.CheckConstraint(
                        condition=models.Q(("console__range", (1, 15))), name="board_console_range"
                    ),
                ],
            },
        ),
        migrations.CreateModel(
            name="Call",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "vehicle",
                    models.CharField(help_text="A number, or for a page a group.", max_length=5),
                ),
                ("kind", models.CharField(max_length=20)),
                ("status", models.IntegerField(null=True)),
                ("delay_min", models.IntegerField(default=0)),
                ("console", models.IntegerField(null=True)),
                ("logged_at", models.DateTimeField(default=django.utils.timezone.now)),
                ("text", models.CharField(blank=True, max_length=64)),
                ("user", models.CharField(blank=True, max_length=150)),
                (
                    "state",
                    models.CharField(
                        blank=True,
                        help_text="Of a page: queued, sent, acknowledged, refused or not sent.",
                        max_length=12,
                    ),
                ),
                (
                    "board",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="calls",
                        to="dispatch.board",
                    ),
                ),
            ],
            options={
                "ordering": ["-id"],
                "indexes": [
                    models.Index(
                        fields=["board", "vehicle"], name="dispatch_ca_board_i_500555_idx"
                    ),
                    models.Index(fields=["state"], name="dispatch_ca_state_c80647_idx"),
                ],
            },
        ),
        migrations.CreateModel(
            name="Vehicle",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "modified_at",
                    models.DateTimeField(
                        db_index=True, default=django.utils.timezone.now, editable=False
                    ),
                ),
                ("number", models.IntegerField()),
                ("driver", records.fields.LineField(blank=True, max_length=100)),
                (
                    "color",
                    models.CharField(
                        blank=True,
                        choices=[
                            ("red", "Red"),
                            ("orange", "Orange"),
                            ("gold", "Gold"),
                            ("green", "Green"),
                            ("blue", "Blue"),
                            ("purple", "Purple"),
                        ],
                        max_length=6,
                    ),
                ),
                ("notes", records.fields.NotesField(blank=True)),
                ("status", models.IntegerField(editable=False, null=True)),
                ("since", models.DateTimeField(editable=False, null=True)),
                ("arrived_at", models.DateTimeField(editable=False, null=True)),
                ("requested_at", models.DateTimeField(editable=False, null=True)),
                ("emergency_at", models.DateTimeField(editable=False, null=True)),
                ("latitude", models.FloatField(editable=False, null=True)),
                ("longitude", models.FloatField(editable=False, null=True)),
                ("knots", models.FloatField(editable=False, null=True)),
                ("fix_at", models.DateTimeField(editable=False, null=True)),
                (
                    "board",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="vehicles",
                        to="dispatch.board",
                    ),
                ),
            ],
            options={
                "ordering": ["board_id", "number"],
                "constraints": [
                    models.UniqueConstraint(fields=("board", "number"), name="vehicle_once"),
                    models.CheckConstraint(
                        condition=models.Q(("number__range", (0, 65534))),
                        name="vehicle_number_range",
                    ),
                ],
            },
        ),
    ]
