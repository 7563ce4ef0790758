"""Ten-minute rollups of the values as they were sent. They hold whatever the tag is later mapped to."""

from datetime import datetime, timedelta

from pipewarden.apps.common.database import execute
from pipewarden.apps.telemetry.models import Rollup
from pipewarden.formats.readings import Quality

STEP = timedelta(minutes=10)
LARGEST_VALUE = 1e100  # sums of larger ones could overflow

_ROLL_UP = f"""
    INSERT INTO telemetry_rollup (tag_id, start, first_time, minimum, maximum, total, good_count, other_count)
    SELECT %(tag)s, date_bin(%(step)s, time, 'epoch'), min(time), min(good), max(good), sum(good),
           count(good), count(*) - count(good)
    FROM (SELECT time,
                 CASE WHEN quality = {Quality.GOOD:d} AND abs(value) <= {LARGEST_VALUE} THEN value END good
          FROM telemetry_reading WHERE tag_id = %(tag)s AND time >= %(start)s AND time < %(end)s) readings
    GROUP BY 2"""


def redo(tag_id: int, start: datetime, end: datetime) -> None:
    """Between two whole hours."""
    Rollup.objects.filter(tag=tag_id, start__gte=start, start__lt=end).delete()
    execute(_ROLL_UP, {"tag": tag_id, "start": start, "end": end, "step": STEP})
