"""Brings the forecasts of some pipelines up to date, computing only the zones whose inputs changed."""

from collections import defaultdict
from collections.abc import Callable, Collection, Sequence
from dataclasses import asdict, dataclass, fields

import numpy as np
from django.db import transaction
from django.db.models import F, QuerySet

from pipewarden.apps.common.database import execute
from pipewarden.apps.network import tiles
from pipewarden.apps.network.models import MapStretch, Network, Pipeline
from pipewarden.apps.reliability import curves, snapshot
from pipewarden.apps.reliability.models import Run, SegmentResult, ZoneResult
from pipewarden.apps.reliability.snapshot import PARAMETERS, Snapshot, Zone
from pipewarden.engine.prognosis import (
    MODEL_VERSION,
    Band,
    SegmentForecast,
    choose_action,
    describe_parameters,
    forecast_zone,
)
from pipewarden.engine.segmentation import Span, merge


@dataclass(frozen=True)
class _Outcome:
    source: Snapshot
    zones: list[ZoneResult]  # all of the pipeline's; the new ones are not saved yet
    new_segments: list[SegmentResult]


def update(pipeline_ids: Collection[int], report: Callable[[float, str], None]) -> dict[str, int]:
    snapshots = snapshot.take(pipeline_ids)
    current: dict[int, dict[str, ZoneResult]] = defaultdict(dict)
    for result in ZoneResult.objects.filter(pipeline_id__in=pipeline_ids, is_current=True):
        current[result.pipeline_id][result.fingerprint] = result

    changed, reused = [], 0
    total_m, done_m = sum(each.pipeline.length_m for each in snapshots), 0.0
    for each in snapshots:
        known = current[each.pipeline.pk]
        outcome = _Outcome(each, [], [])
        for zone in each.zones():
            along_m = zone.segments[0].start_m - each.pipeline.start_m
            report((done_m + along_m) / total_m, f"Forecasting {each.pipeline.name}")
            reused += zone.fingerprint in known
            outcome.zones.append(known.get(zone.fingerprint) or _compute(each, zone, outcome.new_segments))
        if {result.fingerprint for result in outcome.zones} != known.keys():
            changed.append(outcome)
        done_m += each.pipeline.length_m
    computed = sum(result.pk is None for outcome in changed for result in outcome.zones)
    report(1, "Storing the results")
    _store(snapshots, changed, current)
    return {"pipelines": len(snapshots), "zones_computed": computed, "zones_reused": reused}


def _compute(source: Snapshot, zone: Zone, new_segments: list[SegmentResult]) -> ZoneResult:
    forecast = forecast_zone([segment.engine_input for segment in zone.segments], parameters=PARAMETERS)
    result = ZoneResult(pipeline_id=source.pipeline.pk, fingerprint=zone.fingerprint)
    totals = [
        {
            "cumulative_hazard": forecast.cumulative_hazard,
            "cumulative_hazard_low": forecast.cumulative_hazard_low,
            "cumulative_hazard_high": forecast.cumulative_hazard_high,
        }
    ]
    for prepared, segment in zip(zone.segments, forecast.segments, strict=True):
        rates = segment.rate_per_km_year.tolist()
        actions = [choose_action(rate, source.thresholds) for rate in rates]
        length_m = prepared.end_m - prepared.start_m
        totals.append(
            {
                f"{each}_m": length_m * np.array([action == each for action in actions])
                for each in curves.LETTERS
            }
            | {"failures_per_year": segment.rate_per_km_year * length_m / 1000}
        )
        new_segments.append(
            SegmentResult(
                pipeline_id=source.pipeline.pk,
                start_m=prepared.start_m,
                end_m=prepared.end_m,
                zone=result,
                inputs=prepared.inputs,
                history=prepared.history,
                flags=list(segment.flags),
                health="".join(curves.LETTERS[action] for action in actions),
                rates_per_km_year=rates,
                curves=curves.pack(_named_curves(segment)),
            )
        )
    result.totals = curves.pack(curves.add(totals))
    return result


def _named_curves(segment: SegmentForecast) -> curves.Curves:
    named: curves.Curves = {}
    for field in fields(segment):
        value = getattr(segment, field.name)
        if isinstance(value, Band):
            named |= {f"{field.name}.{part}": getattr(value, part) for part in ("low", "median", "high")}
        elif isinstance(value, np.ndarray):
            named[field.name] = value
    return named


