from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("accounts", "0001_initial"),
    ]

    operations = [
        migrations.AddField(
            model_name="user",
            name="has_provider_role",
            field=models.BooleanField(
                default=False, help_text="The provider gave its role at the last sign-in."
            ),
        ),
        migrations.AddField(
            model_name="user",
            name="subject",
            field=models.TextField(
                blank=True, db_index=True, help_text="The issuer and subject of single sign-on."
            ),
        ),
    ]
