import django.db.models.deletion
import django.utils.timezone
from django.db import migrations, models

import records.fields
import sites.models


class Migration(migrations.Migration):
    initial = True

    dependencies = []

    operations = [
        migrations.CreateModel(
            name="Site",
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
                    "area_bit",
                    models.IntegerField(
                        default=0,
                        help_text="0, unless a nearby system has the same channels. Modes inherit it.",
                    ),
                ),
                (
                    "latitude",
                    sites.models.CoordinateField(
                        blank=True, help_text="47.5407, or 47 32 26.5 N", null=True
                    ),
                ),
                (
                    "longitude",
                    sites.models.CoordinateField(
                        blank=True, help_text="-122.1092, or 122 6 33.1 W", null=True
                    ),
                ),
                (
                    "haat_m",
                    models.FloatField(
                        blank=True,
                        help_text="Above average terrain.",
                        null=True,
                        verbose_name="antenna height (m)",
                    ),
                ),
                (
                    "erp_w",
                    models.FloatField(
                        blank=True,
                        help_text="Effective radiated power.",
                        null=True,
                        verbose_name="ERP (W)",
                    ),
                ),
                (
                    "license_block",
                    models.CharField(
                        blank=True,
                        choices=[
                            ("A", "A"),
                            ("B", "B"),
                            ("C", "C"),
                            ("D", "D"),
                            ("E", "E"),
                            ("F", "F"),
                            ("G", "G"),
                            ("H", "H"),
                            ("I", "I"),
                            ("J", "J"),
                            ("21-25", "21-25"),
                            ("26-30", "26-30"),
                            ("51-60", "51-60"),
                            ("81-90", "81-90"),
                            ("111-115", "111-115"),
                            ("116-120", "116-120"),
                            ("141-150", "141-150"),
                            ("151-155", "151-155"),
                            ("156-160", "156-160"),
                        ],
                        max_length=7,
                    ),
                ),
                ("call_sign", records.fields.LineField(blank=True, max_length=20)),
                (
                    "legacy_numbering",
                    models.BooleanField(
                        default=False,
                        help_text="On the air with numbers that do not follow the chart.",
                    ),
                ),
                (
                    "reserved_ids",
                    models.BooleanField(
                        default=False,
                        help_text="Allow IDs 240-250 for interconnect talk groups.",
                        verbose_name="reserved IDs",
                    ),
                ),
                (
                    "neighbor",
                    models.BooleanField(
                        default=False,
                        help_text="Another operator's site, recorded to keep clear of it.",
                    ),
                ),
            ],
            options={
                "ordering": ["name"],
                "constraints": [
                    models.UniqueConstraint(fields=("name",), name="site_name_once"),
                    models.CheckConstraint(
                        condition=models.Q(
                            models.Q(("latitude", None), ("longitude", None)),
                            models.Q(("latitude__isnull", False), ("longitude__isnull", False)),
                            _connector="OR",
                        ),
                        name="site_both_coordinates",
                    ),
                    models.CheckConstraint(
                        condition=models.Q(("area_bit__range", (0, 1))), name="site_area_bit_range"
                    ),
                    models.CheckConstraint(
                        condition=models.Q(("latitude__range", (-90, 90))),
                        name="site_latitude_range",
                    ),
                    models.CheckConstraint(
                        condition=models.Q(("longitude__range", (-180, 180))),
                        name="site_longitude_range",
                    ),
                    models.CheckConstraint(
                        condition=models.Q(("haat_m__range", (-5000, 9000))),
                        name="site_haat_m_range",
                    ),
                    models.CheckConstraint(
                        condition=models.Q(("erp_w__range", (0, 100000))), name="site_erp_w_range"
                    ),
                ],
            },
        ),
        migrations.CreateModel(
            name="Repeater",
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
                ("number", models.IntegerField(help_text="1-20", verbose_name="repeater number")),
                ("channel", models.IntegerField(help_text="FCC channel, 1-200")),
                (
                    "interconnect",
                    models.BooleanField(default=False, help_text="It has a telephone line."),
                ),
                (
                    "installed",
                    models.BooleanField(
                        default=True,
                        help_text="Radios carry planned repeaters too, and so need no second visit.",
                    ),
                ),
                (
                    "site",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="repeaters",
                        to="sites.site",
                    ),
                ),
            ],
            options={
                "ordering": ["site_id", "channel"],
                "constraints": [
                    models.UniqueConstraint(
                        fields=("site", "number"),
                        name="repeater_number_once",
                        violation_error_code="repeater-number",
                    ),
                    models.UniqueConstraint(
                        fields=("site", "channel"),
                        name="repeater_channel_once",
                        violation_error_code="channel-range",
                    ),
                    models.CheckConstraint(
                        condition=models.Q(("number__range", (1, 20))), name="repeater_number_range"
                    ),
                    models.CheckConstraint(
                        condition=models.Q(("channel__range", (1, 200))),
                        name="repeater_channel_range",
                    ),
                ],
            },
        ),
        migrations.CreateModel(
            name="CoverageArea",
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
                    "sites",
                    models.ManyToManyField(
                        blank=True, related_name="coverage_areas", to="sites.site"
                    ),
                ),
            ],
            options={
                "ordering": ["name"],
                "constraints": [
                    models.UniqueConstraint(fields=("name",), name="coverage_area_name_once")
                ],
            },
        ),
    ]
