"""A pure-birth Markov chain over bands of wall loss."""

from dataclasses import dataclass
from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from pipewarden.engine._arrays import Array, floats
from pipewarden.engine._checks import checked, require_between
from pipewarden.engine.errors import InputError

_FASTEST = 1e3  # a year: a band that nothing is found in is passed at once


@dataclass(frozen=True, eq=False)
class GrowthChain:
    intensities_per_year: Array  # of leaving each band for the next. The last band is never left.

    def __post_init__(self) -> None:
        values = checked("An intensity", self.intensities_per_year, 0, _FASTEST)
        if values.ndim != 1 or len(values) < 2 or values[-1]:
            raise InputError("Give an intensity for each of two or more bands, with zero for the last.")
        object.__setattr__(self, "intensities_per_year", values)

    def matrix(self, years: float) -> Array:
        """From a band (row) to a band, in that time."""
        from scipy.linalg import expm

        require_between("The interval", years, 0, 1_000, "years")
        rates = self.intensities_per_year
        found = np.triu(np.maximum(expm(years * (np.diag(rates[:-1], 1) - np.diag(rates))), 0))
        return floats(found / found.sum(axis=1, keepdims=True))

    @classmethod
    def from_counts(cls, counts: ArrayLike, years: float) -> Self:
        """From the defects in each band at an inspection, if all began in the first (Liu et al., eq. 3)."""
        from scipy.optimize import brentq

        require_between("The age at the inspection", years, 0.01, 1_000, "years")
        found = checked("A count of defects", counts, 0, 1e12)
        if not found.any():
            raise InputError("A chain cannot be fitted to no defects.")
        beyond, rates = np.cumsum(found[::-1])[::-1] / found.sum(), np.zeros(len(found))

        def excess(rate: float, band: int) -> float:
            return float(cls(np.append(rates[:band], [rate, 0])).matrix(years)[0, -1] - beyond[band + 1])

        for band in np.flatnonzero(beyond[1:] > 0).tolist():
            rates[band] = (
                brentq(excess, 0, _FASTEST, (band,), 1e-13) if excess(_FASTEST, band) > 0 else _FASTEST
            )
        return cls(rates)

    @classmethod
    def from_paths(cls, depths: Array, weights: Array, edges: Array) -> Self:
        """By maximum likelihood: those that leave a band, over the time that is spent in it.

        `depths` has a row for each path and a column for each year. `edges` are the tops of all bands but the
        last.
        """
        starts, ends = depths[:, :-1, None], np.maximum(depths[:, 1:, None], depths[:, :-1, None] + 1e-12)
        below = np.clip((edges - starts) / (ends - starts), 0, 1).sum(axis=1)
        years = weights @ np.diff(below, prepend=0)
        leaving = weights @ ((depths[:, :1] < edges) & (depths[:, -1:] >= edges))
        # A band that no path reaches is as fast as the paths are.
        usual = weights @ (depths[:, -1] - depths[:, 0]) / (depths.shape[1] - 1) / max(weights.sum(), 1e-300)
        rates = np.where(years > 0, leaving / np.maximum(years, 1e-300), usual / np.diff(edges, prepend=0))
        return cls(np.append(np.clip(rates, 0, _FASTEST), 0))
