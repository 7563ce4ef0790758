"""Which defects are close enough to fail together."""

from dataclasses import dataclass
from enum import StrEnum

import numpy as np

from pipewarden.engine._arrays import Array
from pipewarden.engine.inspection._listing import Indices, Listing, Mask, clock_gap_deg, ranges

_MOST_PAIRS = 20_000_000


class Interaction(StrEnum):
    SIX_T = "6t"
    THREE_T = "3t"
    INCH_BY_SIX_T = "1in-6t"
    DNV = "dnv"
    OVERLAP = "overlap"

    def limits_mm(self, wall_mm: Array, diameter_mm: Array) -> tuple[Array, Array]:
        """The widest gaps, along and around the pipe, across which two defects interact."""
        if self == Interaction.DNV:
            return 2 * np.sqrt(wall_mm * diameter_mm), np.pi * np.sqrt(wall_mm * diameter_mm)
        around_mm = wall_mm * {Interaction.THREE_T: 3, Interaction.OVERLAP: 0}.get(self, 6)
        return np.full_like(wall_mm, 25.4) if self == Interaction.INCH_BY_SIX_T else around_mm, around_mm


@dataclass(frozen=True, kw_only=True, eq=False)
class Groups:
    """For each of the rows that were given."""

    head: Indices  # the listing's row of its group's deepest member
    size: Indices
    length_mm: Array  # that encloses the group


def interact(listing: Listing, rows: Indices, rule: Interaction) -> Groups:
    """Merges boxes until none is near another. A defect with no clock position is taken to be at any."""
    from scipy.sparse import coo_array
    from scipy.sparse.csgraph import connected_components

    circumference_mm = np.pi * listing.diameter_mm[rows]
    along_mm, around_mm = rule.limits_mm(listing.wall_mm[rows], listing.diameter_mm[rows])
    # Each box grows by half the limit, so that two interact where they touch.
    low_m, high_m = listing.distance_m[rows] - along_mm / 2000, listing.end_m[rows] + along_mm / 2000
    half_deg = 180 * (np.nan_to_num(listing.width_mm[rows]) + around_mm) / circumference_mm
    half_deg[np.isnan(listing.clock_deg[rows])] = 180
    centre_deg = np.nan_to_num(listing.clock_deg[rows])

    group = np.arange(len(rows))
    while len(low_m):
        order = np.argsort(low_m, kind="stable")
        reach = np.searchsorted(low_m[order], high_m[order] + 1e-9, side="right")
        first, second = (order[each] for each in ranges(np.arange(len(order)) + 1, reach, _MOST_PAIRS))
        near: Mask = (
            np.abs(clock_gap_deg(centre_deg[first], centre_deg[second]))
            <= half_deg[first] + half_deg[second] + 1e-9
        )
        if not near.any():
            break
        links = coo_array(
            (np.ones(near.sum(), dtype=bool), (first[near], second[near])), shape=(len(order),) * 2
        )
        count, merged = connected_components(links, directed=False)
        # Turns are measured from one member, so that a group can lie across 12 o'clock.
        origin_deg = np.zeros(count)
        origin_deg[merged] = centre_deg
        turn_deg = clock_gap_deg(origin_deg[merged], centre_deg)
        left_deg, right_deg = (
            _least(turn_deg - half_deg, merged, count),
            -_least(-turn_deg - half_deg, merged, count),
        )
        centre_deg, half_deg = origin_deg + (left_deg + right_deg) / 2, (right_deg - left_deg) / 2
        low_m, high_m = _least(low_m, merged, count), -_least(-high_m, merged, count)
        group = merged[group]

    count = len(low_m)
    length_m = -_least(-listing.end_m[rows], group, count) - _least(listing.distance_m[rows], group, count)
    by_severity = np.lexsort((listing.length_mm[rows], listing.depth[rows], group))
    sizes = np.bincount(group, minlength=count)
    heads = rows[by_severity[np.cumsum(sizes) - 1]]
    length_mm = np.where(sizes[group] > 1, 1000 * length_m[group], listing.length_mm[rows])
    return Groups(head=heads[group], size=sizes[group], length_mm=length_mm)


def _least(values: Array, group: Indices, count: int) -> Array:
    least = np.full(count, np.inf)
    np.minimum.at(least, group, values)
    return least
