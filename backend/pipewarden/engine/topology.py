"""The graph of a network: line ends, junctions and equipment, joined by the pipe between them."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
import shapely

from pipewarden.engine.route import Route

__all__ = ["JOIN_WITHIN_M", "Topology", "topology"]

JOIN_WITHIN_M = 50.0
_SEARCH_DEG = 0.003  # more than that distance, up to 80 degrees of latitude

Spot = tuple[int, float]  # a line and a measure on it


@dataclass(frozen=True)
class Topology:
    nodes: list[list[Spot]]  # each as the spots that fall together in it
    node_of: dict[Spot, int]
    edges: list[tuple[int, int]]


def topology(routes: Mapping[int, Route], equipment: Sequence[Spot]) -> Topology:
    """A line joins another where it ends near it. Lines that only cross do not join."""
    from scipy.cluster.hierarchy import DisjointSet

    ends = [(line, measure_m) for line, route in routes.items() for measure_m in (route.start_m, route.end_m)]
    joins = _joins(routes, ends)
    spots = sorted({*ends, *equipment, *(spot for _, spot in joins)})
    neighbours = [(first, second) for first, second in pairwise(spots) if first[0] == second[0]]
    together = DisjointSet(spots)
    for first, second in (*joins, *(pair for pair in neighbours if pair[1][1] - pair[0][1] <= JOIN_WITHIN_M)):
        together.merge(first, second)
    nodes = sorted(sorted(subset) for subset in together.subsets())
    node_of = {spot: number for number, node in enumerate(nodes) for spot in node}
    return Topology(nodes, node_of, [(node_of[first], node_of[second]) for first, second in neighbours])


def _joins(routes: Mapping[int, Route], ends: list[Spot]) -> list[tuple[Spot, Spot]]:
    if len(lines := list(routes)) < 2:
        return []
    points = np.array([route.lon_lat_deg[index] for route in routes.values() for index in (0, -1)])
    tree = shapely.STRtree([shapely.LineString(route.lon_lat_deg) for route in routes.values()])
    found = []
    for end, index in tree.query(shapely.points(points), "dwithin", _SEARCH_DEG).T.tolist():
        if (line := lines[index]) != ends[end][0]:
            snap = routes[line].snap(*points[end])
            if snap.offset_m <= JOIN_WITHIN_M:
                found.append((ends[end], (line, snap.measure_m)))
    return found
