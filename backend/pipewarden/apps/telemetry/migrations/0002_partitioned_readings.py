from django.db import migrations

# No foreign key to the tag: checking it would slow every insert, and tags are never deleted.
CREATE = """
    CREATE TABLE telemetry_reading (
        tag_id bigint NOT NULL,
        time timestamptz NOT NULL,
        value double precision,
        quality smallint NOT NULL,
        PRIMARY KEY (tag_id, time)
    ) PARTITION BY RANGE (time)"""


class Migration(migrations.Migration):
    dependencies = [("telemetry", "0001_initial")]
    operations = [migrations.RunSQL(CREATE, "DROP TABLE telemetry_reading")]
