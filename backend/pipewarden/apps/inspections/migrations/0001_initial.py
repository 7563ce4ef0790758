import django.db.models.deletion
from django.db import migrations, models


class Migration(migrations.Migration):
    initial = True

    dependencies = [
        ("network", "0001_initial"),
    ]

    operations = [
        migrations.CreateModel(
            name="Inspection",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("start_m", models.FloatField()),
                ("end_m", models.FloatField()),
                ("name", models.CharField(max_length=200)),
                ("date", models.DateField()),
                (
                    "finds_metal_loss",
                    models.BooleanField(
                        help_text="False of a caliper or crack tool, which the forecast leaves out."
                    ),
                ),
                ("ties_m", models.JSONField(help_text="Pairs of odometer and measure.")),
                ("counts", models.JSONField()),
                ("tolerance", models.FloatField(default=0.1, help_text="Of depth, as a share of the wall.")),
                ("certainty", models.FloatField(default=0.8, help_text="Of that tolerance.")),
                ("detection_depth", models.FloatField(default=0.1, help_text="Found nine times in ten.")),
                (
                    "reporting_threshold",
                    models.FloatField(help_text="Null reads it from the listing.", null=True),
                ),
                ("false_call_share", models.FloatField(default=0.02)),
                (
                    "method",
                    models.CharField(
                        choices=[
                            ("b31g", "Original B31G, flow stress 1.1 SMYS"),
                            ("modified-b31g", "Modified B31G, flow stress SMYS + 10 ksi"),
                            ("modified-b31g-1.1-smys", "Modified B31G, flow stress 1.1 SMYS"),
                            (
                                "effective-area",
                                "Effective area of a parabolic defect, flow stress SMYS + 10 ksi",
                            ),
                            ("dnv", "DNV-RP-F101"),
                            ("pcorrc", "PCORRC"),
                            ("shell-92", "Shell-92"),
                        ],
                        default="modified-b31g",
                        max_length=32,
                    ),
                ),
                (
                    "interaction",
                    models.CharField(
                        choices=[
                            ("6t", "6t"),
                            ("3t", "3t"),
                            ("1in-6t", "1in-6t"),
                            ("dnv", "dnv"),
                            ("overlap", "overlap"),
                        ],
                        default="6t",
                        max_length=32,
                    ),
                ),
                (
                    "depth_allowance",
                    models.FloatField(
                        default=0, help_text="A share of the wall, added before the rules apply."
                    ),
                ),
                (
                    "susceptible_seam",
                    models.BooleanField(
                        default=True, help_text="ERW, flash welded, or a joint factor below 1."
                    ),
                ),
                ("created_by", models.CharField(max_length=200)),
                ("created_at", models.DateTimeField(auto_now_add=True)),
                (
                    "pipeline",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE, related_name="+", to="network.pipeline"
                    ),
                ),
            ],
            options={
                "ordering": ["-date", "-id"],
            },
        ),
        migrations.CreateModel(
            name="SavedMapping",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("headers_hash", models.CharField(max_length=64, unique=True)),
                ("mapping", models.JSONField()),
                ("events", models.JSONField()),
            ],
        ),
        migrations.CreateModel(
            name="Analysis",
            fields=[
                (
                    "inspection",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.CASCADE,
                        primary_key=True,
                        related_name="analysis",
                        serialize=False,
                        to="inspections.inspection",
                    ),
                ),
                ("fingerprint", models.CharField(help_text="Hash of every input.", max_length=64)),
                ("match_fingerprint", models.CharField(max_length=64)),
                ("growth_fingerprint", models.CharField(max_length=64)),
                ("summary", models.JSONField()),
                ("content", models.BinaryField()),
            ],
        ),
        migrations.CreateModel(
            name="Features",
            fields=[
                (
                    "inspection",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.CASCADE,
                        primary_key=True,
                        related_name="+",
                        serialize=False,
                        to="inspections.inspection",
                    ),
                ),
                ("content", models.BinaryField()),
            ],
        ),
        migrations.CreateModel(
            name="BuildingLayer",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("name", models.TextField()),
                ("count", models.PositiveIntegerField()),
                (
                    "content",
                    models.BinaryField(help_text="Longitude and latitude, as little-endian doubles."),
                ),
                (
                    "network",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE, related_name="+", to="network.network"
                    ),
                ),
            ],
            options={
                "ordering": ["id"],
            },
        ),
        migrations.CreateModel(
            name="Dig",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("row", models.PositiveIntegerField()),
                ("date", models.DateField()),
                ("depth", models.FloatField(help_text="Of metal loss, as a share of the wall.", null=True)),
                ("error", models.FloatField(default=0.02, help_text="One standard deviation, likewise.")),
                (
                    "repaired",
                    models.BooleanField(
                        default=False, help_text="Sleeved or cut out, with all that it interacts with."
                    ),
                ),
                ("note", models.CharField(blank=True, max_length=1000)),
                (
                    "inspection",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="digs",
                        to="inspections.inspection",
                    ),
                ),
            ],
            options={
                "ordering": ["-date", "-id"],
            },
        ),
        migrations.CreateModel(
            name="MatchChoice",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("row", models.PositiveIntegerField()),
                ("previous_row", models.PositiveIntegerField(null=True)),
                (
                    "inspection",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="match_choices",
                        to="inspections.inspection",
                    ),
                ),
                (
                    "previous",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="+",
                        to="inspections.inspection",
                    ),
                ),
            ],
            options={
                "ordering": ["row"],
                "constraints": [
                    models.UniqueConstraint(fields=("inspection", "previous", "row"), name="one_match_choice")
                ],
            },
        ),
    ]
