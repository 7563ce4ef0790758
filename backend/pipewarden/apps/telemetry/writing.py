"""Columns of readings into the database. They come by tag and time, and their tags are locked."""

from typing import Any

import numpy as np
from django.db import connection
from numpy.typing import NDArray

from pipewarden.apps.common.database import execute, fetch
from pipewarden.apps.telemetry.models import Source
from pipewarden.formats.readings import Readings

Ids = NDArray[np.int64]

_DAY_US = 86_400_000_000
_POSTGRES_EPOCH_US = 946_684_800_000_000
_HEADER, _TRAILER = b"PGCOPY\n\xff\r\n\0" + bytes(8), b"\xff\xff"
_TYPES = {"tag_id": ">i8", "time": ">i8", "quality": ">i2", "value": ">f8"}
_TIME = "timestamptz 'epoch' + {} * interval '1 microsecond'"


def _binary_rows(columns: dict[str, NDArray[Any]], *, has_value: bool) -> bytes:
    """PostgreSQL's binary COPY: the number of fields, and then each with its length, which is -1 for null."""
    names = list(_TYPES)[: 3 + has_value]
    layout = [part for name in names for part in ((f"{name} length", ">i4"), (name, _TYPES[name]))]
    rows = np.full(
        len(columns["time"]), -1, [("count", ">i2"), *layout, *[("null", ">i4")] * (not has_value)]
    )
    rows["count"] = len(_TYPES)
    for name in names:
        rows[f"{name} length"], rows[name] = np.dtype(_TYPES[name]).itemsize, columns[name]
    return rows.tobytes()


def _copy(table: str, tag_ids: Ids, readings: Readings) -> None:
    values: list[NDArray[Any]]
    values = [tag_ids, readings.times_us - _POSTGRES_EPOCH_US, readings.qualities, readings.values]
    is_null = np.isnan(readings.values)
    with (
        connection.cursor() as cursor,
        connection.wrap_database_errors,
        cursor.copy(f"COPY {table} ({', '.join(_TYPES)}) FROM STDIN (FORMAT BINARY)") as copy,
    ):
        parts = (
            _binary_rows({n: c[rows] for n, c in zip(_TYPES, values, strict=True)}, has_value=has_value)
            for has_value, rows in ((True, ~is_null), (False, is_null))
        )
        copy.write(b"".join([_HEADER, *parts, _TRAILER]))


def _runs(*keys: NDArray[Any]) -> tuple[Ids, Ids]:
    """The first and last position of each run of equal keys."""
    lasts = np.flatnonzero(np.append(np.any([np.diff(key) != 0 for key in keys], axis=0), True))
    return np.append(0, lasts[:-1] + 1), lasts


def append(tag_ids: Ids, readings: Readings) -> int:
    """Of readings that are sure to be new."""
    if len(readings):
        _copy("telemetry_reading", tag_ids, readings)
        firsts, lasts = _runs(tag_ids, readings.times_us // _DAY_US)
        execute(
            f"""INSERT INTO telemetry_pendingspan (tag_id, first, last)
                SELECT tag, {_TIME.format("first")}, {_TIME.format("last")}
                FROM unnest(%s::bigint[], %s::bigint[], %s::bigint[]) span (tag, first, last)""",
            [tag_ids[firsts].tolist(), *(readings.times_us[at].tolist() for at in (firsts, lasts))],
        )
    return len(readings)


_MERGE = """
    WITH incoming AS (
        DELETE FROM incoming_reading RETURNING *
    ), changed AS (
        INSERT INTO telemetry_reading AS old SELECT * FROM incoming
        ON CONFLICT (tag_id, time) DO UPDATE SET value = excluded.value, quality = excluded.quality
            WHERE (old.value, old.quality) IS DISTINCT FROM (excluded.value, excluded.quality)
        RETURNING tag_id, time
    ), pending AS (
        INSERT INTO telemetry_pendingspan (tag_id, first, last)
        SELECT tag_id, min(time), max(time) FROM changed GROUP BY tag_id, date_trunc('day', time)
    )
    SELECT count(*) FROM changed"""


def merge(tag_ids: Ids, readings: Readings) -> int:
    """Gives how many were new or corrected."""
    if not len(readings):
        return 0
    execute("CREATE TEMP TABLE IF NOT EXISTS incoming_reading (LIKE telemetry_reading) ON COMMIT DELETE ROWS")
    _copy("incoming_reading", tag_ids, readings)
    return int(fetch(_MERGE)[0][0])


def set_latest(source: Source, tag_ids: Ids, readings: Readings, values_before: NDArray[Any]) -> list[int]:
    """Of readings that are no older than their tag's latest. Gives the tags."""
    if not len(readings):
        return []
    (firsts, lasts), values = _runs(tag_ids), readings.values
    previous = np.roll(values, 1)
    previous[firsts] = values_before[firsts]
    changed_us = np.maximum.reduceat(np.where(values != previous, readings.times_us, 0), firsts)
    columns = (tag_ids[lasts], readings.times_us[lasts], values[lasts], readings.qualities[lasts], changed_us)
    execute(
        f"""UPDATE telemetry_tag tag
            SET latest_time = {_TIME.format("new.time")}, latest_value = nullif(new.value, 'NaN'),
                latest_quality = new.quality, source_id = %s,
                changed_time = coalesce({_TIME.format("nullif(new.changed, 0)")}, changed_time, latest_time)
            FROM unnest(%s::bigint[], %s::bigint[], %s::float8[], %s::smallint[], %s::bigint[])
                 new (id, time, value, quality, changed)
            WHERE tag.id = new.id""",
        [source.pk, *(column.tolist() for column in columns)],
    )
    return list(columns[0].tolist())
