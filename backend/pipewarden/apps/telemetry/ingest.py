"""Stores readings. Every feed comes through here."""

from collections.abc import Iterable, Sequence

from django.db import connection, transaction
from django.db.models import F
from django.db.models.functions import Now

from pipewarden.apps.common.database import execute, fetch
from pipewarden.apps.telemetry.models import RejectedReading, Source, Tag
from pipewarden.apps.telemetry.partitions import ensure_partitions
from pipewarden.formats.readings import Reading

_KEPT_REJECTS_PER_SOURCE = 10_000

_MERGE = """
    WITH changed AS (
        INSERT INTO telemetry_reading AS old SELECT * FROM incoming_reading
        ON CONFLICT (tag_id, time) DO UPDATE SET value = excluded.value, quality = excluded.quality
            WHERE (old.value, old.quality) IS DISTINCT FROM (excluded.value, excluded.quality)
        RETURNING tag_id, time
    ), pending AS (
        INSERT INTO telemetry_pendingspan (tag_id, first, last)
        SELECT tag_id, min(time), max(time) FROM changed GROUP BY tag_id, date_trunc('day', time)
    ), latest AS (
        UPDATE telemetry_tag tag
        SET latest_time = new.time, latest_value = new.value, latest_quality = new.quality, source_id = %s
        FROM (SELECT DISTINCT ON (tag_id) * FROM incoming_reading ORDER BY tag_id, time DESC) new
        WHERE tag.id = new.tag_id AND (tag.latest_time IS NULL OR tag.latest_time <= new.time)
    )
    SELECT count(*) FROM changed"""


def store(source: Source, readings: Sequence[Reading], rejects: Sequence[tuple[str, str]] = ()) -> int:
    """Stores readings and rejects (row, reason) durably. Returns how many readings were new or corrected.

    A tag has one value at a time: sending it again changes nothing, and sending another replaces it.
    """
    ensure_partitions(reading.time for reading in readings)
    names = sorted({reading.tag for reading in readings})
    known = set(Tag.objects.filter(name__in=names).values_list("name", flat=True))
    with transaction.atomic():
        Tag.objects.bulk_create(
            [Tag(name=name) for name in names if name not in known], ignore_conflicts=True
        )
        # Locking the tags in order keeps two batches with the same tags from deadlocking.
        tags = Tag.objects.filter(name__in=names).order_by("pk").select_for_update(no_key=True)
        ids = dict(tags.values_list("name", "pk"))
        stored = _merge(source, {(ids[r.tag], r.time): r for r in readings}.values(), ids) if readings else 0
        RejectedReading.objects.bulk_create(
            RejectedReading(source=source, row=row, reason=reason)
            for row, reason in rejects[:_KEPT_REJECTS_PER_SOURCE]
        )
        Source.objects.filter(pk=source.pk).update(
            last_batch_at=Now(),
            stored_count=F("stored_count") + stored,
            rejected_count=F("rejected_count") + len(rejects),
        )
    return stored


def _merge(source: Source, readings: Iterable[Reading], tag_ids: dict[str, int]) -> int:
    execute("CREATE TEMP TABLE IF NOT EXISTS incoming_reading (LIKE telemetry_reading)")
    with (
        connection.cursor() as cursor,
        connection.wrap_database_errors,
        cursor.copy("COPY incoming_reading FROM STDIN (FORMAT BINARY)") as copy,
    ):
        copy.set_types(["int8", "timestamptz", "float8", "int2"])
        for tag, time, value, quality in readings:
            copy.write_row((tag_ids[tag], time, value, quality))
    [(count,)] = fetch(_MERGE, [source.pk])
    execute("TRUNCATE incoming_reading")
    return int(count)


def prune_rejects() -> None:
    for source in Source.objects.filter(rejected_count__gt=_KEPT_REJECTS_PER_SOURCE):
        rejects = RejectedReading.objects.filter(source=source)
        rejects.filter(pk__in=rejects.values("pk")[_KEPT_REJECTS_PER_SOURCE:]).delete()
