"""Constrained k-means along a line (Wagstaff et al., 2001)."""

import math

import numpy as np
from numpy.typing import ArrayLike

from pipewarden.engine._arrays import floats
from pipewarden.engine._checks import require_between
from pipewarden.engine.sensors._problem import Indices


def cluster(
    measures_m: ArrayLike, size: float, *, apart_at_m: ArrayLike = (), together_m: ArrayLike = ()
) -> Indices:
    """Numbers each point's cluster, with about `size` points to each.

    Points on two sides of a measure in `apart_at_m` cannot link. Those within one of the ranges in
    `together_m` must, unless that would cross such a measure.
    """
    require_between("The size of a cluster", size, 1, math.inf)
    order = np.argsort(floats(measures_m), kind="stable")
    along_m, ranges_m = floats(measures_m)[order], floats(together_m).reshape(-1, 2)
    if not len(along_m):
        return np.zeros(0, np.int64)
    sections = np.searchsorted(np.sort(floats(apart_at_m)), along_m, side="right")
    is_linked = np.diff(along_m) == 0
    for first, last in zip(
        np.searchsorted(along_m, ranges_m[:, 0]),
        np.searchsorted(along_m, ranges_m[:, 1], "right"),
        strict=True,
    ):
        is_linked[first : max(last - 1, first)] = True
    # Points that must link move as one, from their centre.
    groups = np.append(0, np.cumsum(~is_linked | (np.diff(sections) > 0)))
    along_m, labels = (
        (np.bincount(groups, along_m) / np.bincount(groups))[groups],
        np.zeros(len(order), np.int64),
    )
    for rows in np.split(np.arange(len(order)), np.flatnonzero(np.diff(sections)) + 1):
        count = math.ceil(len(rows) / size)
        centres_m = np.quantile(along_m[rows], (np.arange(count) + 0.5) / count)
        for _ in range(30):
            nearest = np.searchsorted((centres_m[1:] + centres_m[:-1]) / 2, along_m[rows])
            nearest = np.append(0, np.cumsum(np.diff(nearest) > 0))
            centres_m = np.bincount(nearest, along_m[rows]) / np.bincount(nearest)
        labels[order[rows]] = nearest + rows[0]
    return np.unique(labels, return_inverse=True)[1].astype(np.int64)
