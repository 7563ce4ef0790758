"""Monthly partitions of the readings table, made when the first reading of a month arrives."""

from datetime import UTC, datetime

import numpy as np
from django.db import transaction
from numpy.typing import NDArray

from pipewarden.apps.common.database import execute, fetch


def existing() -> list[tuple[str, datetime]]:
    """Each with the time at which it ends, the oldest first."""
    names = fetch(
        "SELECT inhrelid::regclass::text FROM pg_inherits WHERE inhparent = 'telemetry_reading'::regclass"
    )
    months = {name: map(int, name.split("_")[-2:]) for (name,) in sorted(names)}
    return [(name, datetime(y + m // 12, m % 12 + 1, 1, tzinfo=UTC)) for name, (y, m) in months.items()]


def ensure_partitions(times_us: NDArray[np.int64]) -> None:
    days = np.unique(times_us // 86_400_000_000).astype("datetime64[D]").tolist()
    months = {f"telemetry_reading_{day.year}_{day.month:02}": (day.year, day.month) for day in days}
    for name in _missing(list(months)):
        year, month = months[name]
        with transaction.atomic():
            fetch("SELECT pg_advisory_xact_lock(hashtext('telemetry_reading'))")
            if not _missing([name]):
                continue
            # Unlike CREATE ... PARTITION OF, attaching blocks no reader or writer of other months.
            execute(f"CREATE TABLE {name} (LIKE telemetry_reading INCLUDING ALL)")
            following = f"{year + month // 12}-{month % 12 + 1}"
            execute(
                f"ALTER TABLE telemetry_reading ATTACH PARTITION {name} FOR VALUES "
                f"FROM ('{year}-{month}-01 00:00+00') TO ('{following}-01 00:00+00')"
            )


def _missing(names: list[str]) -> list[str]:
    found = fetch(
        "SELECT relname::text FROM pg_class WHERE relname = ANY(%s) AND pg_table_is_visible(oid)", [names]
    )
    return sorted(set(names) - {name for (name,) in found})
