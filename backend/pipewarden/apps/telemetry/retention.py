"""Drops whole months of old readings, if an admin has asked for that. Rollups and summaries stay."""

from datetime import datetime, timedelta

from django.db import transaction
from django.utils import timezone

from pipewarden.apps.common.database import execute
from pipewarden.apps.telemetry import partitions
from pipewarden.apps.telemetry.models import PendingSpan, Retention


def setting() -> Retention:
    return Retention.objects.filter(pk=1).first() or Retention(pk=1)


def dropped_before() -> datetime | None:
    return Retention.objects.filter(pk=1).values_list("dropped_before", flat=True).first()


def apply() -> None:
    if (days := setting().keep_days) is None:
        return
    for name, end in partitions.existing():
        if end > timezone.now() - timedelta(days=days) or not _drop(name, end):
            return


@transaction.atomic
def _drop(name: str, end: datetime) -> bool:
    # Feeds queue behind this lock, so it does not wait long for it. The next pass tries again.
    execute("SET LOCAL lock_timeout = '2s'")
    execute("LOCK TABLE ONLY telemetry_reading IN ACCESS EXCLUSIVE MODE")
    if PendingSpan.objects.filter(first__lt=end).exists():
        return False
    execute(f"DROP TABLE {name}")
    Retention.objects.filter(pk=1).exclude(dropped_before__gt=end).update(dropped_before=end)
    return True
