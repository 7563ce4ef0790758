"""A tag's latest reading, and what casts doubt on it."""

import math
from datetime import datetime
from typing import Any

from pipewarden.apps.telemetry.models import Tag
from pipewarden.formats.readings import Quality


def latest_of(tag: Tag, now: datetime) -> dict[str, Any] | None:
    """Ready for JSON without a serializer, since thousands are pushed each second."""
    if tag.latest_time is None:
        return None
    quantity, value = tag.measures, tag.converted(tag.latest_value)
    unchanged_s = (tag.latest_time - (tag.changed_time or tag.latest_time)).total_seconds()
    return {
        "time": tag.latest_time.isoformat().replace("+00:00", "Z"),
        "raw_value": tag.latest_value,
        "value": value if value is not None and math.isfinite(value) else None,
        "unit": quantity.unit if quantity else None,
        "quality": Quality(tag.latest_quality or 0).name.lower(),
        "stale": (now - tag.latest_time).total_seconds() > tag.stale_after_s,
        "flat": tag.flat_after_s is not None and unchanged_s > tag.flat_after_s,
        "implausible": bool(quantity and value is not None and not quantity.admits(value)),
    }
