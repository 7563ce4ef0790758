"""A route on WGS 84 with a measure along it: positions, cuts, snapping and joining."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray
from pyproj import Geod

from pipewarden.engine.errors import InputError

__all__ = ["Route", "Snap", "chain_routes"]

_Floats = NDArray[np.float64]
_WGS84 = Geod(ellps="WGS84")
# A geodesic this long strays under a metre from the straight line that a map draws.
_MAX_DRAWN_EDGE_M = 5_000.0
_MIN_LENGTH_M = 0.01


@dataclass(frozen=True)
class Snap:
    """The place on a route that is nearest to a point, and how far off the point lies."""

    measure_m: float
    offset_m: float


@dataclass(frozen=True, eq=False)
class Route:
    """Vertices joined by geodesics. The measure is linear between vertices, and need not start at zero."""

    lon_lat_deg: _Floats
    measures_m: _Floats

    def __post_init__(self) -> None:
        if not np.isfinite(self.measures_m).all() or (np.diff(self.measures_m) < 0).any():
            raise InputError("The measure must rise along the route.")
        if self.end_m - self.start_m < _MIN_LENGTH_M:
            raise InputError("The route has no length: its points all lie in one place.")

    @classmethod
    def from_coordinates(cls, lon_lat_deg: ArrayLike) -> "Route":
        """A route measured by geodesic distance from its first point, to the millimetre."""
        points = np.asarray(lon_lat_deg, dtype=np.float64)
        if points.ndim != 2 or points.shape[1] != 2 or len(points) < 2:
            raise InputError("A route needs at least two points, each a longitude and a latitude.")
        if not (np.abs(points) <= (180, 90)).all():
            raise InputError("Longitude runs from -180 to 180 and latitude from -90 to 90. Are they swapped?")
        return cls(points, np.concatenate([[0.0], np.cumsum(_edges(points)[1])]).round(3))

    @property
    def start_m(self) -> float:
        return float(self.measures_m[0])

    @property
    def end_m(self) -> float:
        return float(self.measures_m[-1])

    def reversed(self) -> "Route":
        """The same line measured from its other end."""
        return Route(self.lon_lat_deg[::-1], (self.start_m + self.end_m - self.measures_m[::-1]).round(3))

    def positions(self, measures_m: ArrayLike) -> _Floats:
        """Longitude and latitude at each measure. A measure beyond an end gives that end."""
        wanted = np.clip(np.atleast_1d(np.asarray(measures_m, dtype=np.float64)), self.start_m, self.end_m)
        edge = (
            np.minimum(np.searchsorted(self.measures_m, wanted, side="right"), len(self.measures_m) - 1) - 1
        )
        first, last = self.lon_lat_deg[edge], self.lon_lat_deg[edge + 1]
        span_m = self.measures_m[edge + 1] - self.measures_m[edge]
        share = (wanted - self.measures_m[edge]) / np.where(span_m > 0, span_m, 1)
        azimuth_deg, _, length_m = _WGS84.inv(*first.T, *last.T)
        lon_deg, lat_deg, _ = _WGS84.fwd(first[:, 0], first[:, 1], azimuth_deg, length_m * share)
        return np.column_stack([lon_deg, lat_deg])

    def cut(self, start_m: float, end_m: float) -> _Floats:
        """Coordinates for drawing a stretch. Across the antimeridian, longitudes run on past 180."""
        points = self.positions(self._drawn_measures(start_m, end_m))
        if np.ptp(points[:, 0]) > 180:
            points[:, 0] = np.unwrap(points[:, 0], period=360)
        return points

    def snap(self, lon_deg: float, lat_deg: float) -> Snap:
        measures_m = self._drawn_measures(self.start_m, self.end_m)
        points = self.positions(measures_m)
        centre = np.broadcast_to((lon_deg, lat_deg), points.shape)
        azimuth_deg, _, distance_m = _WGS84.inv(*centre.T, *points.T)
        # An azimuthal equidistant plane around the point, as complex numbers.
        plane = distance_m * np.exp(1j * np.radians(azimuth_deg))
        edges = np.diff(plane)
        share = np.clip(-(plane[:-1] * edges.conj()).real / np.maximum(np.abs(edges) ** 2, 1e-12), 0, 1)
        offsets_m = np.abs(plane[:-1] + share * edges)
        best = int(offsets_m.argmin())
        measure_m = measures_m[best] + share[best] * (measures_m[best + 1] - measures_m[best])
        return Snap(round(float(measure_m), 3), float(offsets_m[best]))

    def _drawn_measures(self, start_m: float, end_m: float) -> _Floats:
        inner = np.concatenate([self.measures_m, np.arange(start_m, end_m, _MAX_DRAWN_EDGE_M)])
        return np.concatenate([[start_m], np.unique(inner[(inner > start_m) & (inner < end_m)]), [end_m]])


def _edges(lon_lat_deg: _Floats) -> tuple[_Floats, _Floats]:
    azimuth_deg, _, length_m = _WGS84.inv(*lon_lat_deg[:-1].T, *lon_lat_deg[1:].T)
    return azimuth_deg, length_m


def chain_routes(routes: Sequence[Route], *, tolerance_m: float = 1.0) -> list[list[tuple[int, bool]]]:
    """Groups routes that meet end to end. Each chain lists (index, runs backwards) in order.

    Ends join only where exactly two meet: at a junction nothing says which branch carries on. A chain runs
    the way that most of its length was drawn.
    """
    partner = _pair_ends(routes, tolerance_m)  # route i has the ends 2i and 2i + 1
    chains = []
    seen: set[int] = set()
    free_ends = [end for end in range(2 * len(routes)) if end not in partner]
    for first_end in [*free_ends, *range(0, 2 * len(routes), 2)]:  # rings have no free end
        chain = []
        entry: int | None = first_end
        while entry is not None and entry // 2 not in seen:
            seen.add(entry // 2)
            chain.append((entry // 2, bool(entry % 2)))
            entry = partner.get(entry ^ 1)
        if sum((routes[i].end_m - routes[i].start_m) * (-1 if back else 1) for i, back in chain) < 0:
            chain = [(index, not backwards) for index, backwards in reversed(chain)]
        if chain:
            chains.append(chain)
    return sorted(chains, key=min)


def _pair_ends(routes: Sequence[Route], tolerance_m: float) -> dict[int, int]:
    from scipy.spatial import KDTree

    if len(routes) < 2:
        return {}
    lon, lat = np.radians([route.lon_lat_deg[end] for route in routes for end in (0, -1)]).T
    ends_m = _WGS84.a * np.column_stack([np.cos(lat) * np.cos(lon), np.cos(lat) * np.sin(lon), np.sin(lat)])
    # Three neighbours (the end itself is one) are enough to tell a pair from a junction.
    _, nearest = KDTree(ends_m).query(ends_m, k=3, distance_upper_bound=tolerance_m)
    others = {}
    for end, found in enumerate(nearest.tolist()):
        others[end] = [other for other in found if other not in (end, len(ends_m))]
    return {end: near[0] for end, near in others.items() if len(near) == 1 and others[near[0]] == [end]}
