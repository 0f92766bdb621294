import django.db.models.deletion
import django.utils.timezone
from django.db import migrations, models

import records.fields


class Migration(migrations.Migration):
    initial = True

    dependencies = [
        ("fleet", "0001_initial"),
    ]

    operations = [
        migrations.CreateModel(
            name="Bench",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("name", records.fields.LineField(max_length=100, unique=True)),
                ("seen_at", models.DateTimeField(editable=False, null=True)),
                ("detected", models.JSONField(default=list, editable=False)),
            ],
            options={
                "verbose_name_plural": "benches",
                "ordering": ["name"],
            },
        ),
        migrations.CreateModel(
            name="Blob",
            fields=[
                ("sha256", models.CharField(max_length=64, primary_key=True, serialize=False)),
                ("data", models.BinaryField()),
            ],
        ),
        migrations.CreateModel(
            name="ChirpCatalog",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("signature", models.CharField(max_length=64, unique=True)),
                ("entries", models.JSONField()),
            ],
        ),
        migrations.CreateModel(
            name="Image",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "kind",
                    models.CharField(
                        choices=[
                            ("backup", "Backup"),
                            ("written", "Written and verified"),
                            ("unconfirmed", "Found on the cable, unconfirmed"),
                            ("uploaded", "Uploaded"),
                        ],
                        max_length=12,
                    ),
                ),
                ("model", models.CharField(max_length=100)),
                ("header", models.JSONField(default=dict)),
                (
                    "digest",
                    models.CharField(
                        blank=True,
                        help_text="Of the personality in it, if that is known.",
                        max_length=64,
                    ),
                ),
                ("lineage", models.IntegerField(null=True)),
                ("created_at", models.DateTimeField(auto_now_add=True)),
                (
                    "blob",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="programming.blob",
                    ),
                ),
                (
                    "radio",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="images",
                        to="fleet.radio",
                    ),
                ),
            ],
            options={
                "ordering": ["-id"],
            },
        ),
        migrations.CreateModel(
            name="Job",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "action",
                    models.CharField(
                        choices=[
                            ("program", "program"),
                            ("verify", "verify"),
                            ("read", "read"),
                            ("restore", "restore"),
                            ("test", "test"),
                            ("console", "console"),
                            ("adopt", "adopt"),
                        ],
                        max_length=10,
                    ),
                ),
                ("title", models.TextField()),
                ("dry_run", models.BooleanField(default=False)),
                ("created_at", models.DateTimeField(auto_now_add=True, verbose_name="started")),
                ("created_by", models.CharField(blank=True, max_length=150, verbose_name="by")),
                ("key", models.CharField(blank=True, max_length=64)),
                ("request_digest", models.CharField(blank=True, max_length=64)),
            ],
            options={
                "ordering": ["-id"],
                "constraints": [
                    models.UniqueConstraint(
                        condition=models.Q(("key", ""), _negated=True),
                        fields=("created_by", "key"),
                        name="job_key_once",
                    )
                ],
            },
        ),
        migrations.CreateModel(
            name="Layout",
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
                    "text",
                    records.fields.NotesField(
                        blank=True,
                        help_text="Leave it empty to learn it from samples.",
                        verbose_name="TOML",
                    ),
                ),
                ("proven_digest", models.CharField(blank=True, editable=False, max_length=64)),
            ],
            options={
                "ordering": ["name"],
                "constraints": [models.UniqueConstraint(fields=("name",), name="layout_name_once")],
            },
        ),
        migrations.CreateModel(
            name="Memory",
            fields=[
                (
                    "radio",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.CASCADE,
                        primary_key=True,
                        related_name="memory",
                        serialize=False,
                        to="fleet.radio",
                    ),
                ),
                ("read_whole", models.BooleanField(default=False)),
                ("lineage", models.IntegerField(default=0)),
                (
                    "restore_point",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.SET_NULL,
                        related_name="+",
                        to="programming.image",
                    ),
                ),
                (
                    "seen",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.SET_NULL,
                        related_name="+",
                        to="programming.image",
                    ),
                ),
                (
                    "unfinished",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="programming.blob",
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="Port",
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
                (
                    "name",
                    records.fields.LineField(
                        help_text='As it is marked on the cable, such as "Cable 1".', max_length=100
                    ),
                ),
                (
                    "url",
                    records.fields.LineField(
                        help_text="Such as /dev/ttyUSB0, COM3, socket://HOST:PORT or rfc2217://HOST:PORT.",
                        max_length=250,
                        verbose_name="device",
                    ),
                ),
                (
                    "baud",
                    models.IntegerField(
                        default=9600,
                        help_text="For ESP radios. 9600 is inferred: the manual states no rate.",
                    ),
                ),
                (
                    "fast",
                    models.BooleanField(
                        default=False,
                        help_text="For ESP radios: check echoes by the line, not by the character as SEA advises. Much faster on USB adapters.",
                    ),
                ),
                (
                    "timeout_ms",
                    models.IntegerField(
                        default=1500,
                        help_text="How long an ESP radio may take to answer.",
                        verbose_name="time-out (ms)",
                    ),
                ),
                (
                    "listed",
                    models.BooleanField(
                        default=True,
                        help_text="Offer it for jobs. A port named on the command line is not.",
                    ),
                ),
                (
                    "bench",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="ports",
                        to="programming.bench",
                    ),
                ),
            ],
            options={
                "ordering": ["bench_id", "name"],
            },
        ),
        migrations.CreateModel(
            name="Sample",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("configuration_name", models.TextField()),
                (
                    "learned",
                    models.BooleanField(
                        default=False, help_text="The layout's text was learned from it."
                    ),
                ),
                (
                    "image",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="+",
                        to="programming.image",
                    ),
                ),
                (
                    "layout",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="samples",
                        to="programming.layout",
                    ),
                ),
                (
                    "personality",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="fleet.sentpersonality",
                    ),
                ),
            ],
            options={
                "ordering": ["id"],
            },
        ),
        migrations.CreateModel(
            name="Task",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("accept_changes", models.BooleanField(default=False)),
                ("options", models.JSONField(default=dict)),
                (
                    "state",
                    models.CharField(
                        choices=[
                            ("waiting", "waiting"),
                            ("queued", "queued"),
                            ("running", "running"),
                            ("programmed", "programmed"),
                            ("unchanged", "unchanged"),
                            ("verified", "verified"),
                            ("read", "read"),
                            ("restored", "restored"),
                            ("differs", "differs"),
                            ("refused", "refused"),
                            ("interrupted", "interrupted"),
                            ("failed", "failed"),
                            ("cancelled", "cancelled"),
                        ],
                        default="waiting",
                        max_length=12,
                    ),
                ),
                ("phase", models.CharField(blank=True, max_length=10)),
                ("percent", models.IntegerField(default=0, help_text="Of the phase.")),
                ("message", models.TextField(blank=True)),
                (
                    "changes",
                    models.JSONField(
                        default=list, help_text="What changes in the radio, in words."
                    ),
                ),
                ("question", models.CharField(blank=True, max_length=20)),
                ("bytes_written", models.IntegerField(default=0)),
                (
                    "digest",
                    models.CharField(
                        blank=True, help_text="Of the personality sent.", max_length=64
                    ),
                ),
                ("driver", models.CharField(blank=True, max_length=200)),
                ("started_at", models.DateTimeField(null=True)),
                ("finished_at", models.DateTimeField(null=True)),
                ("holder", models.CharField(blank=True, max_length=32)),
                ("beat_at", models.DateTimeField(null=True)),
                ("writing", models.BooleanField(default=False)),
                ("looks", models.IntegerField(default=0)),
                ("cancelling", models.BooleanField(default=False)),
                (
                    "retried",
                    models.BooleanField(
                        default=False, help_text="A later task has taken its place."
                    ),
                ),
                (
                    "image",
                    models.ForeignKey(
                        help_text="The one to restore.",
                        null=True,
                        on_delete=django.db.models.deletion.SET_NULL,
                        related_name="+",
                        to="programming.image",
                    ),
                ),
                (
                    "job",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="tasks",
                        to="programming.job",
                    ),
                ),
                (
                    "port",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.SET_NULL,
                        related_name="tasks",
                        to="programming.port",
                    ),
                ),
                (
                    "radio",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="tasks",
                        to="fleet.radio",
                    ),
                ),
            ],
            options={
                "ordering": ["id"],
            },
        ),
        migrations.AddField(
            model_name="image",
            name="task",
            field=models.ForeignKey(
                null=True,
                on_delete=django.db.models.deletion.SET_NULL,
                related_name="images",
                to="programming.task",
            ),
        ),
        migrations.CreateModel(
            name="ConsoleCommand",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("control", models.CharField(max_length=20)),
                ("value", models.IntegerField()),
                (
                    "task",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="commands",
                        to="programming.task",
                    ),
                ),
            ],
            options={
                "ordering": ["id"],
            },
        ),
        migrations.AddConstraint(
            model_name="port",
            constraint=models.UniqueConstraint(fields=("bench", "url"), name="port_url_once"),
        ),
        migrations.AddConstraint(
            model_name="port",
            constraint=models.CheckConstraint(
                condition=models.Q(("baud__range", (50, 921600))), name="port_baud_range"
            ),
        ),
        migrations.AddConstraint(
            model_name="port",
            constraint=models.CheckConstraint(
                condition=models.Q(("timeout_ms__range", (50, 10000))), name="port_timeout_ms_range"
            ),
        ),
        migrations.AddIndex(
            model_name="task",
            index=models.Index(fields=["state"], name="programming_state_9d2440_idx"),
        ),
        migrations.AddIndex(
            model_name="task",
            index=models.Index(fields=["job", "state"], name="programming_job_id_9933f8_idx"),
        ),
        migrations.AddConstraint(
            model_name="task",
            constraint=models.UniqueConstraint(
                condition=models.Q(("state__in", ["queued", "running"])),
                fields=("port",),
                name="task_port_once",
            ),
        ),
        migrations.AddConstraint(
            model_name="task",
            constraint=models.UniqueConstraint(
                condition=models.Q(("state__in", ["queued", "running"])),
                fields=("radio",),
                name="task_radio_once",
            ),
        ),
    ]
