"""Joins the parts of a multipart line where their ends touch."""

import math
from itertools import product

import numpy as np

from ._records import Floats

TOUCHING_M = 0.5

_EARTH_RADIUS_M = 6_371_000.0
_MOST_PARTS_MEASURED = 300
_NEIGHBOURS = tuple(product((0, -1, 1), repeat=3))

# End 2 * i is the start of part i, and end 2 * i + 1 its finish.
Chain = list[tuple[int, bool]]


def chains_of(parts: list[Floats], lengths_m: list[float]) -> list[Chain]:
    """The parts of each unbroken line in order, each with whether it is reversed.

    Where three or more ends meet there is no one way on, so nothing is joined. A chain runs the
    way that most of its length was drawn.
    """
    partner: dict[int, int] = {}
    for ends in _meeting_ends(_ends_xyz(parts)):
        if len(ends) == 2:
            partner[ends[0]], partner[ends[1]] = ends[1], ends[0]
    chains: list[Chain] = []
    used: set[int] = set()
    # Loose ends first; whatever is left after them is a ring.
    for first in sorted(range(2 * len(parts)), key=lambda end: end in partner):
        chain: Chain = []
        end: int | None = first
        while end is not None and end // 2 not in used:
            used.add(end // 2)
            chain.append((end // 2, end % 2 == 1))
            end = partner.get(end ^ 1)
        if sum(-lengths_m[index] if backwards else lengths_m[index] for index, backwards in chain) < 0:
            chain = [(index, not backwards) for index, backwards in reversed(chain)]
        if chain:
            chains.append(chain)
    return sorted(chains, key=min)


def widest_gap_m(parts: list[Floats]) -> float | None:
    """The longest jump from end to end needed to connect all the parts; None if they are too many."""
    if len(parts) > _MOST_PARTS_MEASURED:
        return None
    ends = _ends_xyz(parts)
    between = (
        np.linalg.norm(ends[:, np.newaxis] - ends, axis=2).reshape(len(parts), 2, -1, 2).min(axis=(1, 3))
    )
    reach, remaining, widest = between[0], list(range(1, len(parts))), 0.0
    while remaining:
        nearest = remaining.pop(int(reach[remaining].argmin()))
        widest = max(widest, float(reach[nearest]))
        reach = np.minimum(reach, between[nearest])
    return 2 * _EARTH_RADIUS_M * math.asin(min(widest / (2 * _EARTH_RADIUS_M), 1.0))


def _ends_xyz(parts: list[Floats]) -> Floats:
    lon, lat = np.radians([part[end, :2] for part in parts for end in (0, -1)]).T
    return _EARTH_RADIUS_M * np.column_stack(
        [np.cos(lat) * np.cos(lon), np.cos(lat) * np.sin(lon), np.sin(lat)]
    )


def _meeting_ends(ends: Floats) -> list[list[int]]:
    positions = ends.tolist()
    groups: list[list[int]] = []
    grid: dict[tuple[int, int, int], list[list[int]]] = {}
    for end, (x, y, z) in enumerate(np.floor(ends / TOUCHING_M).astype(int).tolist()):
        nearby = (group for i, j, k in _NEIGHBOURS for group in grid.get((x + i, y + j, z + k), ()))
        for group in nearby:
            if math.dist(positions[group[0]], positions[end]) <= TOUCHING_M:
                group.append(end)
                break
        else:
            groups.append([end])
            grid.setdefault((x, y, z), []).append(groups[-1])
    return groups
