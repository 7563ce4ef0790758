"""Derives phases and segments from stations, property ranges and work."""

from collections import defaultdict
from collections.abc import Collection, Mapping

from pipewarden.apps.common.database import copy_rows
from pipewarden.apps.network.models import Asset, AssetKind, Phase, Pipeline, PropertyRange, Segment, Work
from pipewarden.engine.segmentation import MIN_PHASE_LENGTH_M, cut_phases, cut_segments


def rebuild(pipeline_ids: Collection[int]) -> None:
    """Call it with the pipelines locked, after their ranges, work or stations changed."""
    changes_m: dict[int, list[float]] = defaultdict(list)
    for model in (PropertyRange, Work):
        for pk, *ends_m in model.objects.filter(pipeline__in=pipeline_ids).values_list(
            "pipeline", "start_m", "end_m"
        ):
            changes_m[pk] += ends_m
    stations: dict[int, dict[float, str]] = defaultdict(dict)
    for asset in Asset.objects.filter(pipeline_id__in=pipeline_ids, kind=AssetKind.COMPRESSOR_STATION):
        stations[asset.pipeline_id].setdefault(asset.measure_m, asset.name)

    phases: list[tuple[int, float, float, int, str]] = []
    for pk, *extent_m in Pipeline.objects.filter(pk__in=pipeline_ids).values_list("pk", "start_m", "end_m"):
        for number, (start_m, end_m) in enumerate(cut_phases(extent_m[0], extent_m[1], stations[pk]), 1):
            name = f"{_place(stations[pk], start_m, 'Start')} to {_place(stations[pk], end_m, 'end')}"
            phases.append((pk, start_m, end_m, number, name))
    segments = (
        (pk, *segment, number)
        for pk, start_m, end_m, number, _ in phases
        for segment in cut_segments(start_m, end_m, changes_m[pk])
    )
    Phase.objects.filter(pipeline_id__in=pipeline_ids).delete()
    Segment.objects.filter(pipeline_id__in=pipeline_ids).delete()
    copy_rows(Phase, ("pipeline_id", "start_m", "end_m", "number", "name"), phases)
    copy_rows(Segment, ("pipeline_id", "start_m", "end_m", "phase_number"), segments)


def _place(stations: Mapping[float, str], measure_m: float, otherwise: str) -> str:
    return next(
        (name for at_m, name in stations.items() if abs(at_m - measure_m) < MIN_PHASE_LENGTH_M), otherwise
    )
