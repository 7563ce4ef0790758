"""The solver's inner loops. Beliefs are sparse rows, and need not sum to one: both bounds scale with them."""

from typing import Any

import numpy as np

from pipewarden.engine._compiled import compiled


@compiled
def successors(belief: Any, starts: Any, targets: Any, chances: Any, observations: Any) -> Any:
    """A row for each action and observation, which sums to that observation's probability."""
    actions, states, readings = observations.shape
    reached = np.zeros((actions, states))
    for state in np.flatnonzero(belief):
        for action in range(actions):
            row = action * states + state
            for entry in range(starts[row], starts[row + 1]):
                reached[action, targets[entry]] += belief[state] * chances[entry]
    room = np.count_nonzero(reached) * readings
    rows, columns, values, count = (
        np.zeros(actions * readings + 1, np.int64),
        np.empty(room, np.int64),
        np.empty(room),
        0,
    )
    for action in range(actions):
        support = np.flatnonzero(reached[action])
        for reading in range(readings):
            for state in support:
                value = reached[action, state] * observations[action, state, reading]
                if value > 1e-200:
                    columns[count], values[count] = state, value
                    count += 1
            rows[action * readings + reading + 1] = count
    return rows, columns, values


@compiled
def best_vectors(rows: Any, columns: Any, values: Any, vectors: Any, count: int) -> Any:
    """For each row, the greatest product with one of the first `count` columns of `vectors`, and which."""
    found, which, sums = np.zeros(len(rows) - 1), np.full(len(rows) - 1, -1), np.empty(count)
    for row in range(len(found)):
        if rows[row] == rows[row + 1]:
            continue
        sums[:] = 0
        for entry in range(rows[row], rows[row + 1]):
            line, weight = vectors[columns[entry]], values[entry]
            for vector in range(count):
                sums[vector] += weight * line[vector]
        best = 0
        for vector in range(count):
            if sums[vector] > sums[best]:
                best = vector
        found[row], which[row] = sums[best], best
    return found, which


@compiled
def sawtooth(
    rows: Any, columns: Any, values: Any, corners: Any, points: Any, count: int, skips_own: bool
) -> Any:
    """For each row, the upper bound that convexity gives from the corners and one of the points.

    A point is its states, the inverse of its belief in each, and how far it lies below the corners' plane.
    """
    starts, states, inverses, drops = points
    found, dense = np.zeros(len(rows) - 1), np.zeros(len(corners))
    for row in range(len(found)):
        if rows[row] == rows[row + 1]:
            continue
        for entry in range(rows[row], rows[row + 1]):
            dense[columns[entry]] = values[entry]
            found[row] += values[entry] * corners[columns[entry]]
        best = 0.0
        for point in range(count - 1, row if skips_own else -1, -1):
            drop = np.inf
            for entry in range(starts[point], starts[point + 1]):
                drop = min(drop, dense[states[entry]] * inverses[entry] * drops[point])
                if drop <= best:
                    break
            best = max(best, drop)
        found[row] -= best
        for entry in range(rows[row], rows[row + 1]):
            dense[columns[entry]] = 0
    return found
