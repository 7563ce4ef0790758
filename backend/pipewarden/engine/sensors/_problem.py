"""Placement without geometry: options, each a type of sensor at a node, and what each would detect."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from pipewarden.engine._arrays import Array, floats
from pipewarden.engine._checks import checked, require_between
from pipewarden.engine.errors import InputError

Indices = NDArray[np.int64]
TIE = 1e-9  # of detection
_SUREST = 1 - 1e-15


@dataclass(frozen=True, kw_only=True, eq=False)
class Problem:
    """Detection is the weighted mean over damages of one less the product of the misses.

    A node takes one sensor.
    """

    detection: Any  # a dense or sparse matrix, by damage and option
    nodes: Indices  # by option
    costs: Array  # by option
    budget: float
    weights: Array | None = None  # by damage. Default: equal.
    missed: Array | None = None  # by damage: the chance that the sensors already there miss it
    cost_weight: float = 0.0  # against detection's one less that, with cost as a share of the budget
    clusters: Indices | None = None  # by option. Default: runs of nodes.

    def __post_init__(self) -> None:
        from scipy.sparse import csc_array

        own, matrix = vars(self), csc_array(self.detection, dtype=float)
        matrix.eliminate_zeros()
        checked("A probability of detection", matrix.data, 0, 1)
        own |= {"detection": matrix, "costs": checked("A sensor's cost", self.costs, 0, 1e15)}
        own["nodes"] = np.unique(self.nodes, return_inverse=True)[1].astype(np.int64)
        require_between("The budget", self.budget, 0, 1e15)
        require_between("The weight on cost", self.cost_weight, 0, 0.99)
        if not len(self.nodes) == len(self.costs) == matrix.shape[1]:
            raise InputError("Each option needs a node and a cost.")

    @cached_property
    def _shares(self) -> Array:
        weights = (
            np.ones(self.detection.shape[0])
            if self.weights is None
            else checked("A weight", self.weights, 0, 1e300)
        )
        return floats(weights / max(weights.sum(), 1e-300))

    @cached_property
    def stakes(self) -> Array:
        """By damage: the detection that is still to be gained."""
        return self._shares if self.missed is None else self._shares * self.missed

    @cached_property
    def strengths(self) -> Any:
        """Minus ln of each miss, which adds over sensors."""
        found = self.detection.copy()
        found.data = -np.log1p(-np.minimum(found.data, _SUREST))
        return found

    @cached_property
    def unit(self) -> float:
        """The greatest sum that every cost is a multiple of, if they are in whole cents. Otherwise zero."""
        cents = self.costs * 100
        if not np.allclose(cents, cents.round(), rtol=1e-14, atol=0):
            return 0.0
        return float(np.gcd.reduce(cents.round().astype(np.int64))) / 100

    @property
    def spendable(self) -> float:
        """The budget, less the change that no layout can spend."""
        if not self.unit:
            return float(self.budget)
        return float(np.floor(self.budget * (1 + 1e-12) / self.unit)) * self.unit

    @property
    def price(self) -> float:
        """Of a unit of cost, in detection."""
        return self.cost_weight / (1 - self.cost_weight) / max(self.budget, 1e-300)

    @property
    def before(self) -> float:
        return float((self._shares - self.stakes).sum())

    def gain(self, chosen: Indices) -> float:
        """In detection, over the sensors already there."""
        return float(self.stakes @ -np.expm1(-self.strengths[:, chosen].sum(axis=1)))

    def value(self, chosen: Indices) -> float:
        return self.gain(chosen) - self.price * float(self.costs[chosen].sum())

    def best(self, *layouts: Indices) -> Indices:
        """A cheaper layout wins a tie."""
        values = [self.value(each) for each in layouts]
        tied = (each for each, value in zip(layouts, values, strict=True) if value >= max(values) - TIE)
        return min(tied, key=lambda each: self.costs[each].sum())


@dataclass(frozen=True, kw_only=True, eq=False)
class Layout:
    options: Indices
    detection: float
    cost: float
    bound: float  # on the detection of any layout that is as good for its cost
    gap: float  # of the most that any layout could gain, what this one may lack
