from django.db import migrations

MARK_ALL = """
    INSERT INTO telemetry_pendingspan (tag_id, first, last)
    SELECT tag_id, min(time), max(time) FROM telemetry_reading GROUP BY tag_id"""


class Migration(migrations.Migration):
    dependencies = [("telemetry", "0003_rollups_and_retention")]
    operations = [migrations.RunSQL(MARK_ALL, migrations.RunSQL.noop)]
