import uuid

import django.db.models.deletion
from django.db import migrations, models


class Migration(migrations.Migration):
    initial = True

    dependencies = [
        ("network", "0001_initial"),
        ("telemetry", "0003_rollups_and_retention"),
    ]

    operations = [
        migrations.CreateModel(
            name="Destination",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "channel",
                    models.CharField(choices=[("email", "Email"), ("webhook", "Webhook")], max_length=16),
                ),
                (
                    "address",
                    models.CharField(help_text="An email address, or an http or https URL.", max_length=1000),
                ),
                (
                    "secret",
                    models.CharField(blank=True, help_text="Signs a webhook's notices.", max_length=100),
                ),
                (
                    "lowest_priority",
                    models.PositiveSmallIntegerField(
                        choices=[(1, "Low"), (2, "Medium"), (3, "High"), (4, "Critical")], default=3
                    ),
                ),
                ("enabled", models.BooleanField(default=True)),
            ],
            options={
                "ordering": ["id"],
            },
        ),
        migrations.CreateModel(
            name="Alarm",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("title", models.CharField(max_length=300)),
                (
                    "kind",
                    models.CharField(
                        choices=[
                            ("high", "High"),
                            ("low", "Low"),
                            ("rate_of_change", "Rate Of Change"),
                            ("stale", "Stale"),
                            ("maop", "Maop"),
                            ("compressor", "Compressor"),
                            ("failure_probability", "Failure Probability"),
                        ],
                        max_length=32,
                    ),
                ),
                (
                    "key",
                    models.CharField(
                        blank=True, help_text="Only of one that Pipewarden keeps itself.", max_length=100
                    ),
                ),
                (
                    "unit",
                    models.CharField(
                        help_text="Of the limit, deadband and value; a rate is per minute.", max_length=16
                    ),
                ),
                ("limit", models.FloatField()),
                ("deadband", models.FloatField(default=0)),
                ("on_delay_s", models.PositiveIntegerField(default=0)),
                ("off_delay_s", models.PositiveIntegerField(default=0)),
                (
                    "window_s",
                    models.PositiveIntegerField(
                        default=60, help_text="Over which a rate of change is taken."
                    ),
                ),
                (
                    "priority",
                    models.PositiveSmallIntegerField(
                        choices=[(1, "Low"), (2, "Medium"), (3, "High"), (4, "Critical")], default=2
                    ),
                ),
                (
                    "advice",
                    models.CharField(blank=True, help_text="What the operator should do.", max_length=1000),
                ),
                ("in_service", models.BooleanField(default=True)),
                ("created_at", models.DateTimeField(auto_now_add=True)),
                (
                    "state",
                    models.CharField(
                        choices=[
                            ("normal", "Normal"),
                            ("unacknowledged", "Unacknowledged"),
                            ("acknowledged", "Acknowledged"),
                            ("returned", "Returned to normal, unacknowledged"),
                            ("shelved", "Shelved"),
                            ("suppressed", "Suppressed by design"),
                            ("out_of_service", "Out Of Service"),
                        ],
                        db_index=True,
                        default="normal",
                        max_length=16,
                    ),
                ),
                (
                    "is_active",
                    models.BooleanField(
                        default=False, help_text="The condition holds, even if it is silenced."
                    ),
                ),
                ("is_acknowledged", models.BooleanField(default=True)),
                ("suppressed_because", models.TextField(blank=True)),
                ("raised_at", models.DateTimeField(null=True)),
                ("acknowledged_by", models.CharField(blank=True, max_length=200)),
                ("shelved_until", models.DateTimeField(null=True)),
                ("shelved_by", models.CharField(blank=True, max_length=200)),
                ("shelved_because", models.CharField(blank=True, max_length=1000)),
                ("value", models.FloatField(help_text="The last that was checked.", null=True)),
                ("detail", models.TextField(blank=True)),
                ("value_time", models.DateTimeField(null=True)),
                ("value_received_at", models.DateTimeField(null=True)),
                ("pending_since_s", models.FloatField(null=True)),
                (
                    "seen_version",
                    models.BigIntegerField(help_text="Of the forecasts that gave the value.", null=True),
                ),
                (
                    "asset",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="+",
                        to="network.asset",
                    ),
                ),
                (
                    "network",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="+",
                        to="network.network",
                    ),
                ),
                (
                    "pipeline",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="+",
                        to="network.pipeline",
                    ),
                ),
                (
                    "source",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="+",
                        to="telemetry.source",
                    ),
                ),
                (
                    "tag",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="+",
                        to="telemetry.tag",
                    ),
                ),
            ],
            options={
                "ordering": ["-priority", "-raised_at", "id"],
            },
        ),
        migrations.CreateModel(
            name="AlarmEvent",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("time", models.DateTimeField()),
                (
                    "kind",
                    models.CharField(
                        choices=[
                            ("raised", "Raised"),
                            ("cleared", "Cleared"),
                            ("acknowledged", "Acknowledged"),
                            ("shelved", "Shelved"),
                            ("unshelved", "Unshelved"),
                            ("suppressed", "Suppressed"),
                            ("unsuppressed", "Unsuppressed"),
                            ("taken_out_of_service", "Taken Out Of Service"),
                            ("put_in_service", "Put In Service"),
                            ("changed", "Changed"),
                            ("removed", "Removed"),
                        ],
                        max_length=32,
                    ),
                ),
                (
                    "state",
                    models.CharField(
                        choices=[
                            ("normal", "Normal"),
                            ("unacknowledged", "Unacknowledged"),
                            ("acknowledged", "Acknowledged"),
                            ("returned", "Returned to normal, unacknowledged"),
                            ("shelved", "Shelved"),
                            ("suppressed", "Suppressed by design"),
                            ("out_of_service", "Out Of Service"),
                        ],
                        help_text="After the event.",
                        max_length=16,
                    ),
                ),
                ("title", models.CharField(max_length=300)),
                (
                    "alarm_kind",
                    models.CharField(
                        choices=[
                            ("high", "High"),
                            ("low", "Low"),
                            ("rate_of_change", "Rate Of Change"),
                            ("stale", "Stale"),
                            ("maop", "Maop"),
                            ("compressor", "Compressor"),
                            ("failure_probability", "Failure Probability"),
                        ],
                        max_length=32,
                    ),
                ),
                (
                    "priority",
                    models.PositiveSmallIntegerField(
                        choices=[(1, "Low"), (2, "Medium"), (3, "High"), (4, "Critical")]
                    ),
                ),
                ("value", models.FloatField(null=True)),
                ("limit", models.FloatField()),
                ("unit", models.CharField(max_length=16)),
                ("actor", models.CharField(blank=True, max_length=200)),
                ("note", models.TextField(blank=True)),
                (
                    "alarm",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.SET_NULL,
                        related_name="events",
                        to="alarms.alarm",
                    ),
                ),
            ],
            options={
                "ordering": ["-id"],
            },
        ),
        migrations.CreateModel(
            name="Notice",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("key", models.UUIDField(default=uuid.uuid4, help_text="The same in every attempt.")),
                ("subject", models.TextField()),
                ("payload", models.JSONField()),
                ("created_at", models.DateTimeField(auto_now_add=True)),
                ("attempts", models.PositiveIntegerField(default=0)),
                (
                    "next_attempt_at",
                    models.DateTimeField(db_index=True, help_text="Null once sent or given up.", null=True),
                ),
                ("delivered_at", models.DateTimeField(null=True)),
                ("error", models.TextField(blank=True)),
                (
                    "destination",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="notices",
                        to="alarms.destination",
                    ),
                ),
            ],
            options={
                "ordering": ["-id"],
            },
        ),
        migrations.AddConstraint(
            model_name="alarm",
            constraint=models.UniqueConstraint(
                condition=models.Q(("key", ""), _negated=True), fields=("key",), name="one_automatic_alarm"
            ),
        ),
        migrations.AddConstraint(
            model_name="alarm",
            constraint=models.UniqueConstraint(
                models.F("tag"),
                models.F("kind"),
                models.F("limit"),
                condition=models.Q(("key", "")),
                name="one_tag_alarm",
            ),
        ),
    ]
