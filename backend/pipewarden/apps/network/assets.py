"""Placing stations, valves and monitoring points on a route."""

from collections.abc import Collection
from dataclasses import dataclass

from django.contrib.gis.geos import Point
from django.db import transaction
from django.db.models.expressions import RawSQL

from pipewarden.apps.network import layout, tiles
from pipewarden.apps.network.models import Asset, Pipeline, PipelineQuerySet
from pipewarden.engine.errors import InputError

DEFAULT_MAX_OFFSET_M = 2_000.0


@dataclass(frozen=True)
class Location:
    pipeline: Pipeline
    measure_m: float
    offset_m: float = 0.0

    @property
    def point(self) -> Point:
        return Point(self.pipeline.route.positions(self.measure_m)[0].tolist(), srid=4326)


def locate(pipelines: PipelineQuerySet, lon_deg: float, lat_deg: float, max_offset_m: float) -> Location:
    """The nearest place on any of the pipelines."""
    distance = RawSQL("line <-> ST_Point(%s, %s, 4326)::geography", (lon_deg, lat_deg))
    # The index ranks on a sphere; the ellipsoid settles close calls.
    snaps = [(line, line.route.snap(lon_deg, lat_deg)) for line in pipelines.order_by(distance)[:3]]
    if not snaps:
        raise InputError("There is no pipeline to place it on.")
    pipeline, snap = min(snaps, key=lambda found: (round(found[1].offset_m, 2), found[0].pk))
    if snap.offset_m > max_offset_m:
        raise InputError(
            f"The point is {snap.offset_m / 1000:,.2f} km from the nearest pipeline, {pipeline.name}; "
            f"the limit is {max_offset_m / 1000:g} km."
        )
    return Location(pipeline, snap.measure_m, snap.offset_m)


def place(asset: Asset, location: Location) -> Asset:
    asset.pipeline, asset.measure_m = location.pipeline, location.measure_m
    asset.point, asset.offset_m = location.point, location.offset_m
    return asset


@transaction.atomic
def follow_change(pipeline_ids: Collection[int]) -> None:
    """Brings phases, segments, forecasts and tiles in line after assets were added, moved or removed."""
    pipelines = Pipeline.objects.filter(pk__in=pipeline_ids)
    pipelines.mark_changed()
    layout.rebuild(pipeline_ids)
    tiles.mark_changed(set(pipelines.values_list("network_id", flat=True)))
