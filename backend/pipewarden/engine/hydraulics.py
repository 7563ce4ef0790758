"""Pressure and temperature along a phase, from the points where they are measured. Pressures are gauge.

Between two points, the flow and heat equations give the shape and the readings give the ends. The pipe is
taken to be level, and the flow to be the same all along the phase.
"""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from pipewarden.engine import gas
from pipewarden.engine._arrays import Array, floats
from pipewarden.engine._checks import require_between
from pipewarden.engine.errors import InputError

__all__ = ["Points", "Run", "between", "pressures_mpa", "temperatures_c"]

_SPECIFIC_HEAT_J_KG_K = 2_500.0
# The flow equation is trusted until the absolute pressure has changed by this factor.
_LARGEST_PRESSURE_RATIO = 2.0


@dataclass(frozen=True, kw_only=True, eq=False)
class Run:
    """A phase as pieces of one bore each. The flow is negative if it goes against the measure."""

    edges_m: Array
    bores_m: Array
    flow_kg_s: float
    gas_gravity: float = 0.6
    ground_temperature_c: float = 15.0
    heat_transfer_w_m2_k: float = 2.0

    def __post_init__(self) -> None:
        if len(self.edges_m) != len(self.bores_m) + 1 or not np.all(np.diff(self.edges_m) > 0):
            raise InputError("A run needs rising edges, and a bore for each piece between them.")
        if not np.all(self.bores_m > 0):
            raise InputError("Every bore must be above zero.")
        require_between("The heat transfer coefficient", self.heat_transfer_w_m2_k, 0, 1_000, "W/(m² K)")

    def summed(self, per_m: Array, at_m: ArrayLike) -> Array:
        """The integral from the start of the run, of something that is constant in each piece."""
        return floats(
            np.interp(floats(at_m), self.edges_m, np.append(0, np.cumsum(per_m * np.diff(self.edges_m))))
        )


@dataclass(frozen=True, eq=False)
class Points:
    """Values at rising measures."""

    measures_m: Array
    values: Array

    @classmethod
    def of(cls, measures_m: ArrayLike, values: ArrayLike) -> "Points":
        """Sorts them, and averages those at one place."""
        distinct_m, place = np.unique(floats(measures_m), return_inverse=True)
        return cls(distinct_m, floats(np.bincount(place, floats(values)) / np.bincount(place)))


def between(points: Points, at_m: ArrayLike) -> Array:
    """Straight between the points, and level beyond them."""
    return floats(np.interp(floats(at_m), points.measures_m, points.values))


def pressures_mpa(
    run: Run, points: Points, at_m: ArrayLike, *, temperature_c: float
) -> tuple[Array, np.ndarray]:
    """The square of the absolute pressure falls as f (m/A)² Z R T / D. Also says where it was capped."""
    areas_m2 = math.pi * run.bores_m**2 / 4
    friction = gas.darcy_friction(mass_flux_kg_m2_s=run.flow_kg_s / areas_m2, bore_m=run.bores_m)
    per_m = friction / (run.bores_m * areas_m2**2)
    known, wanted = run.summed(per_m, points.measures_m), run.summed(per_m, at_m)
    nearest = np.interp(wanted, known, (np.maximum(points.values, 0) + gas.ATMOSPHERE_MPA) ** 2)
    drive = (wanted - np.clip(wanted, known[0], known[-1])) * run.flow_kg_s * abs(run.flow_kg_s)
    drive *= gas.gas_constant_j_kg_k(run.gas_gravity) * (temperature_c + 273.15) / 1e12
    lowest, highest = nearest / _LARGEST_PRESSURE_RATIO**2, nearest * _LARGEST_PRESSURE_RATIO**2
    squared = free = nearest
    for _ in range(3):  # Z depends on the mean pressure
        mean_mpa = np.sqrt((nearest + squared) / 2)
        z = gas.compressibility(absolute_mpa=mean_mpa, temperature_c=temperature_c, gravity=run.gas_gravity)
        free = nearest - z * drive
        squared = np.clip(free, lowest, highest)
    return np.maximum(np.sqrt(squared) - gas.ATMOSPHERE_MPA, 0), squared != free


def temperatures_c(run: Run, points: Points, at_m: ArrayLike) -> Array:
    """Downstream of a point, the gas nears the ground's temperature as exp(-π D U x / (c m)).

    What that misses at the next point is added in proportion to distance. Upstream of the first point the
    temperature is level, since running the decay backwards would magnify any error.
    """
    way = -1 if run.flow_kg_s < 0 else 1
    per_m = (
        math.pi
        * run.bores_m
        * run.heat_transfer_w_m2_k
        / (_SPECIFIC_HEAT_J_KG_K * max(abs(run.flow_kg_s), 1e-3))
    )
    known_m, wanted_m = way * points.measures_m[::way], way * floats(at_m)
    known, wanted = way * run.summed(per_m, way * known_m), way * run.summed(per_m, at_m)
    excess_c = points.values[::way] - run.ground_temperature_c
    last = np.maximum(np.searchsorted(known_m, wanted_m, side="right") - 1, 0)
    missed_c = np.append(excess_c[1:] - excess_c[:-1] * np.exp(-np.diff(known)), 0)
    onward = np.maximum(wanted_m - known_m[last], 0) / np.append(np.diff(known_m), np.inf)[last]
    decayed_c = excess_c[last] * np.exp(-np.maximum(wanted - known[last], 0))
    return floats(run.ground_temperature_c + decayed_c + onward * missed_c[last])
