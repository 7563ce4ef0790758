"""The network and its results as layers, for a GIS."""

import tempfile
from collections import defaultdict
from pathlib import Path
from typing import Any

import numpy as np
import orjson

from pipewarden.apps.maintenance.models import Recommendation
from pipewarden.apps.network import properties
from pipewarden.apps.network.models import Asset, PipelineQuerySet, Segment
from pipewarden.apps.reliability import curves
from pipewarden.apps.reliability.models import SegmentResult
from pipewarden.engine.errors import InputError
from pipewarden.engine.segmentation import span_at

MOST_SEGMENTS = 50_000
_RESULTS = {
    **{
        name: name
        for name in (
            "rate_per_km_year",
            "leak_rate_per_km_year",
            "burst_rate_per_km_year",
            "cumulative_probability",
        )
    },
    "internal_depth_mm": "internal_depth_mm.median",
    "external_depth_mm": "external_depth_mm.median",
}

Feature = tuple[Any, dict[str, Any]]  # a position or a list of them, and its properties


def layers(pipelines: PipelineQuerySet, year: int) -> dict[str, list[Feature]]:
    """A result whose segment has since been cut anew is left out, and the line is marked as stale."""
    segments = Segment.objects.filter(pipeline__in=pipelines)
    if segments.count() > MOST_SEGMENTS:
        raise InputError(
            f"An export takes at most {MOST_SEGMENTS:,} segments. Choose a network or a pipeline."
        )
    lines, results = {line.pk: line for line in pipelines.select_related("network")}, {}
    stored = SegmentResult.objects.filter(pipeline__in=lines, zone__is_current=True)
    for pk, start_m, end_m, health, packed in stored.values_list(
        "pipeline", "start_m", "end_m", "health", "curves"
    ).iterator():
        own = curves.unpack(packed)
        results[pk, start_m, end_m] = {"health": curves.ACTIONS[health[year]].value} | {
            name: float(own[key][year]) for name, key in _RESULTS.items()
        }
    spans, found = properties.load(list(lines)), defaultdict[str, list[Feature]](list)

    def on(pk: int) -> dict[str, Any]:
        return {
            "network": lines[pk].network.name,
            "pipeline": lines[pk].name,
            "simulated": lines[pk].network.simulated,
        }

    for pk, start_m, end_m in segments.filter(pipeline__in=lines).values_list("pipeline", "start_m", "end_m"):
        place = on(pk) | {
            "start_m": start_m,
            "end_m": end_m,
            "forecast_year": year,
            "stale": lines[pk].is_stale,
        }
        result = results.get((pk, start_m, end_m), {"health": "not_assessed"})
        found["segments"].append(
            (lines[pk].route.cut(start_m, end_m).tolist(), place | result | span_at(spans[pk], start_m).value)
        )
    for asset in Asset.objects.filter(pipeline__in=lines):
        found["assets"].append(
            (
                list(asset.point.coords),
                on(asset.pipeline_id)
                | {"name": asset.name, "kind": asset.kind, "measure_m": asset.measure_m},
            )
        )
    for work in Recommendation.objects.filter(pipeline__in=lines):
        facts = {
            name: getattr(work, name)
            for name in ("title", "kind", "status", "start_m", "end_m", "cost_usd", "why")
        }
        position = lines[work.pipeline_id].route.positions((work.start_m + work.end_m) / 2)[0].tolist()
        found["work"].append((position, on(work.pipeline_id) | facts | {"date": work.date.isoformat()}))
    return {"segments": []} | found


def _geometry(layer: str, coordinates: Any) -> dict[str, Any]:
    return {"type": "LineString" if layer == "segments" else "Point", "coordinates": coordinates}


def as_geojson(found: dict[str, list[Feature]]) -> bytes:
    features = [
        {"type": "Feature", "geometry": _geometry(layer, coordinates), "properties": {"layer": layer} | facts}
        for layer, own in found.items()
        for coordinates, facts in own
    ]
    return orjson.dumps({"type": "FeatureCollection", "features": features})


def _column(values: list[Any]) -> np.ndarray:
    kinds = {type(value) for value in values if value is not None}
    if kinds == {bool} and None not in values:
        return np.array(values)
    return (
        np.array(values, float)
        if kinds <= {int, float}
        else np.array([value if value is None else str(value) for value in values], object)
    )


def as_geopackage(found: dict[str, list[Feature]]) -> bytes:
    import pyogrio.raw
    import shapely.geometry

    with tempfile.TemporaryDirectory() as folder:
        file = Path(folder) / "network.gpkg"
        for layer, own in found.items():
            names = list(dict.fromkeys(name for _, facts in own for name in facts))
            shapes = np.array(
                [shapely.geometry.shape(_geometry(layer, coordinates)).wkb for coordinates, _ in own], object
            )
            columns = [_column([facts.get(name) for _, facts in own]) for name in names]
            pyogrio.raw.write(
                file,
                shapes,
                columns,
                names,
                layer=layer,
                driver="GPKG",
                geometry_type=_geometry(layer, None)["type"],
                crs="EPSG:4326",
            )
        return file.read_bytes()
