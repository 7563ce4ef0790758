"""Adding pipelines, one or tens of thousands at a time."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from itertools import islice
from typing import Any

import shapely
from django.db import transaction

from pipewarden.apps.common.database import copy_rows, json_text, reserve_ids
from pipewarden.apps.network import layout, properties, tiles
from pipewarden.apps.network.models import Network, Pipeline
from pipewarden.engine.route import Route
from pipewarden.engine.segmentation import Span

_BATCH_SIZE = 500
_COLUMNS = (
    *("id", "network_id", "name", "line", "measures_m", "elevations_m", "start_m", "end_m"),
    *("west_deg", "south_deg", "east_deg", "north_deg", "source_rows", "revision", "assessed_revision"),
)


@dataclass(frozen=True)
class NewPipeline:
    name: str
    route: Route
    properties: Sequence[Span[properties.Values]]  # in order, covering the route
    elevations_m: list[float] | None = None
    source_rows: list[dict[str, Any]] = field(default_factory=list)


@transaction.atomic
def add_pipelines(network: Network, new: Iterable[NewPipeline]) -> list[int]:
    """Stores the pipelines with their properties, phases, segments and map lines. Returns their ids."""
    ids, waiting = list[int](), iter(new)
    while lines := list(islice(waiting, _BATCH_SIZE)):
        batch = dict(zip(reserve_ids(Pipeline, len(lines)), lines, strict=True))
        ids += batch
        copy_rows(Pipeline, _COLUMNS, (_row(pk, network, line) for pk, line in batch.items()))
        properties.store({pk: line.properties for pk, line in batch.items()})
        layout.rebuild(list(batch))
        tiles.draw(
            tiles.Drawing(network.pk, pk, line.route, [Span(line.route.start_m, line.route.end_m, "")])
            for pk, line in batch.items()
        )
    tiles.mark_changed([network.pk])
    return ids


def _row(pk: int, network: Network, line: NewPipeline) -> tuple[Any, ...]:
    route = line.route
    return (
        *(pk, network.pk, line.name),
        shapely.LineString(route.lon_lat_deg).wkb_hex,
        *(route.measures_m.tolist(), line.elevations_m, route.start_m, route.end_m),
        *route.lon_lat_deg.min(axis=0).tolist(),
        *route.lon_lat_deg.max(axis=0).tolist(),
        *(json_text(line.source_rows), 1, 0),
    )
