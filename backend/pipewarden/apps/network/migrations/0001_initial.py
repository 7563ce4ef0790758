import django.contrib.gis.db.models.fields
import django.contrib.postgres.fields
import django.db.models.deletion
import django.db.models.functions.text
from django.db import migrations, models


class Migration(migrations.Migration):
    initial = True

    dependencies = []

    operations = [
        migrations.CreateModel(
            name="Network",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("name", models.CharField(max_length=200)),
                (
                    "simulated",
                    models.BooleanField(default=False, help_text="Its properties and readings are not real."),
                ),
                (
                    "inspect_per_km_year",
                    models.FloatField(default=1e-05, help_text="Failure rate that calls for inspection."),
                ),
                (
                    "repair_per_km_year",
                    models.FloatField(default=0.001, help_text="Failure rate that calls for repair."),
                ),
                (
                    "parameters",
                    models.JSONField(
                        default=dict, help_text="Those of the model that differ from its defaults."
                    ),
                ),
                ("created_at", models.DateTimeField(auto_now_add=True)),
                ("map_version", models.BigIntegerField(default=0)),
                ("results_version", models.BigIntegerField(default=0)),
            ],
            options={
                "ordering": ["name"],
                "constraints": [
                    models.UniqueConstraint(
                        django.db.models.functions.text.Lower("name"), name="network_name_is_unique"
                    )
                ],
            },
        ),
        migrations.CreateModel(
            name="Pipeline",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("name", models.CharField(max_length=200)),
                ("line", django.contrib.gis.db.models.fields.LineStringField(geography=True, srid=4326)),
                (
                    "measures_m",
                    django.contrib.postgres.fields.ArrayField(
                        base_field=models.FloatField(), help_text="At each vertex.", size=None
                    ),
                ),
                (
                    "elevations_m",
                    django.contrib.postgres.fields.ArrayField(
                        base_field=models.FloatField(),
                        help_text="At each vertex, if the file had them.",
                        null=True,
                        size=None,
                    ),
                ),
                ("start_m", models.FloatField()),
                ("end_m", models.FloatField()),
                ("west_deg", models.FloatField()),
                ("south_deg", models.FloatField()),
                ("east_deg", models.FloatField()),
                ("north_deg", models.FloatField()),
                (
                    "source_rows",
                    models.JSONField(
                        default=list, help_text="The rows it was imported from, with every column."
                    ),
                ),
                ("revision", models.BigIntegerField(default=1, help_text="Rises whenever an input changes.")),
                (
                    "assessed_revision",
                    models.BigIntegerField(default=0, help_text="The revision last forecast."),
                ),
                (
                    "network",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="pipelines",
                        to="network.network",
                    ),
                ),
            ],
            options={
                "ordering": ["id"],
            },
        ),
        migrations.CreateModel(
            name="Phase",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("start_m", models.FloatField()),
                ("end_m", models.FloatField()),
                ("number", models.PositiveIntegerField()),
                ("name", models.TextField()),
                (
                    "pipeline",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE, related_name="+", to="network.pipeline"
                    ),
                ),
            ],
            options={
                "ordering": ["pipeline_id", "start_m"],
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="Measurement",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("measure_m", models.FloatField()),
                ("date", models.DateField()),
                (
                    "kind",
                    models.CharField(
                        choices=[
                            ("wall_thickness", "Wall Thickness"),
                            ("defect_depth", "Defect Depth"),
                            ("corrosion_rate", "Corrosion Rate"),
                        ],
                        max_length=32,
                    ),
                ),
                (
                    "target",
                    models.CharField(
                        choices=[
                            ("general_wall", "General wall"),
                            ("internal_defect", "Internal defect"),
                            ("external_defect", "External defect"),
                        ],
                        max_length=32,
                    ),
                ),
                ("value", models.FloatField()),
                ("error", models.FloatField()),
                ("length_mm", models.FloatField(null=True)),
                ("note", models.CharField(blank=True, max_length=1000)),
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
            name="MapStretch",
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
                    "health",
                    models.TextField(help_text="One letter per forecast year, or empty if not assessed."),
                ),
                ("line", django.contrib.gis.db.models.fields.LineStringField(srid=3857)),
                (
                    "network",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE, related_name="+", to="network.network"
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
                "ordering": ["pipeline_id", "start_m"],
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="Asset",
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
                            ("compressor_station", "Compressor Station"),
                            ("valve", "Valve"),
                            ("monitoring_point", "Monitoring Point"),
                        ],
                        max_length=32,
                    ),
                ),
                ("name", models.CharField(max_length=200)),
                ("measure_m", models.FloatField()),
                (
                    "point",
                    django.contrib.gis.db.models.fields.PointField(help_text="On the route.", srid=4326),
                ),
                (
                    "offset_m",
                    models.FloatField(default=0, help_text="How far from the route its given position was."),
                ),
                (
                    "attributes",
                    models.JSONField(default=dict, help_text="The columns of the row it was imported from."),
                ),
                (
                    "pipeline",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="assets",
                        to="network.pipeline",
                    ),
                ),
            ],
            options={
                "ordering": ["pipeline_id", "measure_m", "id"],
            },
        ),
        migrations.CreateModel(
            name="PropertyRange",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("start_m", models.FloatField()),
                ("end_m", models.FloatField()),
                ("values", models.JSONField(default=dict, help_text="By the names in formats.properties.")),
                (
                    "pipeline",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE, related_name="+", to="network.pipeline"
                    ),
                ),
            ],
            options={
                "ordering": ["pipeline_id", "start_m"],
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="Segment",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("start_m", models.FloatField()),
                ("end_m", models.FloatField()),
                ("phase_number", models.PositiveIntegerField()),
                (
                    "pipeline",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE, related_name="+", to="network.pipeline"
                    ),
                ),
            ],
            options={
                "ordering": ["pipeline_id", "start_m"],
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="Work",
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
                            ("repair", "Repair"),
                            ("replacement", "Replacement"),
                        ],
                        max_length=32,
                    ),
                ),
                ("date", models.DateField(help_text="When it was done, or first done.")),
                ("every_days", models.FloatField(null=True)),
                (
                    "until",
                    models.DateField(
                        blank=True, help_text="Without it, repeated work is taken to go on.", null=True
                    ),
                ),
                ("note", models.CharField(blank=True, max_length=1000)),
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
        migrations.AddIndex(
            model_name="pipeline",
            index=models.Index(
                condition=models.Q(("revision__gt", models.F("assessed_revision"))),
                fields=["network"],
                name="stale_pipelines",
            ),
        ),
        migrations.AddConstraint(
            model_name="pipeline",
            constraint=models.UniqueConstraint(
                models.F("network"),
                django.db.models.functions.text.Lower("name"),
                name="pipeline_name_is_unique",
            ),
        ),
    ]
