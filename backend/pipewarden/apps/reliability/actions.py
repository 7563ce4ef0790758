"""The ranked list of what to do: neighbouring segments that call for the same action, worst first."""

from typing import Any

from pipewarden.apps.common.database import fetch
from pipewarden.apps.common.origins import Origin
from pipewarden.apps.network.models import Pipeline
from pipewarden.apps.reliability import curves
from pipewarden.apps.reliability.models import SegmentResult

_RANKED = """
    WITH due AS (
        SELECT s.id, s.pipeline_id, s.start_m, s.end_m, substr(s.health, %(index)s, 1) AS letter,
               s.rates_per_km_year[%(index)s] AS rate, s.failures_per_year[%(index)s] AS failures
        FROM reliability_segmentresult s
        JOIN reliability_zoneresult z ON z.id = s.zone_id AND z.is_current
        JOIN network_pipeline p ON p.id = s.pipeline_id
        WHERE substr(s.health, %(index)s, 1) <> 'n'
          AND (%(network)s::bigint IS NULL OR p.network_id = %(network)s)
          AND (%(pipeline)s::bigint IS NULL OR p.id = %(pipeline)s)
    ), marked AS (
        SELECT *, lag(end_m) OVER (PARTITION BY pipeline_id, letter ORDER BY start_m) IS DISTINCT FROM start_m
                  AS opens
        FROM due
    ), numbered AS (
        SELECT *, sum(opens::int) OVER (PARTITION BY pipeline_id, letter ORDER BY start_m) AS stretch
        FROM marked
    )
    SELECT (array_agg(id ORDER BY rate DESC, start_m))[1], min(start_m), max(end_m),
           sum(failures), count(*) OVER ()
    FROM numbered GROUP BY pipeline_id, letter, stretch
    ORDER BY letter DESC, max(rate) DESC, pipeline_id, min(start_m) LIMIT %(limit)s OFFSET %(offset)s"""


def ranked(
    network_id: int | None, pipeline_id: int | None, year: int, limit: int, offset: int
) -> tuple[int, list[dict[str, Any]]]:
    """How many actions there are, and one page of them."""
    scope = {"network": network_id, "pipeline": pipeline_id, "index": year + 1}
    rows = fetch(_RANKED, scope | {"limit": limit, "offset": offset})
    counted = rows or (fetch(_RANKED, scope | {"limit": 1, "offset": 0}) if offset else [])
    worst = SegmentResult.objects.defer("anomaly_curves").in_bulk([row[0] for row in rows])
    pipelines = Pipeline.objects.in_bulk({segment.pipeline_id for segment in worst.values()})
    actions = [
        {"rank": rank, "start_m": start_m, "end_m": end_m, "failures_per_year": failures}
        | _describe(worst[pk], pipelines[worst[pk].pipeline_id], year)
        for rank, (pk, start_m, end_m, failures, _) in enumerate(rows, offset + 1)
        if pk in worst
    ]
    return counted[0][-1] if counted else 0, actions


def _describe(worst: SegmentResult, pipeline: Pipeline, year: int) -> dict[str, Any]:
    at_year = {name: curve[year] for name, curve in curves.unpack(worst.curves).items()}
    letter = worst.health[year]
    sites = [site for site in worst.sites if site["forecast"]]
    leading = max(sites, key=lambda site: site["forecast"]["annual_probability"][year], default=None)
    if leading and leading["forecast"]["annual_probability"][year] < at_year["rate_per_km_year"] / 2:
        leading = None
    if not leading and worst.worst_anomalies_m and (anomaly_m := worst.worst_anomalies_m[year]) is not None:
        leading = {"name": f"Inspected anomalies, the worst at {anomaly_m:,.1f} m", "measure_m": anomaly_m}
    measure_m = leading["measure_m"] if leading else round((worst.start_m + worst.end_m) / 2, 3)
    lon_deg, lat_deg = pipeline.route.positions(measure_m)[0]
    return {
        "measured_place": leading and leading["name"],
        "action": curves.ACTIONS[letter],
        "network": pipeline.network_id,
        "pipeline": pipeline.pk,
        "pipeline_name": pipeline.name,
        "stale": pipeline.is_stale,
        "worst_measure_m": measure_m,
        "lon_deg": lon_deg,
        "lat_deg": lat_deg,
        "rate_per_km_year": at_year["rate_per_km_year"],
        "due_year": len(worst.health[:year].rstrip(letter)),
        "side": max(("external", "internal"), key=lambda side: at_year[f"{side}_rate_per_km_year"]),
        "mode": max(("leak", "burst"), key=lambda mode: at_year[f"{mode}_rate_per_km_year"]),
        "assumed_count": sum(origin == Origin.ASSUMED for _, origin, _ in worst.inputs.values()),
    }
