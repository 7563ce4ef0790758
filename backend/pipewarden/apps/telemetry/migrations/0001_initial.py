import django.db.models.deletion
from django.db import migrations, models


class Migration(migrations.Migration):
    initial = True

    dependencies = [
        ("network", "0001_initial"),
    ]

    operations = [
        migrations.CreateModel(
            name="Reading",
            fields=[
                (
                    "pk",
                    models.CompositePrimaryKey(
                        "tag_id", "time", blank=True, editable=False, primary_key=True, serialize=False
                    ),
                ),
                ("time", models.DateTimeField()),
                ("value", models.FloatField(null=True)),
                ("quality", models.SmallIntegerField()),
            ],
            options={
                "managed": False,
            },
        ),
        migrations.CreateModel(
            name="Source",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("name", models.CharField(max_length=200, unique=True)),
                (
                    "quality_scheme",
                    models.CharField(
                        blank=True,
                        choices=[("opc_ua", "opc_ua"), ("opc_da", "opc_da"), ("sparkplug", "sparkplug")],
                        max_length=16,
                    ),
                ),
                ("simulated", models.BooleanField(default=False)),
                ("last_batch_at", models.DateTimeField(null=True)),
                ("stored_count", models.BigIntegerField(default=0)),
                ("rejected_count", models.BigIntegerField(default=0)),
            ],
            options={
                "ordering": ["name"],
            },
        ),
        migrations.CreateModel(
            name="RejectedReading",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("received_at", models.DateTimeField(auto_now_add=True)),
                ("row", models.TextField(help_text="The row as it was sent.")),
                ("reason", models.TextField()),
                (
                    "source",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE, related_name="+", to="telemetry.source"
                    ),
                ),
            ],
            options={
                "ordering": ["-id"],
            },
        ),
        migrations.CreateModel(
            name="Tag",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("name", models.CharField(max_length=200, unique=True)),
                ("quantity", models.CharField(blank=True, max_length=32)),
                (
                    "unit",
                    models.CharField(blank=True, help_text="The unit that the source sends.", max_length=16),
                ),
                (
                    "target",
                    models.CharField(
                        choices=[
                            ("general_wall", "General wall"),
                            ("internal_defect", "Internal defect"),
                            ("external_defect", "External defect"),
                        ],
                        default="general_wall",
                        help_text="What a thickness sensor sits on.",
                        max_length=32,
                    ),
                ),
                ("error", models.FloatField(blank=True, null=True)),
                (
                    "stale_after_s",
                    models.PositiveIntegerField(
                        default=900, help_text="When the latest value counts as old."
                    ),
                ),
                ("latest_time", models.DateTimeField(null=True)),
                ("latest_value", models.FloatField(null=True)),
                ("latest_quality", models.SmallIntegerField(null=True)),
                (
                    "asset",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.SET_NULL,
                        related_name="tags",
                        to="network.asset",
                    ),
                ),
                (
                    "source",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="tags",
                        to="telemetry.source",
                    ),
                ),
            ],
            options={
                "ordering": ["name"],
            },
        ),
        migrations.CreateModel(
            name="PendingSpan",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("first", models.DateTimeField()),
                ("last", models.DateTimeField()),
                (
                    "tag",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE, related_name="+", to="telemetry.tag"
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="HourlySummary",
            fields=[
                (
                    "pk",
                    models.CompositePrimaryKey(
                        "tag_id", "hour", blank=True, editable=False, primary_key=True, serialize=False
                    ),
                ),
                ("hour", models.DateTimeField()),
                ("first_time", models.DateTimeField()),
                (
                    "mean",
                    models.FloatField(
                        help_text="Weighted by time, from the first reading to the end of the hour."
                    ),
                ),
                ("minimum", models.FloatField()),
                ("maximum", models.FloatField()),
                ("rises", models.BooleanField(help_text="The minimum came before the maximum.")),
                ("last_value", models.FloatField()),
                (
                    "tag",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="+",
                        to="telemetry.tag",
                    ),
                ),
            ],
        ),
    ]
