import django.db.models.deletion
from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("telemetry", "0002_partitioned_readings"),
    ]

    operations = [
        migrations.CreateModel(
            name="Retention",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("keep_days", models.PositiveIntegerField(null=True)),
                (
                    "dropped_before",
                    models.DateTimeField(help_text="Only rollups are left of the time before.", null=True),
                ),
            ],
        ),
        migrations.AddField(
            model_name="source",
            name="lag_s",
            field=models.FloatField(
                help_text="The age of the last batch's newest reading on arrival.", null=True
            ),
        ),
        migrations.AddField(
            model_name="source",
            name="last_live_at",
            field=models.DateTimeField(help_text="When it last sent a reading that was fresh.", null=True),
        ),
        migrations.AddField(
            model_name="source",
            name="last_warning",
            field=models.TextField(blank=True),
        ),
        migrations.AddField(
            model_name="source",
            name="last_warning_at",
            field=models.DateTimeField(null=True),
        ),
        migrations.AddField(
            model_name="tag",
            name="changed_time",
            field=models.DateTimeField(null=True),
        ),
        migrations.AddField(
            model_name="tag",
            name="flat_after_s",
            field=models.PositiveIntegerField(
                default=21600, help_text="When an unchanged value counts as stuck. Null for never.", null=True
            ),
        ),
        migrations.AddField(
            model_name="tag",
            name="stated_unit",
            field=models.CharField(
                blank=True, help_text="The unit that an imported file gave.", max_length=16
            ),
        ),
        migrations.CreateModel(
            name="Rollup",
            fields=[
                (
                    "pk",
                    models.CompositePrimaryKey(
                        "tag_id", "start", blank=True, editable=False, primary_key=True, serialize=False
                    ),
                ),
                ("start", models.DateTimeField()),
                ("first_time", models.DateTimeField()),
                ("minimum", models.FloatField(null=True)),
                ("maximum", models.FloatField(null=True)),
                ("total", models.FloatField(null=True)),
                ("good_count", models.IntegerField()),
                ("other_count", models.IntegerField()),
                (
                    "tag",
                    models.ForeignKey(
                        db_constraint=False,
                        db_index=False,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="telemetry.tag",
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="SourceMinute",
            fields=[
                (
                    "pk",
                    models.CompositePrimaryKey(
                        "source_id", "minute", blank=True, editable=False, primary_key=True, serialize=False
                    ),
                ),
                ("minute", models.DateTimeField()),
                ("received", models.BigIntegerField()),
                ("rejected", models.BigIntegerField()),
                (
                    "source",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="+",
                        to="telemetry.source",
                    ),
                ),
            ],
        ),
    ]
