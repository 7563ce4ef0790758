"""Joins imported lines of one name that meet end to end. Their attributes become ranges of measure."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from pipewarden.apps.imports.plan import Record
from pipewarden.apps.network.pipelines import NewPipeline
from pipewarden.apps.network.properties import Values
from pipewarden.engine.route import Route, chain_routes
from pipewarden.engine.segmentation import Span, merge

_MEASURE_TOLERANCE_M = 1.0


@dataclass(frozen=True, slots=True)
class Piece:
    """One unbroken line of the file."""

    name: str
    record: Record
    values: Values
    route: Route
    elevations_m: NDArray[np.float64] | None
    has_own_measure: bool


Chain = list[tuple[Piece, bool]]  # each piece, and whether it runs backwards


def chains(pieces: Sequence[Piece]) -> list[Chain]:
    groups: dict[tuple[str, bool], list[Piece]] = defaultdict(list)
    for piece in pieces:
        groups[piece.name.lower(), piece.has_own_measure].append(piece)
    found: list[Chain] = []
    for (_, has_own_measure), group in groups.items():
        for links in chain_routes([piece.route for piece in group]):
            chain = [(group[index], backwards) for index, backwards in links]
            found += _where_measure_runs_on(chain) if has_own_measure else [chain]
    return found


def _where_measure_runs_on(chain: Chain) -> list[Chain]:
    """The file's measure is kept as it is, so a chain is broken where that jumps or turns back."""
    runs: list[Chain] = []
    for piece, backwards in chain:
        last, last_backwards = runs[-1][-1] if runs else (None, False)
        first, second = (piece, last) if backwards else (last, piece)
        if (
            first
            and second
            and backwards == last_backwards
            and abs(second.route.start_m - first.route.end_m) <= _MEASURE_TOLERANCE_M
            and second.route.measures_m[1] > first.route.end_m
        ):
            runs[-1].append((piece, backwards))
        else:
            runs.append([(piece, backwards)])
    return [[(piece, False) for piece, _ in (run[::-1] if run[0][1] else run)] for run in runs]


def assemble(name: str, chain: Chain) -> NewPipeline:
    points, measures_m, elevations_m, spans = [], [], [], []
    rows: list[dict[str, Any]] = []
    end_m = chain[0][0].route.start_m
    for position, (piece, backwards) in enumerate(chain):
        route = piece.route.reversed() if backwards else piece.route
        along_m = route.measures_m if piece.has_own_measure else (route.measures_m + end_m).round(3)
        new = slice(1 if position else 0, None)  # the first vertex repeats the last of the piece before
        points.append(route.lon_lat_deg[new])
        measures_m.append(along_m[new])
        if piece.elevations_m is not None:
            elevations_m.append(piece.elevations_m[:: -1 if backwards else 1][new])
        start_m, end_m = end_m, float(along_m[-1])
        spans.append(Span(start_m, end_m, piece.values))
        rows.append(
            {"row": piece.record.row, "start_m": start_m, "end_m": end_m, "columns": dict(piece.record.cells)}
        )
    heights_m = np.concatenate(elevations_m) if len(elevations_m) == len(chain) else None
    return NewPipeline(
        name,
        Route(np.concatenate(points), np.concatenate(measures_m)) if len(chain) > 1 else route,
        merge(spans),
        heights_m.tolist() if heights_m is not None and np.isfinite(heights_m).all() else None,
        rows,
    )
