"""Monthly partitions of the readings table, made when the first reading of a month arrives."""

from collections.abc import Iterable
from datetime import datetime

from django.db import transaction

from pipewarden.apps.common.database import execute, fetch


def ensure_partitions(utc_times: Iterable[datetime]) -> None:
    months = {f"telemetry_reading_{y}_{m:02}": (y, m) for y, m in {(t.year, t.month) for t in utc_times}}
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
