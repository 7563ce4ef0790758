"""Vector tiles, made by PostGIS from the map stretches and the assets."""

from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass

import numpy as np
import shapely
from django.db.models import F

from pipewarden.apps.common.database import copy_rows, fetch
from pipewarden.apps.network.models import MapStretch, Network
from pipewarden.engine.route import Route
from pipewarden.engine.segmentation import Span

MAX_ZOOM = 22
_DETAIL_ZOOM = 7
_ASSET_ZOOM = 5
_EXTENT = 4096
_MERCATOR_RADIUS_M = 6_378_137.0
_MERCATOR_LIMIT_DEG = 85.0511


@dataclass(frozen=True)
class Drawing:
    network_id: int
    pipeline_id: int
    route: Route
    health: Sequence[Span[str]]


def draw(drawings: Iterable[Drawing]) -> None:
    """Replaces what the map shows of these pipelines."""
    rows = [
        (each.network_id, each.pipeline_id, span.start_m, span.end_m, span.value, _ewkb(each.route, span))
        for each in drawings
        for span in each.health
    ]
    MapStretch.objects.filter(pipeline_id__in={row[1] for row in rows}).delete()
    copy_rows(MapStretch, ("network_id", "pipeline_id", "start_m", "end_m", "health", "line"), rows)


def mark_changed(network_ids: Collection[int]) -> None:
    Network.objects.filter(pk__in=network_ids).update(map_version=F("map_version") + 1)


def _ewkb(route: Route, span: Span[str]) -> str:
    lon_lat_deg = route.cut(span.start_m, span.end_m)
    lon = np.radians(lon_lat_deg[:, 0])
    lat = np.radians(np.clip(lon_lat_deg[:, 1], -_MERCATOR_LIMIT_DEG, _MERCATOR_LIMIT_DEG))
    line = shapely.LineString(_MERCATOR_RADIUS_M * np.column_stack([lon, np.arcsinh(np.tan(lat))]))
    return f"SRID=3857;{line.wkb_hex}"


# A stretch shorter than a tile cell would vanish. One that needs action is drawn as a dash instead.
_VISIBLE_LINE = """
    CASE WHEN s.health ~ '[ir]' AND ST_Length(s.line) < 4 * %(cell_m)s
         THEN ST_MakeLine(ST_Translate(ST_StartPoint(s.line), -%(cell_m)s, 0),
                          ST_Translate(ST_StartPoint(s.line), %(cell_m)s, 0))
         ELSE s.line END"""
_AREA = "ST_TileEnvelope(%(z)s, %(x)s, %(y)s)"
_AREA_WITH_MARGIN = f"ST_Expand({_AREA}, 64 * %(cell_m)s)"
_IN_TILE = f"s.line && {_AREA_WITH_MARGIN} AND (%(network)s::bigint IS NULL OR s.network_id = %(network)s)"

# Far out, one feature per health keeps a continent's tile small and quick.
_OVERVIEW_LINES = f"""
    SELECT health, ST_AsMVTGeom(ST_Collect({_VISIBLE_LINE}), {_AREA}, {_EXTENT}, 64, false) AS geom
    FROM network_mapstretch s WHERE {_IN_TILE} GROUP BY health"""
_DETAILED_LINES = f"""
    SELECT health, p.id AS pipeline, p.name, ST_AsMVTGeom({_VISIBLE_LINE}, {_AREA}, {_EXTENT}, 64) AS geom
    FROM network_mapstretch s JOIN network_pipeline p ON p.id = s.pipeline_id WHERE {_IN_TILE}"""
_ASSETS = f"""
    SELECT a.id, a.kind, a.name, ST_AsMVTGeom(ST_Transform(a.point, 3857), {_AREA}, {_EXTENT}, 0) AS geom
    FROM network_asset a JOIN network_pipeline p ON p.id = a.pipeline_id
    WHERE %(z)s >= {_ASSET_ZOOM} AND a.point && ST_Transform({_AREA}, 4326)
      AND (%(network)s::bigint IS NULL OR p.network_id = %(network)s)"""


def render(z: int, x: int, y: int, network_id: int | None) -> bytes:
    lines = _DETAILED_LINES if z >= _DETAIL_ZOOM else _OVERVIEW_LINES
    cell_m = 2 * np.pi * _MERCATOR_RADIUS_M / 2**z / _EXTENT
    [(tile,)] = fetch(
        f"""SELECT (SELECT ST_AsMVT(lines, 'pipelines', {_EXTENT}) FROM ({lines}) lines)
                || (SELECT ST_AsMVT(assets, 'assets', {_EXTENT}) FROM ({_ASSETS}) assets)""",
        {"z": z, "x": x, "y": y, "cell_m": cell_m, "network": network_id},
    )
    return bytes(tile or b"")
