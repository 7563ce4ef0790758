"""A tag's readings thinned for a chart."""

from datetime import datetime, timedelta
from typing import Any

from pipewarden.apps.common.database import fetch
from pipewarden.apps.telemetry.models import Tag
from pipewarden.formats.readings import Quality

_BUCKETS = f"""
    SELECT min(time), min(value) FILTER (WHERE usable), avg(value) FILTER (WHERE usable),
           max(value) FILTER (WHERE usable), count(*) FILTER (WHERE NOT usable)
    FROM (SELECT *, quality = {Quality.GOOD:d} AND value BETWEEN %(low)s AND %(high)s AS usable
          FROM telemetry_reading WHERE tag_id = %(tag)s AND time BETWEEN %(start)s AND %(end)s) readings
    GROUP BY date_bin(%(step)s, time, %(start)s) ORDER BY 1"""


def trend(tag: Tag, start: datetime, end: datetime, buckets: int) -> list[dict[str, Any]]:
    """Each bucket keeps its least and greatest value, so that thinning hides no spike."""
    scale, offset, low, high = 1.0, 0.0, -1e100, 1e100
    if quantity := tag.measures:
        scale, offset = quantity.scale_and_offset(tag.unit)
        low, high = (quantity.minimum - offset) / scale, (quantity.maximum - offset) / scale
    step = max((end - start) / buckets, timedelta(milliseconds=1))
    rows = fetch(
        _BUCKETS, {"tag": tag.pk, "start": start, "end": end, "step": step, "low": low, "high": high}
    )
    return [
        {"time": time, "unusable_count": unusable}
        | {
            name: None if value is None else value * scale + offset
            for name, value in zip(("minimum", "mean", "maximum"), values, strict=True)
        }
        for time, *values, unusable in rows
    ]
