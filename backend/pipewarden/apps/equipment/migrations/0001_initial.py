import django.db.models.deletion
from django.db import migrations, models


class Migration(migrations.Migration):
    initial = True

    dependencies = [
        ("network", "0001_initial"),
        ("telemetry", "0002_partitioned_readings"),
    ]

    operations = [
        migrations.CreateModel(
            name="DegradationLink",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("strength", models.FloatField()),
                ("mechanism", models.CharField(blank=True, max_length=200)),
                (
                    "source",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE, related_name="+", to="network.asset"
                    ),
                ),
                (
                    "target",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE, related_name="+", to="network.asset"
                    ),
                ),
            ],
            options={
                "ordering": ["id"],
            },
        ),
        migrations.CreateModel(
            name="EquipmentRecord",
            fields=[
                (
                    "asset",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.CASCADE,
                        primary_key=True,
                        related_name="record",
                        serialize=False,
                        to="network.asset",
                    ),
                ),
                ("overhauled_on", models.DateField(null=True)),
                ("loss_percent_per_year", models.FloatField(null=True)),
                (
                    "rated_curve",
                    models.JSONField(default=list, help_text="Points, each with `duty` and `flow_sm3_s`."),
                ),
                ("rated_inlet_mpa", models.FloatField(null=True)),
                (
                    "flow_tag",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.SET_NULL,
                        related_name="+",
                        to="telemetry.tag",
                    ),
                ),
                (
                    "inlet_tag",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.SET_NULL,
                        related_name="+",
                        to="telemetry.tag",
                    ),
                ),
                (
                    "outlet_tag",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.SET_NULL,
                        related_name="+",
                        to="telemetry.tag",
                    ),
                ),
            ],
        ),
    ]
