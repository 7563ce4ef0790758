"""Checks alarms against the passing of time: delays, silence and shelving."""

from django.db.models import Q
from django.utils import timezone

from pipewarden.apps.alarms import lifecycle
from pipewarden.apps.alarms.models import Alarm, Kind
from pipewarden.engine import alarms as engine
from pipewarden.formats.readings import Quality


def recheck(found: Alarm) -> None:
    """Against its last value. The row is locked only if that changes it, so feeds rarely wait."""

    def outcome(alarm: Alarm | None) -> tuple[engine.Standing, list[engine.Change]] | None:
        if alarm is None or not alarm.in_service or (seen := _now_seen(alarm)) is None:
            return None
        standing, changes = engine.follow(alarm.condition, alarm.standing, [seen[0]], [seen[1]])
        return None if standing == alarm.standing else (standing, changes)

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
        recheck(alarm)
    _suppress_under_silent_feeds()
    for alarm in due.exclude(tag=None).select_related("tag"):
        recheck(alarm)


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
