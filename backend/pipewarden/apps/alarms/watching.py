"""Checks alarms against readings as they are stored, and against the passing of time."""

from collections.abc import Callable
from datetime import UTC, datetime, timedelta
from typing import Any

import numpy as np
from django.db.models import Q
from django.utils import timezone
from numpy.typing import NDArray

from pipewarden.apps.alarms import lifecycle
from pipewarden.apps.alarms.models import Alarm, Kind
from pipewarden.apps.common.database import execute, fetch
from pipewarden.apps.telemetry.models import Tag
from pipewarden.engine import alarms as engine
from pipewarden.formats.readings import Quality

Array = NDArray[np.float64]
TAG_KINDS = (Kind.HIGH, Kind.LOW, Kind.RATE_OF_CHANGE, Kind.MAOP)

_NOTE_VALUES = """
    UPDATE alarms_alarm alarm
    SET value = new.value, value_time = to_timestamp(new.time), value_received_at = %s,
        pending_since_s = new.since
    FROM unnest(%s::bigint[], %s::float8[], %s::float8[], %s::float8[]) new (id, value, time, since)
    WHERE alarm.id = new.id"""
_BEFORE = f"""
    SELECT extract(epoch FROM time)::float8, value FROM (
        (SELECT * FROM telemetry_reading WHERE tag_id = %(tag)s AND quality = {Quality.GOOD:d}
            AND time <= %(start)s AND time > %(start)s - %(reach)s ORDER BY time DESC LIMIT 5)
        UNION ALL SELECT * FROM telemetry_reading WHERE tag_id = %(tag)s AND quality = {Quality.GOOD:d}
            AND time > %(start)s AND time < %(end)s) readings ORDER BY time"""


def _standing(alarm: Alarm) -> engine.Standing:
    return engine.Standing(alarm.is_active, alarm.pending_since_s)


def _usable(tag: Tag, times_s: Array, sent: Array) -> tuple[Array, Array]:
    """Converted, and without sentinels such as -9999."""
    if (quantity := tag.measures) is None:
        return times_s, sent
    scale, offset = quantity.scale_and_offset(tag.unit)
    with np.errstate(over="ignore"):
        values = sent * scale + offset
    is_plausible = (values >= quantity.minimum) & (values <= quantity.maximum)
    return times_s[is_plausible], values[is_plausible]


def is_mapped_for(alarm: Alarm) -> bool:
    return bool(alarm.tag and alarm.tag.measures and alarm.tag.measures.unit == alarm.unit)


def check_readings(
    tag_ids: NDArray[np.int64], times_us: NDArray[np.int64], values: Array, **details: Any
) -> None:
    """The readings of each tag lie together, in order of time."""
    distinct, firsts, counts = (
        each.tolist() for each in np.unique(tag_ids, return_index=True, return_counts=True)
    )
    rows = {
        pk: slice(first, first + count) for pk, first, count in zip(distinct, firsts, counts, strict=True)
    }
    found = Alarm.objects.filter(tag__in=distinct, in_service=True).select_related("tag").order_by("pk")
    now, all_times_s, noted = timezone.now(), times_us / 1e6, []
    usable: dict[int, tuple[Array, Array]] = {}
    for alarm in found.select_for_update(no_key=True, of=["self"]):
        tag = alarm.tag
        if tag is None or not (alarm.kind == Kind.STALE or is_mapped_for(alarm)):
            continue
        if tag.pk not in usable:
            usable[tag.pk] = _usable(tag, all_times_s[rows[tag.pk]], values[rows[tag.pk]])
        times_s, checked = usable[tag.pk]
        first = np.searchsorted(times_s, alarm.value_time.timestamp() + 1e-6) if alarm.value_time else 0
        times_s, checked = times_s[first:], checked[first:]
        if len(checked) and alarm.kind == Kind.RATE_OF_CHANGE:
            times_s, checked = _rates(tag, alarm.window_s, times_s, checked)
        if not len(checked):
            continue
        if alarm.kind == Kind.STALE:
            times_s, checked = times_s[-1:], np.zeros(1)
        lifecycle.follow(alarm, *engine.follow(alarm.condition, _standing(alarm), times_s, checked))
        # One reading from a clock that runs ahead must not hide those that follow it.
        noted.append(
            (alarm.pk, float(checked[-1]), min(float(times_s[-1]), now.timestamp()), alarm.pending_since_s)
        )
    if noted:
        execute(_NOTE_VALUES, [now, *map(list, zip(*noted, strict=True))])


