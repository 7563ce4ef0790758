"""What the default model needs to know of a network."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

import numpy as np

from pipewarden.engine._arrays import Array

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
    """Runs of phases, on different lines, that join the same two places."""
    if len(lines) < 2:
        return []
    from scipy.spatial import KDTree

    borders = [[line.phases[0].ends_deg[0], *(phase.ends_deg[1] for phase in line.phases)] for line in lines]
    owners = [line.id for line, own in zip(lines, borders, strict=True) for _ in own]
    points = _in_space([border for own in borders for border in own])
    near = iter(KDTree(points).query_ball_point(points, PARALLEL_WITHIN_M))
    stretches = []
    for line, own in zip(lines, borders, strict=True):
        stretches += _runs(line, [{owners[index] for index in next(near)} for _ in own])
    return _side_by_side(stretches)


def _runs(line: Line, meeting: list[set[int]]) -> list[Stretch]:
    """`meeting` has the lines at each border of its phases. A border that one passes by cuts no run."""
    passed: set[int] = set()
    for other in set().union(*meeting) - {line.id}:
        met = [index for index, there in enumerate(meeting) if other in there]
        passed.update(set(range(met[0], met[-1])).difference(met))
    cuts = [index for index in range(len(meeting)) if index not in passed]
    return [(line, line.phases[first:last]) for first, last in pairwise(cuts)]


def _in_space(lon_lat_deg: Sequence[Any]) -> Array:
    lon, lat = np.radians(lon_lat_deg).T
    return _EARTH_RADIUS_M * np.array([np.cos(lat) * np.cos(lon), np.cos(lat) * np.sin(lon), np.sin(lat)]).T


def _side_by_side(stretches: list[Stretch]) -> list[list[Stretch]]:
    from scipy.spatial import KDTree

    ends = _in_space([(phases[0].ends_deg[0], phases[-1].ends_deg[1]) for _, phases in stretches])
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


def spared_stations(corridor: list[Stretch]) -> set[int]:
    """Those of which every line has its own. One that only some have is taken to serve them all."""
    at_ends, between = list[list[int]](), list[list[int]]()
    for _, phases in corridor:
        from_end_m = {
            station.id: min(station.measure_m - phases[0].start_m, phases[-1].end_m - station.measure_m)
            for phase in phases
            for station in phase.stations
        }
        at_ends.append([pk for pk, gap_m in from_end_m.items() if gap_m <= PARALLEL_WITHIN_M])
        between.append([pk for pk, gap_m in from_end_m.items() if gap_m > PARALLEL_WITHIN_M])
    return {pk for kind in (at_ends, between) if len(set(map(len, kind))) == 1 for own in kind for pk in own}
