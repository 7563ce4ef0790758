import django.db.models.deletion
from django.db import migrations, models


class Migration(migrations.Migration):
    initial = True

    dependencies = [
        ("inspections", "0001_initial"),
        ("network", "0002_network_economics"),
    ]

    operations = [
        migrations.CreateModel(
            name="Plan",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("created_at", models.DateTimeField(auto_now_add=True)),
                ("as_of", models.DateField(help_text="The day that plan year 0 begins.")),
                ("model_version", models.CharField(max_length=32)),
                ("economics", models.JSONField(help_text="What differed from the defaults.")),
                ("seen", models.CharField(help_text="A hash of what makes it stale.", max_length=64)),
                (
                    "seen_failures",
                    models.FloatField(help_text="The forecast's total, which makes it stale by a tenth."),
                ),
                ("items", models.JSONField(help_text="The kind, subject and year of each.")),
                ("result", models.JSONField()),
                (
                    "network",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="plans",
                        to="network.network",
                    ),
                ),
            ],
            options={
                "ordering": ["-id"],
            },
        ),
        migrations.CreateModel(
            name="Recommendation",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("start_m", models.FloatField()),
                ("end_m", models.FloatField()),
                (
                    "kind",
                    models.CharField(
                        choices=[
                            ("pigging", "Pigging"),
                            ("inhibitor", "Inhibitor"),
                            ("internal_coating", "Internal coating"),
                            ("recoating", "Recoating"),
                            ("sleeve", "Sleeve"),
                            ("replacement", "Replacement"),
                            ("in_line_inspection", "In-line inspection"),
                            ("compressor_inspection", "Compressor inspection"),
                            ("compressor_overhaul", "Compressor overhaul"),
                            ("valve_inspection", "Valve inspection"),
                            ("valve_overhaul", "Valve overhaul"),
                            ("ultrasonic_inspection", "Ultrasonic inspection"),
                        ],
                        max_length=32,
                    ),
                ),
                ("subject", models.CharField(max_length=100)),
                ("title", models.TextField()),
                (
                    "row",
                    models.PositiveIntegerField(help_text="The anomaly's, in that inspection.", null=True),
                ),
                ("date", models.DateField(help_text="When it is planned for, or was done.")),
                ("deadline", models.DateField(help_text="By the rules.", null=True)),
                ("every_days", models.FloatField(help_text="If it is kept up once it is begun.", null=True)),
                ("why", models.TextField()),
                ("cost_usd", models.FloatField(help_text="Each time.")),
                ("down_days", models.FloatField(default=0)),
                ("release_probability", models.FloatField(default=0, help_text="By human error, each time.")),
                ("failures_removed", models.FloatField(default=0, help_text="Over the plan's years.")),
                ("risk_removed_usd", models.FloatField(default=0, help_text="Likewise, and discounted.")),
                ("waiting_failures", models.FloatField(default=0, help_text="That a year's delay adds.")),
                ("waiting_usd", models.FloatField(default=0)),
                (
                    "is_in_plan",
                    models.BooleanField(default=True, help_text="The figures are those of the newest plan."),
                ),
                (
                    "status",
                    models.CharField(
                        choices=[
                            ("proposed", "Proposed"),
                            ("accepted", "Accepted"),
                            ("deferred", "Deferred"),
                            ("done", "Done"),
                        ],
                        default="proposed",
                        max_length=16,
                    ),
                ),
                ("not_before", models.DateField(help_text="Until when it is deferred.", null=True)),
                ("note", models.CharField(blank=True, max_length=1000)),
                ("decided_by", models.CharField(blank=True, max_length=200)),
                ("decided_at", models.DateTimeField(null=True)),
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
                    "inspection",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="+",
                        to="inspections.inspection",
                    ),
                ),
                (
                    "network",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="recommendations",
                        to="network.network",
                    ),
                ),
                (
                    "pipeline",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE, related_name="+", to="network.pipeline"
                    ),
                ),
            ],
            options={
                "ordering": ["date", "deadline", "-risk_removed_usd", "id"],
                "constraints": [
                    models.UniqueConstraint(
                        condition=models.Q(("status", "done"), _negated=True),
                        fields=("network", "kind", "subject"),
                        name="work_is_open_once",
                    )
                ],
            },
        ),
    ]
