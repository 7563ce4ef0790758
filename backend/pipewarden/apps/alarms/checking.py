"""Checks a tag's alarms against its readings, in the transaction that stores them."""

from datetime import UTC, datetime, timedelta
from typing import Any, NamedTuple

import numpy as np
from django.utils import timezone
from numpy.typing import NDArray

from pipewarden.apps.alarms import lifecycle
from pipewarden.apps.alarms.models import Alarm, Kind
from pipewarden.apps.common.database import execute, fetch, json_text
from pipewarden.apps.telemetry.models import Tag
from pipewarden.apps.telemetry.quantities import QUANTITIES
from pipewarden.engine import alarms as engine
from pipewarden.formats.readings import Quality

Array = NDArray[np.float64]

_HALF_MICROSECOND_S = 5e-7


class _Watch(NamedTuple):
    """Enough of an alarm to see that a batch leaves it as it is, which nearly every batch does."""

    pk: int
    tag: int
    quantity: str
    sent_unit: str
    kind: str
    unit: str
    limit: float
    deadband: float
    is_active: bool
    checked_s: float
    checked_value: float | None

    def is_new(self, times_s: Any, values: Any) -> Any:
        """Later than the reading that was last checked, or another value for its time."""
        is_later = times_s > self.checked_s + _HALF_MICROSECOND_S
        if self.kind in (Kind.STALE, Kind.RATE_OF_CHANGE):
            return is_later
        return is_later | ((times_s > self.checked_s - _HALF_MICROSECOND_S) & (values != self.checked_value))

    def is_unmoved_by(self, least: float, most: float) -> bool:
        if self.kind == Kind.LOW:
            return most < self.limit + self.deadband if self.is_active else least >= self.limit
        return least > self.limit - self.deadband if self.is_active else most <= self.limit


_WATCHES = """
    SELECT alarm.id, tag_id, quantity, tag.unit, kind, alarm.unit, "limit", deadband, is_active,
           coalesce(date_part('epoch', value_time), 0), value
    FROM alarms_alarm alarm JOIN telemetry_tag tag ON tag.id = tag_id
    WHERE tag_id = ANY(%s) AND in_service ORDER BY alarm.id FOR NO KEY UPDATE OF alarm"""
_NOTE_VALUES = """
    UPDATE alarms_alarm alarm
    SET value = new.value, value_time = least(to_timestamp(new.time), %(now)s), value_received_at = %(now)s,
        pending_since_s = new.since
    FROM json_to_recordset(%(rows)s) new (id bigint, value float8, time float8, since float8)
    WHERE alarm.id = new.id AND alarm.id = ANY(%(ids)s)"""
_BEFORE = f"""
    SELECT extract(epoch FROM time)::float8, value FROM (
        (SELECT * FROM telemetry_reading WHERE tag_id = %(tag)s AND quality = {Quality.GOOD:d}
            AND time <= %(start)s AND time > %(start)s - %(reach)s ORDER BY time DESC LIMIT 5)
        UNION ALL SELECT * FROM telemetry_reading WHERE tag_id = %(tag)s AND quality = {Quality.GOOD:d}
            AND time > %(start)s AND time < %(end)s) readings ORDER BY time"""


def _usable(quantity_name: str, unit: str, times_s: Array, sent: Array) -> tuple[Array, Array]:
    """Converted, and without sentinels such as -9999."""
    if (quantity := QUANTITIES.get(quantity_name)) is None:
        return times_s, sent
    scale, offset = quantity.scale_and_offset(unit)
    values = sent * scale + offset
    is_plausible = (values >= quantity.minimum) & (values <= quantity.maximum)
    return times_s[is_plausible], values[is_plausible]


@np.errstate(over="ignore")
def check_readings(
    tag_ids: NDArray[np.int64], times_us: NDArray[np.int64], values: Array, **details: Any
) -> None:
    """The readings of each tag lie together, in order of time."""
    firsts = [0, *(np.flatnonzero(np.diff(tag_ids)) + 1).tolist()]
    rows = dict(zip(tag_ids[firsts].tolist(), map(slice, firsts, [*firsts[1:], None]), strict=True))
    usable: dict[int, tuple[Array, Array, float, float]] = {}
    all_times_s, noted = times_us / 1e6, []
    for watch in map(_Watch._make, fetch(_WATCHES, [list(rows)])):
        if watch.kind != Kind.STALE and getattr(QUANTITIES.get(watch.quantity), "unit", None) != watch.unit:
            continue
        if watch.tag not in usable:
            own = rows[watch.tag]
            times_s, checked = _usable(watch.quantity, watch.sent_unit, all_times_s[own], values[own])
            usable[watch.tag] = (times_s, checked, checked.min(initial=np.inf), checked.max(initial=-np.inf))
        times_s, checked, least, most = usable[watch.tag]
        if not len(times_s) or not watch.is_new(float(times_s[-1]), float(checked[-1])):
            continue
        if watch.kind == Kind.STALE:
            if not watch.is_active and times_s[-1] - watch.checked_s < watch.limit / 100:
                continue  # it need not be written with every batch of a quick feed
            times_s, checked, least, most = times_s[-1:], np.zeros(1), 0, 0
        since_s = None
        if watch.kind == Kind.RATE_OF_CHANGE or not watch.is_unmoved_by(least, most):
            alarm, is_new = Alarm.objects.get(pk=watch.pk), watch.is_new(times_s, checked)
            times_s, checked = times_s[is_new], checked[is_new]
            if alarm.kind == Kind.RATE_OF_CHANGE and alarm.tag:
                times_s, checked = _rates(alarm.tag, alarm.window_s, times_s, checked)
            lifecycle.follow(alarm, *engine.follow(alarm.condition, alarm.standing, times_s, checked))
            since_s = alarm.pending_since_s
        if len(checked):
            noted.append({"id": watch.pk, "value": checked[-1], "time": times_s[-1], "since": since_s})
    if noted:
        # The time is held to now, or one reading from a clock that runs ahead would hide those after it.
        execute(
            _NOTE_VALUES, {"now": timezone.now(), "rows": json_text(noted), "ids": [n["id"] for n in noted]}
        )


def _rates(tag: Tag, window_s: int, times_s: Array, values: Array) -> tuple[Array, Array]:
    end = datetime.fromtimestamp(times_s[0], UTC)
    span = {
        "start": end - timedelta(seconds=window_s),
        "end": end,
        "reach": timedelta(seconds=tag.stale_after_s),
    }
    stored = np.array(fetch(_BEFORE, {"tag": tag.pk, **span})).reshape(-1, 2).T
    before_s, before = _usable(tag.quantity, tag.unit, *stored)
    rates = engine.rates_per_minute(np.append(before_s, times_s), np.append(before, values), window_s)
    rates = rates[len(before) :]
    return times_s[~np.isnan(rates)], rates[~np.isnan(rates)]
