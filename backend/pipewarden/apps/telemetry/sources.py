"""How much each source sends, and how much of it is of use."""

from datetime import timedelta

from django.db.models import QuerySet
from django.db.models.expressions import RawSQL
from django.utils import timezone

from pipewarden.apps.telemetry.models import Source

_MINUTES = "FROM telemetry_sourceminute WHERE source_id = telemetry_source.id"
_TAGS = "SELECT count(*) FROM telemetry_tag WHERE source_id = telemetry_source.id"


def with_statistics(sources: QuerySet[Source]) -> QuerySet[Source]:
    now = timezone.now()
    since = now.replace(second=0, microsecond=0) - timedelta(minutes=5)
    # A source that began a moment ago is not averaged over the time before it.
    rate = f"""SELECT coalesce(sum(received) FILTER (WHERE minute >= %s), 0)
               / greatest(extract(epoch FROM %s - greatest(min(minute), %s)) / 60, 1) {_MINUTES}"""
    return sources.annotate(
        readings_per_minute=RawSQL(rate, [since, now, since]),
        rejected_last_day=RawSQL(f"SELECT coalesce(sum(rejected), 0) {_MINUTES}", []),
        tag_count=RawSQL(_TAGS, []),
        unmapped_count=RawSQL(f"{_TAGS} AND asset_id IS NULL", []),
    )
