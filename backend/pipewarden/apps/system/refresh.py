"""Keeps system reliability in step with the forecasts and the edits: one job at a time for each network."""

from collections.abc import Collection
from datetime import timedelta
from typing import Any

from django.db.models import Count, Max, Sum
from django.utils import timezone

from pipewarden.apps.jobs.models import ACTIVE_STATES, Job, Queue
from pipewarden.apps.jobs.queue import enqueue, may_start
from pipewarden.apps.jobs.runner import JobContext, handles
from pipewarden.apps.network.models import Network, Pipeline
from pipewarden.apps.reliability import refresh as forecasts
from pipewarden.apps.reliability.models import Run
from pipewarden.apps.system import quantify
from pipewarden.apps.system.models import ModelVersion, SystemRun
from pipewarden.engine.prognosis import MODEL_VERSION

_SHORT_JOB_LENGTH_M = 2_000_000.0
_SHORT_JOB_OWN_EVENTS = 300
_LONGEST_WAIT = timedelta(minutes=5)


def job_key(network_id: int) -> str:
    return f"system:{network_id}"


def counters(network_ids: Collection[int]) -> dict[int, str]:
    """Cheap to read, and different after any change of input."""
    lines = Pipeline.objects.filter(network__in=network_ids).order_by().values_list("network")
    sums = {pk: rest for pk, *rest in lines.annotate(Count("pk"), Max("pk"), Sum("assessed_revision"))}
    saved = ModelVersion.objects.filter(network__in=network_ids).order_by().values_list("network")
    numbers = dict(saved.annotate(Max("number")))
    return {pk: f"{quantify.MODEL_VERSION} {numbers.get(pk, 0)} {sums.get(pk)}" for pk in network_ids}


def stale(network_ids: Collection[int]) -> list[int]:
    """Of those that have anything to quantify."""
    runs = SystemRun.objects.filter(network__in=network_ids).order_by("network", "-id").distinct("network")
    seen = dict(runs.values_list("network", "seen"))
    return [
        pk
        for pk, now in counters(network_ids).items()
        if seen.get(pk) != now
        and (pk in seen or _assessed(pk).exists() or ModelVersion.objects.filter(network=pk).exists())
    ]


def _assessed(network_id: int) -> Any:
    return Run.objects.filter(pipeline__network=network_id, is_current=True).exclude(zone_ids=[])


def start(network: Network, *, created_by: str = "") -> Job:
    edits = network.model_versions.values_list("edits", flat=True).first() or {}
    is_short = (
        network.extent.length_m <= _SHORT_JOB_LENGTH_M
        and len(edits.get("events", ())) <= _SHORT_JOB_OWN_EVENTS
    )
    return enqueue(
        "system",
        f"System reliability of {network.name}",
        {"network": network.pk},
        queue=Queue.SHORT if is_short else Queue.LONG,
        key=job_key(network.pk),
        created_by=created_by,
    )


def start_where_stale() -> None:
    networks = Network.objects.in_bulk()
    for pk in stale(networks):
        if may_start(job_key(pk)) and not _waits_for_forecast(networks[pk]):
            start(networks[pk])


def _waits_for_forecast(network: Network) -> bool:
    """Not for long, since a busy feed may keep a large network's forecast running all the time."""
    if _assessed(network.pk).exclude(model_version=MODEL_VERSION).exists():
        return True
    last_at = network.system_runs.values_list("created_at", flat=True).first()
    is_running = Job.objects.filter(key=forecasts.job_key(network.pk), state__in=ACTIVE_STATES).exists()
    is_overdue = last_at is not None and timezone.now() - last_at > _LONGEST_WAIT
    return is_running and not is_overdue


@handles("system")
def _quantify(context: JobContext) -> dict[str, Any]:
    if (network := Network.objects.filter(pk=context.job.arguments["network"]).first()) is None:
        return {}
    return quantify.update(network, counters([network.pk])[network.pk], context.report)
