import django.db.models.deletion
import django.utils.timezone
from django.db import migrations, models

import fleet.models.channels
import fleet.models.configurations
import fleet.models.settings
import records.fields


class Migration(migrations.Migration):
    initial = True

    dependencies = [
        ("sites", "0001_initial"),
    ]

    operations = [
        migrations.CreateModel(
            name="SentPersonality",
            fields=[
                ("digest", models.CharField(max_length=64, primary_key=True, serialize=False)),
                ("data", models.JSONField()),
            ],
        ),
        migrations.CreateModel(
            name="Customer",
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
                ("contact", records.fields.LineField(blank=True, max_length=100)),
                ("phone", records.fields.LineField(blank=True, max_length=40)),
                ("email", models.EmailField(blank=True, max_length=254)),
                ("address", records.fields.NotesField(blank=True)),
                ("notes", records.fields.NotesField(blank=True)),
            ],
            options={
                "ordering": ["name"],
                "constraints": [
                    models.UniqueConstraint(fields=("name",), name="customer_name_once")
                ],
            },
        ),
        migrations.CreateModel(
            name="Configuration",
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
                    "settings",
                    models.JSONField(
                        blank=True,
                        default=dict,
                        encoder=fleet.models.settings.Sorted,
                        help_text="For the MDX, the SRT and the 2016.",
                    ),
                ),
                ("model", fleet.models.configurations.ModelField(max_length=100)),
                (
                    "time_out_s",
                    models.IntegerField(
                        blank=True,
                        help_text="The longest transmission: 30-480, in steps of 30. Empty: 180.",
                        null=True,
                        verbose_name="time-out (s)",
                    ),
                ),
                ("scan", models.BooleanField(default=False, help_text="The scan switch works.")),
                (
                    "scan_revert",
                    models.CharField(
                        choices=[
                            ("fixed", "Fixed: the mode last selected"),
                            ("float", "Float: the mode last heard"),
                        ],
                        default="fixed",
                        max_length=5,
                        verbose_name="revert",
                    ),
                ),
                (
                    "scan_resume_delay_s",
                    models.IntegerField(
                        default=3, help_text="0-9", verbose_name="resume delay (s)"
                    ),
                ),
                (
                    "scan_revert_weight",
                    models.IntegerField(default=1, help_text="1-8", verbose_name="revert weight"),
                ),
                (
                    "scan_interval_delay_s",
                    models.IntegerField(
                        blank=True,
                        help_text="0-255: scan again this long after the mic leaves its hook. Empty: do not.",
                        null=True,
                        verbose_name="interval delay (s)",
                    ),
                ),
                (
                    "scan_user_can_edit",
                    models.BooleanField(default=False, verbose_name="user can edit the list"),
                ),
                (
                    "ignition_delay_min",
                    models.IntegerField(
                        blank=True,
                        help_text="0-128. Empty: no ignition sense. With it, an unwired radio never turns on.",
                        null=True,
                        verbose_name="ignition delay (min)",
                    ),
                ),
                (
                    "ringback",
                    models.BooleanField(
                        default=False, help_text="Ring when a telephone line is free."
                    ),
                ),
                (
                    "channel_hold",
                    models.BooleanField(default=False, help_text="For data; ESP600 series only."),
                ),
                (
                    "master",
                    fleet.models.configurations.MasterField(
                        blank=True, help_text="In place of modes: the bytes that it clones."
                    ),
                ),
                ("digest", models.CharField(blank=True, editable=False, max_length=64)),
                (
                    "coverage_area",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="configurations",
                        to="sites.coveragearea",
                    ),
                ),
                (
                    "customer",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="configurations",
                        to="fleet.customer",
                    ),
                ),
            ],
            options={
                "ordering": ["customer_id", "name"],
            },
        ),
        migrations.CreateModel(
            name="Channel",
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
                    "rx_hz",
                    records.fields.FrequencyField(
                        help_text="In MHz; REST takes hertz.", verbose_name="receive frequency"
                    ),
                ),
                (
                    "tx_hz",
                    records.fields.FrequencyField(
                        blank=True,
                        help_text="Empty: simplex.",
                        null=True,
                        verbose_name="transmit frequency",
                    ),
                ),
                ("receive_only", models.BooleanField(default=False)),
                (
                    "rx_tone",
                    fleet.models.channels.ToneField(
                        blank=True,
                        help_text="146.2, D023N or D023I. Empty: none.",
                        max_length=20,
                        verbose_name="receive tone",
                    ),
                ),
                (
                    "tx_tone",
                    fleet.models.channels.ToneField(
                        blank=True,
                        help_text="146.2, D023N or D023I. Empty: none.",
                        max_length=20,
                        verbose_name="transmit tone",
                    ),
                ),
                (
                    "bandwidth",
                    models.CharField(
                        choices=[("narrow", "Narrow"), ("wide", "Wide")],
                        default="narrow",
                        max_length=6,
                    ),
                ),
                (
                    "power",
                    models.CharField(
                        choices=[("low", "Lowest"), ("high", "Highest")],
                        default="low",
                        max_length=4,
                    ),
                ),
                (
                    "customer",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="channels",
                        to="fleet.customer",
                    ),
                ),
            ],
            options={
                "ordering": ["customer_id", "name"],
            },
        ),
        migrations.CreateModel(
            name="Radio",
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
                    "settings",
                    models.JSONField(
                        blank=True,
                        default=dict,
                        encoder=fleet.models.settings.Sorted,
                        help_text="For the MDX, the SRT and the 2016.",
                    ),
                ),
                ("serial", records.fields.LineField(max_length=64)),
                (
                    "label",
                    records.fields.LineField(
                        blank=True,
                        help_text='Where it is installed, such as "Truck 3".',
                        max_length=100,
                    ),
                ),
                ("notes", records.fields.NotesField(blank=True)),
                ("written_digest", models.CharField(blank=True, editable=False, max_length=64)),
                (
                    "written_settings",
                    models.JSONField(
                        default=dict, editable=False, encoder=fleet.models.settings.Sorted
                    ),
                ),
                ("interrupted", models.BooleanField(default=False, editable=False)),
                (
                    "configuration",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="radios",
                        to="fleet.configuration",
                    ),
                ),
            ],
            options={
                "ordering": ["serial"],
            },
        ),
        migrations.CreateModel(
            name="Firmware",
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
                    "part",
                    models.CharField(
                        choices=[
                            ("OPS-504-U2", "OPS-504-U2"),
                            ("OPS-504-U6", "OPS-504-U6"),
                            ("OPS-520-U1", "OPS-520-U1"),
                            ("OPS-520-U2", "OPS-520-U2"),
                            ("OPS-520-U6", "OPS-520-U6"),
                            ("OPS-0604-U2", "OPS-0604-U2"),
                            ("OPS-0604-U102", "OPS-0604-U102"),
                            ("OPS-1000-U2R", "OPS-1000-U2R"),
                            ("OPS-1000-U2T", "OPS-1000-U2T"),
                            ("OPS-1100-U2T", "OPS-1100-U2T"),
                            ("OPS-1000-U3I", "OPS-1000-U3I"),
                            ("OPS-1000-U6R", "OPS-1000-U6R"),
                            ("OPS-1000-U6T", "OPS-1000-U6T"),
                        ],
                        max_length=20,
                    ),
                ),
                (
                    "revision",
                    records.fields.LineField(
                        help_text="As on its label, such as V2.00.", max_length=6
                    ),
                ),
                (
                    "repeater",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="firmware",
                        to="sites.repeater",
                    ),
                ),
                (
                    "radio",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="firmware",
                        to="fleet.radio",
                    ),
                ),
            ],
            options={
                "verbose_name_plural": "firmware",
                "ordering": ["radio_id", "repeater_id", "part"],
            },
        ),
        migrations.CreateModel(
            name="ServiceRecord",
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
                ("date", models.DateField(default=django.utils.timezone.localdate)),
                ("technician", records.fields.LineField(blank=True, max_length=100)),
                ("sinad_db", models.FloatField(blank=True, null=True, verbose_name="SINAD (dB)")),
                (
                    "distortion_percent",
                    models.FloatField(blank=True, null=True, verbose_name="distortion (%)"),
                ),
                (
                    "squelch_dbm",
                    models.FloatField(blank=True, null=True, verbose_name="generator level (dBm)"),
                ),
                ("afc_high", models.BooleanField(blank=True, null=True, verbose_name="locks high")),
                ("afc_low", models.BooleanField(blank=True, null=True, verbose_name="locks low")),
                ("power_w", models.FloatField(blank=True, null=True, verbose_name="power (W)")),
                (
                    "frequency_error_hz",
                    models.FloatField(blank=True, null=True, verbose_name="frequency error (Hz)"),
                ),
                ("notes", records.fields.NotesField(blank=True)),
                (
                    "radio",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="service_records",
                        to="fleet.radio",
                    ),
                ),
            ],
            options={
                "ordering": ["-date", "-id"],
            },
        ),
        migrations.CreateModel(
            name="TalkGroup",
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
                ("group_id", models.IntegerField(help_text="1-239", verbose_name="ID")),
                (
                    "interconnect",
                    models.BooleanField(default=False, help_text="It places telephone calls."),
                ),
                (
                    "customer",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="talk_groups",
                        to="fleet.customer",
                    ),
                ),
                (
                    "home",
                    models.ForeignKey(
                        help_text="The repeater that its radios listen to while idle.",
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="talk_groups",
                        to="sites.repeater",
                    ),
                ),
            ],
            options={
                "ordering": ["customer_id", "name"],
            },
        ),
        migrations.CreateModel(
            name="Mode",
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
                    "settings",
                    models.JSONField(
                        blank=True,
                        default=dict,
                        encoder=fleet.models.settings.Sorted,
                        help_text="For the MDX, the SRT and the 2016.",
                    ),
                ),
                ("number", models.IntegerField(verbose_name="mode number")),
                (
                    "name",
                    records.fields.LineField(
                        blank=True, help_text="For the radio's display.", max_length=100
                    ),
                ),
                ("scan", models.BooleanField(default=False, verbose_name="in scan list")),
                (
                    "zone",
                    records.fields.LineField(
                        blank=True,
                        help_text="In a radio with zones: its name or number. Empty: the first.",
                        max_length=100,
                    ),
                ),
                ("call_light", models.BooleanField(default=False)),
                ("horn", models.BooleanField(default=False)),
                ("transpond", models.BooleanField(default=False)),
                ("receive_only", models.BooleanField(default=False)),
                (
                    "priority_1_call_light",
                    models.BooleanField(default=False, verbose_name="call light"),
                ),
                ("priority_1_horn", models.BooleanField(default=False, verbose_name="horn")),
                (
                    "priority_1_transpond",
                    models.BooleanField(default=False, verbose_name="transpond"),
                ),
                (
                    "priority_2_call_light",
                    models.BooleanField(default=False, verbose_name="call light"),
                ),
                ("priority_2_horn", models.BooleanField(default=False, verbose_name="horn")),
                (
                    "priority_2_transpond",
                    models.BooleanField(default=False, verbose_name="transpond"),
                ),
                ("data_call_light", models.BooleanField(default=False, verbose_name="call light")),
                ("data_horn", models.BooleanField(default=False, verbose_name="horn")),
                (
                    "block_from",
                    models.IntegerField(blank=True, null=True, verbose_name="receive block from"),
                ),
                ("block_to", models.IntegerField(blank=True, null=True, verbose_name="to")),
                ("block_call_light", models.BooleanField(default=False, verbose_name="call light")),
                ("block_horn", models.BooleanField(default=False, verbose_name="horn")),
                (
                    "transmit_inhibit_from",
                    models.IntegerField(
                        blank=True, null=True, verbose_name="transmit inhibit from"
                    ),
                ),
                (
                    "transmit_inhibit_to",
                    models.IntegerField(blank=True, null=True, verbose_name="to"),
                ),
                ("trunked", models.BooleanField(default=True)),
                ("talkaround", models.BooleanField(default=False)),
                ("busy_lockout", models.BooleanField(default=True)),
                (
                    "channel",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="modes",
                        to="fleet.channel",
                    ),
                ),
                (
                    "configuration",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="modes",
                        to="fleet.configuration",
                    ),
                ),
                (
                    "data",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="fleet.talkgroup",
                        verbose_name="data",
                    ),
                ),
                (
                    "priority_1",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="fleet.talkgroup",
                        verbose_name="priority 1",
                    ),
                ),
                (
                    "priority_2",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="fleet.talkgroup",
                        verbose_name="priority 2",
                    ),
                ),
                (
                    "talk_group",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="fleet.talkgroup",
                        verbose_name="talk group",
                    ),
                ),
                (
                    "transmit_group",
                    models.ForeignKey(
                        blank=True,
                        help_text="Empty: the talk group.",
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="fleet.talkgroup",
                        verbose_name="transmit group",
                    ),
                ),
            ],
            options={
                "ordering": ["configuration_id", "zone", "number"],
            },
        ),
        migrations.AddConstraint(
            model_name="configuration",
            constraint=models.UniqueConstraint(
                fields=("customer", "name"), name="configuration_name_once"
            ),
        ),
        migrations.AddConstraint(
            model_name="configuration",
            constraint=models.CheckConstraint(
                condition=models.Q(
                    (
                        "time_out_s__in",
                        [
                            30,
                            60,
                            90,
                            120,
                            150,
                            180,
                            210,
                            240,
                            270,
                            300,
                            330,
                            360,
                            390,
                            420,
                            450,
                            480,
                        ],
                    )
                ),
                name="configuration_time_out_s_range",
            ),
        ),
        migrations.AddConstraint(
            model_name="configuration",
            constraint=models.CheckConstraint(
                condition=models.Q(("scan_resume_delay_s__range", (0, 9))),
                name="configuration_scan_resume_delay_s_range",
            ),
        ),
        migrations.AddConstraint(
            model_name="configuration",
            constraint=models.CheckConstraint(
                condition=models.Q(("scan_revert_weight__range", (1, 8))),
                name="configuration_scan_revert_weight_range",
            ),
        ),
        migrations.AddConstraint(
            model_name="configuration",
            constraint=models.CheckConstraint(
                condition=models.Q(("scan_interval_delay_s__range", (0, 255))),
                name="configuration_scan_interval_delay_s_range",
            ),
        ),
        migrations.AddConstraint(
            model_name="configuration",
            constraint=models.CheckConstraint(
                condition=models.Q(("ignition_delay_min__range", (0, 128))),
                name="configuration_ignition_delay_min_range",
            ),
        ),
        migrations.AddIndex(
            model_name="channel",
            index=models.Index(fields=["rx_hz"], name="fleet_chann_rx_hz_fa8b8f_idx"),
        ),
        migrations.AddIndex(
            model_name="channel",
            index=models.Index(fields=["tx_hz"], name="fleet_chann_tx_hz_5c40f5_idx"),
        ),
        migrations.AddConstraint(
            model_name="channel",
            constraint=models.UniqueConstraint(
                fields=("customer", "name"), name="channel_name_once"
            ),
        ),
        migrations.AddConstraint(
            model_name="channel",
            constraint=models.CheckConstraint(
                condition=models.Q(("receive_only", False), ("tx_hz", None), _connector="OR"),
                name="channel_receive_only",
            ),
        ),
        migrations.AddConstraint(
            model_name="channel",
            constraint=models.CheckConstraint(
                condition=models.Q(("rx_hz__range", (1, 10000000000))), name="channel_rx_hz_range"
            ),
        ),
        migrations.AddConstraint(
            model_name="channel",
            constraint=models.CheckConstraint(
                condition=models.Q(("tx_hz__range", (1, 10000000000))), name="channel_tx_hz_range"
            ),
        ),
        migrations.AddConstraint(
            model_name="radio",
            constraint=models.UniqueConstraint(fields=("serial",), name="radio_serial_once"),
        ),
        migrations.AddConstraint(
            model_name="firmware",
            constraint=models.UniqueConstraint(fields=("radio", "part"), name="radio_part_once"),
        ),
        migrations.AddConstraint(
            model_name="firmware",
            constraint=models.UniqueConstraint(
                fields=("repeater", "part"), name="repeater_part_once"
            ),
        ),
        migrations.AddConstraint(
            model_name="firmware",
            constraint=models.CheckConstraint(
                condition=models.Q(
                    models.Q(("radio", None), ("repeater__isnull", False)),
                    models.Q(("radio__isnull", False), ("repeater", None)),
                    _connector="OR",
                ),
                name="firmware_in_one_thing",
            ),
        ),
        migrations.AddConstraint(
            model_name="servicerecord",
            constraint=models.CheckConstraint(
                condition=models.Q(("sinad_db__range", (0, 100))),
                name="servicerecord_sinad_db_range",
            ),
        ),
        migrations.AddConstraint(
            model_name="servicerecord",
            constraint=models.CheckConstraint(
                condition=models.Q(("distortion_percent__range", (0, 100))),
                name="servicerecord_distortion_percent_range",
            ),
        ),
        migrations.AddConstraint(
            model_name="servicerecord",
            constraint=models.CheckConstraint(
                condition=models.Q(("squelch_dbm__range", (-150, 0))),
                name="servicerecord_squelch_dbm_range",
            ),
        ),
        migrations.AddConstraint(
            model_name="servicerecord",
            constraint=models.CheckConstraint(
                condition=models.Q(("power_w__range", (0, 1000))),
                name="servicerecord_power_w_range",
            ),
        ),
        migrations.AddConstraint(
            model_name="servicerecord",
            constraint=models.CheckConstraint(
                condition=models.Q(("frequency_error_hz__range", (-100000, 100000))),
                name="servicerecord_frequency_error_hz_range",
            ),
        ),
        migrations.AddConstraint(
            model_name="talkgroup",
            constraint=models.UniqueConstraint(
                fields=("customer", "name"), name="talk_group_name_once"
            ),
        ),
        migrations.AddConstraint(
            model_name="talkgroup",
            constraint=models.UniqueConstraint(
                fields=("home", "group_id"),
                name="talk_group_id_once",
                violation_error_code="id-taken",
            ),
        ),
        migrations.AddConstraint(
            model_name="talkgroup",
            constraint=models.CheckConstraint(
                condition=models.Q(
                    ("group_id__range", (1, 239)),
                    models.Q(("group_id__range", (240, 250)), ("interconnect", True)),
                    _connector="OR",
                ),
                name="talk_group_id_range",
            ),
        ),
        migrations.AddConstraint(
            model_name="mode",
            constraint=models.UniqueConstraint(
                fields=("configuration", "zone", "number"),
                name="mode_number_once",
                violation_error_code="mode-count",
            ),
        ),
        migrations.AddConstraint(
            model_name="mode",
            constraint=models.CheckConstraint(
                condition=models.Q(
                    ("trunked", False),
                    models.Q(("busy_lockout", True), ("talkaround", False)),
                    _connector="OR",
                ),
                name="mode_conventional",
            ),
        ),
        migrations.AddConstraint(
            model_name="mode",
            constraint=models.CheckConstraint(
                condition=models.Q(
                    ("receive_only", False), ("transmit_group", None), _connector="OR"
                ),
                name="mode_receive_only",
            ),
        ),
        migrations.AddConstraint(
            model_name="mode",
            constraint=models.CheckConstraint(
                condition=models.Q(
                    models.Q(("channel", None), ("talk_group__isnull", False)),
                    models.Q(("channel__isnull", False), ("talk_group", None)),
                    _connector="OR",
                ),
                name="mode_has_content",
            ),
        ),
        migrations.AddConstraint(
            model_name="mode",
            constraint=models.CheckConstraint(
                condition=models.Q(
                    models.Q(("block_from", None), ("block_to", None)),
                    models.Q(
                        ("block_from__isnull", False),
                        ("block_to__isnull", False),
                        ("block_from__gte", 1),
                        ("block_to__gte", models.F("block_from")),
                        ("block_to__lte", 250),
                    ),
                    _connector="OR",
                ),
                name="mode_block",
            ),
        ),
        migrations.AddConstraint(
            model_name="mode",
            constraint=models.CheckConstraint(
                condition=models.Q(
                    models.Q(("transmit_inhibit_from", None), ("transmit_inhibit_to", None)),
                    models.Q(
                        ("transmit_inhibit_from__isnull", False),
                        ("transmit_inhibit_to__isnull", False),
                        ("transmit_inhibit_from__gte", 1),
                        ("transmit_inhibit_to__gte", models.F("transmit_inhibit_from")),
                        ("transmit_inhibit_to__lte", 250),
                    ),
                    _connector="OR",
                ),
                name="mode_transmit_inhibit",
            ),
        ),
        migrations.AddConstraint(
            model_name="mode",
            constraint=models.CheckConstraint(
                condition=models.Q(("number__range", (0, 99999))), name="mode_number_range"
            ),
        ),
    ]