def _rates(tag: Tag, window_s: int, times_s: Array, values: Array) -> tuple[Array, Array]:
    end = datetime.fromtimestamp(times_s[0], UTC)
    span = {
        "start": end - timedelta(seconds=window_s),
        "end": end,
        "reach": timedelta(seconds=tag.stale_after_s),
    }
    before_s, before = _usable(tag, *np.array(fetch(_BEFORE, {"tag": tag.pk, **span})).reshape(-1, 2).T)
    rates = engine.rates_per_minute(np.append(before_s, times_s), np.append(before, values), window_s)
    rates = rates[len(before) :]
    return times_s[~np.isnan(rates)], rates[~np.isnan(rates)]


def settle(found: Alarm, observe: Callable[[Alarm], tuple[float, float] | None]) -> None:
    """`observe` gives a time and a value. The row is locked only if they change it, so feeds rarely wait."""

    def outcome(alarm: Alarm | None) -> tuple[engine.Standing, list[engine.Change]] | None:
        if alarm is None or not alarm.in_service or (seen := observe(alarm)) is None:
            return None
        standing, changes = engine.follow(alarm.condition, _standing(alarm), [seen[0]], [seen[1]])
        return None if standing == _standing(alarm) else (standing, changes)

    if outcome(found):
        with lifecycle.held(found.pk) as alarm:
            if alarm and (result := outcome(alarm)):
                lifecycle.follow(alarm, *result)
                alarm.save()


def _now_seen(alarm: Alarm) -> tuple[float, float] | None:
    now = timezone.now()
    if alarm.kind == Kind.STALE:
        heard_at = alarm.source.last_live_at if alarm.source else None
        heard_at = max(heard_at or alarm.created_at, alarm.value_received_at or heard_at or alarm.created_at)
        return now.timestamp(), round((now - heard_at).total_seconds())
    if alarm.value is None or alarm.value_time is None or alarm.value_received_at is None:
        return None
    # A feed that reports by exception says nothing while its value holds.
    held = now - alarm.value_received_at
    if alarm.tag and (
        held.total_seconds() > alarm.tag.stale_after_s or alarm.tag.latest_quality != Quality.GOOD
    ):
        return None
    return (alarm.value_time + held).timestamp(), alarm.value


def tick() -> None:
    for pk in Alarm.objects.filter(shelved_until__lte=timezone.now()).values_list("pk", flat=True):
        with lifecycle.held(pk) as alarm:
            if alarm and alarm.shelved_until and alarm.shelved_until <= timezone.now():
                lifecycle.unshelve(alarm)
    due = Alarm.objects.filter(Q(kind=Kind.STALE) | Q(pending_since_s__isnull=False), in_service=True)
    # Feeds first, so that a silent feed is one alarm and not one for each of its tags.
    for alarm in due.filter(tag=None).select_related("source"):
        settle(alarm, _now_seen)
    _suppress_under_silent_feeds()
    for alarm in due.exclude(tag=None).select_related("tag"):
        settle(alarm, _now_seen)


def recheck(alarm: Alarm) -> None:
    """After its limit or value has changed."""
    settle(alarm, _now_seen)


def _suppress_under_silent_feeds() -> None:
    silent = Alarm.objects.filter(kind=Kind.STALE, tag=None, is_active=True).values("source")
    of_tags = Alarm.objects.filter(kind=Kind.STALE).exclude(tag=None)
    for reason, found in (
        ("Its whole feed is silent.", of_tags.filter(tag__source__in=silent, suppressed_because="")),
        ("", of_tags.exclude(tag__source__in=silent).exclude(suppressed_because="")),
    ):
        for pk in found.values_list("pk", flat=True):
            with lifecycle.held(pk) as alarm:
                if alarm:
                    lifecycle.suppress(alarm, reason)