@transaction.atomic
def _store(
    snapshots: Sequence[Snapshot], changed: Sequence[_Outcome], started_from: dict[int, dict[str, ZoneResult]]
) -> None:
    alive = set(Pipeline.objects.filter(pk__in=[each.pipeline.pk for each in snapshots]).lock())
    # A worker that was given up for dead may have stored a result meanwhile. Those pipelines stay stale.
    expected = {(pk, result.pk) for pk in alive for result in started_from[pk].values()}
    found = set(ZoneResult.objects.filter(pipeline__in=alive, is_current=True).values_list("pipeline", "pk"))
    alive -= {pk for pk, _ in expected ^ found}
    changed = [outcome for outcome in changed if outcome.source.pipeline.pk in alive]
    changed_ids = [outcome.source.pipeline.pk for outcome in changed]

    zones = [result for outcome in changed for result in outcome.zones]
    old_zones = ZoneResult.objects.filter(pipeline__in=changed_ids, is_current=True)
    old_zones.exclude(pk__in=[result.pk for result in zones if result.pk]).update(is_current=False)
    ZoneResult.objects.bulk_create([result for result in zones if not result.pk], batch_size=500)
    SegmentResult.objects.bulk_create(
        [s for outcome in changed for s in outcome.new_segments], batch_size=500
    )
    Run.objects.filter(pipeline__in=changed_ids, is_current=True).update(is_current=False)
    Run.objects.bulk_create(map(_run, changed), batch_size=500)

    revisions = {each.pipeline.pk: each.pipeline.revision for each in snapshots if each.pipeline.pk in alive}
    execute(
        """UPDATE network_pipeline p SET assessed_revision = seen.revision
           FROM unnest(%s::bigint[], %s::bigint[]) AS seen (id, revision) WHERE p.id = seen.id""",
        [list(revisions), list(revisions.values())],
    )
    _repaint([outcome.source.pipeline for outcome in changed])
    networks = Network.objects.filter(pk__in={outcome.source.pipeline.network_id for outcome in changed})
    networks.update(results_version=F("results_version") + 1)


def _run(outcome: _Outcome) -> Run:
    totals = curves.add(curves.unpack(result.totals) for result in outcome.zones)
    return Run(
        pipeline_id=outcome.source.pipeline.pk,
        as_of=outcome.source.as_of,
        model_version=MODEL_VERSION,
        parameters=asdict(PARAMETERS),
        assumptions=list(describe_parameters(PARAMETERS)),
        zone_ids=[result.pk for result in outcome.zones],
        totals=curves.pack(totals) if totals else b"",
        **asdict(outcome.source.thresholds),
    )


def _repaint(pipelines: Sequence[Pipeline]) -> None:
    """Redraws the pipelines whose health changed; open maps keep their tiles otherwise."""
    assessed = _health_by_pipeline(
        SegmentResult.objects.filter(pipeline__in=pipelines, zone__is_current=True)
    )
    drawn = _health_by_pipeline(MapStretch.objects.filter(pipeline__in=pipelines))
    wanted = {pipeline.pk: merge(_with_gaps(pipeline, assessed[pipeline.pk])) for pipeline in pipelines}
    outdated = Pipeline.objects.filter(pk__in=[pk for pk in wanted if wanted[pk] != drawn[pk]])
    drawings = [tiles.Drawing(line.network_id, line.pk, line.route, wanted[line.pk]) for line in outdated]
    tiles.draw(drawings)
    tiles.mark_changed({drawing.network_id for drawing in drawings})


def _health_by_pipeline(rows: QuerySet[SegmentResult] | QuerySet[MapStretch]) -> dict[int, list[Span[str]]]:
    spans: dict[int, list[Span[str]]] = defaultdict(list)
    for pipeline_id, start_m, end_m, health in rows.values_list("pipeline_id", "start_m", "end_m", "health"):
        spans[pipeline_id].append(Span(start_m, end_m, health))
    return spans


def _with_gaps(pipeline: Pipeline, assessed: list[Span[str]]) -> list[Span[str]]:
    ends_m = [pipeline.start_m, *(span.end_m for span in assessed)]
    starts_m = [*(span.start_m for span in assessed), pipeline.end_m]
    gaps = [Span(low_m, high_m, "") for low_m, high_m in zip(ends_m, starts_m, strict=True) if low_m < high_m]
    return sorted(assessed + gaps, key=lambda span: span.start_m)
