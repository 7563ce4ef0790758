"""What the default model needs to know of a network."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

PARALLEL_WITHIN_M = 500.0
_PARALLEL_WITHIN_SHARE = 0.05  # of the length, or two short pieces in a row would pass
_EARTH_RADIUS_M = 6_371_000.0


@dataclass(frozen=True, kw_only=True)
class Equipment:
    """`worn_years` and `ageing` are those of its Degradation."""

    id: int
    name: str
    measure_m: float
    worn_years: float
    ageing: float = 1.0


@dataclass(frozen=True, kw_only=True)
class Phase:
    key: int  # 0 for a line's first, and else the id of the station at its start
    name: str
    start_m: float
    end_m: float
    ends_deg: tuple[tuple[float, float], tuple[float, float]]  # longitude and latitude of each
    stations: tuple[Equipment, ...] = ()
    valves: tuple[Equipment, ...] = ()


@dataclass(frozen=True, kw_only=True)
class Line:
    id: int
    name: str
    phases: tuple[Phase, ...]
    assessed_m: tuple[tuple[float, float], ...]  # the segments that have a corrosion forecast, in order


Stretch = tuple[Line, tuple[Phase, ...]]


def corridors(lines: Sequence[Line]) -> list[list[Stretch]]:
    """Phases of different lines that join the same two places, and then whole lines that do."""
    found = _side_by_side([(line, (phase,)) for line in lines for phase in line.phases])
    matched = {line.id for corridor in found for line, _ in corridor}
    return found + _side_by_side([(line, line.phases) for line in lines if line.id not in matched])


def _side_by_side(stretches: list[Stretch]) -> list[list[Stretch]]:
    if len({line.id for line, _ in stretches}) < 2:
        return []
    from scipy.spatial import KDTree

    lon, lat = np.radians([(phases[0].ends_deg[0], phases[-1].ends_deg[1]) for _, phases in stretches]).T
    ends = _EARTH_RADIUS_M * np.array([np.cos(lat) * np.cos(lon), np.cos(lat) * np.sin(lon), np.sin(lat)]).T
    lengths_m = np.array([phases[-1].end_m - phases[0].start_m for _, phases in stretches])
    within_m = np.minimum(PARALLEL_WITHIN_M, _PARALLEL_WITHIN_SHARE * lengths_m)
    middles = ends.mean(axis=1)
    found, taken = [], set[int]()
    for first, near in enumerate(KDTree(middles).query_ball_point(middles, within_m, return_sorted=True)):
        by_line = {stretches[first][0].id: first}
        for other in near if first not in taken else ():
            gaps_m = [np.linalg.norm(ends[first] - ends[other, ::way], axis=1).max() for way in (1, -1)]
            if other not in taken and min(gaps_m) <= min(within_m[first], within_m[other]):
                by_line.setdefault(stretches[other][0].id, other)
        if len(by_line) > 1:
            taken.update(by_line.values())
            found.append([stretches[index] for index in by_line.values()])
    return found
