"""The state of a pipeline, a network or everything, with its segments in series."""

import hashlib
from typing import Any

import numpy as np
from django.db.models import Max, Min

from pipewarden.apps.common.caching import cached
from pipewarden.apps.jobs.models import Job, JobState
from pipewarden.apps.network.models import Network, Pipeline, PipelineQuerySet
from pipewarden.apps.reliability import curves
from pipewarden.apps.reliability.models import Run
from pipewarden.apps.reliability.refresh import job_key
from pipewarden.engine.prognosis import HORIZON_YEARS


def overview(network: Network | None, pipeline: Pipeline | None) -> dict[str, Any]:
    pipelines = Pipeline.objects.within(network, pipeline)
    # Read in this order, an answer that says it is fresh cannot hold older results.
    stale_networks = set(pipelines.stale().order_by().values_list("network", flat=True).distinct())
    everything = list(Network.objects.all())
    scope_id = network.pk if network else pipeline.network_id if pipeline else None
    networks = [each for each in everything if scope_id in (None, each.pk)]
    versions = _digest([(n.pk, n.created_at, n.map_version, n.results_version) for n in networks])
    return {
        **cached(
            f"overview:{pipeline.pk if pipeline else ''}:{versions}", lambda: _totals(pipelines), seconds=3600
        ),
        "stale": bool(stale_networks),
        "refresh_error": _refresh_error(stale_networks),
        "simulated": any(each.simulated for each in networks),
        "map_version": _digest([(each.pk, each.created_at, each.map_version) for each in everything]),
    }


def _digest(value: object) -> str:
    return hashlib.sha256(repr(value).encode()).hexdigest()[:16]


def _refresh_error(network_ids: set[int]) -> str | None:
    for network_id in network_ids:
        last = Job.objects.filter(key=job_key(network_id)).first()
        if last and last.state in (JobState.FAILED, JobState.CANCELLED):
            return last.error or "The last forecast was cancelled."
    return None


def _totals(pipelines: PipelineQuerySet) -> dict[str, Any]:
    extent = pipelines.extent()
    runs = Run.objects.filter(pipeline__in=pipelines, is_current=True).exclude(zone_ids=[])
    totals = curves.add(map(curves.unpack, runs.values_list("totals", flat=True).iterator()))
    lengths_m = {f"{a}_m": totals.get(f"{a}_m", np.zeros(HORIZON_YEARS + 1)).tolist() for a in curves.LETTERS}
    assessed_m = sum(by_year[0] for by_year in lengths_m.values())
    return {
        "pipeline_count": extent.pipeline_count,
        "length_m": extent.length_m,
        "bounds": extent.bounds,
        "health": lengths_m | {"not_assessed_m": max(round(extent.length_m - assessed_m, 3), 0.0)},
        "system": system_curves(totals) if totals else None,
        **runs.aggregate(as_of=Min("as_of"), computed_at=Max("created_at")),
    }


def system_curves(totals: curves.Curves) -> dict[str, list[float]]:
    return {
        "reliability": np.exp(-totals["cumulative_hazard"]).tolist(),
        "reliability_low": np.exp(-totals["cumulative_hazard_high"]).tolist(),
        "reliability_high": np.exp(-totals["cumulative_hazard_low"]).tolist(),
        "failure_probability": (-np.expm1(-totals["cumulative_hazard"])).tolist(),
        "failures_per_year": totals["failures_per_year"].tolist(),
    }
