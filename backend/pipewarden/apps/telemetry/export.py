"""Readings as a tall CSV file, which the import reads back."""

from collections.abc import Sequence
from datetime import datetime

from django.db import connection

from pipewarden.apps.common.database import fetch
from pipewarden.apps.telemetry.models import Tag
from pipewarden.engine.errors import InputError

MOST_ROWS = 1_000_000

_ROWS = "FROM telemetry_reading WHERE tag_id = ANY(%(tags)s) AND time BETWEEN %(start)s AND %(end)s"
# The apostrophe keeps a spreadsheet from running a tag's name as a formula.
_COPY = f"""
    COPY (SELECT regexp_replace(name, '^[=+@-]', '''\\&') AS tag,
                 to_char(time, 'YYYY-MM-DD"T"HH24:MI:SS.US"Z"') AS time, value, nullif(unit, '') AS unit,
                 (ARRAY['good', 'uncertain', 'bad'])[quality + 1] AS quality
          FROM (SELECT * {_ROWS}) reading JOIN telemetry_tag ON id = tag_id ORDER BY reading.time, name)
    TO STDOUT (FORMAT CSV, HEADER)"""


def readings_csv(tags: Sequence[Tag], start: datetime, end: datetime) -> bytes:
    parameters = {"tags": [tag.pk for tag in tags], "start": start, "end": end}
    if fetch(f"SELECT {_ROWS} OFFSET {MOST_ROWS} LIMIT 1", parameters):
        raise InputError(f"That is more than {MOST_ROWS:,} readings. Choose a shorter time or fewer tags.")
    content = bytearray(b"\xef\xbb\xbf")  # without the mark, Excel takes UTF-8 for a code page
    with (
        connection.cursor() as cursor,
        connection.wrap_database_errors,
        cursor.copy(_COPY, parameters) as copy,
    ):
        for part in copy:
            content += part
    return bytes(content)
