from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("network", "0002_network_economics"),
    ]

    operations = [
        migrations.AddField(
            model_name="asset",
            name="clock_deg",
            field=models.FloatField(help_text="Of that sensor. 180, and null, are the bottom.", null=True),
        ),
        migrations.AddField(
            model_name="asset",
            name="sensor_type",
            field=models.CharField(
                blank=True,
                help_text="Of a monitoring point: its name in the sensor catalogue.",
                max_length=50,
            ),
        ),
    ]
