from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("network", "0001_initial"),
    ]

    operations = [
        migrations.AddField(
            model_name="network",
            name="economics",
            field=models.JSONField(
                default=dict, help_text="Likewise, of the costs that plans are made with."
            ),
        ),
    ]
